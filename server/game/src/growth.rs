//! What grows, spreads or withers on a random tick.

pub mod bone_meal;
pub mod composters;
pub mod crops;
mod saplings;
pub mod soil;
pub mod stalks;
pub mod vines;

use crate::prelude::*;

/// The least light in which crops, saplings and grass grow.
const GROWING_LIGHT: u8 = 9;

/// What a random tick does to a block, if anything.
pub fn rule_of(state: BlockState) -> Option<fn(&mut Land, BlockPos, BlockState)> {
    use BlockKind::*;
    Some(match state.to_kind() {
        Farmland => soil::moisten,
        GrassBlock | Mycelium => soil::spread,
        CrimsonNylium | WarpedNylium => soil::smother,
        BrownMushroom | RedMushroom => soil::spread_mushroom,
        MelonStem | PumpkinStem => crops::grow,
        Cactus | SugarCane => stalks::grow_cane,
        Bamboo | BambooSapling if state.number(PropName::Stage) == 0 => stalks::grow_bamboo,
        CaveVines | Kelp | TwistingVines | WeepingVines => stalks::grow_tip,
        Vine => vines::spread,
        Azalea | FloweringAzalea => return None,
        _ if crops::is_unripe(state) => crops::grow,
        _ if state.is_in(BlockTag::Saplings) && !state.flag(PropName::Hanging) => saplings::grow,
        _ if state.is_in(BlockTag::Leaves)
            && state.number(PropName::Distance) == 7
            && !state.flag(PropName::Persistent) =>
        {
            decay
        }
        _ => return None,
    })
}

fn decay(land: &mut Land, position: BlockPos, _: BlockState) {
    land.destroy(position);
}

/// The plant here, as what the guards are asked about.
fn plant(position: BlockPos) -> Cause {
    Cause::Force(Force::Growth, Some(position))
}
