//! How blocks are placed and fit together. These are plain functions over chunks, with no ECS.

pub mod bells;
pub mod placement;
pub mod shapes;
pub mod sounds;
pub mod support;

use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue,
};
use skyholm_world::ChunkMap;

/// The properties that count how many items one block holds.
const COUNTS: [PropName; 5] =
    [PropName::Candles, PropName::Pickles, PropName::Eggs, PropName::FlowerAmount, PropName::Layers];

/// Where the rest of a door, bed or tall plant is.
pub fn other_half(state: BlockState) -> Option<Direction> {
    match (state.get(PropName::Half), state.get(PropName::Part)) {
        _ if state.is(BlockKind::PitcherCrop) && state.number(PropName::Age) < 3 => None,
        (Some(PropValue::Lower), _) => Some(Direction::Up),
        (Some(PropValue::Upper), _) => Some(Direction::Down),
        (_, Some(PropValue::Foot)) => state.facing(),
        (_, Some(PropValue::Head)) => state.facing().map(Direction::opposite),
        _ => None,
    }
}

/// A block's position, and that of its other half if it has one. An extended piston is two halves.
pub fn both_halves(chunks: &ChunkMap, position: BlockPos) -> impl Iterator<Item = BlockPos> + use<> {
    let state = chunks.block(position);
    let (direction, kinds) = match state.to_kind() {
        BlockKind::PistonHead => {
            (state.facing().map(Direction::opposite), [BlockKind::Piston, BlockKind::StickyPiston])
        }
        _ if state.flag(PropName::Extended) => (state.facing(), [BlockKind::PistonHead; 2]),
        kind => (other_half(state), [kind; 2]),
    };
    let is_its_own = |other: BlockState| {
        kinds.contains(&other.to_kind())
            && other.facing() == state.facing()
            && other.get(PropName::Extended) != Some(PropValue::False)
    };
    [position].into_iter().chain(
        direction
            .map(|direction| position.get_in_direction(direction))
            .filter(|&other| is_its_own(chunks.block(other))),
    )
}

/// An anvil that is one step more worn, unless that breaks it.
pub fn worn_anvil(state: BlockState) -> Option<BlockState> {
    match state.to_kind() {
        BlockKind::Anvil => Some(state.turned_into(BlockKind::ChippedAnvil)),
        BlockKind::ChippedAnvil => Some(state.turned_into(BlockKind::DamagedAnvil)),
        _ => None,
    }
}

/// How many items went into a block.
pub fn item_count(state: BlockState) -> u8 {
    let counted = COUNTS.into_iter().find_map(|name| state.get(name)?.to_u16());
    counted.map_or(1 + u8::from(state.get(PropName::Type) == Some(PropValue::Double)), |count| count as u8)
}

/// The block with one more of its item in it, if it can hold one.
pub fn with_one_more(state: BlockState) -> Option<BlockState> {
    let fuller = if state.is_in(BlockTag::Slabs) {
        state.set(PropName::Type, PropValue::Double).with_flag(PropName::Waterlogged, false)
    } else {
        let count = PropValue::from_u16(u16::from(item_count(state)) + 1)?;
        COUNTS.into_iter().fold(state, |state, name| state.set(name, count))
    };
    Some(fuller).filter(|&fuller| item_count(fuller) > item_count(state))
}

/// What is left when a block is taken away.
pub fn without_block(state: BlockState) -> BlockState {
    if state.has_water_source() { BlockState::WATER } else { BlockState::AIR }
}
