use std::fmt;
use std::str::FromStr;

use crate::Error;

/// How the interior point method solves its Newton systems, or the simplex method in its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Method {
    /// In each iteration, the factor or preconditioner that costs least within the memory limit. It
    /// also folds symmetric problems, and calls on the simplex method where that is likely to help.
    #[default]
    Auto,
    /// Incomplete Cholesky, then the splitting factor.
    SplittingFactor,
    /// Incomplete Cholesky, then the splitting preconditioner.
    Splitting,
    /// Incomplete Cholesky throughout.
    Ichol,
    /// The complete Cholesky factor throughout.
    Cholesky,
    /// The complete LDLᵀ of the augmented system throughout.
    Ldl,
    /// The simplex method throughout. It finishes at a vertex.
    Simplex,
    /// The diagonal of AΘAᵀ as the preconditioner throughout.
    Diagonal,
    /// Approximate Cholesky for networks throughout.
    Network,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::SplittingFactor,
        Self::Splitting,
        Self::Ichol,
        Self::Cholesky,
        Self::Ldl,
        Self::Simplex,
        Self::Diagonal,
        Self::Network,
    ];

    /// The name on the command line, such as `splitting-factor`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::SplittingFactor => "splitting-factor",
            Self::Splitting => "splitting",
            Self::Ichol => "ichol",
            Self::Cholesky => "cholesky",
            Self::Ldl => "ldl",
            Self::Simplex => "simplex",
            Self::Diagonal => "diagonal",
            Self::Network => "network",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().copied().find(|method| method.name() == name);
        let names =
            "auto, splitting-factor, splitting, ichol, cholesky, ldl, simplex, diagonal or network";
        known.ok_or_else(|| Error::setting("the method", names, name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn method_names_go_both_ways() {
        for &method in Method::ALL {
            assert_eq!(method.name().parse(), Ok(method));
            assert!("".parse::<Method>().unwrap_err().to_string().contains(method.name()));
        }
        assert!("ellipsoid".parse::<Method>().is_err());
    }
}
