//! What an argument is, and the plain ones: words, numbers, game modes, dimensions and blocks.

use std::any::Any;

use bevy_ecs::prelude::*;
use skyholm_data::{BlockKind, BlockState, Compound, GAME_MODES, GameMode, PropName, block};
use skyholm_world::Block;

use super::Reader;
use super::reader::is_word_character;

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
    /// A block or a tag of blocks, with properties and NBT.
    BlockPredicate,
    /// An item, with NBT.
    Item,
    /// An item or a tag of items, with NBT.
    ItemPredicate,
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
        let is_word = !text.is_empty() && text.chars().all(is_word_character);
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
