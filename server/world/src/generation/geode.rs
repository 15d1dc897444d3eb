//! The shape of a geode: shells around a few points, with a crack in one side.
//!
//! Each point pulls on a cell by one over its distance. A cell is in a layer if the sum reaches one over the root
//! of the layer's size.

use skyholm_data::{
    BlockKind, BlockPos, BlockPosExt, BlockState, BlockStateExt, Direction, DirectionExt, PropName,
};

use super::providers::{IntProvider, between};
use crate::Area;
use crate::java_random::JavaRandom;

/// The furthest that one may reach from its origin.
pub const MAX_OFFSET: i32 = 32;
/// That of the noise which roughens it.
pub const NOISE_WAVELENGTH: f64 = 16.0;
/// The share of budding blocks that get a bud.
pub const BUD_CHANCE: f32 = 0.35;
/// The noise is cut off here, so that cells which are far out need none.
const MAX_NOISE: f32 = 0.5;
/// The heights of the points that a crack forms around.
const CRACK_HEIGHTS: [i32; 3] = [1, 5, 7];

/// The figures of a kind of geode. Every place here is measured from its origin.
pub struct Figures {
    /// Of its four layers, from the inside out.
    pub sizes: [f32; 4],
    /// How many points it forms around.
    pub point_count: IntProvider,
    /// Each coordinate of a point.
    pub wall_distance: IntProvider,
    /// What is added to the square of a distance from a point.
    pub point_offset: IntProvider,
    /// What it may change.
    pub bounds: Area,
    /// How rough it is.
    pub noise_multiplier: f32,
    /// The share of geodes that have a crack.
    pub crack_chance: f32,
    /// The least size of that.
    pub crack_size: f32,
    /// The same as `point_offset`, for the crack.
    pub crack_offset: i32,
}

/// Points, each with what is added to the square of a distance from it.
pub struct Points(Vec<(BlockPos, i32)>);

/// One geode.
pub struct Form {
    /// No cell of it lies beyond this.
    area: Area,
    points: Points,
    pulls: [f32; 4],
    least_pull: f32,
    noise_multiplier: f32,
    crack: Option<(Points, f32)>,
}

/// What a cell of a geode is.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// In one of the layers, of which 0 is the filling.
    Layer(usize),
    /// In the crack through the shells.
    Crack,
}

impl Figures {
    /// Those of the game's amethyst geode.
    pub fn amethyst() -> Self {
        Self {
            sizes: [1.7, 2.2, 3.2, 4.2],
            point_count: IntProvider::Uniform(3, 4),
            wall_distance: IntProvider::Uniform(4, 6),
            point_offset: IntProvider::Uniform(1, 2),
            bounds: Area::around(BlockPos::default(), 16),
            noise_multiplier: 0.05,
            crack_chance: 0.95,
            crack_size: 2.0,
            crack_offset: 2,
        }
    }

    /// Draws the points of one geode.
    pub fn points(&self, random: &mut JavaRandom) -> Points {
        let count = self.point_count.draw(random);
        let point =
            |_| ([0; 3].map(|_| self.wall_distance.draw(random)).into(), self.point_offset.draw(random));
        Points((0..count).map(point).collect())
    }

    /// Draws the rest of it. `None` if none of it is within the bounds.
    pub fn form(&self, points: Points, random: &mut JavaRandom) -> Option<Form> {
        let count = points.0.len() as i32;
        let padding = count as f32 / self.wall_distance.bounds()[1] as f32;
        let pulls =
            [0, 1, 2, 3].map(|index| pull_of(self.sizes[index] + if index > 0 { padding } else { 0.0 }));
        let crack_pull =
            pull_of(self.crack_size + random.fraction() / 2.0 + if count > 3 { padding } else { 0.0 });
        // An upright row at one of the four corners around the points.
        let crack = (random.fraction() < self.crack_chance).then(|| {
            let [x, z] = [0; 2].map(|_| between(random, 0, 1) * (2 * count + 1));
            (Points(CRACK_HEIGHTS.map(|y| (BlockPos::new(x, y, z), self.crack_offset)).into()), crack_pull)
        });
        let least_pull = pulls[3] - count as f32 * self.noise_multiplier * MAX_NOISE;
        let area = points.pulled_by(least_pull)?.overlap(self.bounds)?;
        Some(Form { area, points, pulls, least_pull, noise_multiplier: self.noise_multiplier, crack })
    }
}

impl Points {
    /// Where they are.
    pub fn offsets(&self) -> impl Iterator<Item = BlockPos> {
        self.0.iter().map(|own| own.0)
    }

    fn pull_on(&self, cell: BlockPos) -> f32 {
        let pull = |&(point, extra): &(BlockPos, i32)| {
            let BlockPos { x, y, z } = cell - point;
            pull_of((x * x + y * y + z * z + extra) as f32)
        };
        self.0.iter().map(pull).sum()
    }

    /// No cell with the same y and z is pulled more.
    fn most_pull_on_row(&self, cell: BlockPos) -> f32 {
        let pull = |&(point, extra): &(BlockPos, i32)| {
            let BlockPos { y, z, .. } = cell - point;
            pull_of((y * y + z * z + extra) as f32)
        };
        self.0.iter().map(pull).sum()
    }

    /// A box beyond which no cell is pulled this much.
    fn pulled_by(&self, pull: f32) -> Option<Area> {
        let radius = (self.0.len() as f32 / pull.max(0.0)).min(2.0 * MAX_OFFSET as f32);
        self.offsets().map(|own| Area::around(own, radius as i32)).reduce(Area::union)
    }
}

impl Form {
    /// How many pulls it takes to go over its area.
    pub fn work(&self) -> i32 {
        self.area.volume() as i32 * self.points.0.len() as i32
    }

    /// The offsets of the cells that may be part of it. Whole rows that are too far from its points are left out.
    pub fn offsets(&self) -> impl Iterator<Item = BlockPos> {
        let Area { min, max } = self.area;
        let starts = Area { min, max: BlockPos { x: min.x, ..max } }.positions();
        let near = starts.filter(|&start| self.points.most_pull_on_row(start) >= self.least_pull);
        near.flat_map(move |start| (min.x..max.x + 1).map(move |x| BlockPos { x, ..start }))
    }

    /// What a cell is, if it is part of the geode. `noise` gives the game's kind of noise there.
    pub fn part_at(&self, offset: BlockPos, noise: &dyn Fn() -> f32) -> Option<Part> {
        let pull = Some(self.points.pull_on(offset)).filter(|&pull| pull >= self.least_pull)?;
        let noise = noise().clamp(-MAX_NOISE, MAX_NOISE) * self.noise_multiplier;
        let pull = Some(pull + self.points.0.len() as f32 * noise).filter(|&pull| pull >= self.pulls[3])?;
        let layer = self.pulls.iter().position(|&own| pull >= own)?;
        let is_open =
            |(crack, least): &(Points, f32)| crack.pull_on(offset) + crack.0.len() as f32 * noise >= *least;
        Some(if layer > 0 && self.crack.as_ref().is_some_and(is_open) {
            Part::Crack
        } else {
            Part::Layer(layer)
        })
    }
}

/// Where a bud grows on a block, which is on its first face in air or water, and the bud's state there.
pub fn bud_on(
    bed: BlockPos,
    bud: BlockState,
    block: impl Fn(BlockPos) -> BlockState,
) -> Option<(BlockPos, BlockState)> {
    let mut sides = Direction::ALL.into_iter().map(|side| (side, block(bed.step(side))));
    let (side, old) = sides.find(|(_, old)| old.is_air() || old.is(BlockKind::Water))?;
    Some((bed.step(side), bud.with_facing(side).with_flag(PropName::Waterlogged, old.has_water_source())))
}

fn pull_of(size: f32) -> f32 {
    size.sqrt().recip()
}
