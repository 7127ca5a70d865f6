//! The `splitlp` program. Its work is in the library, which the Python package calls too.

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: lp_cli::Allocator = lp_cli::Allocator;

fn main() -> ExitCode {
    lp_cli::run(&std::env::args_os().skip(1).collect::<Vec<_>>()).into()
}
