#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { lp_io_fuzz::exercise(bytes, lp_io::Format::Mps) });
