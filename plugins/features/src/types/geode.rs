//! Geodes: shells around a few points, with a crack in one side.
//!
//! Each point pulls on a cell by one over its distance. A cell is in a layer if the sum reaches one over the root
//! of the layer's size.

use std::ops::RangeInclusive;

use super::built;
use crate::noises::Field;
use crate::prelude::*;
use crate::states::list;

/// From the inside out: the keys of its blocks and its size, and the usual size.
const LAYERS: [(&str, &str, f32); 4] = [
    ("filling_provider", "filling", 1.7),
    ("inner_layer_provider", "inner_layer", 2.2),
    ("middle_layer_provider", "middle_layer", 3.2),
    ("outer_layer_provider", "outer_layer", 4.2),
];
const MAX_OFFSET: i32 = 32;
const NOISE_WAVELENGTH: f64 = 16.0;
/// The noise is cut off here, so that cells which are far out need none.
const MAX_NOISE: f32 = 0.5;
/// The heights of the points that a crack forms around.
const CRACK_HEIGHTS: [i32; 3] = [1, 5, 7];

struct Geode {
    /// From the inside out, each with its size.
    layers: Vec<(States, f32)>,
    budding: States,
    budding_chance: f32,
    buds: Vec<Upgraded>,
    bud_chance: f32,
    buds_need_budding: bool,
    spared: BlockSet,
    invalid: BlockSet,
    allowed_invalid_count: usize,
    point_count: IntProvider,
    wall_distance: IntProvider,
    point_offset: IntProvider,
    /// What it may change, measured from its origin.
    bounds: Area,
    noise: Field,
    noise_multiplier: f32,
    crack_chance: f32,
    crack_size: f32,
    crack_offset: i32,
}

/// Points, each with what is added to the square of a distance from it.
struct Points(Vec<(BlockPos, i32)>);

pub fn read(config: Node, reader: &mut Reader) -> Option<Build> {
    let blocks = config.require("blocks");
    let layer = |(states, size, default)| {
        Some((blocks.states(states)?, config.get("layers").get(size).float(0.01..=50.0).unwrap_or(default)))
    };
    let ints = |key, range: RangeInclusive<i32>, least| {
        IntProvider::read(config.get(key), range).unwrap_or(IntProvider::Uniform(least, least + 1))
    };
    let share = |key, default| config.get(key).float(0.0..=1.0).unwrap_or(default);
    let [least, most] = [("min_gen_offset", -16), ("max_gen_offset", 16)]
        .map(|(key, default)| config.get(key).clamped(-MAX_OFFSET..=MAX_OFFSET).unwrap_or(default));
    let geode = Geode {
        layers: LAYERS.into_iter().map(layer).collect::<Option<_>>()?,
        budding: blocks.states("alternate_inner_layer_provider")?,
        budding_chance: share("use_alternate_layer0_chance", 0.0),
        buds: list(blocks.require("inner_placements"))?,
        bud_chance: share("use_potential_placements_chance", 0.35),
        buds_need_budding: config.get("placements_require_layer0_alternate").flag(true),
        spared: BlockSet::read(blocks.require("cannot_replace"))?,
        invalid: BlockSet::read(blocks.require("invalid_blocks"))?,
        allowed_invalid_count: config.require("invalid_blocks_threshold").int(0..=i32::MAX)? as usize,
        point_count: ints("distribution_points", 1..=20, 3),
        wall_distance: ints("outer_wall_distance", 1..=20, 4),
        point_offset: ints("point_offset", 0..=10, 1),
        bounds: Area::between([least; 3].into(), [most; 3].into()),
        noise: Field::new("geode", NOISE_WAVELENGTH),
        noise_multiplier: share("noise_multiplier", 0.05),
        crack_chance: share("crack.generate_crack_chance", 1.0),
        crack_size: config.get("crack.base_crack_size").float(0.0..=5.0).unwrap_or(2.0),
        crack_offset: config.get("crack.crack_point_offset").int(0..=10).unwrap_or(2),
    };
    reader.reach += least.abs().max(most.abs());
    built(move |site, origin| geode.build(site, origin))
}

impl Geode {
    fn build(&self, site: &mut Site, origin: BlockPos) -> bool {
        let point = |site: &mut Site| {
            ([0; 3].map(|_| site.draw(&self.wall_distance)).into(), site.draw(&self.point_offset))
        };
        let points = Points((0..site.draw(&self.point_count)).map(|_| point(site)).collect());
        let blocks = points.0.iter().map(|own| site.block(origin + own.0));
        if blocks.filter(|&own| own.is_air() || self.invalid.contains(own)).count()
            > self.allowed_invalid_count
        {
            return false;
        }
        let (count, mut beds) = (points.0.len() as i32, Vec::new());
        let padding = count as f32 / self.wall_distance.bounds()[1] as f32;
        let pulls =
            [0, 1, 2, 3].map(|index| pull_of(self.layers[index].1 + if index > 0 { padding } else { 0.0 }));
        let crack_pull =
            pull_of(self.crack_size + site.random.fraction() / 2.0 + if count > 3 { padding } else { 0.0 });
        let crack = site.chance(self.crack_chance).then(|| self.crack(site, count));
        let least_pull = pulls[3] - count as f32 * self.noise_multiplier * MAX_NOISE;
        let area = points.pulled_by(least_pull).and_then(|area| area.overlap(self.bounds));
        let Some(area) = area.filter(|area| site.spend(area.volume() as i32 * count)) else { return false };
        for offset in area.positions() {
            let (at, pull) = (origin + offset, points.pull_on(offset));
            if pull < least_pull {
                continue;
            }
            let noise = self.noise.at(at).clamp(-MAX_NOISE, MAX_NOISE) * self.noise_multiplier;
            let pull = pull + count as f32 * noise;
            let layer = pulls.iter().position(|&own| pull >= own);
            let Some(layer) = layer.filter(|_| pull >= pulls[3] && !self.spared.contains(site.block(at)))
            else {
                continue;
            };
            let is_open = |crack: &Points| crack.pull_on(offset) + crack.0.len() as f32 * noise >= crack_pull;
            if layer > 0 && crack.as_ref().is_some_and(is_open) {
                site.set(at, BlockState::AIR);
                continue;
            }
            let is_budding = layer == 1 && site.chance(self.budding_chance);
            let is_set = site.fill(at, if is_budding { &self.budding } else { &self.layers[layer].0 });
            if is_set && layer == 1 && (is_budding || !self.buds_need_budding) && site.chance(self.bud_chance)
            {
                beds.push(at);
            }
        }
        beds.into_iter().for_each(|bed| self.grow_bud(site, bed));
        true
    }

    /// An upright row at one of the four corners around the points.
    fn crack(&self, site: &mut Site, point_count: i32) -> Points {
        let [x, z] = [0; 2].map(|_| site.between(0, 1) * (2 * point_count + 1));
        Points(CRACK_HEIGHTS.map(|y| (BlockPos::new(x, y, z), self.crack_offset)).into())
    }

    fn grow_bud(&self, site: &mut Site, bed: BlockPos) {
        let side = Direction::ALL.into_iter().find(|&side| site.is_open(bed.step(side)));
        let Some((side, bud)) = side.zip(site.any(&self.buds)) else { return };
        let is_wet = site.block(bed.step(side)).has_water_source();
        let state = bud.state.with_facing(side).with_flag(PropName::Waterlogged, is_wet);
        site.set(bed.step(side), Upgraded { state, ..bud.clone() });
    }
}

impl Points {
    fn pull_on(&self, cell: BlockPos) -> f32 {
        let pull = |&(point, extra): &(BlockPos, i32)| {
            let BlockPos { x, y, z } = cell - point;
            pull_of((x * x + y * y + z * z + extra) as f32)
        };
        self.0.iter().map(pull).sum()
    }

    /// A box beyond which no cell is pulled this much.
    fn pulled_by(&self, pull: f32) -> Option<Area> {
        let radius = (self.0.len() as f32 / pull.max(0.0)).min(2.0 * MAX_OFFSET as f32);
        self.0.iter().map(|own| Area::around(own.0, radius as i32)).reduce(Area::union)
    }
}

fn pull_of(size: f32) -> f32 {
    size.sqrt().recip()
}
