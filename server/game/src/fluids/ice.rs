//! Ice and snow: forming in the cold, melting in the light, and the trail of Frost Walker.

use skyholm_data::enchantment;

use crate::Inventory;
use crate::blocks::support::has_ground;
use crate::inventory::FEET;
use crate::prelude::*;

/// Block light above this melts.
const MELTING_LIGHT: u8 = 11;
/// Nothing forms at this much block light.
const FREEZING_LIGHT: u8 = 10;

/// Freezes a source at the edge of its pool.
pub fn freeze(land: &mut Land, position: BlockPos) {
    let is_at_edge = || position.beside().into_iter().any(|other| !super::is_water(land.block(other)));
    if land.block(position) == BlockState::WATER
        && land.light(Layer::Block, position) < FREEZING_LIGHT
        && is_at_edge()
    {
        land.set_as(by_weather(position), position, BlockState::ICE);
    }
}

pub fn snow_on(land: &mut Land, position: BlockPos) {
    let there = land.block(position);
    let layers = there.number(PropName::Layers) + 1;
    if (there.is_air() || there.is(BlockKind::Snow))
        && layers <= rules::number(land.world, "snowAccumulationHeight").min(8)
        && land.light(Layer::Block, position) < FREEZING_LIGHT
        && has_ground(land.chunks(), position, BlockState::SNOW)
    {
        land.set_as(by_weather(position), position, BlockState::SNOW.with_number(PropName::Layers, layers));
    }
}

pub fn thaw(land: &mut Land, position: BlockPos, state: BlockState) {
    if land.light(Layer::Block, position) + state.physics().opacity > MELTING_LIGHT {
        melt(land, position, state);
    }
}

/// Freezes the still water around a walker whose boots have the enchantment.
pub fn walk_on_water(world: &mut World, player: Entity) -> Option<()> {
    let level =
        Some(enchantment::level(world.get::<Inventory>(player)?.slots[FEET].as_ref(), "frost_walker"))
            .filter(|&level| level > 0)?;
    let (at, radius) = (*world.get::<Location>(player)?, (2 + level).min(16));
    let under = BlockPos::from_pos(at.position).down();
    Land::run(world, at.dimension, |land| {
        let reach = BlockPos::new(radius, 0, radius);
        for position in Area::between(under - reach, under + reach).positions() {
            let is_still = land.block(position) == BlockState::WATER && land.block(position.up()).is_air();
            if is_still
                && middle_of(position).distance(at.position) < radius.into()
                && land.set_as(Cause::Player(player), position, BlockState::FROSTED_ICE)
            {
                let delay = land.rng().gen_range(60..=120);
                land.schedule(position, delay);
            }
        }
    });
    Some(())
}

pub fn poke_frost(land: &mut Land, position: BlockPos) {
    let delay = land.rng().gen_range(20..=40);
    land.schedule(position, delay);
}

pub fn tick_frost(land: &mut Land, position: BlockPos, state: BlockState) {
    let (age, neighbour_count) = (
        state.number(PropName::Age),
        position.around().into_iter().filter(|&other| land.block(other).is(BlockKind::FrostedIce)).count(),
    );
    let is_cracking = (neighbour_count < 4 || land.one_in(3))
        && i32::from(land.brightness_now(position)) + age + 1 > MELTING_LIGHT.into();
    match (is_cracking, age) {
        (true, 3) => melt(land, position, state),
        (true, _) => _ = land.set(position, state.with_number(PropName::Age, age + 1)),
        (false, _) => poke_frost(land, position),
    }
}

fn melt(land: &mut Land, position: BlockPos, state: BlockState) {
    let left =
        if state.is(BlockKind::Snow) || land.is_nether() { BlockState::AIR } else { BlockState::WATER };
    land.set_as(by_weather(position), position, left);
}

fn by_weather(position: BlockPos) -> Cause {
    Cause::Force(Force::Weather, Some(position))
}
