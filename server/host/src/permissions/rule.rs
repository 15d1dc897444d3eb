//! One entry of a group's `allow` or `deny`, and which of several decides.

/// A name or a wildcard that is granted or denied.
#[derive(Clone)]
pub struct Rule {
    /// Without its `.*`. That of `*` is empty.
    pub stem: String,
    is_wildcard: bool,
    is_grant: bool,
}

impl Rule {
    pub fn parse(text: &str, is_grant: bool) -> Result<Self, String> {
        let stem = if text == "*" { "" } else { text.strip_suffix(".*").unwrap_or(text) };
        let is_word = |word: &str| {
            !word.is_empty()
                && !word.starts_with(['-', '!'])
                && !word.contains(|own: char| own == '*' || own.is_whitespace())
        };
        if text != "*" && !stem.split('.').all(is_word) {
            return Err(format!("`{text}` must be words with dots between them, and may end in `.*`"));
        }
        Ok(Self { stem: stem.to_ascii_lowercase(), is_wildcard: stem != text, is_grant })
    }

    /// Whether a name is its stem, or lies beneath it.
    pub fn reaches(&self, name: &str) -> bool {
        name.split_at_checked(self.stem.len()).is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(&self.stem)
                && (start.is_empty() || rest.is_empty() || rest.starts_with('.'))
        })
    }

    /// A plain grant of `skyholm.command.skyblock` must not hand out that command's forms for operators.
    fn covers(&self, name: &str, is_raised: bool) -> bool {
        self.reaches(name)
            && (self.is_wildcard || !self.is_grant || !is_raised || name.len() == self.stem.len())
    }
}

/// Whether the name is granted, if any rule covers it. The most exact one decides, and between equals a denial.
pub fn decide(rules: &[Rule], name: &str, is_raised: bool) -> Option<bool> {
    let covering = rules.iter().filter(|rule| rule.covers(name, is_raised));
    covering.max_by_key(|rule| (rule.stem.len(), !rule.is_wildcard, !rule.is_grant)).map(|rule| rule.is_grant)
}
