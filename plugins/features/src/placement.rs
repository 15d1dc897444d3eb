//! Placed features: the modifiers that turn one position into those at which a feature is built.

use skyholm_world::generation::providers::HeightProvider;

use crate::decorator::Biomes;
use crate::noises::Field;
use crate::prelude::*;
use crate::types::Configured;

const TYPES: [&str; 18] = [
    "biome",
    "in_square",
    "count",
    "rarity_filter",
    "height_range",
    "heightmap",
    "random_offset",
    "block_predicate_filter",
    "surface_water_depth_filter",
    "surface_relative_threshold_filter",
    "count_on_every_layer",
    "environment_scan",
    "noise_based_count",
    "noise_threshold_count",
    "carving_mask",
    "lithostitched:condition",
    "lithostitched:offset",
    "lithostitched:noise_slope",
];
pub const MAX_MODIFIERS: usize = 32;
/// Newer games allow this, where 1.20.1 stops at 256.
const MAX_COUNT: i32 = 4096;
const MAX_OFFSET: i32 = 16;
const MAX_RISE: i32 = 4064;

pub struct Placed {
    pub feature: Arc<Configured>,
    pub modifiers: Vec<Modifier>,
    /// How many blocks sideways from where it starts it may build, not counting the move within its chunk.
    pub reach: i32,
}

pub enum Modifier {
    Biome,
    InSquare,
    Count(IntProvider),
    Rarity(i32),
    Height(HeightProvider),
    Top(Surface),
    Offset([IntProvider; 3]),
    Filter(Predicate),
    WaterDepth(i32),
    EveryLayer(IntProvider),
    Scan {
        side: Direction,
        step_count: i32,
        target: Predicate,
        allowed: Predicate,
    },
    /// The count is the noise times `slope`, rounded up, plus `offset`.
    NoiseSlope {
        noise: Field,
        y_scale: f32,
        bias: f32,
        slope: f32,
        offset: i32,
    },
    NoiseThreshold {
        noise: Field,
        level: f32,
        counts: [i32; 2],
    },
    Caves {
        are_flooded: bool,
    },
}

/// A heightmap, of the land as it is or as it was before anything was put on it.
#[derive(Clone, Copy)]
pub struct Surface {
    pub map: Heightmap,
    pub is_bare: bool,
}

impl Placed {
    /// Its reach within another feature, where it does not start at a chunk's corner.
    pub fn inner_reach(&self) -> i32 {
        let moves = |own: &&Modifier| {
            matches!(own, Modifier::InSquare | Modifier::EveryLayer(_) | Modifier::Caves { .. })
        };
        self.reach + 15 * self.modifiers.iter().filter(moves).count() as i32
    }

    /// Whether it is built only where a biome of the chunk in which it starts lists it.
    pub fn tests_own_biome(&self) -> bool {
        self.modifiers.iter().take_while(|own| own.reach() == 0).any(|own| matches!(own, Modifier::Biome))
    }

    /// Within another feature. No biome lists it there, so its `biome` modifiers let everything pass.
    pub fn place(&self, site: &mut Site, origin: BlockPos) -> bool {
        self.place_in(site, origin, None)
    }

    /// Says whether it was built anywhere.
    pub fn place_in(&self, site: &mut Site, origin: BlockPos, biomes: Option<Biomes>) -> bool {
        self.follow(&self.modifiers, site, origin, biomes)
    }

    fn follow(
        &self,
        mut modifiers: &[Modifier],
        site: &mut Site,
        mut at: BlockPos,
        biomes: Option<Biomes>,
    ) -> bool {
        while let Some((first, rest)) = modifiers.split_first() {
            if first.gives_many() {
                return self.branch(first, rest, site, at, biomes);
            }
            let Some(moved) = first.moved(site, at, biomes).filter(|_| site.spend(1)) else { return false };
            (at, modifiers) = (moved, rest);
        }
        self.feature.place(site, at)
    }

    /// Follows the `rest` from each position that the `first` gives.
    #[inline(never)]
    fn branch(
        &self,
        first: &Modifier,
        rest: &[Modifier],
        site: &mut Site,
        at: BlockPos,
        biomes: Option<Biomes>,
    ) -> bool {
        let next = |site: &mut Site, at| site.spend(1) && self.follow(rest, site, at, biomes);
        let count = match first {
            Modifier::Count(count) => site.draw(count),
            Modifier::NoiseSlope { noise, y_scale, bias, slope, offset } => {
                let value = noise.in_space(at.x, f64::from(at.y as f32 * y_scale), at.z);
                (((value + bias) * slope).ceil() as i32).saturating_add(*offset)
            }
            Modifier::NoiseThreshold { noise, level, counts } => {
                counts[usize::from(noise.in_space(at.x, 0.0, at.z) >= *level)]
            }
            Modifier::EveryLayer(count) => return on_every_layer(count, site, at, &next),
            Modifier::Caves { are_flooded } => return in_caves(*are_flooded, site, at, &next),
            _ => 1,
        };
        site.repeat(count, |site| next(site, at))
    }
}

impl Modifier {
    pub fn read(node: Node) -> Option<Self> {
        let kind = node.require("type");
        let number = |key| node.require(key).float(-1e6..=1e6);
        Some(match short_id(kind.text()?) {
            "biome" => Self::Biome,
            "in_square" => Self::InSquare,
            "count" => Self::Count(node.ints_in("count", 0..=MAX_COUNT)?),
            "rarity_filter" => Self::Rarity(node.require("chance").int(1..=i32::MAX)?),
            "height_range" => Self::Height(HeightProvider::read(node.require("height"))?),
            "heightmap" => Self::Top(Surface::read(node.require("heightmap"))?),
            "random_offset" => {
                let [across, up] =
                    ["xz_spread", "y_spread"].map(|key| node.ints_in(key, -MAX_OFFSET..=MAX_OFFSET));
                Self::Offset([across.clone()?, up?, across?])
            }
            "lithostitched:offset" => Self::Offset(
                [("x_offset", MAX_OFFSET), ("y_offset", MAX_RISE), ("z_offset", MAX_OFFSET)].map(
                    |(key, most)| {
                        IntProvider::read(node.get(key).lenient(), -most..=most)
                            .unwrap_or(IntProvider::Constant(0))
                    },
                ),
            ),
            "block_predicate_filter" => Self::Filter(Predicate::read(node.require("predicate"))?),
            "lithostitched:condition" => {
                let all = node
                    .require("condition")
                    .one_or_many()
                    .map(Predicate::read)
                    .collect::<Option<Vec<_>>>()?;
                let count = all.len();
                Self::Filter(Predicate::Some(all, [count; 2]))
            }
            "surface_water_depth_filter" => {
                Self::WaterDepth(node.require("max_water_depth").int(i32::MIN..=i32::MAX)?)
            }
            "surface_relative_threshold_filter" => Self::Filter(Predicate::Height {
                is_of_place: true,
                surface: Some(Surface::read(node.require("heightmap"))?),
                range: node.span(i32::MIN..=i32::MAX)?,
            }),
            "count_on_every_layer" => Self::EveryLayer(node.ints_in("count", 0..=MAX_COUNT)?),
            "environment_scan" => Self::Scan {
                side: node
                    .require("direction_of_search")
                    .choice(&[("up", Direction::Up), ("down", Direction::Down)])?,
                step_count: node.require("max_steps").int(1..=32)?,
                target: Predicate::read(node.require("target_condition"))?,
                allowed: match node.get("allowed_search_condition") {
                    own if own.exists() => Predicate::read(own)?,
                    _ => Predicate::TRUE,
                },
            },
            "noise_based_count" => Self::NoiseSlope {
                noise: Field::new("count", node.require("noise_factor").float(1e-3..=1e6)?.into()),
                y_scale: 0.0,
                bias: node.get("noise_offset").float(-1e6..=1e6).unwrap_or(0.0),
                slope: number("noise_to_count_ratio")?,
                offset: 0,
            },
            "lithostitched:noise_slope" => {
                let scale = node.require("xz_scale").float(0.0..=1e3)?.max(1e-6);
                Self::NoiseSlope {
                    noise: Field::read(node.require("noise"), 0, scale)?,
                    y_scale: number("y_scale")? / scale,
                    bias: 0.0,
                    slope: number("slope")?,
                    offset: node.get("offset").int(-MAX_COUNT..=MAX_COUNT).unwrap_or(0),
                }
            }
            "noise_threshold_count" => {
                let [below, above] =
                    ["below_noise", "above_noise"].map(|key| node.require(key).int(0..=MAX_COUNT));
                let (noise, level) = (Field::new("count", 200.0), number("noise_level")?);
                Self::NoiseThreshold { noise, level, counts: [below?, above?] }
            }
            "carving_mask" => {
                Self::Caves { are_flooded: node.require("step").choice(&[("air", false), ("liquid", true)])? }
            }
            _ => return kind.unknown_type("placement modifier", &TYPES),
        })
    }

    /// How far it may move a position sideways.
    pub fn reach(&self) -> i32 {
        match self {
            Self::Offset([x, _, z]) => {
                [x, z].into_iter().flat_map(IntProvider::bounds).map(i32::abs).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    fn gives_many(&self) -> bool {
        use Modifier::*;
        matches!(self, Count(_) | NoiseSlope { .. } | NoiseThreshold { .. } | EveryLayer(_) | Caves { .. })
    }

    /// What one that gives at most one position makes of this one.
    #[inline]
    fn moved(&self, site: &mut Site, at: BlockPos, biomes: Option<Biomes>) -> Option<BlockPos> {
        let kind = site.canvas.land().kind;
        match self {
            Self::Biome => biomes.is_none_or(|biomes| biomes.contains(site.canvas.biome(at))).then_some(at),
            Self::InSquare => Some(in_square(site, at)),
            Self::Rarity(odds) => site.one_in(*odds).then_some(at),
            Self::Height(height) => Some(BlockPos { y: height.draw(&mut site.random, kind), ..at }),
            Self::Top(surface) => Some(surface.top(site, at)).filter(|top| top.y > kind.min_y()),
            Self::Offset(offsets) => Some(at + offsets.each_ref().map(|own| site.draw(own)).into()),
            Self::Filter(test) => test.holds(site, at).then_some(at),
            Self::WaterDepth(most) => {
                let depth = site.top(Heightmap::WorldSurface, at).y - site.top(Heightmap::OceanFloor, at).y;
                (depth <= *most).then_some(at)
            }
            Self::Scan { side, step_count, target, allowed } => {
                allowed.holds(site, at).then_some(())?;
                // The block that ends the search may still be the target.
                for at in (0..=*step_count).map(|step| at.along(*side, step)) {
                    site.is_inside_world(at).then_some(())?;
                    if target.holds(site, at) {
                        return Some(at);
                    }
                    allowed.holds(site, at).then_some(())?;
                }
                None
            }
            _ => Some(at),
        }
    }
}

impl Surface {
    pub fn read(node: Node) -> Option<Self> {
        let live = Heightmap::ALL.map(|map| (map.key(), Self { map, is_bare: false }));
        let bare = [("WORLD_SURFACE_WG", Heightmap::WorldSurface), ("OCEAN_FLOOR_WG", Heightmap::OceanFloor)];
        node.choice(&[&live[..], &bare.map(|(key, map)| (key, Self { map, is_bare: true }))].concat())
    }

    pub fn top(self, site: &Site, column: BlockPos) -> BlockPos {
        if self.is_bare { site.bare_top(self.map, column) } else { site.top(self.map, column) }
    }
}

type Next<'a> = &'a dyn Fn(&mut Site, BlockPos) -> bool;

fn in_square(site: &mut Site, corner: BlockPos) -> BlockPos {
    corner + BlockPos::new(site.between(0, 15), 0, site.between(0, 15))
}

/// The floors are all found first, so that what is built does not make more.
fn on_every_layer(count: &IntProvider, site: &mut Site, corner: BlockPos, next: Next) -> bool {
    let (bottom, mut floors) = (site.canvas.land().kind.min_y(), Vec::new());
    let is_empty = |state: BlockState| state.is_air() || state.is_liquid();
    for layer in 0.. {
        let count = site.draw(count);
        let has_layer = site.repeat(count, |site| {
            let column = in_square(site, corner);
            let (top, mut was_empty) = (site.top(Heightmap::MotionBlocking, column), true);
            let mut grounds = (bottom..top.y).rev().map(|y| BlockPos { y, ..top }).filter(|&at| {
                let state = site.block(at);
                std::mem::replace(&mut was_empty, is_empty(state))
                    && !was_empty
                    && state != BlockState::BEDROCK
            });
            grounds.nth(layer).map(|ground| floors.push(ground.up())).is_some()
        });
        if !has_layer {
            break;
        }
    }
    floors.into_iter().fold(false, |is_built, floor| next(site, floor) | is_built)
}

/// Every cell of air, or of water, that lies under the ground of a chunk.
fn in_caves(are_flooded: bool, site: &mut Site, within: BlockPos, next: Next) -> bool {
    let corner = BlockPos::new(within.x & !15, site.canvas.land().kind.min_y(), within.z & !15);
    let columns = Area::between(corner, corner + BlockPos::new(15, 0, 15)).positions();
    let cells =
        columns.flat_map(|foot| Area::between(foot, site.bare_top(Heightmap::OceanFloor, foot)).positions());
    let is_hollow = |&at: &BlockPos| {
        (if are_flooded { site.is_water(at) } else { site.is_air(at) })
            && at.y < site.bare_top(Heightmap::OceanFloor, at).y
    };
    let hollow: Vec<_> = cells.filter(is_hollow).collect();
    hollow.into_iter().fold(false, |is_built, at| next(site, at) | is_built)
}
