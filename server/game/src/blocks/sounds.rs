//! The sounds of blocks. No table of them is published, so a block's is guessed from its tags.

use skyholm_data::protocol::Sound;
use skyholm_data::{BlockKind, BlockState, BlockStateExt, BlockTag, PropName};

pub fn placing(state: BlockState) -> Sound {
    let is = |tag| state.is_in(tag);
    match state.to_kind() {
        _ if is(BlockTag::Wool) || is(BlockTag::WoolCarpets) => Sound::BlockWoolPlace,
        _ if is(BlockTag::Impermeable) => Sound::BlockGlassPlace,
        _ if is(BlockTag::Sand) => Sound::BlockSandPlace,
        _ if is(BlockTag::Snow) => Sound::BlockSnowPlace,
        _ if is(BlockTag::MineableHoe)
            || is(BlockTag::Flowers)
            || is(BlockTag::Saplings)
            || is(BlockTag::Crops) =>
        {
            Sound::BlockGrassPlace
        }
        BlockKind::GrassBlock | BlockKind::Grass | BlockKind::Fern => Sound::BlockGrassPlace,
        BlockKind::Torch | BlockKind::WallTorch => Sound::BlockWoodPlace,
        _ if is(BlockTag::MineableShovel) => Sound::BlockGravelPlace,
        _ if is(BlockTag::MineableAxe) || is(BlockTag::Beds) => Sound::BlockWoodPlace,
        _ => Sound::BlockStonePlace,
    }
}

/// Of a door, trapdoor or gate swinging into this state.
pub fn swinging(state: BlockState) -> Sound {
    let [close, open] = match state {
        _ if state.is_in(BlockTag::Doors) => [Sound::BlockWoodenDoorClose, Sound::BlockWoodenDoorOpen],
        _ if state.is_in(BlockTag::Trapdoors) => {
            [Sound::BlockWoodenTrapdoorClose, Sound::BlockWoodenTrapdoorOpen]
        }
        _ => [Sound::BlockFenceGateClose, Sound::BlockFenceGateOpen],
    };
    if state.flag(PropName::Open) { open } else { close }
}
