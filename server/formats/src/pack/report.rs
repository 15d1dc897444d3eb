//! What loading found: how much of each kind, and what is wrong.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::ReadError;

/// The outcome of loading a server's files. As JSON it is what `skyholm check --json` prints.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Report {
    /// By plugin, and then by kind.
    pub loaded: BTreeMap<&'static str, BTreeMap<&'static str, usize>>,
    /// The plugin that decides where a new player appears.
    pub first_spawn: Option<&'static str>,
    /// What each modifier of world generation has changed, by its id.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub matched: BTreeMap<String, String>,
    /// In the order in which they were found.
    pub problems: Vec<Problem>,
}

/// How bad a problem is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// The author must fix it.
    Error,
    /// Something was used with a change, or passed over.
    Warning,
}

/// One thing that is wrong with a file.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Problem {
    /// How bad it is.
    pub level: Level,
    /// From the server's folder.
    pub file: String,
    /// From 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub message: String,
    /// What would cure it.
    pub help: Option<String>,
    /// The text of that line.
    #[serde(skip)]
    pub source: Option<String>,
}

impl Report {
    /// Its problems of one level.
    pub fn at(&self, level: Level) -> impl Iterator<Item = &Problem> {
        self.problems.iter().filter(move |problem| problem.level == level)
    }

    /// One line, such as `skyblock templates: 3; 0 error(s), 2 warning(s)`.
    pub fn summary(&self) -> String {
        let counts = self.loaded.iter().flat_map(|(plugin, kinds)| {
            kinds
                .iter()
                .filter(|(_, count)| **count > 0)
                .map(move |(kind, count)| format!("{plugin} {kind}: {count}; "))
        });
        let [errors, warnings] = [Level::Error, Level::Warning].map(|level| self.at(level).count());
        format!("{}{errors} error(s), {warnings} warning(s)", counts.collect::<String>())
    }
}

impl Problem {
    /// A line longer than this is cut when it is shown.
    const MAX_SOURCE_CHARACTERS: usize = 160;

    /// A problem with a file as a whole.
    pub fn new(level: Level, file: String, message: impl Into<String>) -> Self {
        Self { level, file, line: None, message: message.into(), help: None, source: None }
    }

    /// The error for a file that could not be parsed.
    pub fn unreadable(file: String, error: &ReadError, text: Option<&str>) -> Self {
        Self::new(Level::Error, file, format!("it cannot be read: {error}"))
            .on_line(error.line, text.unwrap_or(""))
    }

    /// The same problem, with its cure.
    pub fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }

    /// The same problem, on a line of this text.
    pub fn on_line(self, line: Option<usize>, text: &str) -> Self {
        let source = line.and_then(|line| text.lines().nth(line.checked_sub(1)?));
        Self {
            line,
            source: source.map(|source| source.trim().chars().take(Self::MAX_SOURCE_CHARACTERS).collect()),
            ..self
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        let help = self.help.as_ref().map_or(String::new(), |help| format!(" ({help})"));
        write!(formatter, "{}{line}: {}{help}", self.file, self.message)
    }
}

/// Names the candidate that a word is likely to be a slip for, if there is one.
pub fn did_you_mean(word: &str, candidates: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    let (word, allowance) = (word.to_lowercase(), (word.len() / 4).clamp(1, 3));
    let near = candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().len().abs_diff(word.len()) <= allowance && word.len() < 256);
    let (_, nearest) = near
        .map(|candidate| (strsim::osa_distance(&word, &candidate.as_ref().to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowance)
        .min_by_key(|(distance, _)| *distance)?;
    Some(format!("did you mean `{}`?", nearest.as_ref()))
}
