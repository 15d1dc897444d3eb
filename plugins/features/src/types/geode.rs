//! Geodes: shells around a few points, with a crack in one side.

use super::built;
use crate::prelude::*;
use crate::states::list;

const LAYERS: [(&str, &str, f32); 4] = [
    ("filling_provider", "filling", 1.7),
    ("inner_layer_provider", "inner_layer", 2.2),
    ("middle_layer_provider", "middle_layer", 3.2),
    ("outer_layer_provider", "outer_layer", 4.2),
];
const REACH: i32 = 12;

struct Geode {
    /// From the inside out, each with its size.
    layers: Vec<(States, f32)>,
    budding: States,
    buds: Vec<Upgraded>,
    spared: BlockSet,
    invalid: BlockSet,
    allowed_invalid_count: usize,
    point_count: IntProvider,
    wall_distance: IntProvider,
    /// Of a crack, of a budding block, and of a bud on one.
    chances: [f32; 3],
}

pub fn read(config: Node, reader: &mut Reader) -> Option<Build> {
    let blocks = config.require("blocks");
    let layer = |(states, size, default)| {
        Some((blocks.states(states)?, config.get("layers").get(size).float(0.01..=50.0).unwrap_or(default)))
    };
    let ints = |key, least, most| {
        IntProvider::read(config.get(key), 1..=20).unwrap_or(IntProvider::Uniform(least, most))
    };
    let chances = [
        ("crack.generate_crack_chance", 1.0),
        ("use_alternate_layer0_chance", 0.0),
        ("use_potential_placements_chance", 0.35),
    ];
    let geode = Geode {
        layers: LAYERS.into_iter().map(layer).collect::<Option<_>>()?,
        budding: blocks.states("alternate_inner_layer_provider")?,
        buds: list(blocks.require("inner_placements"))?,
        spared: BlockSet::read(blocks.require("cannot_replace"))?,
        invalid: BlockSet::read(blocks.require("invalid_blocks"))?,
        allowed_invalid_count: config.require("invalid_blocks_threshold").int(0..=i32::MAX)? as usize,
        point_count: ints("distribution_points", 3, 4),
        wall_distance: ints("outer_wall_distance", 4, 5),
        chances: chances.map(|(key, default)| config.get(key).float(0.0..=1.0).unwrap_or(default)),
    };
    reader.reach += REACH;
    built(move |site, origin| geode.build(site, origin))
}

impl Geode {
    fn build(&self, site: &mut Site, origin: BlockPos) -> bool {
        let [nearest, furthest] = self.wall_distance.bounds();
        let point =
            |site: &mut Site| [0; 3].map(|_| site.draw(&self.wall_distance) - (nearest + furthest) / 2);
        let points: Vec<BlockPos> = (0..site.draw(&self.point_count)).map(|_| point(site).into()).collect();
        let is_invalid = |state: BlockState| state.is_air() || self.invalid.contains(state);
        if points.iter().filter(|&&at| is_invalid(site.block(origin + at))).count()
            > self.allowed_invalid_count
        {
            return false;
        }
        let crack = site.chance(self.chances[0]).then(|| site.any_side());
        let (padding, mut budding) = (points.len() as f32 / furthest as f32, Vec::new());
        let outermost =
            points.len() as f32 * (self.layers[3].1 + padding).sqrt() + (furthest - nearest) as f32;
        let area = Area::around(BlockPos::default(), (outermost as i32).min(REACH));
        site.spend(area.volume() as i32 * points.len() as i32);
        for offset in area.positions() {
            let length_squared = |own: BlockPos| (own.x * own.x + own.y * own.y + own.z * own.z) as f32;
            let nearness: f32 =
                points.iter().map(|&own| 1.0 / (length_squared(offset - own) + 1.5).sqrt()).sum();
            let size = (nearness * nearness).recip();
            let layer =
                (0..4).find(|&index| size <= self.layers[index].1 + if index > 0 { padding } else { 0.0 });
            let at = origin + offset;
            let Some(layer) = layer.filter(|_| !self.spared.contains(site.block(at))) else { continue };
            let is_cracked = crack.is_some_and(|side| {
                let [along, across] = [side, side.clockwise()]
                    .map(|own| own.offset()[0] * offset.x + own.offset()[2] * offset.z);
                along > 0 && across.abs() * 2 + offset.y.abs() <= 3
            });
            if is_cracked {
                site.set(at, BlockState::AIR);
            } else if layer == 1 && site.chance(self.chances[1]) {
                budding.extend(site.fill(at, &self.budding).then_some(at));
            } else {
                site.fill(at, &self.layers[layer].0);
            }
        }
        for at in budding {
            let side = Direction::ALL.into_iter().find(|&side| site.is_open(at.step(side)));
            if let Some((side, bud)) = side.zip(site.any(&self.buds)).filter(|_| site.chance(self.chances[2]))
            {
                let state = bud
                    .state
                    .with_facing(side)
                    .with_flag(PropName::Waterlogged, site.is_water(at.step(side)));
                site.set(at.step(side), Upgraded { state, ..bud.clone() });
            }
        }
        true
    }
}
