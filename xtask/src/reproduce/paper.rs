//! What the paper published, from `data/paper.txt`.

use anyhow::{Context, Result, bail};
use ipm::Method;

use crate::suite::Size;

/// The two second phases, in the order of Table 2.
pub const METHODS: [Method; 2] = [Method::SplittingFactor, Method::Splitting];

/// One problem of Tables 1 and 2.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub size: Size,
    pub optimum: f64,
    /// By [`METHODS`].
    pub figures: [Figures; 2],
    /// How many times faster the hybrid is than the splitting factor throughout.
    pub hybrid_gain: Option<f64>,
}

/// One half of a row of Table 2, the paper's or ours.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    pub seconds: Option<f64>,
    pub iterations: Option<usize>,
    pub switch: Option<usize>,
    pub result: String,
}

impl Figures {
    pub fn is_optimal(&self) -> bool {
        self.result == "optimal"
    }

    fn parse([seconds, iterations, switch, result]: [&str; 4]) -> Self {
        let (iterations, switch) = (iterations.parse().ok(), switch.parse().ok());
        Self { seconds: seconds.parse().ok(), iterations, switch, result: result.into() }
    }
}

pub fn entries() -> Result<Vec<Entry>> {
    let lines = include_str!("../../data/paper.txt").lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| parse(line).with_context(|| format!("data/paper.txt: {line}"))).collect()
}

fn parse(line: &'static str) -> Result<Entry> {
    let fields: Vec<&str> = line.split_whitespace().collect();
    let [name, rows, columns, nonzeros, optimum, ref halves @ .., gain] = fields[..] else {
        bail!("too few fields");
    };
    let (&[factor, splitting], []) = halves.as_chunks() else { bail!("there must be 14 fields") };
    Ok(Entry {
        name,
        size: [rows.parse()?, columns.parse()?, nonzeros.parse()?],
        optimum: optimum.parse()?,
        figures: [factor, splitting].map(Figures::parse),
        hybrid_gain: gain.parse().ok(),
    })
}
