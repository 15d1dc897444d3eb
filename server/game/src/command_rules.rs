//! What the host's commands and selectors ask the game about entities.

use skyholm_data::List;
use skyholm_host::command::EntityRules;
use skyholm_host::entity::dismount;

use crate::entities::{self, Velocity};
use crate::prelude::*;
use crate::vitals::Dead;

/// The share of its height at which something with no face has its eyes.
const EYE_SHARE: f64 = 0.85;

pub fn build(setup: &mut Setup) {
    setup.world().insert_resource(EntityRules {
        nbt: entities::saved,
        set_tags,
        space: entities::space_of,
        eye_height,
        is_dead: |world, entity| world.get::<Dead>(entity).is_some(),
        has_kind: crate::kind_tags::has_kind,
        in_chunks: |world, dimension, area| entities::live_in(world, dimension, area).collect(),
        teleport,
    });
}

fn set_tags(world: &mut World, entity: Entity, tags: Vec<String>) -> Option<()> {
    let (at, new) = (*world.get::<Location>(entity)?, compound! { "Tags" => List::String(tags) });
    let old = entities::saved(world, entity).with_keys_renamed(&[("Tags", "Tags")]);
    entities::has_room_for_entity_nbt(world, at, new.written_size("").saturating_sub(old.written_size("")))
        .then_some(())?;
    entities::saved_mut(world, entity)?.extend(new);
    // It stays where it is, and its chunk counts its new size.
    entities::relocate(world, entity, at)
}

fn eye_height(world: &World, entity: Entity) -> Option<f64> {
    let feet = world.get::<Location>(entity)?.position.y;
    let of_thing = || Some((entities::space_of(world, entity)?.max().y - feet) * EYE_SHARE);
    entities::eyes_of(world, entity).map(|eyes| eyes.y - feet).or_else(of_thing)
}

fn teleport(world: &mut World, entity: Entity, to: Location) -> Option<()> {
    entities::relocate(world, entity, to)?;
    dismount(world, entity);
    // As in vanilla, so that what is held in the air tick by tick gathers no speed.
    world.get_mut::<Velocity>(entity).iter_mut().for_each(|velocity| velocity.0.y = 0.0);
    Some(())
}
