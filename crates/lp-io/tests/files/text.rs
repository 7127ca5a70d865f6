//! Encodings, line ends and compression.

use std::io::Write;

use lp_io::{ReadErrorKind, ReadOptions, WarningKind};

use crate::{assert_reads, assert_refused, testdata, try_load};

const MPS: &str = "NAME\nROWS\n N cost\n G é€\nCOLUMNS\n x cost 2 é€ 1\nRHS\n r é€ 5\nENDATA\n";
const LP: &str = "min\n 2 x\nst\n é€: x >= 5\nend\n";
const READING: &str = "min 2x | é€: 1x in 5..inf";

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_and_spacing_gives_the_same_problem() {
    for clean in [MPS, LP] {
        let spacings = [
            ("\n", "\r\n"),
            ("\n", "\r"),
            ("\n", " \n\n"),
            (" ", "\t"),
            (" ", "\u{a0}"),
            ("x", "x\u{200b}"),
        ];
        let mut texts = spacings.map(|(old, new)| clean.replace(old, new)).to_vec();
        texts.extend([format!("\u{feff}{clean}"), format!("{}\x1a", clean.trim_end())]);
        for text in texts {
            assert_reads(&text, READING, &[]);
            for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_reads(text.encode_utf16().flat_map(unit).collect::<Vec<_>>(), READING, &[]);
            }
            for unit in [u32::to_le_bytes, u32::to_be_bytes] {
                assert_reads(
                    text.chars().map(u32::from).flat_map(unit).collect::<Vec<_>>(),
                    READING,
                    &[],
                );
            }
        }
        let legacy: Vec<_> = clean.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
        assert_reads(legacy, READING, &[WarningKind::LegacyEncoding]);
    }
}

#[test]
fn half_a_shift_jis_letter_starts_no_comment() {
    assert_refused(b"min\n x + \x95\x5c + y\nend\n", &["line 2", "save the file as UTF-8"]);
    assert_reads(b"min\n x \\ \x95\x5c\nend\n", "min 1x", &[WarningKind::LegacyEncoding]);
}

#[test]
fn places_count_the_lines_and_characters_that_the_user_sees() {
    for end in ["\n", "\r\n", "\r"] {
        let error = try_load(MPS.replace("é€ 5", "é€ five").replace('\n', end)).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(8), Some(7)));
    }
}

#[test]
fn a_long_line_is_shown_only_around_the_fault() {
    let sum = "x + ".repeat(10_000);
    let message = try_load(format!("min\n {sum} ^ {sum}\nend\n")).unwrap_err().to_string();
    let [_, line, marks] = message.lines().collect::<Vec<_>>()[..] else { panic!("{message}") };
    assert!(line.len() < 160 && line.find('^') == marks.find('^'), "{message}");
}

#[test]
fn compression_is_found_by_content() {
    let (head, tail) = LP.as_bytes().split_at(9);
    assert_reads([gzip(head), gzip(tail)].concat(), READING, &[]);
    assert_reads(gzip(&gzip(MPS.as_bytes())), READING, &[]);
    let xz = std::fs::read(testdata("formats/small.lp.xz")).unwrap();
    assert_reads(&xz, READING, &[]);
    (6..xz.len())
        .for_each(|length| assert_refused(&xz[..length], &["xz data is truncated or corrupt"]));
    let mut flipped = gzip(LP.as_bytes());
    let checksum = flipped.len() - 8;
    flipped[checksum] ^= 1;
    assert_refused(flipped, &["gzip data is truncated or corrupt"]);
}

#[test]
fn other_files_are_refused_by_name() {
    assert_refused(b"PK\x03\x04rest", &["zip"]);
    assert_refused("# Created by Octave 9.4.0\n# name: A\n", &["Octave's text format", "-v7"]);
    assert_refused("name,cost\n", &["not an MPS, LP or MAT file"]);
    assert_refused("ROWS\n N\0x\nENDATA", &["line 2", "zero byte"]);
    assert_refused(b"\xff\xfem\0i\0n", &["UTF-16"]);
    assert_refused(" \r\n\n", &["empty"]);
    let error = lp_io::read_path("absent.mps", &ReadOptions::default()).unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string().starts_with("absent.mps: ")),
        (ReadErrorKind::Io, true)
    );
}
