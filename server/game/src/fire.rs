//! Fire: lighting it, its spread, and what it burns.

use BlockKind::*;

use crate::prelude::*;
use crate::{explosions, weather};

const OLDEST: i32 = 15;

/// Sets fire to a block that can be lit, or else to the empty one in front of it. Says whether it did.
pub fn ignite(land: &mut Land, cause: Cause, clicked: BlockPos, in_front: BlockPos) -> bool {
    light_block(land, cause, clicked) || start(land, cause, in_front)
}

/// Lights TNT, a campfire or a candle.
pub fn light_block(land: &mut Land, cause: Cause, position: BlockPos) -> bool {
    let state = land.block(position);
    if state.is(Tnt) {
        return land.allows(cause, ActionKind::Break, position)
            && explosions::prime(land, position, explosions::FUSE_TICKS);
    }
    has_wick(state)
        && !state.flag(PropName::Waterlogged)
        && land.set_as(cause, position, state.with_flag(PropName::Lit, true))
}

/// Starts a fire in an empty block, if one can burn there.
pub fn start(land: &mut Land, cause: Cause, position: BlockPos) -> bool {
    let is_in_frame = || position.around().into_iter().any(|other| land.block(other).is(Obsidian));
    let flame = flame_at(land, position).or_else(|| is_in_frame().then_some(BlockState::FIRE));
    land.block(position).is_air() && flame.is_some_and(|flame| land.set_as(cause, position, flame))
}

/// Puts out a fire, a campfire or a candle.
pub fn douse(land: &mut Land, cause: Cause, position: BlockPos) {
    let state = land.block(position);
    let doused =
        if state.is_in(BlockTag::Fire) { BlockState::AIR } else { state.with_flag(PropName::Lit, false) };
    if (doused.is_air() || has_wick(state)) && land.set_as(cause, position, doused) {
        land.effect(position, Effect::Extinguish, 0);
    }
}

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let flame = flame_at(land, position)
        .map_or(BlockState::AIR, |flame| flame.with_number(PropName::Age, state.number(PropName::Age)));
    land.set(position, flame);
    if flame.is(Fire) {
        let delay = land.rng().gen_range(30..40);
        land.schedule(position, delay);
    }
}

pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) {
    poke(land, position, state);
    if !rules::is_on(land.world, "doFireTick") || !land.block(position).is(Fire) {
        return;
    }
    let tags = [BlockTag::InfiniburnOverworld, BlockTag::InfiniburnNether, BlockTag::InfiniburnEnd];
    let (under, age) = (land.block(position.down()), state.number(PropName::Age));
    let is_doused = is_in_rain(land, position) && land.rng().gen_bool(0.2 + 0.03 * f64::from(age));
    let is_spent = if catch_odds(land, position) == 0 {
        age > 3
    } else {
        age == OLDEST && odds(under).0 == 0 && land.one_in(4)
    };
    if (is_doused || is_spent) && !under.is_in(tags[land.chunks().kind() as usize]) {
        land.set(position, BlockState::AIR);
        return;
    }
    let older = land.block(position).with_number(PropName::Age, age + i32::from(land.one_in(3)));
    land.set_quietly(position, older);
    land.spend(32);
    for side in Direction::ALL {
        burn(land, position, side, age);
    }
    let difficulty = rules::difficulty(land.world) as i32;
    for other in
        Area::between(position - BlockPos::new(1, 1, 1), position + BlockPos::new(1, 4, 1)).positions()
    {
        let catches = if land.block(other).is_air() { catch_odds(land, other) } else { 0 };
        let (likelihood, range) =
            ((catches + 40 + 7 * difficulty) / (age + 30), 100 * (other.y - position.y).max(1));
        if catches > 0 && land.rng().gen_range(0..range) <= likelihood && !is_in_rain(land, other) {
            spread(land, position, other, age);
        }
    }
}

pub fn spark_from_lava(land: &mut Land, lava: BlockPos) {
    if !rules::is_on(land.world, "doFireTick") {
        return;
    }
    let (cause, height, mut position) =
        (Cause::Force(Force::Fire, Some(lava)), land.rng().gen_range(0..3), lava);
    for _ in 0..height {
        position = land.near(position.up(), [1, 0, 1]);
        if land.block(position).physics().solid
            || (catch_odds(land, position) > 0 && start(land, cause, position))
        {
            return;
        }
    }
    for _ in (0..3).filter(|_| height == 0) {
        let beside = land.near(lava, [1, 0, 1]);
        if odds(land.block(beside)).0 > 0 {
            start(land, cause, beside.up());
        }
    }
}

fn has_wick(state: BlockState) -> bool {
    [BlockTag::Campfires, BlockTag::Candles, BlockTag::CandleCakes].into_iter().any(|tag| state.is_in(tag))
}

/// The fire that could burn here: on a floor, or else on the sides of what it feeds on.
fn flame_at(land: &Land, position: BlockPos) -> Option<BlockState> {
    let under = land.block(position.down());
    if under.is_in(BlockTag::SoulFireBaseBlocks) {
        return Some(BlockState::SOUL_FIRE);
    }
    if under.physics().is_sturdy(Direction::Up) || odds(under).0 > 0 {
        return Some(BlockState::FIRE);
    }
    let flame = Direction::ALL.into_iter().fold(BlockState::FIRE, |flame, side| {
        flame.with_flag(side.prop_name(), odds(land.block(position.step(side))).0 > 0)
    });
    (flame != BlockState::FIRE).then_some(flame)
}

fn burn(land: &mut Land, fire: BlockPos, side: Direction, age: i32) {
    let (position, range) = (fire.step(side), if side.is_horizontal() { 300 } else { 250 });
    let (state, cause) = (land.block(position), Cause::Force(Force::Fire, Some(fire)));
    if land.rng().gen_range(0..range) >= odds(state).1 || !land.allows(cause, ActionKind::Break, position) {
        return;
    }
    if state.is(Tnt) {
        explosions::prime(land, position, explosions::FUSE_TICKS);
        return;
    }
    // What a lectern or a hive holds is not burnt with it.
    crate::breaking::spill(land.world, land.dimension, position);
    land.set(position, BlockState::AIR);
    if land.rng().gen_range(0..age + 10) < 5 && !weather::rains_on(land, position) {
        spread(land, fire, position, age);
    }
}

fn spread(land: &mut Land, from: BlockPos, to: BlockPos, age: i32) {
    let age = (age + i32::from(land.one_in(5))).min(OLDEST);
    if let Some(flame) = flame_at(land, to) {
        land.set_as(Cause::Force(Force::Fire, Some(from)), to, flame.with_number(PropName::Age, age));
    }
}

fn is_in_rain(land: &Land, position: BlockPos) -> bool {
    position.beside().into_iter().chain([position]).any(|other| weather::rains_on(land, other))
}

/// Those of the neighbour that catches most readily.
fn catch_odds(land: &Land, position: BlockPos) -> i32 {
    position.around().into_iter().map(|other| odds(land.block(other)).0).max().unwrap_or(0)
}

/// How readily a block catches, and how readily it burns away.
fn odds(state: BlockState) -> (i32, i32) {
    let is = |tag| state.is_in(tag);
    let is_timber = || {
        [
            BlockTag::Planks,
            BlockTag::WoodenSlabs,
            BlockTag::WoodenStairs,
            BlockTag::WoodenFences,
            BlockTag::FenceGates,
        ]
        .into_iter()
        .any(is)
    };
    match state.to_kind() {
        _ if state.is_air() || state.has_fluid() => (0, 0),
        BambooBlock | CoalBlock | StrippedBambooBlock => (5, 5),
        BambooMosaic | BambooMosaicSlab | BambooMosaicStairs | Beehive | Composter | MangroveRoots => (5, 20),
        BeeNest | Bookshelf | Lectern => (30, 20),
        Azalea | DriedKelpBlock | FloweringAzalea | HangingRoots => (30, 60),
        GlowLichen | Tnt | Vine => (15, 100),
        CaveVines | CaveVinesPlant => (15, 60),
        Target => (15, 20),
        Bamboo | Scaffolding => (60, 60),
        HayBlock => (60, 20),
        DeadBush | Fern | Grass | LargeFern | SweetBerryBush | TallGrass => (60, 100),
        _ if is(BlockTag::LogsThatBurn) => (5, 5),
        _ if is(BlockTag::Leaves) || is(BlockTag::Wool) => (30, 60),
        _ if is(BlockTag::WoolCarpets) => (60, 20),
        _ if is(BlockTag::Flowers) => (60, 100),
        kind if is_timber()
            && !kind.to_str().starts_with("crimson")
            && !kind.to_str().starts_with("warped") =>
        {
            (5, 20)
        }
        _ => (0, 0),
    }
}
