//! Leads. One that is in use is the `Leash` key of its mob, and becomes an item again when that goes.

use skyholm_data::nbt::{self, uuid_value};
use skyholm_host::entity::{Tether, Tracked, tether};
use skyholm_host::guard::ask_guards_about;
use skyholm_host::player::Players;

use super::{Mob, MobTurn, Trait, state};
use crate::entities::{self, Body, Velocity, drop_at, entities_near, saved};
use crate::prelude::*;
use crate::vitals::has_body;

const SLACK: f64 = 3.0;
const TAUT: f64 = 6.0;
const LENGTH: f64 = 10.0;
/// Its holder may be away for a few of these, so that a lead outlasts a restart.
const WAITING_TICKS: u64 = 100;
const KNOT: &str = "leash_knot";

/// A click on a mob, which ties or unties it. `None` if it does neither.
pub fn use_lead(actor: &mut Actor, entity: Entity, hand: Hand) -> Option<()> {
    if actor.world.get::<Tether>(entity).is_some_and(|held| held.0 == actor.player) {
        return untie(actor.world, entity, actor.mode != GameMode::Creative);
    }
    let mob = actor.world.get::<Mob>(entity)?;
    (acts_as(actor.held(hand)) == ItemKind::Lead && mob.breed.has(Trait::Leashable) && !mob.facts.is_leashed)
        .then_some(())?;
    actor.pay(hand, None);
    hand_over(actor.world, entity, actor.player)
}

/// A click on a fence, which takes the leads that the player holds. `None` if they hold none.
pub fn tie_to_fence(actor: &mut Actor, fence: BlockPos) -> Option<Outcome> {
    let held = held_by(actor.world, actor.player);
    (!held.is_empty() && actor.chunks().block(fence).is_in(BlockTag::Fences)).then_some(())?;
    Some(actor.check_allowed(ActionKind::Use, fence).map(|()| {
        let knot = actor.on_land(|land| knot_on(land, fence));
        for (entity, knot) in held.into_iter().filter_map(|entity| Some((entity, knot?))) {
            let place = compound! { "X" => fence.x, "Y" => fence.y, "Z" => fence.z };
            state::change(actor.world, entity, |nbt| _ = nbt.insert("Leash", place));
            tether(actor.world, entity, Some(knot));
        }
    }))
}

/// A click or a blow on a knot, which ties more to it or else undoes it. `None` if the entity is not a knot.
pub fn use_knot(actor: &mut Actor, knot: Entity) -> Option<Outcome> {
    actor.world.get::<EntityKind>(knot).filter(|kind| kind.0 == KNOT)?;
    let fence = BlockPos::from_pos(actor.world.get::<Location>(knot)?.position);
    tie_to_fence(actor, fence).or_else(|| {
        let verdict = ask_guards_about(actor.world, Cause::Player(actor.player), ActionKind::Take, knot);
        Some(verdict.map_err(Refusal::from).map(|()| {
            held_by(actor.world, knot).into_iter().for_each(|entity| _ = untie(actor.world, entity, true));
            entities::remove(actor.world, knot);
        }))
    })
}

/// A knot is not saved, and lasts as long as its fence does and a mob is tied to it.
pub fn tick_knot(land: &mut Land, body: &mut Body) -> Option<()> {
    let is_needed = !body.age.is_multiple_of(20) || !held_by(land.world, body.entity).is_empty();
    (is_needed && land.block(BlockPos::from_pos(body.position)).is_in(BlockTag::Fences)).then_some(())
}

/// Keeps a mob near its lead's other end. `None` while that leaves it free to do as it likes.
pub fn follow(turn: &mut MobTurn) -> Option<()> {
    let holder = holder_of(turn)?;
    let line =
        turn.place_of(holder).map(|there| there - turn.at.position).filter(|line| line.length() <= LENGTH);
    let Some(line) = line else { return untie(turn.land.world, turn.entity, true).and(None) };
    (line.length() > SLACK && !turn.mob().facts.is_sitting).then_some(())?;
    if line.length() > TAUT {
        let pull = line.normalize();
        turn.land.world.get_mut::<Velocity>(turn.entity)?.0 += pull * pull.abs() * 0.2;
    }
    turn.go_to(turn.at.position + line.clamp_length_max(line.length() - 2.0), 1.3);
    Some(())
}

fn holder_of(turn: &mut MobTurn) -> Option<Entity> {
    let (entity, world) = (turn.entity, &*turn.land.world);
    let is_there = |&holder: &Entity| world.get::<Tracked>(holder).is_some() && has_body(world, holder);
    if let Some(holder) = world.get::<Tether>(entity).map(|held| held.0).filter(is_there) {
        return Some(holder);
    }
    let leash = saved(world, entity).child("Leash")?;
    let found = match [leash.int("X"), leash.int("Y"), leash.int("Z")] {
        [Some(x), Some(y), Some(z)] => {
            let fence = BlockPos::new(x, y, z);
            if middle_of(fence).distance(turn.at.position) <= 2.0 * LENGTH {
                turn.land.chunks().check_chunk(fence.to_chunk_pos()).ok()?;
            }
            Some(fence)
                .filter(|&fence| turn.land.block(fence).is_in(BlockTag::Fences))
                .and_then(|fence| knot_on(&mut turn.land, fence))
        }
        _ => nbt::uuid(leash.get("UUID"))
            .and_then(|uuid| world.resource::<Players>().find(uuid))
            .filter(is_there),
    };
    match found {
        Some(_) => tether(turn.land.world, entity, found),
        None if turn.every(WAITING_TICKS) => _ = untie(turn.land.world, entity, true),
        None => {}
    }
    found
}

fn knot_on(land: &mut Land, fence: BlockPos) -> Option<Entity> {
    let point = middle_of(fence) - DVec3::Y * 0.125;
    let mut near = entities_near(land.world, land.dimension, point, 0.25).into_iter();
    let old = near.find(|&other| land.world.get::<EntityKind>(other).is_some_and(|kind| kind.0 == KNOT));
    old.or_else(|| land.launch(KNOT, Cause::Surroundings, point, DVec3::ZERO, Compound::new()))
}

fn held_by(world: &World, holder: Entity) -> Vec<Entity> {
    let near =
        world.get::<Location>(holder).map(|at| entities_near(world, at.dimension, at.position, LENGTH + 1.0));
    let is_held = |&entity: &Entity| {
        world.get::<Tether>(entity).is_some_and(|held| held.0 == holder) && has_body(world, entity)
    };
    near.into_iter().flatten().filter(is_held).collect()
}

fn hand_over(world: &mut World, entity: Entity, player: Entity) -> Option<()> {
    let holder = compound! { "UUID" => uuid_value(world.get::<Tracked>(player)?.uuid()) };
    state::change(world, entity, |nbt| _ = nbt.insert("Leash", holder));
    tether(world, entity, Some(player));
    Some(())
}

/// Where the lead cannot drop, it stays on.
fn untie(world: &mut World, entity: Entity, drops: bool) -> Option<()> {
    let at = *world.get::<Location>(entity)?;
    if drops {
        drop_at(world, at.dimension, at.position + DVec3::Y * 0.5, &ItemStack::new(ItemKind::Lead, 1, None))?;
    }
    state::change(world, entity, |nbt| _ = nbt.remove("Leash"));
    tether(world, entity, None);
    Some(())
}
