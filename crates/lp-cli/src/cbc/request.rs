//! CBC's arguments: words in any case, with or without a dash, which may be cut short.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use splitlp::{Sense, Settings};

use crate::arguments::Arguments;
use crate::exit::Failure;
use crate::input::InputOptions;
use crate::{terminal, values};

#[derive(Clone, Copy, PartialEq)]
enum Keyword {
    Solve,
    SolveRelaxation,
    Stop,
    Import,
    Solution,
    BasisOut,
    PrintingOptions,
    Maximize,
    Minimize,
    Direction,
    Seconds,
    MaxIterations,
    Threads,
    Presolve,
    RatioGap,
    AllowableGap,
    MaxNodes,
    MipStart,
    Ampl,
    /// Without meaning here, and without a value.
    IdleAction,
    /// Without meaning here; its value is passed over.
    IdleSetting,
}

/// Each keyword, with `!` after its shortest form.
const KEYWORDS: &[(&str, Keyword)] = &[
    ("solv!e", Keyword::Solve),
    ("branch!andcut", Keyword::Solve),
    ("initials!olve", Keyword::SolveRelaxation),
    ("duals!implex", Keyword::SolveRelaxation),
    ("primals!implex", Keyword::SolveRelaxation),
    ("barr!ier", Keyword::SolveRelaxation),
    ("stop!", Keyword::Stop),
    ("quit!", Keyword::Stop),
    ("exit!", Keyword::Stop),
    ("import!", Keyword::Import),
    ("solu!tion", Keyword::Solution),
    ("basiso!ut", Keyword::BasisOut),
    ("printi!ngoptions", Keyword::PrintingOptions),
    ("max!imize", Keyword::Maximize),
    ("min!imize", Keyword::Minimize),
    ("direction!", Keyword::Direction),
    ("sec!onds", Keyword::Seconds),
    ("maxit!erations", Keyword::MaxIterations),
    ("thread!s", Keyword::Threads),
    ("presolve!", Keyword::Presolve),
    ("ampl!", Keyword::Ampl),
    ("stat!istics", Keyword::IdleAction),
    ("basisi!n", Keyword::IdleSetting),
    ("randoms!eed", Keyword::IdleSetting),
    ("randomc!bcseed", Keyword::IdleSetting),
    ("timem!ode", Keyword::IdleSetting),
    ("log!level", Keyword::IdleSetting),
    ("ratio!gap", Keyword::RatioGap),
    ("allow!ablegap", Keyword::AllowableGap),
    ("maxn!odes", Keyword::MaxNodes),
    ("mips!tart", Keyword::MipStart),
    ("strong!branching", Keyword::IdleSetting),
    ("cuts!onoff", Keyword::IdleSetting),
    ("gomory!cuts", Keyword::IdleSetting),
    ("knapsack!cuts", Keyword::IdleSetting),
    ("probing!cuts", Keyword::IdleSetting),
];

/// The keyword that a word names, and the value after its `=`.
fn keyword(word: &OsStr) -> Option<(Keyword, Option<&str>)> {
    let word = word.to_str()?.trim_start_matches('-');
    let (name, value) = word.split_once('=').map_or((word, None), |(name, v)| (name, Some(v)));
    let name = name.to_ascii_lowercase();
    let matches = |pattern: &str| {
        let (shortest, rest) = pattern.split_once('!').unwrap_or((pattern, ""));
        name.strip_prefix(shortest).is_some_and(|more| rest.starts_with(more))
    };
    KEYWORDS.iter().find(|entry| matches(entry.0)).map(|entry| (entry.1, value))
}

/// Whether the words are CBC's: they start with none of ours, and ask to solve or to stop.
pub fn is_meant(words: &[OsString]) -> bool {
    let ours = |word: &str| {
        Arguments::is_command(word) || word.starts_with("--") || ["-q", "-h", "-V"].contains(&word)
    };
    let acts = |word: &OsString| {
        matches!(
            keyword(word),
            Some((Keyword::Solve | Keyword::SolveRelaxation | Keyword::Stop, _))
        )
    };
    !words.first().and_then(|word| word.to_str()).is_some_and(ours) && words.iter().any(acts)
}

/// What a command line asks for.
#[derive(Default)]
pub struct Request {
    pub model: Option<PathBuf>,
    pub solution: Option<PathBuf>,
    pub basis: Option<PathBuf>,
    pub start: Option<PathBuf>,
    pub input: InputOptions,
    pub settings: Settings,
    pub threads: Option<usize>,
    pub solves: bool,
    /// Only the linear relaxation is asked for.
    pub relaxes: bool,
    pub prints_rows: bool,
    pub asks_for_ampl: bool,
}

impl Request {
    pub fn parse(words: &[OsString]) -> Result<Self, Failure> {
        let mut request = Self::default();
        // CBC skips PuLP's comment on the sense, so PuLP either negates the costs or asks to maximise.
        request.input.in_place_of_guess = Some(Sense::Minimize);
        let mut words = words.iter().peekable();
        while let Some(word) = words.next() {
            let shown = terminal::shown(word.as_ref());
            match keyword(word) {
                Some((Keyword::Stop, _)) => break,
                Some((keyword, attached)) => {
                    let value = || attached.map(OsStr::new).or_else(|| Some(words.next()?));
                    let applied = request.apply(keyword, value);
                    applied.map_err(|cause| Failure::usage(format_args!("{shown}: {cause}")))?;
                }
                None if request.model.is_none() && !shown.starts_with('-') => {
                    request.model = Some(word.into());
                }
                None => {
                    terminal::warning(format_args!("the CBC option {shown} is ignored"));
                    words.next_if(|next| !shown.contains('=') && is_value(next));
                }
            }
        }
        Ok(request)
    }

    fn apply<'a>(
        &mut self,
        keyword: Keyword,
        value: impl FnOnce() -> Option<&'a OsStr>,
    ) -> Result<(), String> {
        match keyword {
            Keyword::Solve => (self.solves, self.relaxes) = (true, false),
            Keyword::SolveRelaxation if !self.solves => (self.solves, self.relaxes) = (true, true),
            Keyword::Maximize | Keyword::Minimize => self.set_sense(keyword),
            Keyword::Ampl => self.asks_for_ampl = true,
            Keyword::SolveRelaxation | Keyword::IdleAction | Keyword::Stop => {}
            _ => return self.set(keyword, value().ok_or("a value must follow")?),
        }
        Ok(())
    }

    fn set(&mut self, setting: Keyword, value: &OsStr) -> Result<(), String> {
        let text = value.to_string_lossy().to_lowercase();
        match setting {
            Keyword::Import => self.model = Some(value.into()),
            Keyword::Solution if text == "stdout" => self.solution = Some("-".into()),
            Keyword::Solution => self.solution = Some(value.into()),
            Keyword::BasisOut => self.basis = Some(value.into()),
            Keyword::PrintingOptions => self.prints_rows = text == "all" || text == "rows",
            Keyword::Direction => match keyword(value) {
                Some((sense @ (Keyword::Maximize | Keyword::Minimize), _)) => self.set_sense(sense),
                _ => return Err("expected maximize or minimize".into()),
            },
            // To CBC, −1 seconds are no limit.
            Keyword::Seconds if text.parse() == Ok(-1.0) => {}
            Keyword::Seconds => self.option("time_limit", values::seconds(&text)?.as_secs_f64())?,
            // Up to 0 is the default, and the hundreds choose a mode of CBC's search.
            Keyword::Threads => {
                let count: i32 = text.parse().map_err(|_| "expected a whole number")?;
                self.threads = usize::try_from(count % 100).ok().filter(|&count| count > 0);
            }
            Keyword::MaxIterations => self.option("max_iter", values::whole(&text)?)?,
            Keyword::Presolve => self.option("presolve", text != "off")?,
            Keyword::RatioGap | Keyword::AllowableGap | Keyword::MaxNodes => {
                self.limit_search(setting, &text)?;
            }
            Keyword::MipStart => self.start = Some(value.into()),
            _ => {}
        }
        Ok(())
    }

    /// Clients send these for continuous models too, which a senseless value must not stop.
    fn limit_search(&mut self, limit: Keyword, text: &str) -> Result<(), String> {
        let Some(value) = text.parse().ok().filter(|&value: &f64| value >= 0.0) else {
            let shown = terminal::shown(text.as_ref());
            terminal::warning(format_args!("{shown} is ignored as a gap or a limit on nodes"));
            return Ok(());
        };
        match limit {
            Keyword::RatioGap => self.option("gap", value),
            Keyword::AllowableGap => self.option("abs_gap", value),
            // To CBC, the root is no node.
            _ => self.option("node_limit", (value as usize).saturating_add(1)),
        }
    }

    fn option(&mut self, name: &str, value: impl ToString) -> Result<(), String> {
        self.settings.set(name, &value.to_string()).map_err(|error| error.to_string())
    }

    fn set_sense(&mut self, sense: Keyword) {
        self.input.maximize = sense == Keyword::Maximize;
        self.input.minimize = sense == Keyword::Minimize;
    }
}

/// Whether the word after an unknown option is its value.
fn is_value(word: &OsStr) -> bool {
    let text = word.to_string_lossy();
    text.parse::<f64>().is_ok() || !(text.starts_with('-') || keyword(word).is_some())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn words(line: &str) -> Vec<OsString> {
        line.split_whitespace().map(Into::into).collect()
    }

    #[test]
    fn the_two_command_lines_are_told_apart() {
        for line in ["-stop", "m.lp solve solution out", "m.mps -initialSolve", "-sec 5 -solve"] {
            assert!(is_meant(&words(line)), "{line}");
        }
        for line in ["", "m.lp", "solve stop", "-q solve m.lp", "help solve", "--quiet solve m"] {
            assert!(!is_meant(&words(line)), "{line}");
        }
    }

    #[test]
    fn settings_are_taken_and_those_for_cuts_passed_over() {
        let line = "m.mps -max -mips start -sec 7.5 -presolve off -gomory on knapsack on \
                    -ratio 0.1 -threads 2 -cutoff -3 -solve -printingOptions all -solution out";
        let request = Request::parse(&words(line)).unwrap();
        let settings =
            Settings::from(ipm::Settings::default().with_presolve(false)).with_gap(0.1).unwrap();
        assert_eq!(request.settings, settings.with_time_limit(Duration::from_secs_f64(7.5)));
        assert_eq!((request.model, request.solution), (Some("m.mps".into()), Some("out".into())));
        assert!(request.input.maximize && request.prints_rows && !request.relaxes);
        assert_eq!((request.threads, request.start), (Some(2), Some("start".into())));
    }

    #[test]
    fn no_limit_of_the_search_is_refused() {
        let settings = |line| Request::parse(&words(line)).unwrap().settings;
        assert_eq!(settings("-ratio -1 -allow x -maxN -1"), Settings::default());
        assert_eq!(settings("-maxN 1e3"), Settings::default().with_node_limit(1001));
    }

    #[test]
    fn threads_are_counted_as_cbc_counts_them() {
        let threads = |count| Request::parse(&words(&format!("-threads {count}"))).unwrap().threads;
        assert_eq!([-1, 0, 3, 102].map(threads), [None, None, Some(3), Some(2)]);
    }

    #[test]
    fn a_missing_or_senseless_value_is_named() {
        for (line, cause) in
            [("m solve solu", "solu: a value"), ("m -sec x -solve", "-sec: expected")]
        {
            assert!(Request::parse(&words(line)).err().unwrap().message.starts_with(cause));
        }
    }
}
