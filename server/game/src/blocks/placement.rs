//! Where a clicked item's block goes, and in what state.

mod attached;
mod oriented;

use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, DVec3, Direction, DirectionExt, PropName,
    PropValue,
};
use skyholm_host::entity::Location;
use skyholm_net::intent::BlockClick;
use skyholm_world::ChunkMap;

use super::support::has_ground;
use super::{item_count, other_half, shapes, with_one_more};

/// A click with a block in hand, and the cell that it fills.
pub struct Site<'a> {
    chunks: &'a ChunkMap,
    /// The cell.
    pub position: BlockPos,
    face: Direction,
    /// The clicked point, from the cell's lowest corner.
    cursor: DVec3,
    /// Whether the cell is the clicked block itself, such as grass, rather than the one in front of it.
    is_clicked_block: bool,
    player: Location,
    is_sneaking: bool,
}

impl<'a> Site<'a> {
    /// Finds the cell for a block of this kind, unless both that could take it are taken.
    pub fn find(
        chunks: &'a ChunkMap,
        click: &BlockClick,
        player: Location,
        is_sneaking: bool,
        kind: BlockKind,
    ) -> Option<Self> {
        let (position, face, cursor) = (click.position, click.face, click.cursor.as_dvec3());
        let inside = Self { chunks, position, face, cursor, is_clicked_block: true, player, is_sneaking };
        let cursor = cursor - DVec3::from_array(face.offset().map(f64::from));
        let in_front =
            Self { position: position.get_in_direction(face), cursor, is_clicked_block: false, ..inside };
        [inside, in_front].into_iter().find(|site| site.has_room_for(kind))
    }

    /// The blocks that placing gives: one, or the two halves of a door, bed or tall plant.
    pub fn blocks(&self, kind: BlockKind) -> Option<Vec<(BlockPos, BlockState)>> {
        let there = self.chunks.block(self.position);
        if let Some(fuller) = with_one_more(there).filter(|_| there.to_kind() == kind) {
            return Some(vec![(self.position, fuller)]);
        }
        let state = self.oriented(kind).filter(|&state| has_ground(self.chunks, self.position, state))?;
        let state = shapes::fitted(self.chunks, self.position, state);
        let mut blocks = vec![(self.position, state)];
        if let Some(direction) = other_half(state) {
            self.beside(direction).is_replaceable().then_some(())?;
            let half = state.set(PropName::Half, PropValue::Upper).set(PropName::Part, PropValue::Head);
            blocks.push((self.position.get_in_direction(direction), half));
        }
        Some(
            blocks
                .into_iter()
                .map(|(position, state)| (position, soaked(state, self.chunks.block(position))))
                .collect(),
        )
    }

    fn has_room_for(&self, kind: BlockKind) -> bool {
        let there = self.chunks.block(self.position);
        if there.to_kind() != kind {
            return there.is_replaceable() && item_count(there) == 1;
        }
        with_one_more(there).is_some()
            && match there.get(PropName::Type) {
                Some(half) => {
                    !self.is_clicked_block
                        || self.half() == half && !self.face.is_horizontal()
                        || self.half() != half && self.face.is_horizontal()
                }
                None if kind == BlockKind::Snow => !self.is_clicked_block || self.face == Direction::Up,
                None => !self.is_sneaking,
            }
    }

    /// The half of the cell that a slab or stair takes.
    fn half(&self) -> PropValue {
        let is_top = self.face == Direction::Down || (self.face.is_horizontal() && self.cursor.y > 0.5);
        if is_top { PropValue::Top } else { PropValue::Bottom }
    }

    /// The side that the player looks toward.
    fn heading(&self) -> Direction {
        Direction::from_yaw(self.player.yaw)
    }

    /// All six directions, from the one that the player looks along most.
    fn looking_order(&self) -> [Direction; 6] {
        let along =
            |direction: &Direction| self.player.direction().dot(direction.offset().map(f64::from).into());
        let mut order = Direction::ALL;
        order.sort_by(|a, b| along(b).total_cmp(&along(a)));
        order
    }

    fn beside(&self, direction: Direction) -> BlockState {
        self.chunks.block(self.position.get_in_direction(direction))
    }
}

/// A block as it is when it takes the place of another, which may be water.
pub fn soaked(state: BlockState, replaced: BlockState) -> BlockState {
    let is_double_slab = state.get(PropName::Type) == Some(PropValue::Double);
    let state = state.with_flag(PropName::Waterlogged, replaced.has_water_source() && !is_double_slab);
    let is_doused =
        state.has_water_source() && (state.is_in(BlockTag::Campfires) || state.is_in(BlockTag::Candles));
    if is_doused { state.with_flag(PropName::Lit, false) } else { state }
}
