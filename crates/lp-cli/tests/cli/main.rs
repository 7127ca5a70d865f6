//! The `splitlp` program, run as a user runs it.

mod bad_input;
mod cases;
mod cbc;
mod dialects;
mod files;
mod harness;
mod integer;
#[cfg(unix)]
mod manual;
mod numerics;
mod quadratic;
mod research;
#[cfg(target_os = "linux")]
mod resource_limits;
#[cfg(unix)]
mod signals;
mod simplex;
mod stored;
mod text;
mod verify;
