//! Water and lava: what starts them flowing, what they make where they meet, and what they carry along.

pub mod buckets;
pub mod cauldrons;
mod flow;
pub mod ice;

use std::collections::VecDeque;

pub use self::flow::flow;
use crate::prelude::*;
use crate::simulation::{self, Subject};

const SPONGE_REACH: u32 = 6;
const SPONGE_CAPACITY: usize = 65;

/// The fluid in one block.
#[derive(Clone, Copy, PartialEq)]
pub struct Fluid {
    /// Otherwise it is water.
    pub is_lava: bool,
    /// As the block's property: 0 is a source, 1 to 7 ever shallower, and 8 falls.
    level: i32,
}

impl Fluid {
    const FALLING: i32 = 8;

    /// The one that a block is or stands in.
    pub fn of(state: BlockState) -> Option<Self> {
        match state.to_kind() {
            BlockKind::Air => None,
            BlockKind::Water | BlockKind::Lava => Some(Self {
                is_lava: state.is(BlockKind::Lava),
                level: state.number(PropName::Level).min(Self::FALLING),
            }),
            _ => state.has_water_source().then_some(Self { is_lava: false, level: 0 }),
        }
    }

    /// Whether it is still, and not a flow.
    pub fn is_source(self) -> bool {
        self.level == 0
    }

    /// The one in a block, with the y of its surface.
    pub(crate) fn surface_in(chunks: &ChunkMap, cell: BlockPos) -> Option<(Self, f64)> {
        let fluid = Self::of(chunks.block(cell))?;
        let ninths = if fluid.alike_in(chunks.block(cell.up())).is_some() { 9 } else { fluid.depth() };
        Some((fluid, f64::from(cell.y) + f64::from(ninths) / 9.0))
    }

    /// In ninths of a block.
    fn depth(self) -> i32 {
        8 - self.level % 8
    }

    /// The fluid of its own kind in a block, if there is any.
    fn alike_in(self, state: BlockState) -> Option<Self> {
        Self::of(state).filter(|other| other.is_lava == self.is_lava)
    }

    fn block(self) -> BlockState {
        if self.is_lava { BlockState::LAVA } else { BlockState::WATER }
            .with_number(PropName::Level, self.level)
    }

    fn delay(self, land: &Land) -> u32 {
        match self.is_lava {
            false => 5,
            true if land.is_nether() => 10,
            true => 30,
        }
    }
}

pub fn is_water(state: BlockState) -> bool {
    Fluid::of(state).is_some_and(|fluid| !fluid.is_lava)
}

/// The id that vanilla gives a block's fluid.
pub fn name_of(state: BlockState) -> &'static str {
    let index =
        Fluid::of(state).map_or(0, |fluid| 2 * usize::from(fluid.is_lava) + usize::from(fluid.level > 0));
    ["water", "flowing_water", "lava", "flowing_lava"][index]
}

/// The y of the surface of the fluid in a block, if it holds any.
pub fn surface(chunks: &ChunkMap, position: BlockPos) -> Option<f64> {
    let fluid = Fluid::of(chunks.block(position))?;
    let is_covered = fluid.alike_in(chunks.block(position.up())).is_some();
    Some(f64::from(position.y) + if is_covered { 1.0 } else { f64::from(fluid.depth()) / 9.0 })
}

/// What the current at a point adds to a velocity in a tick.
pub fn current(chunks: &ChunkMap, point: DVec3) -> DVec3 {
    let position = BlockPos::from_pos(point);
    let state = chunks.block(position);
    let Some(fluid) = Fluid::of(state) else { return DVec3::ZERO };
    if state.is(BlockKind::BubbleColumn) {
        return DVec3::Y * if state.flag(PropName::Drag) { -0.06 } else { 0.06 };
    }
    let slopes = Direction::HORIZONTAL.into_iter().filter_map(|side| {
        let (beside, under) = (chunks.block(position.step(side)), chunks.block(position.step(side).down()));
        let fallen = || {
            fluid
                .alike_in(under)
                .filter(|_| !beside.physics().solid && !beside.has_fluid())
                .map(|lower| lower.depth() - 8)
        };
        Some(
            side.vector()
                * f64::from(fluid.depth() - fluid.alike_in(beside).map(Fluid::depth).or_else(fallen)?),
        )
    });
    slopes.sum::<DVec3>().normalize_or_zero() * if fluid.is_lava { 0.0023 } else { 0.014 }
}

/// Has a block's fluid flow in its time. Says whether the block has become another instead.
pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) -> bool {
    let Some(fluid) = Fluid::of(state) else { return false };
    let made = if fluid.is_lava { hardened(land, position, fluid) } else { bubbling(land, position, state) };
    if made
        .is_some_and(|(source, made)| land.set_as(Cause::Force(Force::Fluid, Some(source)), position, made))
    {
        if fluid.is_lava {
            land.effect(position, Effect::Fizz, 0);
        }
        if land.block(position) == BlockState::OBSIDIAN {
            land.report(position, None, crate::Deed::Mixed);
        }
        return true;
    }
    simulation::schedule(land, position, Subject::Fluid, fluid.delay(land), 0);
    false
}

/// Lets a dry sponge take the water around it.
pub fn soak_up(land: &mut Land, sponge: BlockPos) {
    let (cause, mut queue, mut count) =
        (Cause::Force(Force::Fluid, Some(sponge)), VecDeque::from([(sponge, 0)]), 0);
    while let Some((from, distance)) = queue.pop_front().filter(|own| own.1 < SPONGE_REACH) {
        for position in from.around() {
            let state = land.block(position);
            if count == SPONGE_CAPACITY
                || !is_water(state)
                || !land.allows(cause, ActionKind::Break, position)
            {
                continue;
            }
            let dried = state.with_flag(PropName::Waterlogged, false);
            if dried == state && !state.is_liquid() {
                land.destroy(position);
            }
            land.set(position, if dried == state { BlockState::AIR } else { dried });
            count += 1;
            queue.push_back((position, distance + 1));
        }
    }
    if count > 0 {
        land.set(sponge, BlockState::WET_SPONGE);
    }
}

/// What lava becomes, with the neighbour that makes it so.
fn hardened(land: &Land, position: BlockPos, lava: Fluid) -> Option<(BlockPos, BlockState)> {
    position.beside().into_iter().chain([position.up()]).find_map(|other| {
        let made = match land.block(other) {
            state if is_water(state) && lava.level == 0 => BlockState::OBSIDIAN,
            state if is_water(state) => BlockState::COBBLESTONE,
            BlockState::BLUE_ICE if land.block(position.down()) == BlockState::SOUL_SOIL => {
                BlockState::BASALT
            }
            _ => return None,
        };
        Some((other, made))
    })
}

/// A column of bubbles stands on soul sand or magma.
fn bubbling(land: &Land, position: BlockPos, state: BlockState) -> Option<(BlockPos, BlockState)> {
    (state == BlockState::WATER || state.is(BlockKind::BubbleColumn)).then_some(())?;
    let under = land.block(position.down());
    let wanted = match under.to_kind() {
        BlockKind::BubbleColumn => under,
        BlockKind::SoulSand | BlockKind::MagmaBlock => {
            BlockState::BUBBLE_COLUMN.with_flag(PropName::Drag, under.is(BlockKind::MagmaBlock))
        }
        _ => BlockState::WATER,
    };
    (wanted != state).then_some((position, wanted))
}
