//! The serde forms that the first release wrote keep opening, and lose nothing.
#![cfg(feature = "serde")]

use ipm::{Problem, Settings, Solution};
use serde_json::Value;

fn stored(name: &str) -> Value {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/version-1");
    std::fs::read_to_string(format!("{folder}/serde-{name}.json")).unwrap().parse().unwrap()
}

#[test]
fn version_1_opens_whole() {
    let problem: Problem = serde_json::from_value(stored("problem")).unwrap();
    let solution: Solution = serde_json::from_value(stored("solution")).unwrap();
    let settings: Settings = serde_json::from_value(stored("settings")).unwrap();
    assert_eq!(serde_json::to_value(&problem).unwrap(), stored("problem"));
    assert_eq!(serde_json::to_value(&solution).unwrap(), stored("solution"));
    assert_eq!(settings, Settings::default().with_ranging(true).with_max_iterations(77));
    assert_eq!(solution.verify(&problem, settings.tolerance()), Ok(()));
}
