//! What MUMPS's error codes and counts mean: sections 7 and 8 of its users' guide.

use crate::Error;

pub const MILLION: usize = 1_000_000;

/// INFOG(1) and INFOG(2) after a failure. They are the same on every rank.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Code(pub i32, pub i32);

impl Code {
    /// MUMPS's code for a job that comes before the one that it needs.
    pub const OUT_OF_ORDER: Self = Self(-3, 0);

    /// Whether a workspace or a message buffer was too small, which a larger ICNTL(14) mends.
    pub fn wants_slack(self) -> bool {
        matches!(self.0, -8 | -9 | -11 | -14 | -15 | -17 | -20)
    }
}

impl From<Code> for Error {
    fn from(Code(first, second): Code) -> Self {
        let refusal = |entry_bytes: usize| {
            let mebibytes = (entry_bytes * count(second)).div_ceil(1 << 20);
            Self::Fatal(format!(
                "the factor does not fit in memory: a rank could not allocate {mebibytes} MiB for \
                 MUMPS, which needs less of each on more ranks"
            ))
        };
        match first {
            -5 | -13 => refusal(size_of::<f64>()),
            -7 => refusal(size_of::<i32>()),
            // Another Θ may do better.
            -6 | -10 => Self::Other("MUMPS finds the matrix singular".into()),
            -90 => Self::Fatal(
                "MUMPS cannot keep its factor in the out-of-core folder, which must exist and have \
                 room on every machine"
                    .into(),
            ),
            _ => Self::Fatal(format!(
                "MUMPS failed with INFOG(1) = {first} and INFOG(2) = {second}; its users' guide \
                 explains them"
            )),
        }
    }
}

/// A count that does not fit 32 bits is given as minus its millions.
pub fn count(info: i32) -> usize {
    info.unsigned_abs() as usize * if info < 0 { MILLION } else { 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refused_allocation_is_told_in_mebibytes_past_32_bits() {
        let message = |code| Error::from(code).to_string();
        assert!(message(Code(-13, 1 << 20)).contains(" 8 MiB"));
        assert!(message(Code(-13, -5000)).contains(" 38147 MiB"));
        assert!(message(Code(-7, 1 << 20)).contains(" 4 MiB"));
    }

    #[test]
    fn only_a_singular_matrix_lets_the_solve_go_on() {
        assert!(matches!(Code(-10, 4).into(), Error::Other(_)));
        assert!(matches!(Code(-53, 0).into(), Error::Fatal(text) if text.contains("-53")));
    }
}
