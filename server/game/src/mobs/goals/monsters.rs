//! What marks particular monsters out, apart from how they fight.

use skyholm_data::{block, full_id};
use skyholm_host::entity::{FieldType, Riding};
use skyholm_host::player::players_nearby;

use super::targets::fresh_attacker;
use crate::entities::{self, Velocity, eyes_of, relocate};
use crate::mobs::habitats::is_listed;
use crate::mobs::{Mob, MobTurn, SpawnReason, harm, spawn, spawn_mob, state};
use crate::places::show_status;
use crate::prelude::*;
use crate::vitals::{self, Attributes, effect_level, has_eyes_in_water};
use crate::{potions, weather};

const TELEPORT_REACH: i32 = 24;
const TELEPORT_TRIES: u32 = 24;
const PORTAL_STATUS: u8 = 46;
const POOF_STATUS: u8 = 20;
/// Thirty seconds under water, and fifteen of shaking.
const SOAK_TICKS: i32 = 900;
const DRINK_TICKS: i32 = 32;
const CURSE_RANGE: f64 = 50.0;
const CARRIED_KEY: &str = "carriedBlockState";

pub fn is_in_sun(land: &Land, cell: BlockPos) -> bool {
    land.light(Layer::Sky, cell) == 15
        && land.chunks().kind().has_sky_light()
        && weather::darkness_in(land.world, land.dimension) < 4
}

/// By day, under the sky, unless it is wet or wears something on its head.
pub fn burn(turn: &mut MobTurn) -> Option<()> {
    (turn.every(20) && turn.mob().facts.gear[5].is_none() && !turn.mob().is_in_water).then_some(())?;
    let head = BlockPos::from_pos(eyes_of(turn.land.world, turn.entity)?);
    (is_in_sun(&turn.land, head) && !weather::rains_on(&turn.land, head)).then_some(())?;
    vitals::set_on_fire(turn.land.world, turn.entity, 160).and(None)
}

/// Under water it becomes the kind that its value names.
pub fn soak(turn: &mut MobTurn) -> Option<()> {
    turn.every(20).then_some(())?;
    if !has_eyes_in_water(turn.land.world, turn.entity) {
        return (turn.nbt().int("InWaterTime") > Some(0))
            .then(|| turn.land.save(turn.entity, "InWaterTime", -1))
            .and(None);
    }
    (turn.land.add_to(turn.entity, "InWaterTime", 20) >= SOAK_TICKS).then_some(())?;
    spawn::convert(turn.land.world, turn.entity, turn.values.first()?)
}

/// Away from water, fire and the sun, and after a target that is far off.
pub fn blink(turn: &mut MobTurn) -> Option<()> {
    turn.every(10).then_some(())?;
    let is_suffering = turn.vitals().quarrels.hurt_at.is_some_and(|tick| {
        turn.land.now() - tick <= 10 && turn.vitals().quarrels.attacker.is_none_or(|own| own.1 != tick)
    });
    let far_target = turn.target().filter(|&target| turn.every(30) && turn.distance_to(target) > 16.0);
    let toward = far_target.and_then(|target| turn.place_of(target)).map(|there| (there, 6));
    let is_dazzled =
        turn.target().is_none() && is_in_sun(&turn.land, turn.cell().up()) && turn.land.one_in(20);
    (is_suffering || is_dazzled || toward.is_some())
        .then(|| teleport(turn.land.world, turn.entity, toward))?
}

/// To dry ground, at random or within some blocks of a point.
pub fn teleport(world: &mut World, entity: Entity, near: Option<(DVec3, i32)>) -> Option<()> {
    let (at, mob) = (*world.get::<Location>(entity)?, world.get::<Mob>(entity)?);
    (mob.facts.has_ai && mob.facts.speed > 0.0 && world.get::<Riding>(entity).is_none()).then_some(())?;
    let ((centre, reach), walker) = (near.unwrap_or((at.position, TELEPORT_REACH)), mob.walker());
    let land = &mut Land { world, dimension: at.dimension };
    land.spend(8);
    let position = (0..TELEPORT_TRIES).find_map(|_| {
        let column = land.near(BlockPos::from_pos(centre), [reach, 0, reach]);
        let mut cells = (-reach.min(8)..=reach.min(8)).map(|depth| column.along(Direction::Down, depth));
        cells.find_map(|cell| Some(DVec3 { y: walker.floor_at(land.chunks(), cell)?, ..middle_of(cell) }))
    })?;
    relocate(world, entity, Location { position, ..at })?;
    world.get_mut::<Velocity>(entity)?.0 = DVec3::ZERO;
    let mut mob = world.get_mut::<Mob>(entity)?;
    mob.level = position.y;
    mob.route.clear();
    harm::say(world, entity, "teleport").and_then(|()| show_status(world, entity, PORTAL_STATUS));
    Some(())
}

/// It picks up a block of `#enderman_holdable`, and much later puts it down.
pub fn carry(turn: &mut MobTurn) -> Option<()> {
    (turn.every(20) && turn.target().is_none()).then_some(())?;
    let (cell, cause) = (turn.land.near(turn.cell().up(), [2, 1, 2]), Cause::Force(Force::Mob, None));
    let there = turn.land.block(cell);
    match turn.nbt().child(CARRIED_KEY).map(block::from_nbt) {
        None if is_listed(&["#enderman_holdable"], there) && turn.land.nbt(cell).is_none() => {
            turn.land
                .set_as(cause, cell, BlockState::AIR)
                .then(|| turn.set(CARRIED_KEY, block::to_nbt(there)));
        }
        Some(Some(carried))
            if there.is_air()
                && turn.land.block(cell.down()).physics().opacity == 15
                && turn.land.one_in(30) =>
        {
            let is_free =
                turn.land.bodies_in(Aabb::new(middle_of(cell) - 0.5, middle_of(cell) + 0.5)).is_empty();
            (is_free && turn.land.set_as(cause, cell, carried)).then_some(())?;
            state::change(turn.land.world, turn.entity, |nbt| _ = nbt.remove(CARRIED_KEY));
        }
        _ => {}
    }
    None
}

/// A witch drinks what she needs, and throws nothing meanwhile.
pub fn drink(turn: &mut MobTurn) -> Option<()> {
    let held = turn.mob().facts.gear[0].clone();
    if let Some(potion) = held.as_ref().filter(|held| held.item == ItemKind::Potion) {
        if turn.land.add_to(turn.entity, "skyholm:drinking", 1) >= DRINK_TICKS {
            potions::apply(turn.land.world, turn.entity, potion.nbt.as_ref()?, Cause::Surroundings, [1.0; 2]);
            hold_potion(turn, None);
        }
        return Some(());
    }
    (held.is_none() && turn.every(20)).then_some(())?;
    let (world, entity) = (&*turn.land.world, turn.entity);
    let name = match turn.vitals() {
        _ if has_eyes_in_water(world, entity) && effect_level(world, entity, "water_breathing") == 0 => {
            "water_breathing"
        }
        own if own.fire > 0 && effect_level(world, entity, "fire_resistance") == 0 => "fire_resistance",
        own if f64::from(own.health) < world.get::<Attributes>(entity)?.get("max_health") => "healing",
        _ => return None,
    };
    (name != "healing" || turn.land.one_in(2)).then_some(())?;
    turn.say("drink");
    hold_potion(
        turn,
        Some(ItemStack::new(ItemKind::Potion, 1, Some(compound! { "Potion" => full_id(name) }))),
    );
    Some(())
}

fn hold_potion(turn: &mut MobTurn, potion: Option<ItemStack>) {
    state::change(turn.land.world, turn.entity, |nbt| {
        nbt.remove("skyholm:drinking");
        state::put_on(nbt, 0, potion.as_ref());
    });
    if turn.mob().breed.look.name == "witch" {
        turn.show(17, FieldType::Bool, potion.is_some());
    }
}

/// Once a minute, an elder guardian gives Mining Fatigue to the players around it.
pub fn curse(turn: &mut MobTurn) -> Option<()> {
    turn.every(1200).then_some(())?;
    for player in players_nearby(turn.land.world, turn.at.dimension, turn.cell()).collect::<Vec<_>>() {
        let is_playing =
            matches!(turn.land.world.get(player), Some(GameMode::Survival | GameMode::Adventure));
        if is_playing && turn.distance_to(player) <= CURSE_RANGE && turn.land.may_hurt(turn.cause(), player) {
            vitals::add_effect(turn.land.world, player, "mining_fatigue", 2, 6000, true);
        }
    }
    None
}

/// A silverfish with nothing to do hides in the stone beside it.
pub fn infest(turn: &mut MobTurn) -> Option<()> {
    (turn.every(20) && turn.target().is_none() && !turn.mob().facts.is_persistent && turn.land.one_in(2))
        .then_some(())?;
    let cell = turn.cell().step(Direction::ALL[turn.land.rng().gen_range(0..6)]);
    let host = turn.land.block(cell);
    let infested = host.turned_into(BlockKind::from_str(&format!("infested_{}", host.to_kind().to_str()))?);
    turn.land
        .set_as(Cause::Force(Force::Mob, None), cell, infested)
        .then(|| turn.show_status(POOF_STATUS))?;
    entities::remove(turn.land.world, turn.entity);
    Some(())
}

/// One that is hurt calls others out of the stone around it.
pub fn call(turn: &mut MobTurn) -> Option<()> {
    fresh_attacker(turn)?;
    let (here, reach) = (turn.cell(), BlockPos::new(10, 5, 10));
    let found: Vec<_> =
        turn.land.chunks().find(Area::between(here - reach, here + reach), is_infested).take(64).collect();
    turn.land.spend(64);
    for cell in found {
        if turn.land.allows_grief(ActionKind::Break, cell) {
            turn.land.destroy(cell);
            turn.land.one_in(2).then_some(())?;
        }
    }
    None
}

/// Lets the silverfish out of a block that is being broken, if it holds one.
pub fn leave_block(world: &mut World, dimension: DimensionId, cell: BlockPos, state: BlockState) {
    if is_infested(state) {
        spawn_mob(
            world,
            "silverfish",
            Location::at_block(dimension, cell, 0.0),
            Compound::new(),
            SpawnReason::Other,
        )
        .ok();
    }
}

fn is_infested(state: BlockState) -> bool {
    state.to_kind().to_str().starts_with("infested_")
}
