//! `auto` where the complete factor does not fit.

use ipm::{Error, Method, Settings, Status};

use crate::shapes::covering;

#[test]
fn a_factor_of_the_heavy_columns_stands_in_for_the_complete_one() {
    let problem = covering(4000, 300);
    let settings = Settings::default().with_memory_limit(34 << 20).unwrap();
    let refused = ipm::solve(&problem, &settings.clone().with_method(Method::Cholesky));
    assert!(matches!(refused, Err(Error::Memory { what: "cholesky", .. })), "{refused:?}");
    let [alone, shared] = [1, 3].map(|threads| {
        ipm::solve(&problem, &settings.clone().with_threads(threads).unwrap()).unwrap()
    });
    assert_eq!(alone.solution(), shared.solution());
    assert_eq!((alone.status(), alone.was_rescued()), (Status::Optimal, false));
    assert!(alone.preconditioners().contains(&"heavy-columns"), "{:?}", alone.preconditioners());
    assert_eq!(alone.solution().verify(&problem, 1e-8), Ok(()));
}

#[test]
fn the_problem_and_its_presolve_count_against_the_limit() {
    let problem = covering(30_000, 10);
    let settings = Settings::default().with_memory_limit(problem.bytes()).unwrap();
    let refused = ipm::solve(&problem, &settings).unwrap_err();
    assert!(
        matches!(refused, Error::Memory { what: "presolve", needed, .. } if needed > 2 * problem.bytes())
    );
}
