//! The manual's commands work as written, and it mentions every option.

use std::fs;
use std::path::PathBuf;

use crate::harness::{Sandbox, repository};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([repository().join("README.md")]).collect()
}

/// The lines of `console` blocks that run the program, without their prompt. Where cargo would
/// build and run it, the built program stands in.
fn commands(page: &str) -> Vec<String> {
    let (mut commands, mut in_console) = (Vec::new(), false);
    for line in page.replace("\\\n", " ").lines().map(str::trim) {
        if let Some(language) = line.strip_prefix("```") {
            in_console = language == "console";
        }
        let Some(command) = line.strip_prefix("$ ").filter(|_| in_console) else { continue };
        match command.split_once(" -- ") {
            Some((cargo, rest))
                if cargo.starts_with("cargo run") && !cargo.contains("--example") =>
            {
                commands.push(format!("splitlp {rest}"));
            }
            _ if command.split('|').any(|part| part.trim().starts_with("splitlp ")) => {
                commands.push(command.into());
            }
            _ => {}
        }
    }
    commands
}

#[cfg(unix)]
#[test]
fn every_command_runs() {
    use crate::harness::{PROGRAM, Run};

    let mut count = 0;
    for page in pages() {
        let sandbox = Sandbox::new();
        for command in commands(&fs::read_to_string(&page).unwrap()) {
            let code = command.split_once("# exit status ").map_or("0", |(_, code)| code);
            let script = format!("set -o pipefail; splitlp() {{ \"$0\" \"$@\"; }}; {command}");
            let output = sandbox.command("bash").args(["-c", &script, PROGRAM]).output().unwrap();
            let run = Run::from(output);
            assert_eq!(run.code.to_string(), code, "{}: {command}\n{}", page.display(), run.stderr);
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} commands were found");
}

#[test]
fn every_option_and_json_field_is_in_the_manual() {
    let sandbox = Sandbox::new();
    let page = fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    for command in ["solve", "verify", "convert", "info"] {
        let help = sandbox.run(&format!("help {command}")).exits(0).stdout;
        for option in help.split_whitespace().filter(|word| word.starts_with("--")) {
            assert!(page.contains(option), "{option}");
        }
    }
    let result = sandbox.run("solve testdata/pottery.lp --json").exits(0).json();
    for field in result.as_object().unwrap().keys() {
        assert!(page.contains(&format!("`{field}`")), "{field}");
    }
}
