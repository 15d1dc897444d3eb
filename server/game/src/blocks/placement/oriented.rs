//! Which way each family of blocks turns when it is placed.

use skyholm_data::{
    BlockKind, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue,
};

use super::Site;
use crate::blocks::shapes::{chest_partner, paired_chest};

impl Site<'_> {
    /// The state before its neighbours and water have their say, unless it has nothing to attach to.
    pub(super) fn oriented(&self, kind: BlockKind) -> Option<BlockState> {
        use BlockKind::*;
        let (state, heading, looking) = (kind.to_state(), self.heading(), self.looking_order()[0]);
        let is = |tag| state.is_in(tag);
        Some(match kind {
            _ if Self::needs_attaching(state) => return self.attached(state),
            _ if is(BlockTag::Slabs) => state.set(PropName::Type, self.half()),
            _ if is(BlockTag::Stairs) => state.with_facing(heading).set(PropName::Half, self.half()),
            _ if is(BlockTag::Doors) => state.with_facing(heading).set(PropName::Hinge, self.hinge(state)),
            _ if is(BlockTag::Trapdoors) => self.trapdoor(state),
            _ if is(BlockTag::Beds) || is(BlockTag::FenceGates) || is(BlockTag::Campfires) => {
                state.with_facing(heading)
            }
            _ if is(BlockTag::Anvil) => state.with_facing(heading.clockwise()),
            _ if is(BlockTag::ShulkerBoxes) => state.with_facing(self.face),
            _ if is(BlockTag::Leaves) => state.with_flag(PropName::Persistent, true),
            _ if is(BlockTag::Rails) && heading.axis() == 0 => {
                state.set(PropName::Shape, PropValue::EastWest)
            }
            RedstoneWire => crate::redstone::wire::with_arms(state, PropValue::Side),
            Bamboo if ![Bamboo, BambooSapling].contains(&self.beside(Direction::Down).to_kind()) => {
                BlockState::BAMBOO_SAPLING
            }
            Chest | TrappedChest => self.chest(state),
            CalibratedSculkSensor | DecoratedPot => state.with_facing(heading),
            Barrel
            | ChainCommandBlock
            | CommandBlock
            | Dispenser
            | Dropper
            | Piston
            | RepeatingCommandBlock
            | StickyPiston => state.with_facing(looking.opposite()),
            Observer => state.with_facing(looking),
            // A hopper cannot face up, and then keeps its default of down.
            Hopper => state.with_facing(self.face.opposite()),
            EndRod if self.beside(self.face.opposite()) == state.with_facing(self.face) => {
                state.with_facing(self.face.opposite())
            }
            AmethystCluster | EndRod | LargeAmethystBud | LightningRod | MediumAmethystBud
            | SmallAmethystBud => state.with_facing(self.face),
            _ => {
                let axis = [PropValue::X, PropValue::Y, PropValue::Z][self.face.axis()];
                state.set(PropName::Axis, axis).with_facing(heading.opposite())
            }
        })
    }

    fn trapdoor(&self, state: BlockState) -> BlockState {
        if self.face.is_horizontal() && !self.is_clicked_block {
            return state.with_facing(self.face).set(PropName::Half, self.half());
        }
        let half = if self.face == Direction::Up { PropValue::Bottom } else { PropValue::Top };
        state.with_facing(self.heading().opposite()).set(PropName::Half, half)
    }

    /// Away from a door beside it, else toward the more solid side, else on the side that was clicked.
    fn hinge(&self, door: BlockState) -> PropValue {
        let sides = [self.heading().counter_clockwise(), self.heading().clockwise()];
        let [door_left, door_right] = sides.map(|side| {
            self.beside(side).to_kind() == door.to_kind()
                && self.beside(side).get(PropName::Half) == Some(PropValue::Lower)
        });
        let [walls_left, walls_right] = sides.map(|side| {
            let low = self.position.get_in_direction(side);
            let cells =
                [low, low.get_in_direction(Direction::Up)].map(|cell| self.chunks.block(cell).physics());
            cells.iter().filter(|cell| Direction::ALL.into_iter().all(|face| cell.is_sturdy(face))).count()
        });
        let is_right = if (door_left && !door_right) || walls_right > walls_left {
            true
        } else if (door_right && !door_left) || walls_left > walls_right {
            false
        } else {
            (self.cursor - 0.5).dot(sides[1].offset().map(f64::from).into()) > 0.0
        };
        if is_right { PropValue::Right } else { PropValue::Left }
    }

    /// A chest joins a single one beside it. Sneaking joins only the one that was clicked.
    fn chest(&self, state: BlockState) -> BlockState {
        let single_facing = |side| {
            let other = self.beside(side);
            other.facing().filter(|_| other.to_kind() == state.to_kind() && chest_partner(other).is_none())
        };
        let (facing, clicked_side) = (self.heading().opposite(), self.face.opposite());
        let pair = if self.is_sneaking {
            let clicked = single_facing(clicked_side)
                .filter(|other| self.face.is_horizontal() && other.axis() != self.face.axis());
            clicked.map(|facing| (facing, clicked_side))
        } else {
            let mut sides = [facing.clockwise(), facing.counter_clockwise()].into_iter();
            sides.find(|&side| single_facing(side) == Some(facing)).map(|side| (facing, side))
        };
        pair.map_or(state.with_facing(facing), |(facing, side)| paired_chest(state.with_facing(facing), side))
    }
}
