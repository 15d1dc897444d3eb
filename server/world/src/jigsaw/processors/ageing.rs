//! The two fixed sets of replacements, which the game made for its ruined portals.

use skyholm_data::BlockKind::*;
use skyholm_data::{BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue};

use crate::java_random::JavaRandom;

const CRYING_CHANCE: f32 = 0.15;

pub(super) fn aged(state: BlockState, mossiness: f32, random: &mut JavaRandom) -> Option<BlockState> {
    let is_stone = matches!(state.to_kind(), StoneBricks | Stone | ChiseledStoneBricks);
    if !is_stone && !state.is_in(BlockTag::Stairs) {
        let (kind, chance) = match state.to_kind() {
            Obsidian => (CryingObsidian, CRYING_CHANCE),
            _ if state.is_in(BlockTag::Slabs) => (MossyStoneBrickSlab, mossiness),
            _ if state.is_in(BlockTag::Walls) => (MossyStoneBrickWall, mossiness),
            _ => return None,
        };
        return (random.fraction() < chance).then(|| state.turned_into(kind));
    }
    (random.fraction() < 0.5).then_some(())?;
    let mut any_way = |stairs: BlockState| {
        let facing = Direction::HORIZONTAL[random.below(4)];
        stairs.with_facing(facing).set(PropName::Half, [PropValue::Top, PropValue::Bottom][random.below(2)])
    };
    let [bare, mossy] = if is_stone {
        [
            [BlockState::CRACKED_STONE_BRICKS, any_way(BlockState::STONE_BRICK_STAIRS)],
            [BlockState::MOSSY_STONE_BRICKS, any_way(BlockState::MOSSY_STONE_BRICK_STAIRS)],
        ]
    } else {
        [
            [BlockState::STONE_SLAB, BlockState::STONE_BRICK_SLAB],
            [state.turned_into(MossyStoneBrickStairs), BlockState::MOSSY_STONE_BRICK_SLAB],
        ]
    };
    let pair = if random.fraction() < mossiness { mossy } else { bare };
    Some(pair[random.below(2)])
}

pub(super) fn blackened(state: BlockState) -> Option<BlockState> {
    Some(state.turned_into(match state.to_kind() {
        Cobblestone | MossyCobblestone => Blackstone,
        Stone => PolishedBlackstone,
        StoneBricks | MossyStoneBricks => PolishedBlackstoneBricks,
        CobblestoneStairs | MossyCobblestoneStairs => BlackstoneStairs,
        StoneStairs => PolishedBlackstoneStairs,
        StoneBrickStairs | MossyStoneBrickStairs => PolishedBlackstoneBrickStairs,
        CobblestoneSlab | MossyCobblestoneSlab => BlackstoneSlab,
        SmoothStoneSlab | StoneSlab => PolishedBlackstoneSlab,
        StoneBrickSlab | MossyStoneBrickSlab => PolishedBlackstoneBrickSlab,
        StoneBrickWall | MossyStoneBrickWall => PolishedBlackstoneBrickWall,
        CobblestoneWall | MossyCobblestoneWall => BlackstoneWall,
        ChiseledStoneBricks => ChiseledPolishedBlackstone,
        CrackedStoneBricks => CrackedPolishedBlackstoneBricks,
        IronBars => Chain,
        _ => return None,
    }))
}
