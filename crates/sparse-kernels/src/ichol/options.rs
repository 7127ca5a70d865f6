use crate::Error;

/// How the entries of the factor are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DropRule {
    Pattern,
    ColumnNorm,
    ScaledColumnNorm,
    Compensated,
}

/// Which entries an incomplete Cholesky factor keeps, and how its diagonal is shifted.
///
/// The default is [`compensated`](Self::compensated) at 1e-3, with a relaxation of 0.1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IcholOptions {
    pub(super) rule: DropRule,
    pub(super) drop_tolerance: f64,
    pub(super) shift: f64,
    pub(super) relaxation: f64,
    pub(super) raises_shift: bool,
    pub(super) max_nonzeros: usize,
    /// Whether the columns share `max_nonzeros`, so that it is never passed.
    pub(super) shares_room: bool,
    pub(super) fill: Option<isize>,
}

impl Default for IcholOptions {
    fn default() -> Self {
        Self::compensated(1e-3).with_relaxation(0.1)
    }
}

impl IcholOptions {
    fn new(rule: DropRule, drop_tolerance: f64) -> Self {
        Self {
            rule,
            drop_tolerance,
            shift: 0.0,
            relaxation: 1.0,
            raises_shift: false,
            max_nonzeros: usize::MAX,
            shares_room: false,
            fill: None,
        }
    }

    /// IC(0), Matlab's `nofill`: the factor has the pattern of the matrix's lower triangle.
    pub fn zero_fill() -> Self {
        Self::new(DropRule::Pattern, 0.0)
    }

    /// Matlab's `ict` with `droptol`. An entry of column j is dropped if, before division by the
    /// pivot's root, it is smaller than `drop_tolerance`·‖C(j:n, j)‖₁. At 0 the factor is complete.
    pub fn threshold(drop_tolerance: f64) -> Self {
        Self::new(DropRule::ColumnNorm, drop_tolerance)
    }

    /// Keeps the entries that [`threshold`](Self::threshold) keeps of C scaled to a unit diagonal.
    pub fn scaled_threshold(drop_tolerance: f64) -> Self {
        Self::new(DropRule::ScaledColumnNorm, drop_tolerance)
    }

    /// Ajiz and Jennings's rule. An entry sᵢⱼ of the Schur complement is dropped if it is smaller
    /// than `drop_tolerance`·√(sᵢᵢsⱼⱼ), and both diagonal entries grow to make up for it.
    /// Nothing is dropped from the last columns once they have filled in.
    ///
    /// It ignores how C is scaled, and needs no shift: a pivot that is too small is raised. So it
    /// also factors a semidefinite matrix, and does not notice an indefinite one.
    pub fn compensated(drop_tolerance: f64) -> Self {
        Self::new(DropRule::Compensated, drop_tolerance)
    }

    /// Matlab's `diagcomp`: factors C + `shift`·diag(C) in place of C.
    #[must_use]
    pub fn with_shift(self, shift: f64) -> Self {
        Self { shift, ..self }
    }

    /// On breakdown, starts again with a larger shift; [`Ichol::shift`](super::Ichol::shift) tells
    /// which one succeeded.
    #[must_use]
    pub fn with_rising_shift(self) -> Self {
        Self { raises_shift: true, ..self }
    }

    /// Lets [`compensated`](Self::compensated) add only this fraction, at most 1, to the diagonal,
    /// which gives a closer factor. On breakdown it starts again with a larger one;
    /// [`Ichol::relaxation`](super::Ichol::relaxation) tells which one succeeded.
    #[must_use]
    pub fn with_relaxation(self, share: f64) -> Self {
        Self { relaxation: share, ..self }
    }

    /// Fails with [`Error::Fill`] rather than give the factor more entries.
    #[must_use]
    pub fn with_max_nonzeros(self, max_nonzeros: usize) -> Self {
        Self { max_nonzeros, shares_room: false, ..self }
    }

    /// Campos's controlled Cholesky: each column keeps at most `fill` entries more than it has in the
    /// matrix, and those are its largest. `fill` may be negative. It has no effect on IC(0).
    #[must_use]
    pub fn with_fill(self, fill: isize) -> Self {
        Self { fill: Some(fill), ..self }
    }

    /// Caps the columns as [`with_fill`](Self::with_fill) does, so that the factor has at most `nonzeros`
    /// entries. Each column's fill is an equal share of the room that those before it have left.
    #[must_use]
    pub fn with_room(self, nonzeros: usize) -> Self {
        Self { max_nonzeros: nonzeros, shares_room: true, ..self }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        let settings = [
            ("the drop tolerance", self.drop_tolerance),
            ("the shift", self.shift),
            ("the relaxation", self.relaxation),
        ];
        settings.into_iter().try_for_each(|(what, value)| Error::expect_nonnegative(what, value))
    }
}
