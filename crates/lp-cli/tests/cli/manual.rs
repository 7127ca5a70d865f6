//! The manual's commands work as written, and it mentions every option.
//!
//! A command stands in a `console` block after `$ `. It must succeed, or end in
//! `# exit status N`. The lines that follow it must be among those that it prints, in that order.
//! Their figures may differ, but for the objective; `...` marks lines that are left out.

use std::fs;
use std::path::PathBuf;

use crate::harness::{PROGRAM, Run, Sandbox, near, repository};

fn pages() -> Vec<PathBuf> {
    let folders = [".", "docs", "crates/lp-cli"].map(|name| repository().join(name));
    let entries = folders.into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

struct Example {
    command: String,
    shown: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut examples, mut block, mut collecting) = (Vec::<Example>::new(), None, false);
    for line in page.replace("\\\n", " ").lines().map(str::trim) {
        if let Some(language) = line.strip_prefix("```") {
            block = if block.is_none() { Some(language) } else { None };
            collecting = false;
        } else if let (Some("console"), Some(typed)) = (block, line.strip_prefix("$ ")) {
            let command = with_built_program(typed);
            collecting = command.is_some();
            examples.extend(command.map(|command| Example { command, shown: Vec::new() }));
        } else if collecting {
            let shown = &mut examples.last_mut().unwrap().shown;
            shown.extend((!["", "..."].contains(&line)).then(|| line.into()));
        } else if block.is_some() && line.trim_start_matches("$ ").starts_with("splitlp ") {
            let is_placeholder = |word: &str| word.starts_with(char::is_uppercase);
            assert!(line.split(' ').any(is_placeholder), "no test runs this command: {line}");
        }
    }
    examples
}

/// The command, if it runs the program. Where cargo would build it, the built one stands in.
fn with_built_program(command: &str) -> Option<String> {
    match command.split_once(" -- ") {
        Some((cargo, rest)) if cargo.starts_with("cargo run") && !cargo.contains("--example") => {
            Some(format!("splitlp {rest}"))
        }
        _ => command.split([' ', '(']).any(|word| word == "splitlp").then(|| command.into()),
    }
}

fn figure(word: &str) -> Option<f64> {
    word.replace([',', '%', '(', ')', ';'], "").parse().ok()
}

fn is_like(shown: &str, printed: &str) -> bool {
    let [ours, theirs] = [shown, printed].map(|line| line.split_whitespace().collect::<Vec<_>>());
    let agree = |(a, b): (&&str, &&str)| match (figure(a), figure(b)) {
        (Some(a), Some(b)) => !shown.starts_with("Objective") || near(&b.into(), a),
        _ => a.replace("ms", "s") == b.replace("ms", "s"),
    };
    ours.len() == theirs.len() && ours.iter().zip(&theirs).all(agree)
}

impl Example {
    fn fault(&self, sandbox: &Sandbox) -> Option<String> {
        let Self { command, shown } = self;
        let code = command.split_once("# exit status ").map_or("0", |(_, code)| code);
        let script =
            format!("exec 2>&1; set -o pipefail; splitlp() {{ \"$0\" \"$@\"; }}; {command}");
        let run =
            Run::from(sandbox.command("bash").args(["-c", &script, PROGRAM]).output().unwrap());
        let mut printed = run.stdout.lines();
        let fault = match shown.iter().find(|shown| !printed.any(|line| is_like(shown, line))) {
            _ if run.code.to_string() != code => format!("ends with the status {}", run.code),
            Some(missing) => format!("does not print {missing:?}"),
            None => return None,
        };
        Some(format!("`{command}` {fault}:\n{}", run.stdout))
    }
}

#[test]
fn every_command_runs_and_prints_what_is_shown() {
    let (mut count, mut faults) = (0, Vec::new());
    for page in pages() {
        let sandbox = Sandbox::new();
        for example in examples(&fs::read_to_string(&page).unwrap()) {
            faults.extend(example.fault(&sandbox).map(|why| format!("{}: {why}", page.display())));
            count += 1;
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(count >= 10, "only {count} commands were found");
}

#[test]
fn a_wrong_example_is_noticed() {
    let sandbox = Sandbox::new();
    let fault = |rest: &str| {
        let page = format!("```console\n$ splitlp solve testdata/transport.mps {rest}\n```");
        examples(&page)[0].fault(&sandbox)
    };
    assert_eq!(fault("\nStatus optimal\n...\nObjective 615"), None);
    for rest in ["--fast", "# exit status 3", "\nStatus stalled", "\nObjective 611"] {
        assert!(fault(rest).is_some(), "{rest}");
    }
}

#[test]
fn every_option_and_json_field_is_in_the_manual() {
    let sandbox = Sandbox::new();
    let page = fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    for command in ["solve", "verify", "convert", "info", "precond"] {
        let help = sandbox.run(&format!("help {command}")).exits(0).stdout;
        for option in help.split([' ', ',', '\n']).filter(|word| word.starts_with("--")) {
            assert!(page.contains(option), "{option}");
        }
    }
    let result = sandbox.run("solve testdata/pottery.lp --json").exits(0).json();
    for field in result.as_object().unwrap().keys() {
        assert!(page.contains(&format!("`{field}`")), "{field}");
    }
}

#[test]
fn the_architecture_page_shows_the_driver_as_it_is() {
    let read = |path: &str| fs::read_to_string(repository().join(path)).unwrap();
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let page = read("docs/architecture.md");
    let shown = page.split("```rust").nth(1).unwrap().split("```").next().unwrap();
    let driver = read("crates/ipm/src/driver/mod.rs");
    assert!(words(&driver).contains(&words(shown)));
    assert!(shown.trim().lines().count() <= 25);
    // The loop is the whole solve if nothing else advances a task, and only a task advances an engine.
    let (mut callers, mut folders) = (Vec::new(), vec![repository().join("crates/ipm/src")]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
                continue;
            }
            let text = fs::read_to_string(path).unwrap();
            let code = text.split("#[cfg(test)]").next().unwrap();
            let calls = code.split(".advance(").skip(1).map(|rest| rest.split(')').next().unwrap());
            callers
                .extend(calls.filter(|arguments| arguments.contains("context")).map(String::from));
        }
    }
    callers.sort();
    assert_eq!(callers, ["&mut self.context", "self.budget, context"]);
    assert!(shown.contains("task.advance(&mut self.context)"));
}
