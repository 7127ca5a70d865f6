//! What a front end in another language calls: solving a model that it keeps, and finding a conflict.

use mip::ipm::sprs::CsMat;
use mip::ipm::{self, EditableModel, Method, Model, Problem, Sense, Status};
use mip::{Error, Settings, Solver};

/// Its optimum is 21, and 20 with whole desks.
fn workshop() -> EditableModel {
    let mut model = Model::new(Sense::Maximize);
    let (desks, shelves) =
        (model.variable("desks", 5.0, 0.0..), model.variable("shelves", 4.0, 0.0..));
    model.constraint("wood", [(desks, 6.0), (shelves, 4.0)], ..=24.0);
    model.constraint("labour", [(desks, 1.0), (shelves, 2.0)], ..=6.0);
    EditableModel::new(model.build().unwrap())
}

/// The rounded optimum, and whether it has a basis.
fn solve(model: &mut EditableModel, settings: ipm::Settings) -> (f64, bool) {
    let solution = Solver::new(&settings.into()).solve_model(model).unwrap().into_solution();
    (solution.objective().unwrap().round(), solution.basis().is_some())
}

#[test]
fn a_model_keeps_its_basis_once_a_vertex_was_asked_for() {
    let (mut model, default) = (workshop(), ipm::Settings::default);
    let interior = default().with_method(Method::Cholesky);
    assert_eq!(solve(&mut model, interior.clone()), (21.0, false));
    assert!(!model.has_basis());
    assert_eq!(solve(&mut model, default().with_vertex(true)), (21.0, true));
    assert!(model.has_basis());
    assert_eq!(solve(&mut model, default()), (21.0, true));
    assert_eq!(solve(&mut model, interior), (21.0, false));
    (0..2).for_each(|column| model.set_integer(column, true).unwrap());
    assert_eq!(solve(&mut model, default().with_vertex(true)), (20.0, false));
}

#[test]
fn a_conflict_is_found_whatever_the_hessian() -> Result<(), Box<dyn std::error::Error>> {
    let (mut model, mut solver) = (workshop(), Solver::new(&Settings::default()));
    // A maximised objective must be concave, and this one is not.
    model.set_hessian(Some(CsMat::eye_csc(2)))?;
    assert!(matches!(solver.diagnose(model.problem())?, (Status::Optimal, None)));
    model.set_column_bounds(0, 5.0, f64::INFINITY)?;
    let (status, iis) = solver.diagnose(model.problem())?;
    assert_eq!((status, iis.ok_or("no subsystem")?.rows()), (Status::Infeasible, &[0][..]));
    Ok(())
}

#[test]
fn own_threads_follow_the_size_unless_their_number_is_set() -> Result<(), Error> {
    let threads = |settings: ipm::Settings, size| {
        let problem = Problem::builder(CsMat::eye_csc(size)).build().unwrap();
        Settings::from(settings).with_own_threads(&problem).map(|it| it.continuous().threads())
    };
    let cores = std::thread::available_parallelism().ok().map(usize::from);
    assert_eq!(threads(ipm::Settings::default(), 10)?, Some(1));
    assert_eq!(threads(ipm::Settings::default(), 100_000)?, cores);
    assert_eq!(threads(ipm::Settings::default().with_threads(3)?, 10)?, Some(3));
    Ok(())
}
