//! What a block needs in order to be placed, and to stay.

use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue,
};
use skyholm_world::ChunkMap;

/// Whether a block falls now that its neighbour on this side has changed.
pub fn has_lost_support(chunks: &ChunkMap, position: BlockPos, state: BlockState, side: Direction) -> bool {
    let holder = chunks.block(position.get_in_direction(side));
    // It is more lenient than placing, so that only taking the support away breaks anything.
    let can_hold = holder.physics().solid || holder.physics().supports_centre(side.opposite());
    (hangs_toward(state) == Some(side) && !can_hold)
        || (side == Direction::Down && !has_ground(chunks, position, state))
}

/// Whether what is under a block suits it. Most blocks need nothing.
pub fn has_ground(chunks: &ChunkMap, position: BlockPos, state: BlockState) -> bool {
    use BlockKind::*;
    let (ground, is) = (chunks.block(position.get_in_direction(Direction::Down)), |tag| state.is_in(tag));
    let (is_floor, is_hopper) = (ground.physics().is_sturdy(Direction::Up), ground.to_kind() == Hopper);
    let is_soil = ground.is_in(BlockTag::Dirt) || ground.to_kind() == Farmland;
    match state.to_kind() {
        _ if is(BlockTag::Leaves)
            || state.get(PropName::Half) == Some(PropValue::Upper)
            || state.flag(PropName::Hanging) =>
        {
            true
        }
        _ if is(BlockTag::Crops) => ground.to_kind() == Farmland,
        _ if is(BlockTag::Flowers) || is(BlockTag::Saplings) => is_soil,
        _ if is(BlockTag::Doors) => is_floor,
        _ if is(BlockTag::Rails) => is_floor || is_hopper,
        _ if is(BlockTag::Candles) || is(BlockTag::PressurePlates) => {
            ground.physics().supports_centre(Direction::Up) || is_hopper
        }
        _ if is(BlockTag::WoolCarpets) => !ground.is_air(),
        Fern | Grass | LargeFern | SweetBerryBush | TallGrass => is_soil,
        Cactus => ground.to_kind() == Cactus || ground.is_in(BlockTag::Sand),
        Comparator | RedstoneWire | Repeater => is_floor || is_hopper,
        NetherWart => ground.to_kind() == SoulSand,
        Snow => is_floor || ground.is_in(BlockTag::Leaves),
        LilyPad => ground.has_water_source(),
        Kelp | Seagrass => chunks.block(position).has_water_source() && !ground.is_replaceable(),
        Bamboo | BrownMushroom | Cake | DeadBush | MossCarpet | RedMushroom | SeaPickle | SugarCane => {
            !ground.is_replaceable()
        }
        _ => true,
    }
}

/// The side of the block that a torch, sign, button or the like is fixed to.
fn hangs_toward(state: BlockState) -> Option<Direction> {
    use BlockKind::*;
    let (behind, is) = (state.facing().map(Direction::opposite), |tag| state.is_in(tag));
    match (state.to_kind(), state.get(PropName::Face)) {
        (Grindstone, _) => None,
        (_, Some(PropValue::Floor)) | (RedstoneTorch | SoulTorch | Torch, _) => Some(Direction::Down),
        (_, Some(PropValue::Ceiling)) => Some(Direction::Up),
        (_, Some(_)) | (Ladder | RedstoneWallTorch | SoulWallTorch | TripwireHook | WallTorch, _) => behind,
        (Cocoa, _) => state.facing(),
        (Lantern | SoulLantern, _) => {
            Some(if state.flag(PropName::Hanging) { Direction::Up } else { Direction::Down })
        }
        _ if is(BlockTag::CeilingHangingSigns) => Some(Direction::Up),
        _ if is(BlockTag::StandingSigns)
            || is(BlockTag::WallSigns)
            || is(BlockTag::Banners)
            || is(BlockTag::WallCorals) =>
        {
            behind.or(Some(Direction::Down))
        }
        _ => None,
    }
}
