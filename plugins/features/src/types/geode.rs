//! Geodes of any blocks and figures.

use std::ops::RangeInclusive;

use skyholm_world::generation::geode::{BUD_CHANCE, Figures, MAX_OFFSET, NOISE_WAVELENGTH, Part, bud_on};

use super::built;
use crate::noises::Field;
use crate::prelude::*;
use crate::states::list;

/// From the inside out: the keys of its blocks and its size.
const LAYERS: [(&str, &str); 4] = [
    ("filling_provider", "filling"),
    ("inner_layer_provider", "inner_layer"),
    ("middle_layer_provider", "middle_layer"),
    ("outer_layer_provider", "outer_layer"),
];

struct Geode {
    /// From the inside out.
    layers: Vec<States>,
    budding: States,
    budding_chance: f32,
    buds: Vec<Upgraded>,
    bud_chance: f32,
    buds_need_budding: bool,
    spared: BlockSet,
    invalid: BlockSet,
    allowed_invalid_count: usize,
    figures: Figures,
    noise: Field,
}

pub fn read(config: Node, reader: &mut Reader) -> Option<Build> {
    let (blocks, usual) = (config.require("blocks"), Figures::amethyst());
    let size = |index: usize| config.get("layers").get(LAYERS[index].1).float(0.01..=50.0);
    let ints = |key, range: RangeInclusive<i32>, least| {
        IntProvider::read(config.get(key), range).unwrap_or(IntProvider::Uniform(least, least + 1))
    };
    let share = |key, default| config.get(key).float(0.0..=1.0).unwrap_or(default);
    let [least, most] = [("min_gen_offset", -16), ("max_gen_offset", 16)]
        .map(|(key, default)| config.get(key).clamped(-MAX_OFFSET..=MAX_OFFSET).unwrap_or(default));
    let geode = Geode {
        layers: LAYERS.into_iter().map(|own| blocks.states(own.0)).collect::<Option<_>>()?,
        budding: blocks.states("alternate_inner_layer_provider")?,
        budding_chance: share("use_alternate_layer0_chance", 0.0),
        buds: list(blocks.require("inner_placements"))?,
        bud_chance: share("use_potential_placements_chance", BUD_CHANCE),
        buds_need_budding: config.get("placements_require_layer0_alternate").flag(true),
        spared: BlockSet::read(blocks.require("cannot_replace"))?,
        invalid: BlockSet::read(blocks.require("invalid_blocks"))?,
        allowed_invalid_count: config.require("invalid_blocks_threshold").int(0..=i32::MAX)? as usize,
        figures: Figures {
            sizes: [0, 1, 2, 3].map(|index| size(index).unwrap_or(usual.sizes[index])),
            point_count: ints("distribution_points", 1..=20, 3),
            wall_distance: ints("outer_wall_distance", 1..=20, 4),
            point_offset: ints("point_offset", 0..=10, 1),
            bounds: Area::between([least; 3].into(), [most; 3].into()),
            noise_multiplier: share("noise_multiplier", usual.noise_multiplier),
            crack_chance: share("crack.generate_crack_chance", 1.0),
            crack_size: config.get("crack.base_crack_size").float(0.0..=5.0).unwrap_or(usual.crack_size),
            crack_offset: config.get("crack.crack_point_offset").int(0..=10).unwrap_or(usual.crack_offset),
        },
        noise: Field::new("geode", NOISE_WAVELENGTH),
    };
    reader.reach += least.abs().max(most.abs());
    built(move |site, origin| geode.build(site, origin))
}

impl Geode {
    fn build(&self, site: &mut Site, origin: BlockPos) -> bool {
        let (points, mut beds) = (self.figures.points(&mut site.random), Vec::new());
        let blocks = points.offsets().map(|own| site.block(origin + own));
        if blocks.filter(|&own| own.is_air() || self.invalid.contains(own)).count()
            > self.allowed_invalid_count
        {
            return false;
        }
        let form = self.figures.form(points, &mut site.random);
        let Some(form) = form.filter(|form| site.spend(form.work())) else { return false };
        for (offset, at) in form.offsets().map(|offset| (offset, origin + offset)) {
            let part = form.part_at(offset, &|| self.noise.at(at));
            let Some(part) = part.filter(|_| !self.spared.contains(site.block(at))) else { continue };
            let Part::Layer(layer) = part else {
                site.set(at, BlockState::AIR);
                continue;
            };
            let is_budding = layer == 1 && site.chance(self.budding_chance);
            let is_set = site.fill(at, if is_budding { &self.budding } else { &self.layers[layer] });
            if is_set && layer == 1 && (is_budding || !self.buds_need_budding) && site.chance(self.bud_chance)
            {
                beds.push(at);
            }
        }
        beds.into_iter().for_each(|bed| _ = self.grow_bud(site, bed));
        true
    }

    fn grow_bud(&self, site: &mut Site, bed: BlockPos) -> Option<bool> {
        let bud = site.any(&self.buds)?;
        let (at, state) = bud_on(bed, bud.state, |at| site.block(at))?;
        Some(site.set(at, Upgraded { state, ..bud.clone() }))
    }
}
