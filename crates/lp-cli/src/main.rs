//! The `splitlp` program. Its work is in the library, which the Python package calls too.

use std::process::ExitCode;

fn main() -> ExitCode {
    lp_cli::run(&std::env::args_os().skip(1).collect::<Vec<_>>()).into()
}
