//! What a picture shows and how large it is. Both are settled, and limited, before any block is read.

use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, ChunkPos};
use skyholm_world::Area;

use crate::{Choice, RenderError, Source};

/// The widest area reaches this far from its middle, in blocks.
pub const MAX_RADIUS: i32 = 4096;
/// The most pixels for a block's edge.
pub const MAX_SCALE: u32 = 64;
/// They take 256 MiB.
pub const MAX_PIXELS: u64 = 1 << 26;
/// The largest area, on x, y and z.
pub const MAX_SIZE: [i32; 3] = [2 * MAX_RADIUS, 4096, 2 * MAX_RADIUS];
/// A scale that is left to us is the largest, up to the second of these, that keeps the width within the first.
const USUAL_WIDTH: u64 = 2048;
const USUAL_MAX_SCALE: u32 = 24;

/// Where the eye is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// Straight above, with north at the top.
    Top,
    /// Above the south-east corner.
    Isometric,
}

/// What is asked for.
pub struct Request {
    /// The blocks to show. It may reach beyond the source.
    pub area: Area,
    /// Where the eye is.
    pub view: View,
    /// Quarter turns of the area, clockwise as seen from above.
    pub quarter_count: u8,
    /// How many pixels a block's edge spans from left to right.
    pub scale: Option<u32>,
    /// The only blocks to show.
    pub choice: Option<Choice>,
}

/// A request that is within the limits.
pub struct Plan {
    pub(crate) area: Area,
    pub(crate) choice: Option<Choice>,
    pub(crate) turn: Turn,
    /// The area once it is turned. All that follows the reading of tiles is in these coordinates.
    pub(crate) frame: Area,
    pub(crate) camera: Camera,
}

/// How blocks map to pixels.
#[derive(Clone, Copy)]
pub(crate) struct Camera {
    pub view: View,
    pub scale: u32,
}

impl Plan {
    /// Cuts the area to what the source has, and chooses the scale.
    pub fn new(request: Request, source: &dyn Source) -> Result<Self, RenderError> {
        let Request { area, view, quarter_count, scale, choice } = request;
        let bounds = source.bounds();
        let area = area.overlap(bounds).ok_or(RenderError::Outside(bounds.min.into(), bounds.max.into()))?;
        if size_of(area).into_iter().zip(MAX_SIZE).any(|(length, limit)| length > limit) {
            return Err(RenderError::TooManyBlocks(size_of(area)));
        }
        let turn = Turn { quarter_count: quarter_count % 4, ..Turn::default() };
        let frame = Area::between(turned(turn, area.min), turned(turn, area.max));
        let is_handy = |&scale: &u32| {
            let [width, height] = Camera { view, scale }.extent(size_of(frame));
            width <= USUAL_WIDTH && width * height <= MAX_PIXELS
        };
        let scale = scale.or_else(|| (1..=USUAL_MAX_SCALE).rev().find(is_handy)).unwrap_or(1);
        let camera = Camera { view, scale: scale.clamp(1, MAX_SCALE) };
        let [width, height] = camera.extent(size_of(frame));
        if width * height > MAX_PIXELS {
            return Err(RenderError::TooManyPixels { width, height });
        }
        Ok(Self { area, choice, turn, frame, camera })
    }

    /// How many tiles [`Self::draw`] reports.
    pub fn tile_count(&self) -> u64 {
        let [first, last] = self.corner_tiles();
        (last.x - first.x + 1) as u64 * (last.z - first.z + 1) as u64
    }

    pub(crate) fn corner_tiles(&self) -> [ChunkPos; 2] {
        [self.frame.min, self.frame.max].map(BlockPos::to_chunk_pos)
    }

    /// The chunk that becomes a tile.
    pub(crate) fn chunk_of(&self, tile: ChunkPos) -> ChunkPos {
        let back = Turn { quarter_count: (4 - self.turn.quarter_count) % 4, ..self.turn };
        turned(back, BlockPos::new(tile.x * 16, 0, tile.z * 16)).to_chunk_pos()
    }

    /// The picture's width and height.
    pub(crate) fn extent(&self) -> [usize; 2] {
        self.camera.extent(size_of(self.frame)).map(|length| length as usize)
    }

    /// The top left pixel of a block's sprite, and whether the block starts half a pixel below that.
    pub(crate) fn pixel_of(&self, position: BlockPos) -> ([u32; 2], bool) {
        let Area { min, max } = self.frame;
        let (x, z, scale) = ((position.x - min.x) as u32, (position.z - min.z) as u32, self.camera.scale);
        match self.camera.view {
            View::Top => ([x * scale, z * scale], false),
            View::Isometric => {
                let (across, half_pixels) = (x + (max.z - position.z) as u32, (x + z) * scale);
                let drop = (max.y - position.y) as u32 * self.camera.rise();
                ([across * scale, half_pixels / 2 + drop], half_pixels % 2 == 1)
            }
        }
    }
}

impl Camera {
    /// The pixels of an upright edge. With the others sloping by one in two, this keeps a sphere round.
    pub fn rise(self) -> u32 {
        (self.scale as f32 * 1.5f32.sqrt()).round() as u32
    }

    /// The width and height that a box of blocks takes.
    pub fn extent(self, size: [i32; 3]) -> [u64; 2] {
        let ([x, y, z], scale) = (size.map(|length| length as u64), u64::from(self.scale));
        match self.view {
            View::Top => [x * scale, z * scale],
            View::Isometric => [(x + z) * scale, (x + z) * scale / 2 + y * u64::from(self.rise()) + 1],
        }
    }
}

/// Turns a block about the corner of the origin, and not its middle, so that chunks stay whole.
#[inline]
pub(crate) fn turned(turn: Turn, position: BlockPos) -> BlockPos {
    let BlockPos { x, y, z } = position;
    let (x, z) = [(x, z), (-1 - z, x), (-1 - x, -1 - z), (z, -1 - x)][usize::from(turn.quarter_count)];
    BlockPos { x, y, z }
}

fn size_of(Area { min, max }: Area) -> [i32; 3] {
    [max.x - min.x + 1, max.y - min.y + 1, max.z - min.z + 1]
}
