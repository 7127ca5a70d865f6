//! The options of the search over integer variables.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use splitlp::{Error, Part, Settings};

use crate::{terminal, values};

#[derive(Args)]
#[command(next_help_heading = "Branch and cut (if --integer is given)")]
pub struct SearchOptions {
    /// End once the bound is within this share of the objective [default: 1e-4]
    #[arg(long, value_name = "REL", value_parser = values::non_negative, allow_hyphen_values = true)]
    gap: Option<f64>,
    /// End once the bound is this close to the objective [default: 1e-6]
    #[arg(long, value_name = "ABS", value_parser = values::non_negative, allow_hyphen_values = true)]
    abs_gap: Option<f64>,
    /// Stop after N nodes
    #[arg(long, value_name = "N", value_parser = values::whole)]
    node_limit: Option<usize>,
    /// Take the first incumbent from a solution JSON
    #[arg(long, value_name = "SOLUTION")]
    pub start: Option<PathBuf>,
    /// Switch parts of the search off, to see what they are worth
    #[arg(long, value_name = "PART,...", value_delimiter = ',', value_parser = part())]
    without: Vec<Part>,
    /// Fail at the first step that excludes the optimum in a solution JSON
    #[arg(long, value_name = "SOLUTION")]
    pub known_optimum: Option<PathBuf>,
}

fn part() -> impl TypedValueParser<Value = Part> {
    let names = PossibleValuesParser::new(Part::ALL.iter().map(|part| part.name()));
    names.try_map(|name| Part::from_name(&name).ok_or("there is no such part"))
}

impl SearchOptions {
    /// Warns of options that have no effect, unless the model `keeps_integers`.
    pub fn settings(
        &self,
        continuous: ipm::Settings,
        keeps_integers: bool,
    ) -> Result<Settings, Error> {
        let given = [
            ("--gap", self.gap.is_some()),
            ("--abs-gap", self.abs_gap.is_some()),
            ("--node-limit", self.node_limit.is_some()),
            ("--start", self.start.is_some()),
            ("--without", !self.without.is_empty()),
            ("--known-optimum", self.known_optimum.is_some()),
        ];
        for (option, _) in given.into_iter().filter(|option| option.1 && !keeps_integers) {
            terminal::warning(format_args!("{option} has no effect without --integer"));
        }
        let mut settings =
            Settings::from(continuous).with_node_limit(self.node_limit.unwrap_or(usize::MAX));
        if let Some(gap) = self.gap {
            settings = settings.with_gap(gap)?;
        }
        if let Some(gap) = self.abs_gap {
            settings = settings.with_absolute_gap(gap)?;
        }
        Ok(self.without.iter().copied().fold(settings, Settings::without))
    }
}
