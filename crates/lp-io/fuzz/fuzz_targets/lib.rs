//! What the three fuzz targets share. They check what the mutation tests check.

#[path = "../../tests/files/properties.rs"]
mod properties;

use libfuzzer_sys::Corpus;
use lp_io::Format;

/// Reads `bytes`, and writes back any problem in them. Other formats stay out of the corpus.
pub fn exercise(bytes: &[u8], format: Format) -> Corpus {
    let Some(loaded) = properties::read_hostile(bytes) else { return Corpus::Keep };
    if loaded.format() != format {
        return Corpus::Reject;
    }
    properties::assert_round_trip(loaded.problem(), format);
    Corpus::Keep
}
