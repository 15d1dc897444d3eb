//! Arguments that name something: ids, names, and one of a few words.

use bevy_ecs::prelude::*;
use skyholm_data::full_id;

use super::reader::is_word_character;
use super::{Argument, Reader, Syntax};
use crate::dimension::Dimensions;

/// Names are sent to clients and saved, and neither takes a string of any length.
const MAX_NAME_BYTES: usize = 256;

/// An id, with its namespace even if none was typed.
pub struct Id(pub String);

impl Argument for Id {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let id = reader.take_while(|own| own.is_ascii_alphanumeric() || "_-./:".contains(own));
        let is_valid = (1..=MAX_NAME_BYTES).contains(&id.len())
            && id.matches(':').count() < 2
            && !id.contains(|own: char| own.is_ascii_uppercase());
        is_valid.then(|| Self(full_id(id))).ok_or_else(|| format!("`{id}` is not an id, such as `pack:name`"))
    }
}

/// The name of a dimension. Only the command that runs can know whether there is one.
pub struct DimensionName(pub String);

impl Argument for DimensionName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        world.resource::<Dimensions>().names().map(String::from).collect()
    }
}

impl Reader<'_> {
    /// Reads a name of the characters that pass a test.
    pub(crate) fn name(&mut self, test: impl FnMut(char) -> bool) -> Result<String, String> {
        match self.take_while(test) {
            "" => Err("expected a name of letters, digits and _-.+".into()),
            name if name.len() > MAX_NAME_BYTES => {
                Err(format!("the limit of a name is {MAX_NAME_BYTES} bytes"))
            }
            name => Ok(name.to_owned()),
        }
    }

    /// Reads the name of an objective, a team or a tag.
    pub(crate) fn word(&mut self) -> Result<String, String> {
        self.name(is_word_character)
    }
}

/// Declares an argument that holds a string, given what reads it and what suggests it.
macro_rules! name_argument {
    ($name:ident, $parse:expr, $suggest:expr) => {
        pub struct $name(pub String);

        impl $crate::command::Argument for $name {
            const SYNTAX: $crate::command::Syntax = $crate::command::Syntax::Token;

            fn parse(reader: &mut $crate::command::Reader) -> Result<Self, String> {
                let parse: fn(&mut $crate::command::Reader) -> Result<String, String> = $parse;
                parse(reader).map(Self)
            }

            fn suggest(world: &bevy_ecs::world::World) -> Vec<String> {
                let suggest: fn(&bevy_ecs::world::World) -> Vec<String> = $suggest;
                suggest(world)
            }
        }
    };
}
pub(crate) use name_argument;

/// Declares an argument that is one of some words, and holds its place among them.
macro_rules! choice {
    ($name:ident, $words:expr) => {
        #[derive(Clone, Copy, Default, PartialEq)]
        pub struct $name(pub usize);

        impl $name {
            pub const WORDS: &'static [&'static str] = &$words;

            pub fn named(word: &str) -> Option<Self> {
                Self::WORDS.iter().position(|&own| own == word).map(Self)
            }

            pub fn word(self) -> &'static str {
                Self::WORDS[self.0]
            }
        }

        impl $crate::command::Argument for $name {
            const SYNTAX: $crate::command::Syntax = $crate::command::Syntax::Token;

            fn parse(reader: &mut $crate::command::Reader) -> Result<Self, String> {
                let word = reader.token();
                Self::named(word).ok_or_else(|| format!("`{word}` is not one of {}", Self::WORDS.join(", ")))
            }

            fn suggest(_world: &bevy_ecs::world::World) -> Vec<String> {
                Self::WORDS.iter().map(|word| word.to_string()).collect()
            }
        }
    };
}
pub(crate) use choice;

choice!(Anchor, ["feet", "eyes"]);

impl Anchor {
    /// How far above an entity's feet it is.
    pub fn height_on(self, world: &World, entity: Entity) -> f64 {
        let eyes = || (world.resource::<super::EntityRules>().eye_height)(world, entity);
        if self.word() == "eyes" { eyes().unwrap_or(0.0) } else { 0.0 }
    }
}
