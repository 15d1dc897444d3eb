//! What a block needs in order to be placed, and to stay.

use skyholm_data::{
    BlockKind, BlockPos, BlockPosExt, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName,
    PropValue,
};
use skyholm_world::{ChunkMap, Layer};

use crate::fluids::is_water;

/// Mushrooms need less light than this, unless their ground is made for them.
const MUSHROOM_LIGHT: u8 = 13;

/// Whether a block falls now that its neighbour on this side has changed.
pub fn has_lost_support(chunks: &ChunkMap, position: BlockPos, state: BlockState, side: Direction) -> bool {
    let holder = chunks.block(position.get_in_direction(side));
    // It is more lenient than placing, so that only taking the support away breaks anything.
    let can_hold = holder.physics().solid || holder.physics().supports_centre(side.opposite());
    (hangs_toward(state) == Some(side) && !can_hold)
        || (depends_on(state, side) && !has_ground(chunks, position, state))
}

/// Whether [`has_ground`] looks at this side of a block.
fn depends_on(state: BlockState, side: Direction) -> bool {
    use BlockKind::*;
    match state.to_kind() {
        Cactus | SugarCane => true,
        CaveVines | CaveVinesPlant | HangingRoots | MangrovePropagule | SporeBlossom | WeepingVines
        | WeepingVinesPlant => !side.is_horizontal(),
        _ => side == Direction::Down,
    }
}

/// Whether what a block stands on, or a plant hangs from, suits it. Most blocks need nothing.
pub fn has_ground(chunks: &ChunkMap, position: BlockPos, state: BlockState) -> bool {
    let is_dim = || {
        let chunk = chunks.chunk(position.to_chunk_pos());
        chunk.is_some_and(|chunk| {
            Layer::ALL.iter().all(|&layer| chunk.light(layer, position) < MUSHROOM_LIGHT)
        })
    };
    suits_ground(position, state, |at| chunks.block(at), is_dim)
}

/// Whether what a block stands on or hangs from suits it, given the blocks and whether a mushroom has shade.
pub fn suits_ground(
    position: BlockPos,
    state: BlockState,
    block_at: impl Fn(BlockPos) -> BlockState,
    is_dim: impl Fn() -> bool,
) -> bool {
    use BlockKind::*;
    let (ground, is) = (block_at(position.down()), |tag| state.is_in(tag));
    let (is_floor, is_hopper) = (ground.physics().is_sturdy(Direction::Up), ground.to_kind() == Hopper);
    let is_soil = ground.is_in(BlockTag::Dirt) || ground.to_kind() == Farmland;
    let (beside, roof) = (|at: BlockPos| at.beside().map(&block_at), || block_at(position.up()));
    let continues = |holder: BlockState, face, kinds: [BlockKind; 2]| {
        holder.physics().is_sturdy(face) || kinds.contains(&holder.to_kind())
    };
    match state.to_kind() {
        MangrovePropagule if state.flag(PropName::Hanging) => roof().is(MangroveLeaves),
        _ if is(BlockTag::Leaves)
            || state.get(PropName::Half) == Some(PropValue::Upper)
            || state.flag(PropName::Hanging) =>
        {
            true
        }
        kind if is(BlockTag::Crops) || matches!(kind, AttachedMelonStem | AttachedPumpkinStem) => {
            ground.is(Farmland)
        }
        Azalea | FloweringAzalea | MangrovePropagule if ground.is(Clay) => true,
        CrimsonFungus | CrimsonRoots | NetherSprouts | WarpedFungus | WarpedRoots => {
            is_soil || ground.is_in(BlockTag::Nylium) || ground.is(SoulSoil)
        }
        _ if is(BlockTag::Flowers) || is(BlockTag::Saplings) => is_soil,
        _ if is(BlockTag::Doors) => is_floor,
        _ if is(BlockTag::Rails) => is_floor || is_hopper,
        _ if is(BlockTag::Candles) || is(BlockTag::PressurePlates) => {
            ground.physics().supports_centre(Direction::Up) || is_hopper
        }
        _ if is(BlockTag::WoolCarpets) => !ground.is_air(),
        Fern | Grass | LargeFern | SweetBerryBush | TallGrass => is_soil,
        Cactus => {
            (ground.is(Cactus) || ground.is_in(BlockTag::Sand))
                && !beside(position).iter().any(|other| other.physics().solid || other.is(Lava))
        }
        SugarCane => {
            let is_watered =
                || beside(position.down()).into_iter().any(|other| is_water(other) || other.is(FrostedIce));
            ground.is(SugarCane)
                || ((ground.is_in(BlockTag::Dirt) || ground.is_in(BlockTag::Sand)) && is_watered())
        }
        Bamboo | BambooSapling => ground.is_in(BlockTag::BambooPlantableOn),
        BrownMushroom | RedMushroom => ground.is_in(BlockTag::MushroomGrowBlock) || (is_floor && is_dim()),
        TwistingVines | TwistingVinesPlant => {
            continues(ground, Direction::Up, [TwistingVines, TwistingVinesPlant])
        }
        WeepingVines | WeepingVinesPlant => {
            continues(roof(), Direction::Down, [WeepingVines, WeepingVinesPlant])
        }
        CaveVines | CaveVinesPlant => continues(roof(), Direction::Down, [CaveVines, CaveVinesPlant]),
        HangingRoots | SporeBlossom => roof().physics().supports_centre(Direction::Down),
        Comparator | RedstoneWire | Repeater => is_floor || is_hopper,
        NetherWart => ground.to_kind() == SoulSand,
        Snow => {
            (is_floor && !matches!(ground.to_kind(), Barrier | Ice | PackedIce))
                || ground.is_in(BlockTag::Leaves)
        }
        LilyPad => ground.has_water_source() || matches!(ground.to_kind(), FrostedIce | Ice),
        Kelp | KelpPlant | Seagrass => block_at(position).has_water_source() && !ground.is_replaceable(),
        Cake | DeadBush | MossCarpet | SeaPickle => !ground.is_replaceable(),
        _ => true,
    }
}

/// The side of the block that a torch, sign, button or the like is fixed to.
pub fn hangs_toward(state: BlockState) -> Option<Direction> {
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
