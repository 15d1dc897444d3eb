//! Lasting changes to a body, which rules look up too often to ask about.

use std::sync::Arc;

use skyholm_data::protocol::VarInt;
use skyholm_data::recipe::Recipe;
use skyholm_data::registry::DamageType;
use skyholm_host::entity::{FieldType, Metadata};

use crate::mobs::{Mob, Trait, has_trait};
use crate::prelude::*;

const NO_GRAVITY_FIELD: u8 = 5;
const FROZEN_FIELD: u8 = 7;
/// A body that has been freezing for this long is drawn shaking.
const SHAKING_TICKS: i32 = 140;

/// How a body differs from others of its kind. None of it is saved. To end it all, set the default.
#[derive(Clone, Copy, Default, PartialEq, Component)]
pub struct Quirks {
    /// What enchantments and potions take it for.
    pub group: Option<Group>,
    /// Fire neither hurts it nor clings to it.
    pub is_fireproof: bool,
    /// It breathes water, and takes this damage when it has been too long in the air.
    pub gills: Option<&'static DamageType>,
    /// A player does not sink.
    pub is_buoyant: bool,
    /// A player may fly as in creative mode.
    pub can_fly: bool,
    /// A player glides with no elytra.
    pub has_wings: bool,
    /// Others see those wings.
    pub shows_wings: bool,
    /// A player cannot glide at all.
    pub cannot_glide: bool,
    /// A player's client is told that they are too hungry to sprint.
    pub cannot_sprint: bool,
    /// Food does not heal a player.
    pub cannot_regenerate: bool,
    /// Others see nothing that a player holds or wears.
    pub hides_gear: bool,
    /// Glowing gives a player no outline.
    pub hides_outline: bool,
    /// Others see it shake.
    pub is_shaking: bool,
    /// The kind of mob that runs from a player, and does not hunt them.
    pub scares: Option<&'static str>,
    /// If this is not 0, hooks are asked for a player's [`super::Tooltip`]s, and again whenever it changes.
    pub tooltips: u64,
}

/// The families of creatures that enchantments tell apart.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Group {
    Default,
    Undead,
    Arthropod,
    Illager,
    Aquatic,
}

/// Crafting recipes that only this player has.
#[derive(Clone, Default, Component)]
pub struct OwnRecipes(pub Vec<Arc<Recipe>>);

/// A body's group, with its quirks counted.
pub fn group_of(world: &World, body: Entity) -> Group {
    let of_kind = || {
        let groups = [
            (Trait::Undead, Group::Undead),
            (Trait::Arthropod, Group::Arthropod),
            (Trait::Aquatic, Group::Aquatic),
        ];
        match world.get::<Mob>(body)?.breed.look.name {
            "pillager" | "vindicator" | "evoker" | "illusioner" => Some(Group::Illager),
            _ => groups.into_iter().find(|own| has_trait(world, body, own.0)).map(|own| own.1),
        }
    };
    world.get::<Quirks>(body).and_then(|quirks| quirks.group).or_else(of_kind).unwrap_or(Group::Default)
}

pub fn has_quirk(world: &World, body: Entity, test: impl FnOnce(&Quirks) -> bool) -> bool {
    world.get::<Quirks>(body).is_some_and(test)
}

pub(super) fn show(
    mut commands: Commands,
    mut bodies: Query<(Entity, &Quirks, &mut Metadata, Option<&Mob>), Changed<Quirks>>,
) {
    for (body, &quirks, mut metadata, mob) in &mut bodies {
        // A player's own client would frost the screen over.
        metadata.set_for_others(
            FROZEN_FIELD,
            FieldType::Int,
            VarInt(SHAKING_TICKS * i32::from(quirks.is_shaking)),
        );
        if mob.is_none() {
            metadata.set(NO_GRAVITY_FIELD, FieldType::Bool, quirks.is_buoyant);
            commands.add(move |world: &mut World| {
                skyholm_host::player::allow_flight(world, body, quirks.can_fly)
            });
        }
    }
}
