//! The stored form of settings. Absent fields keep their defaults, and values pass the setters' checks.

use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Error, Method, Settings};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Settings", default = "Settings::default")]
struct Stored {
    method: Method,
    paper_rules: bool,
    tolerance: f64,
    drop_tolerance: Option<f64>,
    shift: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fill: Option<isize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cg_tolerance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_cg_iterations: Option<usize>,
    switch_at: Option<usize>,
    threads: Option<usize>,
    time_limit: Option<Duration>,
    max_iterations: usize,
    #[serde(skip_serializing_if = "is_implied")]
    max_pivots: Option<usize>,
    memory_limit: Option<usize>,
    presolve: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    keeps_dependent_rows: bool,
    vertex: bool,
    ranging: bool,
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        checked(Stored::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// A limit other than the default was set, and so bounds the pivots too. Only one that was set to the
/// default value has to say so.
fn is_implied(max_pivots: &Option<usize>) -> bool {
    *max_pivots != Some(Settings::default().max_iterations)
}

fn checked(mut settings: Settings) -> Result<Settings, Error> {
    if settings.max_iterations != Settings::default().max_iterations {
        settings.max_pivots = Some(settings.max_iterations);
    }
    let Settings { tolerance, drop_tolerance, shift, threads, memory_limit, .. } = settings;
    // An absent value passes as any valid one would.
    let _ = Settings::default()
        .with_tolerance(tolerance)?
        .with_drop_tolerance(drop_tolerance.unwrap_or(0.0))?
        .with_shift(shift.unwrap_or(0.0))?
        .with_cg_tolerance(settings.cg_tolerance.unwrap_or(0.5))?
        .with_max_cg_iterations(settings.max_cg_iterations.unwrap_or(1))?
        .with_threads(threads.unwrap_or(1))?
        .with_memory_limit(memory_limit.unwrap_or(1))?;
    Ok(settings)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What users have stored must keep opening: this text may be added to, never changed.
    const SETTINGS: &str = r#"{"method":"splitting-factor","paper_rules":true,"tolerance":1e-8,
        "drop_tolerance":null,"shift":null,"switch_at":3,"threads":2,"time_limit":{"secs":5,"nanos":0},
        "max_iterations":500,"memory_limit":null,"presolve":false,"vertex":false,"ranging":false}"#;

    #[test]
    fn stored_settings_open_and_are_written_the_same() {
        let settings = Settings::paper().with_switch_at(3).with_time_limit(Duration::from_secs(5));
        let settings = settings.with_threads(2).unwrap();
        assert_eq!(serde_json::from_str::<Settings>(SETTINGS).unwrap(), settings);
        assert_eq!(
            serde_json::to_string(&settings).unwrap(),
            SETTINGS.split_whitespace().collect::<String>()
        );
    }

    #[test]
    fn a_stored_limit_bounds_the_pivots_only_if_it_was_set() {
        assert_eq!(serde_json::from_str::<Settings>(SETTINGS).unwrap().max_pivots, None);
        for limit in [77, 500] {
            let settings = Settings::default().with_max_iterations(limit);
            let text = serde_json::to_string(&settings).unwrap();
            assert_eq!(serde_json::from_str::<Settings>(&text).unwrap(), settings);
        }
    }

    #[test]
    fn absent_fields_are_defaults_and_bad_ones_are_refused() {
        assert_eq!(serde_json::from_str::<Settings>("{}").unwrap(), Settings::default());
        let refusal = serde_json::from_str::<Settings>(r#"{"threads":0}"#).unwrap_err();
        assert!(refusal.to_string().contains("threads"));
    }
}
