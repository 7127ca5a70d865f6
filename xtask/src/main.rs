//! Reproduction, checks, benchmarks and problem generators for splitlp: `cargo xtask --help`.

mod bench;
mod cargo;
mod check;
mod document;
mod generate;
mod growth;
mod install_c;
mod memory;
mod places;
mod plot;
mod python;
mod report;
mod reproduce;
mod roofline;
mod solver;
mod suite;
mod timing;
mod verdict;
mod watch;

use std::process::ExitCode;

use clap::Parser;

/// Reproduction, checks, benchmarks and problem generators for splitlp
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the paper's experiment and print its tables beside ours
    Reproduce(reproduce::Options),
    /// Solve folders of problems and hold each result against the answer table
    Check(check::Options),
    /// Time splitlp beside IPX, HiPO, HiGHS's dual simplex and Clarabel
    Bench(bench::Options),
    /// Write seeded problems at any size: the paper's families, and others whose factor fills in
    Generate(generate::Options),
    /// Measure how the time and memory of a solve grow with the problem
    Growth(growth::Options),
    /// Solve under a memory limit that the complete factor does not meet
    Memory(memory::Options),
    /// Time the kernels of an iteration beside what the machine's arithmetic and bandwidth allow
    #[command(alias = "bandwidth")]
    Roofline(roofline::Options),
    /// Measure every figure of the manual, and write its tables and plots. It goes on where it stopped
    Report(report::Options),
    /// Build the C library, and install it with its header and its pkg-config file
    InstallC(install_c::Options),
    #[command(hide = true)]
    Watch(watch::Options),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Reproduce(options) => reproduce::run(&options),
        Task::Check(options) => check::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Generate(options) => generate::run(&options),
        Task::Growth(options) => growth::run(&options),
        Task::Memory(options) => memory::run(&options),
        Task::Roofline(options) => roofline::run(&options),
        Task::Report(options) => report::run(&options),
        Task::InstallC(options) => install_c::run(&options),
        Task::Watch(options) => watch::run(&options),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
