//! The triggers that take more than a line where they happen.

use skyholm_data::nbt;
use skyholm_host::entity::Tracked;
use skyholm_host::player::{Player, Players};

use super::triggers::{Fact, is_awaited, trigger};
use crate::entities::{DroppedItem, entities_near, saved};
use crate::hooks::{Act, Hit};
use crate::mobs::{Mob, is_captain};
use crate::prelude::*;

/// How far off a mob that threw an item is looked for.
const THROWER_RANGE: f64 = 32.0;

/// On a crossbow's arrow: whom it has killed, with their kinds.
#[derive(Default, Component)]
struct Victims(Vec<Entity>, Vec<&'static str>);

pub fn note_act(world: &mut World, player: Entity, act: &Act) {
    let item = |stack| [("item", Fact::Item(Some(stack)))];
    match act {
        Act::FinishedUsing { stack, .. } => trigger(world, player, "consume_item", &item(stack)),
        Act::UsedTotem(stack) => trigger(world, player, "used_totem", &item(stack)),
        Act::FilledBucket(stack) => trigger(world, player, "filled_bucket", &item(stack)),
        Act::Slept(_) => trigger(world, player, "slept_in_bed", &[]),
        Act::UsedOnBlock { position, stack, .. } => trigger(
            world,
            player,
            "item_used_on_block",
            &[("location", Fact::Block(*position, stack.as_ref()))],
        ),
        Act::UsedEntity { target, stack, .. } => {
            let facts = [("item", Fact::Item(stack.as_ref())), ("entity", Fact::Entity(Some(*target)))];
            trigger(world, player, "player_interacted_with_entity", &facts)
        }
        _ => {}
    }
}

/// A blow has hurt someone, or met their shield.
pub fn note_blow(world: &mut World, victim: Entity, hit: Hit, is_blocked: bool) {
    let facts = [("damage", Fact::Damage(hit, is_blocked)), ("entity", Fact::Entity(Some(victim)))];
    trigger(world, victim, "entity_hurt_player", &facts[..1]);
    hit.attacker.into_iter().for_each(|attacker| trigger(world, attacker, "player_hurt_entity", &facts));
}

/// Someone is dying. `killer` is whoever is credited, and a pet kills for its owner.
pub fn note_death(world: &mut World, victim: Entity, killer: Option<Entity>, hit: Hit) -> Option<()> {
    let killer = killer.filter(|&killer| killer != victim)?;
    let facts = |other| [("entity", Fact::Entity(Some(other))), ("killing_blow", Fact::Source(hit))];
    trigger(world, victim, "entity_killed_player", &facts(killer));
    let owner = || world.resource::<Players>().find(world.get::<Mob>(killer)?.facts.owner?);
    let player = world.get::<Player>(killer).map(|_| killer).or_else(owner)?;
    trigger(world, player, "player_killed_entity", &facts(victim));
    if is_captain(saved(world, victim)) {
        trigger(world, player, "voluntary_exile", &[]);
    }

    let arrow =
        hit.direct.filter(|&own| hit.kind.name == "arrow" && saved(world, own).is_set("ShotAtAngle"))?;
    let kind = world.get::<EntityKind>(victim)?.0;
    let Victims(mut victims, mut kinds) = world.get_entity_mut(arrow)?.take().unwrap_or_default();
    victims.push(victim);
    kinds.extend((!kinds.contains(&kind)).then_some(kind));
    let facts =
        [("victims", Fact::Entities(&victims)), ("unique_entity_types", Fact::Number(kinds.len() as f64))];
    trigger(world, player, "killed_by_crossbow", &facts);
    world.entity_mut(arrow).insert(Victims(victims, kinds));
    Some(())
}

/// Two animals have had a child. That is put down to whoever last fed one of them.
pub fn note_breeding(world: &mut World, parents: [Entity; 2], child: Entity) -> Option<()> {
    let feeder = |parent| world.resource::<Players>().find(nbt::uuid(saved(world, parent).get("LoveCause"))?);
    let player = parents.into_iter().find_map(feeder)?;
    for [parent, partner] in [parents, [parents[1], parents[0]]] {
        let facts = [("parent", parent), ("partner", partner), ("child", child)];
        trigger(world, player, "bred_animals", &facts.map(|(key, own)| (key, Fact::Entity(Some(own)))));
    }
    Some(())
}

/// A player is picking an item up.
pub fn note_pickup(world: &mut World, player: Entity, entity: Entity) -> Option<()> {
    const TRIGGER: &str = "thrown_item_picked_up_by_player";
    let item = world.get::<DroppedItem>(entity).filter(|_| is_awaited(world, player, TRIGGER))?;
    let (uuid, stack, at) = (item.thrower()?, item.stack.clone(), world.get::<Location>(entity)?);
    let is_thrower = |&own: &Entity| world.get::<Tracked>(own).map(Tracked::uuid) == Some(uuid);
    let of_mob =
        || entities_near(world, at.dimension, at.position, THROWER_RANGE).into_iter().find(is_thrower);
    let thrower = world.resource::<Players>().find(uuid).or_else(of_mob)?;
    trigger(
        world,
        player,
        TRIGGER,
        &[("item", Fact::Item(Some(&stack))), ("entity", Fact::Entity(Some(thrower)))],
    );
    Some(())
}
