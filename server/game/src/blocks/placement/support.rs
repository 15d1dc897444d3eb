//! What a block needs under it in order to be placed.

use skyholm_data::{BlockKind, BlockState, BlockStateExt, BlockTag, Direction};

use super::Site;

impl Site<'_> {
    pub(super) fn supports(&self, state: BlockState) -> bool {
        use BlockKind::*;
        let (ground, is) = (self.beside(Direction::Down), |tag| state.is_in(tag));
        let (is_floor, is_hopper) = (ground.physics().is_sturdy(Direction::Up), ground.to_kind() == Hopper);
        let is_soil = ground.is_in(BlockTag::Dirt) || ground.to_kind() == Farmland;
        match state.to_kind() {
            _ if is(BlockTag::Leaves) => true,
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
            Kelp | Seagrass => {
                self.chunks.block(self.position).has_water_source() && !ground.is_replaceable()
            }
            Bamboo | BrownMushroom | Cake | DeadBush | MossCarpet | RedMushroom | SeaPickle | SugarCane => {
                !ground.is_replaceable()
            }
            _ => true,
        }
    }
}
