//! Where the spheres of one square of the world are.

use std::cmp::Reverse;

use skyholm_world::generation::noise::Dice;
use skyholm_world::generation::providers::between;

use crate::catalogue::Catalogue;
use crate::prelude::*;
use crate::settings::HEIGHT;
use crate::template::Template;

/// The spheres that no group draws, each with its dimension and centre.
pub const FIXED: [(&str, DimensionKind, BlockPos); 3] = [
    ("starry_skies:spawn/overworld", DimensionKind::Overworld, BlockPos::new(16, 70, 16)),
    ("starry_skies:spawn/nether", DimensionKind::Nether, BlockPos::new(16, 70, 16)),
    ("starry_skies:spawn/end", DimensionKind::End, BlockPos::new(0, 30, 0)),
];

/// Even the smallest sphere has this much room to each side, for a portal or a fountain.
const MIN_REACH: i32 = 4;
/// The side of the squares by which a system finds its spheres, in blocks.
const PLOT_SIZE: i32 = 64;

/// One sphere of a world.
#[derive(Clone)]
pub struct Sphere {
    /// The file that it is made from.
    pub template: Arc<Template>,
    /// Its middle block.
    pub centre: BlockPos,
    /// In blocks.
    pub radius: f32,
    /// All else about it follows from this.
    seed: i64,
}

/// A square of the world with its spheres.
pub struct System {
    /// The fixed one first, if that reaches into the square.
    pub spheres: Vec<Sphere>,
    corner: [i32; 2],
    plots_across: i32,
    /// Row by row, the places in `spheres` of those that reach into each plot.
    plots: Vec<Vec<u32>>,
}

impl Sphere {
    /// The sphere that a dimension has at its origin, if a pack defines it.
    pub(crate) fn fixed(catalogue: &Catalogue, kind: DimensionKind, world_seed: i64) -> Option<Self> {
        let (id, _, centre) = FIXED[kind as usize];
        let (template, mut random) =
            (catalogue.spheres.get(id)?, JavaRandom::new(Dice::new(world_seed, id).seed()));
        let radius = template.radius.fraction(&mut random);
        Some(Self { template: template.clone(), centre, radius, seed: random.long() })
    }

    /// The kinds of block in it but for air, the commonest first. This builds it, which may take a moment.
    pub fn blocks(&self) -> Vec<BlockKind> {
        let mut counts = self.build().counts();
        counts.sort_by_key(|own| Reverse(own.1));
        counts.into_iter().map(|own| own.0).collect()
    }

    pub(crate) fn build(&self) -> Model {
        let mut model = Model::new(self.centre, self.radius, self.area(), JavaRandom::new(self.seed));
        self.template.draw(&mut model);
        model
    }

    /// All that it and its decorators may fill.
    pub(crate) fn area(&self) -> Area {
        let (size, reach) = (self.radius as i32, reach_of(self.radius));
        let [below, above] = self.template.room(self.centre, size);
        Area {
            min: self.centre - BlockPos::new(reach, size + below, reach),
            max: self.centre + BlockPos::new(reach, size + above, reach),
        }
    }

    fn is_within(&self, gap: i32, centre: BlockPos, radius: f32) -> bool {
        // No two share a centre, by which they are told apart.
        let least = i64::from(self.radius.round() as i32 + radius.round() as i32 + gap).max(1);
        let BlockPos { x, y, z } = self.centre - centre;
        [x, y, z].map(|part| i64::from(part).pow(2)).iter().sum::<i64>() < least * least
    }
}

impl System {
    /// `index` counts systems, not chunks.
    pub(crate) fn new(catalogue: &Catalogue, kind: DimensionKind, seed: i64, index: ChunkPos) -> Self {
        let settings = &catalogue.options.dimensions[kind as usize];
        let (side, gap) = (settings.system_size * 16, settings.min_distance);
        let (corner, plots_across) = ([index.x * side, index.z * side], (side + PLOT_SIZE - 1) / PLOT_SIZE);
        let plots = vec![Vec::new(); plots_across.pow(2) as usize];
        let mut system = Self { spheres: Vec::new(), corner, plots_across, plots };

        let square = Area {
            min: BlockPos::new(corner[0], 0, corner[1]),
            max: BlockPos::new(corner[0] + side - 1, HEIGHT, corner[1] + side - 1),
        };
        let fixed = Sphere::fixed(catalogue, kind, seed);
        fixed
            .iter()
            .filter(|own| own.area().overlap(square).is_some())
            .for_each(|own| system.add(own.clone()));

        let mut random = JavaRandom::new(seed);
        let [x, z] =
            [index.x, index.z].map(|own| i64::from(own * settings.system_size).wrapping_mul(random.long()));
        random = JavaRandom::new(x ^ z ^ seed);
        for _ in 0..settings.density {
            let Some(template) = catalogue.draw(kind, &mut random) else { break };
            let radius = template.radius.fraction(&mut random);
            let (size, reach) = (radius.round() as i32, reach_of(radius));
            let [x, z] = corner.map(|start| start + between(&mut random, reach, side - 1 - reach));
            let y = between(&mut random, settings.floor_height + size, HEIGHT - 1 - size);
            let (centre, seed) = (BlockPos::new(x, y, z), random.long());
            let near =
                system.places_near(Area::around(centre, size + gap)).map(|place| &system.spheres[place]);
            if !fixed.iter().chain(near).any(|other| other.is_within(gap, centre, radius)) {
                system.add(Sphere { template: template.clone(), centre, radius, seed });
            }
        }
        system
    }

    /// Those that may have blocks in one of its chunks, in order.
    pub(crate) fn in_chunk(&self, chunk: ChunkPos) -> impl Iterator<Item = &Sphere> {
        let middle = BlockPos::new(chunk.x * 16 + 8, 0, chunk.z * 16 + 8);
        let near = self.places_near(Area::around(middle, 0)).map(|place| &self.spheres[place]);
        near.filter(move |own| {
            let (reach, BlockPos { x, z, .. }) = (reach_of(own.radius), own.centre - middle);
            [x, z].iter().all(|part| (-8 - reach..8 + reach).contains(part))
        })
    }

    /// Those whose plots lie within so many blocks of a column. One may come several times.
    pub(crate) fn near(&self, column: BlockPos, range: i32) -> impl Iterator<Item = &Sphere> {
        self.places_near(Area::around(column, range)).map(|place| &self.spheres[place])
    }

    fn add(&mut self, sphere: Sphere) {
        for plot in self.plots_under(Area::around(sphere.centre, reach_of(sphere.radius))) {
            self.plots[plot].push(self.spheres.len() as u32);
        }
        self.spheres.push(sphere);
    }

    /// One that is in several of the area's plots comes several times.
    fn places_near(&self, area: Area) -> impl Iterator<Item = usize> {
        self.plots_under(area).flat_map(|plot| &self.plots[plot]).map(|&place| place as usize)
    }

    fn plots_under(&self, Area { min, max }: Area) -> impl Iterator<Item = usize> + use<> {
        let across = self.plots_across;
        let plot = |along: i32, axis: usize| ((along - self.corner[axis]) / PLOT_SIZE).clamp(0, across - 1);
        let (columns, rows) = (plot(min.x, 0)..=plot(max.x, 0), plot(min.z, 1)..=plot(max.z, 1));
        rows.flat_map(move |z| columns.clone().map(move |x| (z * across + x) as usize))
    }
}

fn reach_of(radius: f32) -> i32 {
    (radius.round() as i32).max(MIN_REACH)
}
