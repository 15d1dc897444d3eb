//! Saplings, mushrooms and fungi that become trees.

use BlockKind::*;
use skyholm_world::trees::Tree;

use super::{GROWING_LIGHT, plant};
use crate::blocks::without_block;
use crate::places::own_chance;
use crate::prelude::*;

pub fn grow(land: &mut Land, position: BlockPos, state: BlockState) {
    if land.one_in(7) && land.brightness_now(position.up()) >= GROWING_LIGHT {
        advance(land, plant(position), position, state);
    }
}

/// The first step only readies a sapling. The second makes its tree, if that has room and all of it is allowed.
pub fn advance(land: &mut Land, cause: Cause, position: BlockPos, state: BlockState) -> Option<()> {
    if state.get(PropName::Stage) == Some(PropValue::_0) {
        return land.set_as(cause, position, state.with_number(PropName::Stage, 1)).then_some(());
    }
    let squares = [[0, 0], [0, -1], [-1, 0], [-1, -1]].map(|[x, z]| {
        Area::between(position + BlockPos::new(x, 0, z), position + BlockPos::new(x + 1, 0, z + 1))
    });
    let square = squares
        .into_iter()
        .find(|square| square.positions().all(|other| land.block(other).is(state.to_kind())));
    let alone = Area::around(position, 0);
    let (tree, foot) = match (state.to_kind(), square) {
        (SpruceSapling, Some(square)) => (Tree::MegaSpruce, square),
        (JungleSapling, Some(square)) => (Tree::MegaJungle, square),
        (DarkOakSapling, square) => (Tree::DarkOak, square?),
        (OakSapling, _) if land.one_in(10) => (Tree::FancyOak, alone),
        (kind, _) => (single_tree(kind)?, alone),
    };
    let mut rng = own_chance(land.world);
    let block_at = |at| {
        let there = land.block(at);
        land.chunks()
            .check_changeable(at)
            .ok()
            .map(|()| if foot.contains(at) { without_block(there) } else { there })
    };
    let mut blocks = tree.grow(foot.min, &mut rng, block_at)?;
    blocks.retain(|&(at, state)| !state.is_in(BlockTag::Leaves) || land.allows(cause, ActionKind::Place, at));
    blocks.iter().all(|&(at, _)| land.allows(cause, ActionKind::Place, at)).then_some(())?;
    blocks.into_iter().for_each(|(at, state)| _ = land.set(at, state));
    settle_ground(land, cause, tree, foot);
    Some(())
}

fn single_tree(sapling: BlockKind) -> Option<Tree> {
    Some(match sapling {
        OakSapling => Tree::Oak,
        BirchSapling => Tree::Birch,
        SpruceSapling => Tree::Spruce,
        JungleSapling => Tree::Jungle,
        AcaciaSapling => Tree::Acacia,
        CherrySapling => Tree::Cherry,
        MangrovePropagule => Tree::Mangrove,
        Azalea | FloweringAzalea => Tree::Azalea,
        RedMushroom => Tree::RedMushroom,
        BrownMushroom => Tree::BrownMushroom,
        CrimsonFungus => Tree::CrimsonFungus,
        WarpedFungus => Tree::WarpedFungus,
        _ => return None,
    })
}

/// A giant spruce makes podzol around it, and an azalea roots its dirt.
fn settle_ground(land: &mut Land, cause: Cause, tree: Tree, foot: Area) {
    let (area, ground) = match tree {
        Tree::MegaSpruce => (foot.grown(2), BlockState::PODZOL),
        Tree::Azalea => (foot, BlockState::ROOTED_DIRT),
        _ => return,
    };
    for position in area.positions().filter(|at| at.y == foot.min.y).map(BlockPos::down) {
        if land.block(position).is_in(BlockTag::Dirt) {
            land.set_as(cause, position, ground);
        }
    }
}
