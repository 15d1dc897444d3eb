//! Arguments that name the game's things.

use bevy_ecs::prelude::*;
use skyholm_data::{Compound, ItemKind, ItemStack, enchantment, item};
use skyholm_host::command::{Argument, Reader, Syntax};

use skyholm_data::CompoundExt;
use skyholm_data::nbt::{self, compound};

use crate::plugin_items::{converted, mod_id, plugin_item_id};
use crate::{entities, vitals};

/// `name{nbt}`, as a stack of one.
pub struct Item(ItemStack);

fn no_such_item(name: &str) -> String {
    format!("there is no item named `{name}`")
}

impl Item {
    /// The stack, unless it is a mod's and no plugin has taken it over.
    pub fn stack(&self, world: &World) -> Result<ItemStack, String> {
        let convert = |id| converted(world, &self.0).ok_or_else(|| no_such_item(id));
        item::foreign_id(&self.0).map_or_else(|| Ok(self.0.clone()), convert)
    }

    /// Whether a stack is of this item, and has at least this NBT.
    pub fn matches(&self, stack: &ItemStack) -> bool {
        let has = |wanted: &Compound| nbt::matches(wanted, stack.nbt.as_ref().unwrap_or(&Compound::new()));
        if let Some(id) = item::foreign_id(&self.0) {
            let wanted = item::to_nbt(&self.0).take_child("tag").unwrap_or_default();
            return plugin_item_id(stack).or_else(|| mod_id(stack)) == Some(id) && has(&wanted);
        }
        stack.item == self.0.item && self.0.nbt.as_ref().is_none_or(has)
    }
}

impl Argument for Item {
    const SYNTAX: Syntax = Syntax::Item;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let name = reader.take_while(|character| !" {".contains(character));
        // A plugin may have taken over a mod's item, which only the command that runs can know.
        if skyholm_data::short_id(name).contains(':') {
            let saved =
                compound! { "id" => name, "Count" => 1_i8, "tag" => reader.nbt()?.unwrap_or_default() };
            return item::from_nbt(&saved).map(Self).ok_or_else(|| no_such_item(name));
        }
        let kind =
            item::by_name(name).filter(|&kind| kind != ItemKind::Air).ok_or_else(|| no_such_item(name))?;
        Ok(Self(ItemStack::new(kind, 1, reader.nbt()?.filter(|tag| !tag.is_empty()))))
    }

    fn suggest(_world: &World) -> Vec<String> {
        ItemKind::ALL.iter().map(|kind| kind.to_str().to_owned()).collect()
    }
}

/// The id of a kind of entity. Only the command that runs can know whether a plugin or a stand-in has it.
pub struct EntityName(pub String);

impl Argument for EntityName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        entities::kind_names().map(String::from).chain(crate::mobs::names(world)).collect()
    }
}

macro_rules! names {
    ($($type:ident, $what:literal, $all:expr;)*) => {$(
        #[doc = concat!("The name of ", $what, ".")]
        pub struct $type(pub &'static str);

        impl skyholm_host::command::Argument for $type {
            const SYNTAX: skyholm_host::command::Syntax = skyholm_host::command::Syntax::Token;

            fn parse(reader: &mut skyholm_host::command::Reader) -> Result<Self, String> {
                let token = reader.token();
                $all.find(|&name| name == skyholm_data::short_id(token)).map(Self).ok_or_else(|| format!("`{token}` is not {}", $what))
            }

            fn suggest(_world: &bevy_ecs::world::World) -> Vec<String> {
                $all.map(String::from).collect()
            }
        }
    )*};
}

pub(super) use names;

names! {
    EffectName, "an effect", vitals::EFFECT_NAMES.into_iter();
    EnchantmentName, "an enchantment", enchantment::all().iter().map(|own| own.name);
    ParticleName, "a particle that takes no options", skyholm_data::particle::plain_names();
}
