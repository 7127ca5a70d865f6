//! The options of incomplete factors, which `solve` and `precond` share.

use clap::Args;
use ipm::Settings;

use crate::values;

#[derive(Args)]
pub struct Dropping {
    /// Drop tolerance of incomplete factors
    #[arg(long, value_name = "T", value_parser = values::non_negative, allow_hyphen_values = true)]
    drop_tol: Option<f64>,
    /// Diagonal shift that incomplete factors start from
    #[arg(long, value_name = "A", value_parser = values::non_negative, allow_hyphen_values = true)]
    shift: Option<f64>,
    /// Most entries that a column of an incomplete factor gains; may be negative
    #[arg(long, value_name = "K", value_parser = values::integer, allow_hyphen_values = true)]
    fill: Option<isize>,
}

impl Dropping {
    pub fn apply(&self, mut settings: Settings) -> Result<Settings, ipm::Error> {
        if let Some(tolerance) = self.drop_tol {
            settings = settings.with_drop_tolerance(tolerance)?;
        }
        if let Some(shift) = self.shift {
            settings = settings.with_shift(shift)?;
        }
        if let Some(fill) = self.fill {
            settings = settings.with_fill(fill);
        }
        Ok(settings)
    }
}
