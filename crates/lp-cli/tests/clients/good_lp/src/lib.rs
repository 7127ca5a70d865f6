//! The manual's page on clients, so that its Rust example runs as a test.
#![doc = include_str!("../../../../../../docs/clients.md")]
