//! What commands need to know of any entity: its name, its tags, and what only the game can say.

use bevy_ecs::prelude::*;
use skyholm_data::text::{titled, to_plain};
use skyholm_data::{Aabb, Compound, CompoundExt, List, Text, Value};
use skyholm_world::Area;

use super::{joined, text_of};
use crate::dimension::DimensionId;
use crate::entity::{EntityKind, Location};
use crate::player::{Player, PlayerFile};
use crate::scoreboard;

/// The game's answers about entities. It puts this resource in the world.
#[derive(Clone, Copy, Resource)]
pub struct EntityRules {
    /// The saved NBT of an entity that is not a player.
    pub nbt: fn(&World, Entity) -> &Compound,
    /// Replaces the `Tags` in that, if its chunk has room for them.
    pub set_tags: fn(&mut World, Entity, Vec<String>) -> Option<()>,
    /// The space that it fills, if it fills any.
    pub space: fn(&World, Entity) -> Option<Aabb>,
    /// How far its eyes are above its feet.
    pub eye_height: fn(&World, Entity) -> Option<f64>,
    /// Whether it is dying.
    pub is_dead: fn(&World, Entity) -> bool,
    /// Whether a tag of entity types holds a type.
    pub has_kind: fn(&World, &str, &str) -> bool,
    /// The entities in the chunks of an area, other than players.
    pub in_chunks: fn(&World, DimensionId, Area) -> Vec<Entity>,
    /// Moves an entity that is not a player to a loaded place, if that has room for it.
    pub teleport: fn(&mut World, Entity, Location) -> Option<()>,
}

/// The name that messages show for any entity, in its team's colour and between its team's prefix and suffix.
pub fn display_name(world: &World, entity: Entity) -> Text {
    scoreboard::with_team(world, entity, bare_name(world, entity))
}

/// What `/tag` has given a player or another entity.
pub fn tags_of(world: &World, entity: Entity) -> Vec<String> {
    saved_tags(world, entity).to_vec()
}

pub fn saved_tags(world: &World, entity: Entity) -> &[String] {
    match nbt_of(world, entity).get("Tags") {
        Some(Value::List(List::String(tags))) => tags,
        _ => &[],
    }
}

pub fn set_tags(world: &mut World, entity: Entity, tags: Vec<String>) -> Option<()> {
    if let Some(mut file) = world.get_mut::<PlayerFile>(entity) {
        file.root_mut().insert("Tags", List::String(tags));
        return Some(());
    }
    let set = world.resource::<EntityRules>().set_tags;
    set(world, entity, tags)
}

/// One entity's name, or how many they are.
pub fn listed_names(world: &World, entities: &[Entity]) -> Text {
    /// No more are named, since a message has a limit.
    const MAX_NAMED: usize = 5;
    if entities.len() > MAX_NAMED {
        return format!("{} entities", entities.len()).into();
    }
    joined(entities.iter().map(|&entity| display_name(world, entity)))
}

/// What a selector's `name` is held against.
pub(super) fn plain_name(world: &World, entity: Entity) -> String {
    to_plain(&bare_name(world, entity))
}

fn bare_name(world: &World, entity: Entity) -> Text {
    if let Some(player) = world.get::<Player>(entity) {
        return player.name().to_owned().into();
    }
    let (nbt, kind) = (nbt_of(world, entity), world.get::<EntityKind>(entity).map_or("", |kind| kind.0));
    let id = nbt.child("Item").filter(|_| kind == "item").and_then(|item| item.string("id")).unwrap_or(kind);
    nbt.string("CustomName").map_or_else(|| titled(id.rsplit(':').next().unwrap_or(id)).into(), text_of)
}

fn nbt_of(world: &World, entity: Entity) -> &Compound {
    let of_other = || (world.resource::<EntityRules>().nbt)(world, entity);
    world.get::<PlayerFile>(entity).map_or_else(of_other, PlayerFile::root)
}
