//! States that follow from a block's neighbours: fences, panes, walls, stair corners, chest pairs.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue,
};
use skyholm_world::ChunkMap;

use super::support::has_lost_support;
use super::{other_half, without_block};

/// Enough for the largest edit's neighbours several times over. It only guards against a cycle.
const MAX_UPDATES: usize = 1_000_000;

/// The state that a block takes when it is put among its neighbours.
pub fn fitted(chunks: &ChunkMap, position: BlockPos, state: BlockState) -> BlockState {
    fitted_among(state, |direction| chunks.block(position.get_in_direction(direction)))
}

/// The same, given the block on each side.
pub fn fitted_among(state: BlockState, beside: impl Fn(Direction) -> BlockState + Copy) -> BlockState {
    Direction::ALL.into_iter().fold(state, |state, side| fitted_to_side(state, side, beside))
}

/// What came of a change to some blocks.
#[derive(Default)]
pub struct Updates {
    /// Neighbours that took another state.
    pub reshaped: Vec<BlockPos>,
    /// Neighbours that should now break.
    pub unsupported: Vec<BlockPos>,
}

/// Lets the neighbours of changed blocks follow them. The changed blocks themselves stay as they are.
pub fn update_neighbours(chunks: &mut ChunkMap, changed: &[BlockPos]) -> Updates {
    let (fixed, mut updates): (FxHashSet<_>, _) = (changed.iter().collect(), Updates::default());
    let mut queue: VecDeque<_> = changed.iter().copied().collect();
    for _ in 0..MAX_UPDATES {
        let Some(source) = queue.pop_front() else { break };
        for direction in Direction::ALL {
            let (position, side) = (source.get_in_direction(direction), direction.opposite());
            let old = chunks.block(position);
            if old.is_air() || fixed.contains(&position) {
                continue;
            }
            if has_lost_support(chunks, position, old, side) {
                updates.unsupported.push(position);
            }
            let has_lost_half =
                other_half(old) == Some(side) && chunks.block(source).to_kind() != old.to_kind();
            let beside = |direction| chunks.block(position.get_in_direction(direction));
            let new = if has_lost_half { without_block(old) } else { fitted_to_side(old, side, beside) };
            if new != old && chunks.set_block(position, new).is_ok() {
                queue.push_back(position);
                updates.reshaped.push(position);
            }
        }
    }
    updates
}

/// Where the other half of a double chest is.
pub fn chest_partner(state: BlockState) -> Option<Direction> {
    match state.get(PropName::Type)? {
        PropValue::Left => state.facing().map(Direction::clockwise),
        PropValue::Right => state.facing().map(Direction::counter_clockwise),
        _ => None,
    }
}

/// As in the game, only the side that changed is looked at, so that a mapmaker's odd states last.
fn fitted_to_side(
    state: BlockState,
    side: Direction,
    beside: impl Fn(Direction) -> BlockState,
) -> BlockState {
    let neighbour = beside(side);
    match side {
        _ if state.is_in(BlockTag::Leaves) => state.set(PropName::Distance, distance_to_log(beside)),
        Direction::Down => state,
        _ if state.is_in(BlockTag::Walls) => fitted_wall(state, side, neighbour, beside(Direction::Up)),
        Direction::Up => state.with_flag(PropName::Snowy, neighbour.is_in(BlockTag::Snow)),
        _ if state.is_in(BlockTag::Fences) => {
            let is_wooden = |fence: BlockState| fence.is_in(BlockTag::WoodenFences);
            let is_alike = neighbour.is_in(BlockTag::Fences) && is_wooden(neighbour) == is_wooden(state);
            state.with_flag(
                side.prop_name(),
                is_alike || is_gate_across(neighbour, side) || offers_face(neighbour, side),
            )
        }
        _ if state.is(BlockKind::Tripwire) => state.with_flag(
            side.prop_name(),
            neighbour.is(BlockKind::Tripwire)
                || (neighbour.is(BlockKind::TripwireHook) && neighbour.facing() == Some(side.opposite())),
        ),
        _ if is_pane(state) => state.with_flag(
            side.prop_name(),
            is_pane(neighbour) || neighbour.is_in(BlockTag::Walls) || offers_face(neighbour, side),
        ),
        _ if is_gate_across(state, side) => state.with_flag(
            PropName::InWall,
            neighbour.is_in(BlockTag::Walls) || beside(side.opposite()).is_in(BlockTag::Walls),
        ),
        _ if state.is_in(BlockTag::Stairs) => {
            state.set(PropName::Shape, stair_shape(state, beside).unwrap_or(PropValue::Straight))
        }
        _ if matches!(state.to_kind(), BlockKind::Chest | BlockKind::TrappedChest) => {
            fitted_chest(state, side, neighbour)
        }
        _ => state,
    }
}

/// Through other leaves, up to 7, which is too far.
fn distance_to_log(beside: impl Fn(Direction) -> BlockState) -> PropValue {
    let through = |state: BlockState| match state.get(PropName::Distance).and_then(PropValue::to_u16) {
        Some(distance) if state.is_in(BlockTag::Leaves) => distance,
        _ if state.is_in(BlockTag::Logs) => 0,
        _ => 7,
    };
    let nearest = Direction::ALL.map(beside).map(through).into_iter().fold(6, u16::min);
    PropValue::from_u16(nearest + 1).unwrap_or(PropValue::_7)
}

fn is_pane(state: BlockState) -> bool {
    state.to_kind() == BlockKind::IronBars || state.to_kind().to_str().ends_with("glass_pane")
}

fn is_gate_across(state: BlockState, side: Direction) -> bool {
    state.is_in(BlockTag::FenceGates) && state.facing().is_some_and(|facing| facing.axis() != side.axis())
}

/// Whether the block on this side has a face that a fence, pane or wall joins.
fn offers_face(neighbour: BlockState, side: Direction) -> bool {
    use BlockKind::{Barrier, CarvedPumpkin, JackOLantern, Melon, Pumpkin};
    let is_exception =
        matches!(neighbour.to_kind(), Barrier | CarvedPumpkin | JackOLantern | Melon | Pumpkin)
            || neighbour.is_in(BlockTag::Leaves)
            || neighbour.is_in(BlockTag::ShulkerBoxes);
    neighbour.physics().is_sturdy(side.opposite()) && !is_exception
}

fn fitted_wall(
    mut state: BlockState,
    changed_side: Direction,
    neighbour: BlockState,
    above: BlockState,
) -> BlockState {
    // Whether the block above rests on the point that lies this far toward a side from the middle.
    let covers = |side: Direction, distance: f64| {
        let [x, _, z] = side.offset().map(|step| 0.5 + f64::from(step) * distance);
        above.collision_shapes().any(|shape| shape.contains_point([x, 0.0, z].into()))
    };
    for side in Direction::HORIZONTAL {
        let is_joined = if side == changed_side {
            neighbour.is_in(BlockTag::Walls)
                || is_pane(neighbour)
                || is_gate_across(neighbour, side)
                || offers_face(neighbour, side)
        } else {
            state.get(side.prop_name()) != Some(PropValue::None)
        };
        let is_tall = [-0.05, 0.25, 0.47].into_iter().all(|distance| covers(side, distance));
        let height = if is_tall { PropValue::Tall } else { PropValue::Low };
        state = state.set(side.prop_name(), if is_joined { height } else { PropValue::None });
    }

    let sides_with = |value| Direction::HORIZONTAL.map(|side| state.get(side.prop_name()) == Some(value));
    let ([south, west, north, east], tall) = (sides_with(PropValue::None), sides_with(PropValue::Tall));
    let is_straight = south == north && west == east && !(south && west);
    let runs_tall = (tall[0] && tall[2]) || (tall[1] && tall[3]);
    let carries_something = above.is_in(BlockTag::WallPostOverride)
        || Direction::HORIZONTAL.into_iter().all(|side| covers(side, 0.05));
    let is_under_post = above.is_in(BlockTag::Walls) && above.flag(PropName::Up);
    state.with_flag(PropName::Up, is_under_post || !is_straight || (carries_something && !runs_tall))
}

fn stair_shape(state: BlockState, beside: impl Fn(Direction) -> BlockState) -> Option<PropValue> {
    let facing = state.facing()?;
    let stair_facing = |direction| {
        let other = beside(direction);
        other.facing().filter(|_| {
            other.is_in(BlockTag::Stairs) && other.get(PropName::Half) == state.get(PropName::Half)
        })
    };
    let turning = |direction| stair_facing(direction).filter(|turn| turn.axis() != facing.axis());
    let left_or_right = |turn, left, right| if turn == facing.counter_clockwise() { left } else { right };
    // A stair that carries this one's run on sideways keeps it from becoming a corner.
    let outer = turning(facing).filter(|turn| stair_facing(turn.opposite()) != Some(facing));
    let inner = turning(facing.opposite()).filter(|&turn| stair_facing(turn) != Some(facing));
    let outer = outer.map(|turn| left_or_right(turn, PropValue::OuterLeft, PropValue::OuterRight));
    outer.or(inner.map(|turn| left_or_right(turn, PropValue::InnerLeft, PropValue::InnerRight)))
}

fn fitted_chest(state: BlockState, side: Direction, neighbour: BlockState) -> BlockState {
    let is_alike = neighbour.to_kind() == state.to_kind() && neighbour.facing() == state.facing();
    match chest_partner(state) {
        None if is_alike && chest_partner(neighbour) == Some(side.opposite()) => paired_chest(state, side),
        Some(partner) if partner == side && !is_alike => state.set(PropName::Type, PropValue::Single),
        _ => state,
    }
}

/// A chest as the half whose partner is on this side.
pub fn paired_chest(state: BlockState, side: Direction) -> BlockState {
    let is_left = state.facing().map(Direction::clockwise) == Some(side);
    state.set(PropName::Type, if is_left { PropValue::Left } else { PropValue::Right })
}
