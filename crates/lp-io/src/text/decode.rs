//! Turns text as people save it into UTF-8 with plain spaces and line feeds.

use super::display::is_invisible;
use super::source::Source;
use crate::{Limit, ReadError, ReadOptions};

/// Windows-1252 from 0x80 to 0x9F; elsewhere it equals Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub(crate) struct Decoded {
    pub text: String,
    /// Whether the bytes were no Unicode, and were taken for Windows-1252.
    pub is_legacy: bool,
}

pub(crate) fn decode(bytes: Vec<u8>, options: &ReadOptions) -> Result<Decoded, ReadError> {
    let mut is_legacy = false;
    // Every format starts with ASCII, so without a byte-order mark the zeros show the encoding.
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => from_utf32(&bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => from_utf32(&bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => from_utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => from_utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            is_legacy = true;
            from_windows_1252(error.as_bytes())
        }),
    };
    // DOS ends a file with Ctrl-Z, and block devices pad it with zeros.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    if !text.is_ascii() || has_odd_spacing(text.as_bytes()) {
        text = with_plain_spacing(&text);
    }
    check_lines(Source::new(&text), options)?;
    Ok(Decoded { text, is_legacy })
}

fn broken(encoding: &str) -> ReadError {
    ReadError::malformed(format!(
        "the file starts like {encoding} text but is not valid {encoding}: it is cut short, \
         damaged, or not an MPS, LP or MAT file"
    ))
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, ReadError> {
    let (units, []) = bytes.as_chunks() else { return Err(broken("UTF-16")) };
    let text: Result<_, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.map_err(|_| broken("UTF-16"))
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, ReadError> {
    let (units, []) = bytes.as_chunks() else { return Err(broken("UTF-32")) };
    let text: Option<_> = units.iter().copied().map(unit).map(char::from_u32).collect();
    text.ok_or_else(|| broken("UTF-32"))
}

/// A file edited on two systems mixes encodings, so lines that are valid UTF-8 stay as they are.
fn from_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    for line in unmarked.split_inclusive(|&byte| byte == b'\n') {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().map(|&byte| match byte {
                0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => char::from(byte),
            })),
        }
    }
    text
}

fn has_odd_spacing(bytes: &[u8]) -> bool {
    let is_crlf = |at: usize| bytes[at..].starts_with(b"\r\n");
    !memchr::memchr3_iter(b'\r', b'\x0b', b'\x0c', bytes).all(is_crlf)
}

fn with_plain_spacing(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '\r' if characters.as_str().starts_with('\n') => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '\n' | '\t' => plain.push(character),
            _ if character.is_whitespace() => plain.push(' '),
            _ if is_invisible(character) => {}
            _ => plain.push(character),
        }
    }
    plain
}

fn check_lines(source: Source<'_>, options: &ReadOptions) -> Result<(), ReadError> {
    let text = source.text();
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        let message = "a zero byte: the file is damaged, or is not an MPS, LP or MAT file";
        return Err(source.malformed(&text[at..=at], message));
    }
    if text.len() as u64 > options.limit(Limit::LineLength) {
        for line in text.lines() {
            let what = || format!("the line has {} bytes", line.len());
            let checked = options.check(Limit::LineLength, line.len(), what);
            checked.map_err(|error| error.at(source.place(line)))?;
        }
    }
    Ok(())
}
