//! Reproduction, checks, benchmarks and problem generators for splitlp.

fn main() {}
