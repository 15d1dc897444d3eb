//! Shaping the land around rigid pieces, one column at a time.
//!
//! Vanilla does it to the terrain's density. Here the blocks are there already, so ground is heaped up and cut away
//! along a slope, and keeps the blocks of its own surface.

use skyholm_data::BlockTag;
use skyholm_world::jigsaw::Adaptation;

use crate::prelude::*;
use crate::start::{floor_of, touches};

/// How many blocks from a piece the slope ends.
const SLOPE_WIDTH: i32 = 9;
/// Over a deeper drop a piece gets a floating base, not a hill.
const MAX_FILL: i32 = 16;
/// Under more rock than this a piece gets a vault, not a pit.
const MAX_CUT: i32 = 24;
const VAULT_HEIGHT: i32 = 5;
const MAX_BASE_DEPTH: i32 = 6;
/// How thickly a buried piece is covered at its sides. Above and below it is twice that.
const COVER: f32 = 3.0;
const SOIL_DEPTH: i32 = 3;

/// A piece, as one column sees it.
#[derive(Clone, Copy)]
struct Pull {
    adaptation: Adaptation,
    area: Area,
    ground_y: i32,
    /// Outside the box, from the column. Inside it, less than 0 by how far from the edge.
    distance: f32,
    /// How far the ground may lie from that level. It grows slowly with the distance at first, and then steeply.
    slack: i32,
}

struct Column<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    at: BlockPos,
}

/// Shapes one chunk for some structures.
pub fn adapt<'a>(canvas: &mut Canvas, chunk: ChunkPos, starts: impl Iterator<Item = &'a Start>) {
    let pieces = starts.flat_map(|start| {
        start.pieces.iter().filter(|own| own.element.is_rigid && !own.element.parts.is_empty()).map(|own| {
            Pull {
                adaptation: own.element.adaptation.unwrap_or(start.structure.adaptation),
                area: own.area(),
                ground_y: own.ground_y,
                distance: 0.0,
                slack: 0,
            }
        })
    });
    let pieces: Vec<_> = pieces
        .filter(|own| own.adaptation != Adaptation::None && touches(own.area, chunk, SLOPE_WIDTH))
        .collect();
    let mut pulls = Vec::new();
    for at in floor_of(chunk).positions().filter(|_| !pieces.is_empty()) {
        pulls.clear();
        pulls.extend(
            pieces.iter().map(|own| own.seen_from(at)).filter(|own| own.distance <= SLOPE_WIDTH as f32),
        );
        pulls.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        pulls.dedup_by(|a, b| {
            a.adaptation == Adaptation::BeardThin && (a.adaptation, a.ground_y) == (b.adaptation, b.ground_y)
        });
        compromise(&mut pulls);
        // The nearest piece has the last word.
        pulls.iter().rev().for_each(|pull| _ = Column { canvas, at }.shape(pull));
    }
}

impl Pull {
    fn seen_from(self, at: BlockPos) -> Self {
        let Area { min, max } = self.area;
        let [x, z] = [(min.x - at.x).max(at.x - max.x), (min.z - at.z).max(at.z - max.z)];
        let distance = if x.max(z) <= 0 { x.max(z) as f32 } else { (x.max(0) as f32).hypot(z.max(0) as f32) };
        let beyond = (distance - 1.0).max(0.0);
        Self { distance, slack: (beyond * 0.5 + beyond.powi(3) / 25.0) as i32, ..self }
    }

    fn is_beard(&self) -> bool {
        matches!(self.adaptation, Adaptation::BeardThin | Adaptation::BeardBox)
    }
}

/// Where neighbours' slopes cannot both hold, the nearest one's takes a level between theirs, so that there is no cliff.
fn compromise(pulls: &mut [Pull]) -> Option<()> {
    let nearest = *pulls.first().filter(|own| own.is_beard() && own.distance > 1.0)?;
    let kin =
        pulls.iter().filter(|own| own.is_beard() && (own.ground_y - nearest.ground_y).abs() <= MAX_FILL);
    let lowest = kin.clone().map(|own| own.ground_y - own.slack).max()?;
    (lowest > kin.clone().map(|own| own.ground_y + own.slack).min()?).then_some(())?;
    let weighed = kin.map(|own| (own.ground_y as f32, (own.distance - 1.0).powi(-2)));
    let (sum, total) = weighed.fold((0.0, 0.0), |all, (y, weight)| (all.0 + y * weight, all.1 + weight));
    pulls[0] = Pull { ground_y: (sum / total).round() as i32, slack: 0, ..nearest };
    Some(())
}

impl Column<'_, '_> {
    fn shape(&mut self, pull: &Pull) -> Option<()> {
        let (level, slack) = (pull.ground_y, pull.slack);
        let thickness =
            || Some(COVER.powi(2) - pull.distance.max(0.0).powi(2)).filter(|&own| own > 0.0).map(f32::sqrt);
        match pull.adaptation {
            Adaptation::None => None,
            Adaptation::Bury => {
                thickness().and_then(|own| self.heap(level - (2.0 * own) as i32, level + (2.0 * own) as i32))
            }
            Adaptation::Encapsulate => thickness()
                .and_then(|own| self.heap(pull.area.min.y - own as i32, pull.area.max.y + own as i32)),
            Adaptation::BeardThin | Adaptation::BeardBox => {
                let is_box = pull.adaptation == Adaptation::BeardBox;
                let roof = if is_box { pull.area.max.y + 2 } else { level + VAULT_HEIGHT };
                self.cut(level + slack, roof - slack, level + MAX_CUT);
                let top = level - 1 - slack;
                match self.ground_below(top)? {
                    ground if ground == top => None,
                    ground if level - ground <= MAX_FILL => self.heap(ground, top),
                    _ => self.heap(top + 1 - (2 - pull.distance.ceil() as i32).min(MAX_BASE_DEPTH), top),
                }
            }
        }
    }

    /// Takes away the ground from `bottom` up: all of it if it ends by `sky`, and otherwise as far as `roof`.
    fn cut(&mut self, bottom: i32, roof: i32, sky: i32) {
        let open = (bottom..=sky).find(|&y| !self.is_ground(y));
        if let Some(open) = open.filter(|&open| open > bottom) {
            let (above, surface, soil) = (self.block(open), self.block(open - 1), self.soil_under(open - 1));
            let cleared = if above.is(BlockKind::Water) { BlockState::WATER } else { BlockState::AIR };
            (bottom..=open).filter(|&y| y < open || !above.has_fluid()).for_each(|y| self.set(y, cleared));
            for y in (bottom - SOIL_DEPTH..bottom).rev() {
                if self.is_ground(y) && self.is_ground(y - 1) {
                    self.set(y, if y == bottom - 1 { surface } else { soil });
                }
            }
            if above.is(BlockKind::Snow) && self.is_ground(bottom - 1) {
                self.set(bottom, above);
            }
        }
        for y in bottom..=roof {
            if self.is_ground(y) {
                self.set(y, BlockState::AIR);
            }
        }
    }

    /// Fills what is open from `bottom` to `top` with the column's own ground. Over void there is none.
    fn heap(&mut self, bottom: i32, top: i32) -> Option<()> {
        let old = self.ground_below(top)?;
        let (mut surface, mut soil, cover) = (self.block(old), self.soil_under(old), self.block(old + 1));
        let is_bare_top = !self.is_ground(top + 1) && !self.block(top + 1).has_fluid();
        if cover.is(BlockKind::Water) && is_bare_top && !surface.is_in(BlockTag::Sand) {
            (surface, soil) = (BlockState::GRASS_BLOCK, BlockState::DIRT);
        }
        // Sand with nothing under it would fall at the first touch.
        let footing = if soil.is_in(BlockTag::Sand) || soil.is(BlockKind::Gravel) {
            BlockState::SANDSTONE
        } else {
            soil
        };
        for y in bottom..=top {
            if !self.is_ground(y) || y == old && y < top {
                let state = if y == top && is_bare_top { surface } else { soil };
                self.set(
                    y,
                    if y == bottom && !self.is_ground(y - 1) && footing != soil { footing } else { state },
                );
            }
        }
        if cover.is(BlockKind::Snow) && is_bare_top && bottom <= top {
            self.set(top + 1, cover);
        }
        Some(())
    }

    fn ground_below(&self, y: i32) -> Option<i32> {
        let lowest = self.canvas.land().kind.min_y();
        (lowest..=y.min(lowest + self.canvas.land().kind.height())).rfind(|&y| self.is_ground(y))
    }

    fn soil_under(&self, y: i32) -> BlockState {
        let below =
            Some(self.block(y - 1)).filter(|own| self.is_ground(y - 1) && !own.is(BlockKind::Bedrock));
        let soil = below.unwrap_or_else(|| self.block(y));
        if soil.is(BlockKind::GrassBlock) { BlockState::DIRT } else { soil }
    }

    fn is_ground(&self, y: i32) -> bool {
        let state = self.block(y);
        state.physics().solid && !state.is_in(BlockTag::Leaves) && !state.is_in(BlockTag::Logs)
    }

    fn block(&self, y: i32) -> BlockState {
        self.canvas.block(BlockPos { y, ..self.at })
    }

    /// Bedrock is neither taken nor copied.
    fn set(&mut self, y: i32, state: BlockState) {
        if !self.block(y).is(BlockKind::Bedrock) {
            let rock = if self.canvas.land().kind == DimensionKind::Nether {
                BlockState::NETHERRACK
            } else {
                BlockState::STONE
            };
            self.canvas
                .set(BlockPos { y, ..self.at }, if state.is(BlockKind::Bedrock) { rock } else { state });
        }
    }
}
