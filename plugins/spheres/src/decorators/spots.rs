//! Finding the places of a column where something may go.

use skyholm_data::BlockTag;
use skyholm_game::suits_ground;

use crate::prelude::*;
use crate::shape::lines;

/// Finds a block in the column of a cell.
pub type Finder = fn(&Model, BlockPos) -> Option<BlockPos>;

/// The highest block above the height of the centre.
pub fn top(model: &Model, column: BlockPos) -> Option<BlockPos> {
    (1..=model.heights()[1]).map(|y| BlockPos { y, ..column }).rfind(|&at| !model.is_air(at))
}

/// The same, if it can carry something.
pub fn firm_top(model: &Model, column: BlockPos) -> Option<BlockPos> {
    top(model, column).filter(|&at| is_firm(model.block(at), Direction::Up))
}

/// The lowest block below the height of the centre, if something can hang from it.
pub fn underside(model: &Model, column: BlockPos) -> Option<BlockPos> {
    let lowest = (model.heights()[0]..0).map(|y| BlockPos { y, ..column }).find(|&at| !model.is_air(at));
    lowest.filter(|&at| is_firm(model.block(at), Direction::Down))
}

/// From below, the last solid block before air or fluid.
pub fn cave_floor(model: &Model, column: BlockPos) -> Option<BlockPos> {
    let cells = (-model.size()..=0).map(|y| BlockPos { y, ..column });
    let mut above_bottom = cells.skip_while(|&at| !is_firm(model.block(at), Direction::Up));
    let open = above_bottom.find(|&at| !is_firm(model.block(at), Direction::Up))?;
    let state = model.block(open);
    (state.is_air() || state.is_liquid()).then(|| open.down())
}

/// Whether a block turns a whole face this way. Leaves do, though they carry no torch.
pub fn is_firm(state: BlockState, side: Direction) -> bool {
    state.physics().is_sturdy(side) || state.is_in(BlockTag::Leaves)
}

/// Gives each column of the sphere a chance, and works on what is found there.
pub fn in_columns(model: &mut Model, chance: f32, find: Finder, mut work: impl FnMut(&mut Model, BlockPos)) {
    for (x, z, _) in lines(model.radius) {
        if model.chance(chance)
            && let Some(found) = find(model, BlockPos::new(x, 0, z))
        {
            work(model, found);
        }
    }
}

/// The same in so many columns of each chunk that the sphere reaches.
pub fn in_chunks(
    model: &mut Model,
    try_count: i32,
    find: Finder,
    mut work: impl FnMut(&mut Model, BlockPos),
) {
    for chunk in Area::around(model.centre, model.size()).chunks() {
        for _ in 0..try_count {
            let [x, z] = [chunk.x, chunk.z].map(|own| own * 16 + model.between(0, 15));
            if let Some(found) = find(model, BlockPos::new(x, 0, z) - model.centre) {
                work(model, found);
            }
        }
    }
}

/// Whether a block would stay here. What is within the sphere counts as dim.
pub fn can_hold(model: &Model, at: BlockPos, state: BlockState) -> bool {
    suits_ground(at, state, |other| model.block(other), || model.is_inside(at))
}

/// Whether a fluid in place of this block would stay where it is.
pub fn is_basin(model: &Model, at: BlockPos) -> bool {
    let holds = |other: BlockPos| is_firm(model.block(other), Direction::Up);
    holds(at.down()) && at.beside().into_iter().all(holds)
}

/// Sets a block, and of a tall plant both halves.
pub fn plant(model: &mut Model, at: BlockPos, block: Block) {
    if block.state.get(PropName::Half).is_some_and(|half| matches!(half, PropValue::Lower | PropValue::Upper))
    {
        model.set(at.up(), block.state.set(PropName::Half, PropValue::Upper));
    }
    model.set(at, Block { state: block.state.set(PropName::Half, PropValue::Lower), ..block });
}
