//! Truncated and mutated files.

use lp_io::Format;

use crate::properties::{assert_round_trip, read_hostile};
use crate::{FORMATS, case, cases, load, try_load, written};

/// Each valid case as it is, and a sample of them as we write them.
fn valid_files() -> Vec<(String, Vec<u8>)> {
    let valid = cases::all().into_iter().filter(|(_, is_valid)| *is_valid);
    let mut files: Vec<_> = valid.map(|(name, _)| (name.clone(), case(&name))).collect();
    for name in
        ["lp-names-like-keywords.lp", "mps-names-like-keywords.mps", "mps-written-by-highs.mps"]
    {
        let problem = load(case(name)).into_problem();
        files.extend(
            FORMATS.map(|format| (format!("{name} as {format}"), written(&problem, format))),
        );
    }
    files
}

/// Where the top-level variables of a MAT-file end.
fn variable_ends(bytes: &[u8]) -> Vec<usize> {
    let decode = if &bytes[126..128] == b"MI" { u32::from_be_bytes } else { u32::from_le_bytes };
    let next = |&at: &usize| Some(at + 8 + decode(*bytes.get(at + 4..)?.first_chunk()?) as usize);
    std::iter::successors(Some(128), next).collect()
}

#[test]
fn a_truncated_file_is_an_error_or_the_whole_problem() {
    for (name, bytes) in valid_files() {
        let whole = load(&bytes);
        // No MAT-file says how many variables it has; ours end with the one that none can lack.
        let is_foreign_mat = whole.format() == Format::Mat && name.ends_with(".mat");
        let exempt = if is_foreign_mat { variable_ends(&bytes) } else { Vec::new() };
        for length in (0..bytes.len()).filter(|length| !exempt.contains(length)) {
            if let Ok(part) = try_load(&bytes[..length]) {
                assert_eq!(part.problem(), whole.problem(), "{name} cut at {length}");
            }
        }
    }
}

#[test]
fn a_mutated_file_is_refused_or_survives_a_round_trip() {
    let mut random = fastrand::Rng::with_seed(5);
    let (mut refused, mut accepted) = (0, 0);
    for (_, original) in valid_files() {
        for _ in 0..100 {
            let mut bytes = original.clone();
            let at = random.usize(..bytes.len());
            let span = at..(at + random.usize(1..12)).min(bytes.len());
            match random.u8(..4) {
                0 => bytes[at] = random.u8(..),
                1 => bytes[at] = random.choice(*b" \n-+.0e:<=*$\\\x1b").unwrap(),
                2 => drop(bytes.drain(span)),
                _ => {
                    let to = random.usize(..bytes.len());
                    bytes.splice(to..to, original[span].iter().copied());
                }
            }
            match read_hostile(&bytes) {
                Some(loaded) => {
                    assert_round_trip(loaded.problem(), random.choice(FORMATS).unwrap());
                    accepted += 1;
                }
                None => refused += 1,
            }
        }
    }
    assert!(refused > 1000 && accepted > 500, "{refused} refused, {accepted} accepted");
}
