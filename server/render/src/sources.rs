//! Where a picture's blocks come from.

use std::sync::Arc;

use skyholm_data::registry::DimensionKind;
use skyholm_data::tags::Tags;
use skyholm_data::{BlockPos, BlockState, Direction, WORLD_LIMIT};
use skyholm_formats::template::Template;
use skyholm_world::generation::Realm;
use skyholm_world::{Area, Chunk};

use crate::tile::Filler;

/// The height of the Nether's roof, and the first that is cut away with it: above this there is little but rock.
const ROOF_Y: i32 = 127;
const UNDER_ROOF_Y: i32 = 64;

/// Blocks that can be read a chunk at a time, on any thread.
pub trait Source: Sync {
    /// The box that holds them all.
    fn bounds(&self) -> Area;
    /// Puts in those of the filler's area.
    fn fill(&self, filler: &mut Filler);
}

/// Gives a block the shape that it takes among the blocks on each side.
pub type Fit = fn(BlockState, &dyn Fn(Direction) -> BlockState) -> BlockState;

/// A template, with its lowest corner at the origin.
pub struct Building {
    /// It is shown with its first palette.
    pub template: Template,
    /// For a file that does not say how its fences and stairs join.
    pub fit: Fit,
}

/// Land that is made as it is needed, and then forgotten.
pub struct Generated {
    /// What makes it.
    pub realm: Realm,
    /// The tags that its features follow.
    pub tags: Arc<Tags>,
    /// Whether a roof of bedrock is taken off.
    pub lifts_roof: bool,
}

impl Source for Building {
    fn bounds(&self) -> Area {
        Area::between(BlockPos::new(0, 0, 0), self.template.size().map(|length| (length - 1).max(0)).into())
    }

    fn fill(&self, filler: &mut Filler) {
        let (Self { template, fit }, Area { min, max }) = (self, filler.area());
        let palette = template.palette(0);
        for (position, entry, _) in template.blocks_between(min, max) {
            let beside = |side| {
                let at = position.get_in_direction(side);
                template.blocks_between(at, at).next().map_or(BlockState::AIR, |own| palette[own.1].state)
            };
            let (state, original) = (palette[entry].state, palette[entry].original.as_deref());
            let needs_shape = template.lacks_shapes() && !state.to_kind().props().is_empty();
            filler.put(position, if needs_shape { fit(state, &beside) } else { state }, original);
        }
    }
}

impl Source for Generated {
    fn bounds(&self) -> Area {
        bounds_of(self.realm.land().kind)
    }

    fn fill(&self, filler: &mut Filler) {
        self.tags.clone().install();
        let chunk = self.realm.make(filler.area().min.to_chunk_pos()).chunk;
        filler.put_chunk(&chunk, ceiling_of(&chunk, self.lifts_roof));
    }
}

pub(crate) fn bounds_of(kind: DimensionKind) -> Area {
    let top = kind.min_y() + kind.height() - 1;
    let (min, max) = (-WORLD_LIMIT, WORLD_LIMIT - 1);
    Area::between(BlockPos::new(min, kind.min_y(), min), BlockPos::new(max, top, max))
}

/// The first height that is left out of a chunk.
pub(crate) fn ceiling_of(chunk: &Chunk, lifts_roof: bool) -> i32 {
    let roof = Area::between(BlockPos::new(0, ROOF_Y, 0), BlockPos::new(15, ROOF_Y, 15));
    // A hole that a player has made does not count.
    let has_roof = || roof.positions().filter(|&at| chunk.block(at) == BlockState::BEDROCK).count() > 192;
    if lifts_roof && has_roof() { UNDER_ROOF_Y } else { i32::MAX }
}
