//! Rounds all integer columns of a point, with propagation after each, and then solves for the others.

use simplex::Reoptimized;

use crate::domain::{Change, Domain, Side};
use crate::limits::Limited;
use crate::numbers::fractionality;
use crate::part::Part;
use crate::relaxation::Allowance;
use crate::subproblem::Subproblem;
use crate::tuning::INTEGRALITY;

/// Where a column goes.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Nearest,
    /// If it is fractional, the way in which fewer rows can be violated.
    Locks,
    /// To this bound. Opening every plant, or none, is often feasible.
    Bound(Side),
}

/// Starts from the vertex, and from the `interior` optimum, which leaves open what the objective does not decide.
/// One try may take this `work`, and none is begun once all have taken four times that and found a point.
pub(crate) fn round_root(
    root: &mut Subproblem<'_>,
    interior: Option<&[f64]>,
    work: usize,
) -> Limited<()> {
    if !root.parts.has(Part::Rounding) {
        return Ok(());
    }
    let (vertex, saved, end) = (root.relaxation.x().to_vec(), root.save(), root.work() + 4 * work);
    let from = |direction| {
        [Some(&vertex[..]), interior].into_iter().flatten().map(move |x| (x, direction))
    };
    let to_bounds = [Side::Upper, Side::Lower].map(|side| (&vertex[..], Direction::Bound(side)));
    for (x, direction) in from(Direction::Locks).chain(from(Direction::Nearest)).chain(to_bounds) {
        if root.incumbent.point().is_some()
            && (root.work() > end || matches!(direction, Direction::Bound(_)))
        {
            break;
        }
        round_all(root, x, direction, work, Part::Rounding)?;
        root.restore(&saved);
    }
    Ok(())
}

/// Leaves the columns fixed. Where the simplex method needs more than this `work` for the others, the continuous
/// solver takes over.
pub(super) fn round_all(
    node: &mut Subproblem<'_>,
    x: &[f64],
    direction: Direction,
    work: usize,
    part: Part,
) -> Limited<()> {
    if fix(node, x, direction) {
        let claim = node.relaxation.attempt(
            &mut node.domain,
            node.incumbent.cutoff(),
            Allowance::Work(work),
        )?;
        if matches!(claim, None | Some(Reoptimized::Optimal)) {
            node.offer(&[], part.name());
        }
    }
    Ok(())
}

/// The columns that rounding moves off their lower bounds come first, since they settle the most.
fn fix(node: &mut Subproblem<'_>, x: &[f64], direction: Direction) -> bool {
    let bounds = node.domain.bounds();
    let target = |column: usize| match (direction, node.locks[column]) {
        (Direction::Bound(side), _) if bounds[column][side as usize].is_finite() => {
            bounds[column][side as usize]
        }
        (Direction::Locks, [falling, rising]) if fractionality(x[column]) > 100.0 * INTEGRALITY => {
            if falling >= rising {
                x[column].ceil()
            } else {
                x[column].floor()
            }
        }
        _ => x[column].round(),
    };
    let mut order: Vec<_> = node.integers.iter().map(|&column| (column, target(column))).collect();
    let rank = |&(column, target): &(usize, f64)| {
        (target - x[column]).abs() + f64::from(target <= bounds[column][0])
    };
    order.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    order.into_iter().all(|(column, target)| fix_near(&mut node.domain, column, target))
}

/// Fixes a column at the value of its range that is nearest to `target`, or else beside that.
pub(super) fn fix_near(domain: &mut Domain, column: usize, target: f64) -> bool {
    let [lower, upper] = domain.bounds()[column];
    let nearest = target.max(lower).min(upper);
    let mut values = [nearest, nearest + 1.0, nearest - 1.0]
        .into_iter()
        .filter(|it| (lower..=upper).contains(it));
    lower == upper
        || values.any(|value| {
            domain.try_tighten(Side::BOTH.map(|side| Change::new(column, side, value)))
        })
}
