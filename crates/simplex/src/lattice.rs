//! Rounds a vector so that given sums of its entries miss zero by far less than one rounding, or miss it
//! on the harmless side.
//!
//! The `f64`s near a vector form a lattice, and this is Babai's nearest-plane method on it, with Gaussian
//! elimination in place of orthogonalisation. The entries are rounded from the coarsest to the finest,
//! and each time the finer ones move to make up for the error.

use twofloat::TwoFloat;

use crate::tuning::ROUNDING_WORK;

/// The entries that a search may visit, on a problem with so many nonzeros.
pub(crate) fn budget(nonzeros: usize) -> usize {
    50 * ROUNDING_WORK + 10 * nonzeros
}

/// A constant plus a combination of the vector's entries, which should be zero.
#[derive(Clone)]
pub(crate) struct TightSum {
    pub constant: f64,
    /// The entries, with their coefficients.
    pub terms: Vec<(usize, f64)>,
    /// The sign that it may have instead, or 0.
    pub side: f64,
    /// The factor that makes its error comparable to those of the other sums.
    pub scale: f64,
}

impl TightSum {
    /// The size of its terms.
    pub fn size(&self, vector: &[f64]) -> f64 {
        self.terms.iter().map(|&(entry, a)| (a * vector[entry]).abs()).sum()
    }

    pub fn value(&self, vector: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(entry, a)| TwoFloat::new_mul(a, vector[entry]));
        terms.fold(TwoFloat::from(self.constant), |sum, term| sum + term).hi()
    }

    fn error(&self, vector: &[f64]) -> f64 {
        let value = self.value(vector);
        if self.side * value > 0.0 { 0.0 } else { self.scale * value.abs() }
    }

    /// A sum with a side can take up errors that the others cannot, so it weighs far less.
    fn weight(&self) -> f64 {
        self.scale * if self.side == 0.0 { 1.0 } else { 1e-4 }
    }
}

/// The first vector near `vector` that is accepted. Its zeros stay. The search takes the entries that it
/// visits from `budget`, and ends when that is spent.
pub(crate) fn search<T>(
    vector: &[f64],
    sums: &[TightSum],
    budget: &mut usize,
    accept: impl Fn(Vec<f64>) -> Option<T>,
) -> Option<T> {
    // Finer pivots leave smaller errors, unless they have to move so far that other sums suffer.
    for threshold in [1e-2, 1e-5] {
        let mut sums = sums.to_vec();
        for _ in 0..4 {
            let rounded = round(vector, &sums, threshold, budget)?;
            // A sum that depends on others may have no room on its side.
            let mut has_changed = false;
            for sum in sums.iter_mut().filter(|sum| sum.side * sum.value(&rounded) < 0.0) {
                (sum.side, has_changed) = (0.0, true);
            }
            match accept(rounded) {
                None if has_changed => {}
                None => break,
                found => return found,
            }
        }
    }
    None
}

/// The best rounding that a local search finds. It varies how far the sums with a side keep from zero,
/// which moves the vector to other points of the lattice.
fn round(
    vector: &[f64],
    sums: &[TightSum],
    threshold: f64,
    budget: &mut usize,
) -> Option<Vec<f64>> {
    // What a step of each entry to the next `f64` does to the weighted sums.
    let mut steps = vec![Vec::new(); vector.len()];
    for (index, sum) in sums.iter().enumerate() {
        for &(entry, a) in sum.terms.iter().filter(|term| vector[term.0] != 0.0) {
            steps[entry].push((index, sum.weight() * a * spacing(vector[entry])));
        }
    }
    let pivots = eliminate(&steps, sums.len(), threshold, budget)?;
    // A sum with a side aims at least as far from zero as rounding can move it.
    let mut margins = vec![0.0; sums.len()];
    for &(sum, step) in pivots.iter().flat_map(|pivot| &pivot.step) {
        margins[sum] += 0.5 * sums[sum].side * step.abs();
    }
    let values: Vec<f64> = sums.iter().map(|sum| sum.weight() * sum.value(vector)).collect();
    let work = sums.iter().map(|sum| 4 * sum.terms.len()).sum::<usize>()
        + pivots.iter().map(|pivot| pivot.step.len() + pivot.multiples.len()).sum::<usize>()
        + vector.len();
    let mut changes: Vec<f64> = margins.iter().zip(&values).map(|(m, value)| m - value).collect();
    let error = |rounded: &[f64]| sums.iter().map(|sum| sum.error(rounded)).sum::<f64>();
    let mut best = nearest(vector, &pivots, changes.clone());
    let (mut least, mut random) = (error(&best), fastrand::Rng::with_seed(0));
    let sided: Vec<usize> = (0..sums.len()).filter(|&sum| margins[sum] != 0.0).collect();
    for _ in 0..128 {
        if least == 0.0 || sided.is_empty() {
            break;
        }
        *budget = budget.checked_sub(work)?;
        let mut trial = changes.clone();
        for _ in 0..sided.len().div_ceil(8) {
            let sum = sided[random.usize(..sided.len())];
            trial[sum] = margins[sum] * (1.0 + 16.0 * random.f64()) - values[sum];
        }
        let rounded = nearest(vector, &pivots, trial.clone());
        let error = error(&rounded);
        if error < least {
            (least, best, changes) = (error, rounded, trial);
        }
    }
    Some(best)
}

/// The rounding with which the weighted sums change by about `changes`.
fn nearest(vector: &[f64], pivots: &[Pivot], mut changes: Vec<f64>) -> Vec<f64> {
    let mut counts = Vec::with_capacity(pivots.len());
    for pivot in pivots {
        let count = changes[pivot.sum] / pivot.size;
        pivot.step.iter().for_each(|&(sum, step)| changes[sum] -= count * step);
        counts.push(count);
    }
    let mut rounded = vector.to_vec();
    for (index, Pivot { entry, multiples, .. }) in pivots.iter().enumerate().rev() {
        let (value, spacing) = (vector[*entry], spacing(vector[*entry]));
        rounded[*entry] += counts[index] * spacing;
        let count = (rounded[*entry] - value) / spacing;
        multiples.iter().for_each(|&(finer, multiple)| counts[finer] -= multiple * count);
    }
    rounded
}

/// An entry that answers for one sum.
struct Pivot {
    entry: usize,
    sum: usize,
    size: f64,
    /// The entry's step, less the multiples of earlier pivots' steps that clear their sums.
    step: Vec<(usize, f64)>,
    multiples: Vec<(usize, f64)>,
}

/// The pivots from the finest to the coarsest. Each is at least `threshold` times the largest step in its
/// sum, since a finer one would have to move too far.
fn eliminate(
    steps: &[Vec<(usize, f64)>],
    sums: usize,
    threshold: f64,
    budget: &mut usize,
) -> Option<Vec<Pivot>> {
    let mut least = vec![f64::MIN_POSITIVE; sums];
    for &(sum, step) in steps.iter().flatten() {
        least[sum] = least[sum].max(threshold * step.abs());
    }
    let coarseness = |entry: usize| Some((largest(steps[entry].iter())?.1.abs(), entry));
    let mut order: Vec<_> = (0..steps.len()).filter_map(coarseness).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut pivots, mut column) = (Vec::<Pivot>::new(), vec![0.0; sums]);
    for (_, entry) in order {
        let (mut multiples, mut work) = (Vec::new(), sums + pivots.len());
        steps[entry].iter().for_each(|&(sum, step)| column[sum] = step);
        for (index, pivot) in pivots.iter().enumerate() {
            if column[pivot.sum] != 0.0 {
                let multiple = column[pivot.sum] / pivot.size;
                pivot.step.iter().for_each(|&(sum, step)| column[sum] -= multiple * step);
                column[pivot.sum] = 0.0;
                multiples.push((index, multiple));
                work += pivot.step.len();
            }
        }
        *budget = budget.checked_sub(work)?;
        let taken = column.iter_mut().map(std::mem::take).enumerate();
        let step: Vec<_> = taken.filter(|term| term.1 != 0.0).collect();
        if let Some((sum, size)) = largest(step.iter().filter(|(sum, a)| a.abs() >= least[*sum])) {
            pivots.push(Pivot { entry, sum, size, step, multiples });
        }
    }
    Some(pivots)
}

/// At least the distance to the next `f64`, and at most twice that.
fn spacing(value: f64) -> f64 {
    f64::EPSILON * value.abs()
}

fn largest<'a>(terms: impl Iterator<Item = &'a (usize, f64)>) -> Option<(usize, f64)> {
    terms.copied().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(terms: &[(usize, f64)], side: f64) -> TightSum {
        TightSum { constant: 0.0, terms: terms.to_vec(), side, scale: 1.0 }
    }

    #[test]
    fn a_fine_entry_makes_up_for_the_rounding_of_a_coarse_one() {
        let sums = [sum(&[(0, 0.3), (1, -0.7), (2, 1.0)], 0.0)];
        let vector = [1.0, (0.3 + 1e-4) / 0.7, 1e-4];
        assert!(sums[0].error(&vector) > 1e-18);
        let accept = |v: Vec<f64>| (sums[0].error(&v) < 1e-20).then_some(v);
        let rounded = search(&vector, &sums, &mut 1000, accept).unwrap();
        assert!(rounded.iter().zip(vector).all(|(new, old)| (new - old).abs() < 1e-15));
        assert_eq!(search(&vector, &sums, &mut 0, accept), None);
    }

    #[test]
    fn each_sum_of_a_chain_ends_on_its_side() {
        let side = |k: usize| if k.is_multiple_of(3) { 1.0 } else { -1.0 };
        let sums: Vec<_> = (0..40).map(|k| sum(&[(k, 0.3), (k + 1, -0.7)], side(k))).collect();
        let vector: Vec<f64> = (0..=40).map(|k| (0.3_f64 / 0.7).powi(k)).collect();
        let wrong = |v: &[f64]| sums.iter().filter(|sum| sum.error(v) > 0.0).count();
        assert!(wrong(&vector) > 10);
        assert_eq!(wrong(&search(&vector, &sums, &mut 100_000, Some).unwrap()), 0);
    }
}
