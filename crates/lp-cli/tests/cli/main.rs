//! The `splitlp` program, run as a user runs it.

mod bad_input;
mod cases;
mod cbc;
mod files;
mod harness;
#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod signals;
mod text;
mod verify;
