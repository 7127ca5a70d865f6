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

/// The best rounding that a local search finds.
fn round(
    vector: &[f64],
    sums: &[TightSum],
    threshold: f64,
    budget: &mut usize,
) -> Option<Vec<f64>> {
    let lattice = Lattice::new(vector, sums, threshold, budget)?;
    let error = |rounded: &[f64]| sums.iter().map(|sum| sum.error(rounded)).sum::<f64>();
    // A second search for much the same vector should not repeat the first.
    let (mut random, mut aim) = (fastrand::Rng::with_seed(*budget as u64), lattice.first_aim());
    let mut best = lattice.nearest(aim.clone());
    let (mut least, work) = (error(&best), lattice.work());
    for _ in 0..128 {
        if least == 0.0 {
            break;
        }
        *budget = budget.checked_sub(work)?;
        let trial = lattice.varied(aim.clone(), &mut random);
        let rounded = lattice.nearest(trial.clone());
        let error = error(&rounded);
        if error < least {
            (least, best, aim) = (error, rounded, trial);
        }
    }
    Some(best)
}

/// A vector, and how much each weighted sum is to change from its value there.
#[derive(Clone)]
struct Aim {
    vector: Vec<f64>,
    changes: Vec<f64>,
    /// How far from zero that puts each sum.
    targets: Vec<f64>,
}

struct Lattice<'a> {
    vector: &'a [f64],
    sums: &'a [TightSum],
    /// What a step of each entry to the next `f64` does to the weighted sums.
    steps: Vec<Vec<(usize, f64)>>,
    pivots: Vec<Pivot>,
    /// The entries that answer for no sum.
    spare: Vec<usize>,
    /// For a sum with a side, how far rounding can move it, with the sign of that side.
    margins: Vec<f64>,
}

impl<'a> Lattice<'a> {
    fn new(
        vector: &'a [f64],
        sums: &'a [TightSum],
        threshold: f64,
        budget: &mut usize,
    ) -> Option<Self> {
        let mut steps = vec![Vec::new(); vector.len()];
        for (index, sum) in sums.iter().enumerate() {
            for &(entry, a) in sum.terms.iter().filter(|term| vector[term.0] != 0.0) {
                steps[entry].push((index, sum.weight() * a * spacing(vector[entry])));
            }
        }
        let (pivots, spare) = eliminate(&steps, sums.len(), threshold, budget)?;
        let mut margins = vec![0.0; sums.len()];
        for &(sum, step) in pivots.iter().flat_map(|pivot| &pivot.step) {
            margins[sum] += 0.5 * sums[sum].side * step.abs();
        }
        Some(Self { vector, sums, steps, pivots, spare, margins })
    }

    /// The entries visited to make and measure one rounding.
    fn work(&self) -> usize {
        let of_pivots = self.pivots.iter().map(|pivot| pivot.step.len() + pivot.multiples.len());
        let of_sums = self.sums.iter().map(|sum| 4 * sum.terms.len());
        self.vector.len() + of_pivots.chain(of_sums).sum::<usize>()
    }

    fn first_aim(&self) -> Aim {
        let change =
            |(sum, margin): (&TightSum, &f64)| margin - sum.weight() * sum.value(self.vector);
        let changes = self.sums.iter().zip(&self.margins).map(change).collect();
        Aim { vector: self.vector.to_vec(), changes, targets: self.margins.clone() }
    }

    /// Moves a few targets further to their side, and a few spare entries by some steps. That leads to
    /// another point of the lattice, with other errors.
    fn varied(&self, mut aim: Aim, random: &mut fastrand::Rng) -> Aim {
        let count = self.sums.len() + self.spare.len();
        for _ in 0..count.div_ceil(16) {
            let (index, amount) = (random.usize(..count), 16.0 * random.f64());
            if let Some(margin) = self.margins.get(index) {
                let target = margin * (1.0 + amount);
                aim.changes[index] += target - std::mem::replace(&mut aim.targets[index], target);
            } else {
                let entry = self.spare[index - self.sums.len()];
                let (value, spacing) = (self.vector[entry], spacing(self.vector[entry]));
                let value = value + (amount - 8.0) * spacing;
                let taken = (value - std::mem::replace(&mut aim.vector[entry], value)) / spacing;
                self.steps[entry].iter().for_each(|&(sum, step)| aim.changes[sum] -= taken * step);
            }
        }
        aim
    }

    fn nearest(&self, Aim { mut vector, mut changes, .. }: Aim) -> Vec<f64> {
        let mut counts = Vec::with_capacity(self.pivots.len());
        for pivot in &self.pivots {
            let count = changes[pivot.sum] / pivot.size;
            pivot.step.iter().for_each(|&(sum, step)| changes[sum] -= count * step);
            counts.push(count);
        }
        for (index, Pivot { entry, multiples, .. }) in self.pivots.iter().enumerate().rev() {
            let (value, spacing) = (vector[*entry], spacing(vector[*entry]));
            vector[*entry] += counts[index] * spacing;
            let taken = (vector[*entry] - value) / spacing;
            multiples.iter().for_each(|&(finer, multiple)| counts[finer] -= multiple * taken);
        }
        vector
    }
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

/// The pivots from the finest to the coarsest, and the spare entries. Each pivot is at least `threshold` times the largest step in its
/// sum, since a finer one would have to move too far.
fn eliminate(
    steps: &[Vec<(usize, f64)>],
    sums: usize,
    threshold: f64,
    budget: &mut usize,
) -> Option<(Vec<Pivot>, Vec<usize>)> {
    let mut least = vec![f64::MIN_POSITIVE; sums];
    for &(sum, step) in steps.iter().flatten() {
        least[sum] = least[sum].max(threshold * step.abs());
    }
    let coarseness = |entry: usize| Some((largest(steps[entry].iter())?.1.abs(), entry));
    let mut order: Vec<_> = (0..steps.len()).filter_map(coarseness).collect();
    if order.len().saturating_mul(sums) > *budget {
        return None;
    }
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut pivots, mut spare, mut column) = (Vec::<Pivot>::new(), Vec::new(), vec![0.0; sums]);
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
        } else {
            spare.push(entry);
        }
    }
    Some((pivots, spare))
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
        let rounded = search(&vector, &sums, &mut 100_000, accept).unwrap();
        assert!(rounded.iter().zip(vector).all(|(new, old)| (new - old).abs() < 1e-14));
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
