//! `reproduce` against servers on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;
use std::{fs, thread};

use lp_io::Format;
use lp_model::{Model, Sense};

use crate::xtask;

const NOT_THE_PAPERS: &str = "these are not the paper's";

/// A MAT file with the optimum of sc50b, and with its size if `rows` is 50.
fn stand_in(rows: usize, optimum: f64) -> Vec<u8> {
    let mut model = Model::new(Sense::Minimize);
    let cost = |j: usize| if j < rows { 0.0 } else { 1.0 };
    let x: Vec<_> = (0..78).map(|j| model.variable(format!("x{j}"), cost(j), 0.0..)).collect();
    for i in 0..rows {
        let others = (0..if i < 2 { 1 } else { 2 }).map(|k| (x[50 + (i + k) % 28], 1.0));
        model.constraint(format!("r{i}"), others.chain([(x[i], 1.0)]), 1.0..=1.0);
    }
    model.set_constant(optimum);
    let mut bytes = Vec::new();
    lp_io::write(&model.build().unwrap(), Format::Mat, &mut bytes).unwrap();
    bytes
}

/// Answers one request for `path`, and returns the server's address.
fn serve_once(path: &'static str, head: String, body: Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        assert_eq!(request[0], format!("GET {path} HTTP/1.1"));
        write!(stream, "HTTP/1.1 {head}\r\nConnection: close\r\n\r\n").unwrap();
        stream.write_all(&body).unwrap();
    });
    address
}

/// As the collection does, redirects to a second server, which promises `length` bytes.
fn collection(body: Vec<u8>, length: usize) -> String {
    let files = serve_once("/file", format!("200 OK\r\nContent-Length: {length}"), body);
    let redirect = format!("302 Found\r\nLocation: {files}/file\r\nContent-Length: 0");
    serve_once("/LPnetlib/lp_sc50b.mat", redirect, Vec::new())
}

fn whole(body: Vec<u8>) -> String {
    let length = body.len();
    collection(body, length)
}

/// An address that answers 404.
fn empty_collection() -> String {
    serve_once("/LPnetlib/lp_sc50b.mat", "404 Not Found\r\nContent-Length: 0".into(), Vec::new())
}

fn reproduce(folder: &Path, address: &str, more: &str) -> (bool, String) {
    xtask(folder, &format!("reproduce --only sc50b --out . --download-from {address} {more}"))
}

/// The report's tables, without the cells that depend on the processor or on tuning.
fn steady_part(folder: &Path) -> String {
    const MEASURED: [&str; 6] = ["seconds", "iter", "switch", "CG", "over hybrid", "ours"];
    let report = fs::read_to_string(folder.join("reproduction.md")).unwrap();
    let (mut header, mut lines) = (Vec::new(), Vec::new());
    for line in report.lines().filter(|line| line.starts_with(['#', '|']) && !line.contains("--")) {
        let mut cells: Vec<&str> = line.trim_matches('|').split('|').map(str::trim).collect();
        if line.starts_with('#') {
            header.clear();
        } else if header.is_empty() {
            header.clone_from(&cells);
        } else if !cells[0].starts_with("Solved") {
            let measured =
                cells.iter_mut().zip(&header).filter(|(_, title)| MEASURED.contains(title));
            measured.for_each(|(cell, _)| *cell = "*");
        }
        lines.push(cells.join(" | "));
    }
    lines.join("\n")
}

#[test]
fn a_download_follows_the_redirect_and_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let (passed, output) =
        reproduce(folder.path(), &whole(stand_in(50, -70.0)), "--no-hybrid --keep-dependent-rows");
    assert!(passed, "{output}");
    insta::assert_snapshot!("published", steady_part(folder.path()));
    for file in ["reproduction.csv", "profile.svg", "cg/sc50b.svg", "condition/sc50b.svg"] {
        assert!(folder.path().join(file).is_file(), "{file}");
    }
    let page = fs::read_to_string(folder.path().join("reproduction.html")).unwrap();
    assert!(page.matches("<svg").count() == 3 && page.contains("<td>sc50b</td>"));
    let from_cache = reproduce(folder.path(), &empty_collection(), "");
    let from_folder = xtask(folder.path(), "reproduce --only sc50b --out . --data data");
    for (passed, output) in [from_cache, from_folder] {
        assert!(
            passed && !output.contains("Downloading") && output.contains("optimal"),
            "{output}"
        );
    }
}

#[test]
fn another_optimum_is_not_called_optimal() {
    let folder = tempfile::tempdir().unwrap();
    let (passed, output) = reproduce(folder.path(), &whole(stand_in(50, -71.0)), "");
    assert!(!passed && output.contains("wrong: objective off by 1.4e-2"), "{output}");
}

#[test]
fn a_bad_download_leaves_no_file() {
    let file = stand_in(50, -70.0);
    let cut_short = collection(file[..file.len() / 2].to_vec(), file.len());
    let web_page = whole(b"<html>Sign in</html>".into());
    for address in [cut_short, web_page, whole(stand_in(49, -70.0)), empty_collection()] {
        let folder = tempfile::tempdir().unwrap();
        let (_, output) = reproduce(folder.path(), &address, "--time-limit 1e-6");
        assert!(output.contains(NOT_THE_PAPERS), "{output}");
        assert_eq!(fs::read_dir(folder.path().join("data")).unwrap().count(), 0);
    }
}

#[test]
fn without_an_answer_it_says_so_and_runs_generated_problems() {
    let hangs_up = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("https://{}", hangs_up.local_addr().unwrap());
    thread::spawn(move || drop(hangs_up.accept()));
    let folder = tempfile::tempdir().unwrap();
    let (passed, output) = reproduce(folder.path(), &address, "");
    assert!(passed && output.contains("pass the folder as --data"), "{output}");
    insta::assert_snapshot!("generated", steady_part(folder.path()));
}
