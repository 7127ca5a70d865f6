//! Runs the Rust snippets of the manual as documentation tests.

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryManual;

#[cfg(doctest)]
#[doc = include_str!("../../docs/integer.md")]
struct IntegerManual;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
