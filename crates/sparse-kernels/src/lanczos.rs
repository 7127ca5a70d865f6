//! The extreme eigenvalues of M⁻¹C, from the coefficients of conjugate gradients.
//!
//! With the step lengths αₖ and the ratios βₖ, the Lanczos matrix is T = LDLᵀ, where Dₖ = 1/αₖ and Lₖ,ₖ₋₁ = √βₖ.
//! Its eigenvalues lie within the spectrum of M⁻¹C, and the outer ones near its ends after a few steps.

/// The α and β of each step of a run. The first β is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lanczos(Vec<(f64, f64)>);

impl Lanczos {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn push(&mut self, alpha: f64, beta: f64) {
        self.0.push((alpha, beta));
    }

    pub fn steps(&self) -> usize {
        self.0.len()
    }

    /// The least and the greatest eigenvalue of T, to about ten digits.
    pub fn extremes(&self) -> Option<(f64, f64)> {
        (!self.0.is_empty()).then(|| (self.eigenvalue(0), self.eigenvalue(self.0.len() - 1)))
    }

    /// The eigenvalue that has `rank` others below it, by bisection of its exponent.
    fn eigenvalue(&self, rank: usize) -> f64 {
        let (mut low, mut high) = (-500.0, 500.0);
        for _ in 0..44 {
            let middle = f64::midpoint(low, high);
            *if self.count_below(middle.exp2()) > rank { &mut high } else { &mut low } = middle;
        }
        f64::midpoint(low, high).exp2()
    }

    /// The negative pivots of T − shift·I. The stationary qd transform finds them without forming T, which
    /// would lose the digits of a tiny eigenvalue.
    fn count_below(&self, shift: f64) -> usize {
        let (mut carried, mut count) = (0.0, 0);
        for &(alpha, beta) in &self.0 {
            let change = beta * carried - shift;
            let pivot = alpha.recip() + change;
            count += usize::from(pivot < 0.0);
            carried = change / (alpha * if pivot == 0.0 { f64::EPSILON / alpha } else { pivot });
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use crate::vector::max_norm;
    use crate::{CgSystem, Pcg};

    /// C = diag(2λ) and M = 2I.
    struct Spectrum(Vec<f64>);

    impl CgSystem for Spectrum {
        fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
            (0..v.len()).for_each(|k| out[k] = 2.0 * self.0[k] * v[k]);
        }

        fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
            (0..out.len()).for_each(|k| out[k] = residual[k] / 2.0);
        }

        fn converged(&mut self, residual: &[f64]) -> bool {
            max_norm(residual) < 1e-10
        }
    }

    fn run(pcg: &mut Pcg, eigenvalues: &[f64]) -> (f64, f64) {
        let (mut x, mut residual) = (vec![0.0; eigenvalues.len()], vec![1.0; eigenvalues.len()]);
        let report =
            pcg.solve(&mut Spectrum(eigenvalues.into()), &mut x, &mut residual, 500, &|| false);
        assert!(report.converged());
        pcg.spectrum().unwrap()
    }

    #[test]
    fn the_longest_run_gives_the_ends_of_its_spectrum() {
        let is_near = |found: (f64, f64), least: f64, greatest: f64| {
            (found.0 / least - 1.0).abs() < 1e-6 && (found.1 / greatest - 1.0).abs() < 1e-6
        };
        let mut pcg = Pcg::new();
        assert_eq!(pcg.spectrum(), None);
        assert!(is_near(run(&mut pcg, &[1e-5, 0.3, 1.0, 7.0, 2e3]), 1e-5, 2e3));
        assert!(is_near(run(&mut pcg, &[3.0, 3.0]), 1e-5, 2e3));
        pcg.forget_spectrum();
        assert!(is_near(run(&mut pcg, &[3.0, 3.0]), 3.0, 3.0));
    }
}
