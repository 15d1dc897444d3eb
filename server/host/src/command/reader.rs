//! Reading a command's line from the front.

use skyholm_data::Compound;
use skyholm_data::nbt::{self, MAX_STORED_DEPTH, snbt};

/// In characters, so that an error says where in some NBT it is.
const SHOWN_BEFORE_A_FAULT: usize = 24;

/// The part of a command's line that has not been read yet.
#[derive(Clone, Copy)]
pub struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    #[doc(hidden)]
    pub fn new(line: &'a str) -> Self {
        Self(line)
    }

    /// All that is left, without reading it.
    pub fn rest(&self) -> &'a str {
        self.0
    }

    /// Reads up to the next space.
    pub fn token(&mut self) -> &'a str {
        self.skip_spaces();
        self.take_while(|character| character != ' ')
    }

    /// Reads for as long as characters pass a test.
    pub fn take_while(&mut self, mut test: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.0.find(|character| !test(character)).unwrap_or(self.0.len()))
    }

    /// Reads a word, or text in double quotes in which `\` escapes the next character.
    pub fn phrase(&mut self) -> Result<String, String> {
        if self.eat('"') { self.quoted('"') } else { Ok(self.token().to_owned()) }
    }

    /// Reads a word, which may be empty, or text in either kind of quotes.
    pub(super) fn string(&mut self) -> Result<String, String> {
        match ['"', '\''].into_iter().find(|&quote| self.eat(quote)) {
            Some(quote) => self.quoted(quote),
            None => Ok(self.take_while(is_word_character).to_owned()),
        }
    }

    /// Reads a character, if it is the next.
    pub(crate) fn eat(&mut self, character: char) -> bool {
        self.0.strip_prefix(character).map(|rest| self.0 = rest).is_some()
    }

    fn quoted(&mut self, quote: char) -> Result<String, String> {
        let mut rest = self.0.chars();
        let mut text = String::new();
        loop {
            match rest.next().ok_or("a closing quote is missing")? {
                character if character == quote => break,
                '\\' => text.extend(rest.next()),
                character => text.push(character),
            }
        }
        self.0 = rest.as_str();
        Ok(text)
    }

    /// Reads `[…]` and gives its inside, if that is what comes next.
    pub(super) fn bracketed(&mut self) -> Result<Option<&'a str>, String> {
        if !self.0.starts_with('[') {
            return Ok(None);
        }
        let end = self.0.find(']').ok_or("a `]` is missing")?;
        Ok(Some(&self.take(end + 1)[1..end]))
    }

    /// Reads a compound in text form, if that is what comes next.
    #[doc(hidden)]
    pub fn nbt(&mut self) -> Result<Option<Compound>, String> {
        if !self.0.starts_with('{') {
            return Ok(None);
        }
        let text = self.braced();
        let explain = |error: snbt::SnbtError| {
            let read = &text[..error.offset];
            let start = read.char_indices().nth_back(SHOWN_BEFORE_A_FAULT).map_or(0, |own| own.0);
            format!("its NBT is not valid ({error}) at {}<--[HERE]", &read[start..])
        };
        match snbt::parse(text).map_err(explain)? {
            nbt if nbt::depth(&nbt) <= MAX_STORED_DEPTH => Ok(Some(nbt)),
            _ => Err(format!("its NBT nests deeper than the limit of {MAX_STORED_DEPTH} levels")),
        }
    }

    /// Reads from a `{` to the `}` that closes it, or to the end.
    fn braced(&mut self) -> &'a str {
        let (mut depth, mut quote, mut is_escaped) = (0, None, false);
        let end = self.0.find(|character| {
            match (quote, character) {
                (Some(open), _) if open == character && !is_escaped => quote = None,
                (None, '"' | '\'') => quote = Some(character),
                (None, '{') => depth += 1,
                (None, '}') => depth -= 1,
                _ => {}
            }
            is_escaped = character == '\\' && !is_escaped;
            depth == 0
        });
        self.take(end.map_or(self.0.len(), |end| end + 1))
    }

    /// Reads any spaces.
    pub fn skip_spaces(&mut self) {
        self.take_while(|character| character == ' ');
    }

    pub(super) fn is_at_boundary(&self) -> bool {
        self.0.is_empty() || self.0.starts_with(' ')
    }

    /// Reads some bytes, which must end between two characters.
    #[doc(hidden)]
    pub fn take(&mut self, byte_count: usize) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(byte_count);
        taken
    }
}

/// Whether a character may be in the name of an objective, a team or a tag, or in a string without quotes.
pub fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_-.+".contains(character)
}
