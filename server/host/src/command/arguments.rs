//! What an argument is, and the plain ones: words, numbers, game modes, dimensions and blocks.

use std::any::Any;

use bevy_ecs::prelude::*;
use skyholm_data::nbt::{self, MAX_STORED_DEPTH, snbt};
use skyholm_data::{BlockKind, BlockState, Compound, GAME_MODES, GameMode, PropName, block};
use skyholm_world::Block;

/// In characters, so that an error says where in some NBT it is.
const SHOWN_BEFORE_A_FAULT: usize = 24;

/// A type that a command's argument can have.
pub trait Argument: Any + Send + Sync + Sized {
    /// How the client checks it while it is typed.
    const SYNTAX: Syntax;

    /// Reads it from the front of the line. The error says what was expected.
    fn parse(reader: &mut Reader) -> Result<Self, String>;

    /// The values to offer as completions.
    fn suggest(_world: &World) -> Vec<String> {
        Vec::new()
    }
}

/// The shapes that a client can check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Anything up to the next space, completed by the server.
    Token,
    /// The rest of the line.
    Rest,
    /// A word, or any text in double quotes, completed by the server.
    Phrase,
    /// A whole number.
    Integer,
    /// A name or selector for any number of players.
    Players,
    /// A name or selector for one.
    OnePlayer,
    /// Three whole coordinates.
    BlockPosition,
    /// Three coordinates.
    Position,
    /// Yaw and pitch.
    Rotation,
    /// A block, with properties and NBT.
    Block,
    /// An item, with NBT.
    Item,
}

/// The part of a command's line that has not been read yet.
#[derive(Clone, Copy)]
pub struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    pub(super) fn new(line: &'a str) -> Self {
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
        let Some(mut rest) = self.0.strip_prefix('"').map(str::chars) else {
            return Ok(self.token().to_owned());
        };
        let mut text = String::new();
        loop {
            match rest.next().ok_or("a closing quote is missing")? {
                '"' => break,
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

    pub(super) fn skip_spaces(&mut self) {
        self.take_while(|character| character == ' ');
    }

    pub(super) fn is_at_boundary(&self) -> bool {
        self.0.is_empty() || self.0.starts_with(' ')
    }

    fn take(&mut self, byte_count: usize) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(byte_count);
        taken
    }
}

/// Any text up to the next space.
pub struct Word(pub String);

impl Argument for Word {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }
}

/// A word, or any text in double quotes.
pub struct Phrase(pub String);

impl Phrase {
    /// How some text is typed as one.
    pub fn spell(text: &str) -> String {
        let is_word = !text.is_empty()
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.+".contains(&byte));
        if is_word {
            text.to_owned()
        } else {
            format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
        }
    }
}

impl Argument for Phrase {
    const SYNTAX: Syntax = Syntax::Phrase;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        reader.phrase().map(Self)
    }
}

impl Argument for bool {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        reader.token().parse().map_err(|_| "expected true or false".into())
    }

    fn suggest(_world: &World) -> Vec<String> {
        vec!["false".into(), "true".into()]
    }
}

/// The rest of the line, as literal text.
pub struct Message(pub String);

impl Argument for Message {
    const SYNTAX: Syntax = Syntax::Rest;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.take_while(|_| true).to_owned()))
    }
}

impl Argument for i32 {
    const SYNTAX: Syntax = Syntax::Integer;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let token = reader.token();
        token.parse().map_err(|_| format!("`{token}` is not a whole number"))
    }
}

impl Argument for f64 {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let token = reader.token();
        token
            .parse()
            .ok()
            .filter(|number: &f64| number.abs() < 1e9)
            .ok_or_else(|| format!("`{token}` is not a number"))
    }
}

/// A number of ticks, or of days or seconds with `d` or `s` after it.
pub struct Ticks(pub i64);

impl Argument for Ticks {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let token = reader.token();
        let with_unit = [('d', 24_000), ('s', 20), ('t', 1)]
            .into_iter()
            .find_map(|(unit, ticks)| Some((token.strip_suffix(unit)?, ticks)));
        let (number, unit) = with_unit.unwrap_or((token, 1));
        let ticks = number
            .parse()
            .ok()
            .map(|count: f64| count * unit as f64)
            .filter(|ticks| (0.0..=i32::MAX.into()).contains(ticks));
        ticks
            .map(|ticks| Self(ticks.round() as i64))
            .ok_or_else(|| format!("`{token}` is not a time, such as 100, 5s or 0.5d"))
    }
}

impl Argument for Compound {
    const SYNTAX: Syntax = Syntax::Rest;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        reader.nbt()?.ok_or_else(|| "it must start with `{`".into())
    }
}

impl Argument for GameMode {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let token = reader.token();
        let mode = GAME_MODES.iter().find(|(name, _)| *name == token);
        mode.map(|mode| mode.1)
            .ok_or_else(|| format!("`{token}` is not survival, creative, adventure or spectator"))
    }

    fn suggest(_world: &World) -> Vec<String> {
        GAME_MODES.iter().map(|(name, _)| name.to_string()).collect()
    }
}

/// `name[property=value]{nbt}`, to be placed or to be looked for.
#[derive(Clone)]
pub struct BlockPattern {
    /// The block. Properties that were not named have their defaults.
    pub block: Block,
    /// The properties that were named.
    pub named: Vec<PropName>,
}

impl BlockPattern {
    /// Whether a state is of this block, and has the properties that were named.
    pub fn matches(&self, state: BlockState) -> bool {
        let wanted = self.block.state;
        state.to_kind() == wanted.to_kind()
            && self.named.iter().all(|&name| state.get(name) == wanted.get(name))
    }
}

impl Argument for BlockPattern {
    const SYNTAX: Syntax = Syntax::Block;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let name = reader.take_while(|character| !" [{".contains(character));
        let spelling = format!("{name}[{}]", reader.bracketed()?.unwrap_or(""));
        let state = block::parse_state(&spelling).map_err(|error| error.to_string())?;
        let named =
            block::split_state(&spelling).1.filter_map(|(name, _)| PropName::from_str(name)).collect();
        let block = Block { state, nbt: reader.nbt()? };
        Ok(Self { block, named })
    }

    fn suggest(_world: &World) -> Vec<String> {
        BlockKind::ALL.iter().map(|kind| kind.to_str().to_owned()).collect()
    }
}
