//! The drop tolerance and the shift of an incomplete factor, from one iteration to the next.

use sparse_kernels::{Ichol, IcholOptions, ShouldStop, SparseMatrix};

use crate::Error;

const PAPER_TOLERANCE: f64 = 1e-3;
/// Below this, dropping changes a pivot by less than rounding does.
const FINEST_TOLERANCE: f64 = 1e-14;
const COARSEST_TOLERANCE: f64 = 0.1;
/// The CG iterations of a solve that justify a factor past its allowance.
const LAST_PATIENCE: usize = 500;

pub(crate) fn knob(name: &'static str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| std::env::vars().filter(|v| v.0.starts_with("I_")).map(|(k, v)| (k[2..].to_string(), v.parse().unwrap())).collect());
    all.iter().find(|v| v.0 == name).map_or(default, |v| v.1)
}

/// Factors with the paper's rule, or with one that balances the work of factoring and of CG.
#[derive(Clone, Debug)]
pub(crate) struct Dropping {
    is_paper: bool,
    is_fixed: bool,
    tolerance: f64,
    least_shift: f64,
    /// The tolerance below which the factor did not fit in memory.
    fitting_tolerance: f64,
    /// Whether the last factor was larger than a few copies of the matrix.
    is_large: bool,
    /// The last factorization's work, in CG iterations.
    factor_cost: f64,
    /// The CG iterations since then that an exact factor would have saved.
    wasted: Option<f64>,
}

impl Dropping {
    pub(crate) fn responsive() -> Self {
        Self {
            is_paper: false,
            is_fixed: false,
            tolerance: knob("T0", 1e-2),
            least_shift: 0.0,
            fitting_tolerance: FINEST_TOLERANCE,
            is_large: false,
            factor_cost: 0.0,
            wasted: None,
        }
    }

    pub(crate) fn paper() -> Self {
        Self { is_paper: true, ..Self::responsive().with_tolerance(PAPER_TOLERANCE) }
    }

    pub(crate) fn with_tolerance(self, tolerance: f64) -> Self {
        Self { is_fixed: true, tolerance, ..self }
    }

    pub(crate) fn with_shift(self, least_shift: f64) -> Self {
        Self { least_shift, ..self }
    }

    pub(crate) fn start_at(&mut self, tolerance: f64) {
        self.tolerance = tolerance;
    }

    /// Factors `lower` into at most `max_nonzeros` entries. `product_work` is that of AΘAᵀv.
    pub(crate) fn factor(
        &mut self,
        ichol: &mut Ichol,
        lower: &SparseMatrix,
        (max_nonzeros, product_work): (usize, usize),
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        loop {
            let options = self.options(ichol.shift(), ichol.share()).with_max_nonzeros(max_nonzeros);
            match ichol.factor(lower, &options, should_stop) {
                Err(sparse_kernels::Error::Fill { .. }) if !self.is_fixed && self.tolerance < 1.0 => {
                    self.tolerance *= 10.0;
                    self.fitting_tolerance = self.tolerance;
                }
                result => break result?,
            }
        }
        self.factor_cost = ichol.operations() as f64 / (product_work + 2 * ichol.nonzeros() + 1) as f64;
        self.is_large = ichol.nonzeros() as f64 > knob("FILL", 2.0) * product_work as f64;
        self.wasted = None;
        if knob("V", 0.0) > 0.0 {
            eprintln!("  tol {:.1e} shift {:.1e} m {} lower {} nnz {} cost {:.1} product {product_work}", self.tolerance, ichol.shift() + ichol.share(), lower.rows(), lower.nonzeros(), ichol.nonzeros(), self.factor_cost);
        }
        Ok(())
    }

    fn options(&self, last_shift: f64, last_share: f64) -> IcholOptions {
        if !self.is_paper && knob("RULE", 0.0) == 0.0 {
            let share = (knob("OMR", 0.5) * last_share).max(knob("OM", 0.1));
            return IcholOptions::compensated(self.tolerance).with_shift(self.least_shift).with_share(share);
        }
        // The last shift spares most failed attempts; a smaller one is tried in case it serves.
        let shift = if self.least_shift < last_shift / 4.0 { last_shift / 4.0 } else { self.least_shift };
        IcholOptions::scaled_threshold(self.tolerance).with_shift(shift).with_rising_shift()
    }

    /// Counts a solve with the present factor.
    pub(crate) fn record(&mut self, wasted: f64) {
        *self.wasted.get_or_insert(0.0) += wasted;
    }

    /// Moves the tolerance towards equal work in factoring and in CG.
    pub(crate) fn rebalance(&mut self) {
        let Some(wasted) = self.wasted.take().filter(|_| !self.is_fixed) else { return };
        let excess = wasted / (knob("BAL", 1.0) * self.factor_cost.max(1.0));
        let finest = if self.is_large { self.tolerance } else { self.fitting_tolerance };
        let balanced = self.tolerance / excess.powf(knob("POW", 1.0)).clamp(knob("UP", 0.7), knob("DOWN", 10.0));
        self.tolerance = balanced.min(COARSEST_TOLERANCE).max(finest);
    }

    /// The CG iterations after which a solve does better to wait for a finer factor.
    pub(crate) fn patience(&self) -> usize {
        match (self.can_refine(), self.is_large) {
            (false, _) => usize::MAX,
            (true, true) => LAST_PATIENCE,
            (true, false) => (knob("P0", 15.0) + knob("P1", 2.0) * self.factor_cost) as usize,
        }
    }

    fn can_refine(&self) -> bool {
        !self.is_fixed && self.tolerance > self.fitting_tolerance
    }

    /// Lowers the tolerance by `ratio`, and says whether it could.
    pub(crate) fn refine(&mut self, ratio: f64) -> bool {
        let can = self.can_refine();
        if can {
            self.tolerance = (self.tolerance / ratio).max(self.fitting_tolerance);
        }
        can
    }
}
