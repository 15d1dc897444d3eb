//! The five types of deposit.

use std::ops::RangeInclusive;

use skyholm_world::generation::blob::{self, Blob};
use skyholm_world::generation::geode::{BUD_CHANCE, Figures, NOISE_WAVELENGTH, Part, bud_on};
use skyholm_world::generation::noise::Noise;

use crate::mix::{Mix, Reader, any_of};
use crate::prelude::*;
use crate::site::Site;

const KINDS: [(&str, Kind); 5] = [
    ("vanilla_deposit", Kind::Vanilla),
    ("dense_deposit", Kind::Dense),
    ("sphere_deposit", Kind::Sphere),
    ("dike_deposit", Kind::Dike),
    ("geode_deposit", Kind::Geode),
];
const MAX_RADIUS: i32 = 32;
const MAX_DIKE_SIZE: i32 = 256;
/// From the inside out.
const GEODE_LAYERS: [&str; 4] = ["fillBlocks", "innerBlocks", "innerShellBlocks", "outerShellBlocks"];
const DIKE_WAVELENGTH: f64 = 4.0;
const DIKE_THRESHOLD: f32 = 0.5;
/// The standard deviation of the game's noises, which the mod's figures assume.
const DEVIATION: f32 = 1.0 / 3.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Vanilla,
    Dense,
    Sphere,
    Dike,
    Geode,
}

/// The number is a sphere's radius, and otherwise the size.
pub enum Shape {
    Vanilla(Mix, i32),
    Dense(Mix, i32),
    Sphere(Mix, i32),
    Dike(Mix, i32),
    Geode(Box<Geode>),
}

pub struct Geode {
    layers: Vec<Mix>,
    buds: Vec<Upgraded>,
    figures: Figures,
    /// What its points may not lie in, beside air.
    invalid: Vec<BlockKind>,
}

impl Kind {
    pub fn read(node: Node) -> Option<Self> {
        let id = node.text()?.trim().to_lowercase();
        let name = id.strip_prefix(NAMESPACE).unwrap_or(&id);
        let found = KINDS.iter().find(|own| own.0 == name).map(|own| own.1);
        found.or_else(|| node.unknown("type of deposit", name, KINDS.map(|own| own.0)))
    }
}

impl Shape {
    pub fn read(kind: Kind, config: Node, reader: Reader) -> Option<Self> {
        let size = |key, usual, most| read_size(config, key, usual, most);
        let blocks = || Mix::read(config, "blocks", reader);
        Some(match kind {
            Kind::Vanilla => Self::Vanilla(Mix::of_one(config, reader)?, size("size", 16, blob::MAX_SIZE)),
            Kind::Dense => Self::Dense(blocks()?, size("size", 48, blob::MAX_SIZE)),
            Kind::Sphere => Self::Sphere(blocks()?, size("radius", 16, MAX_RADIUS)),
            Kind::Dike => Self::Dike(blocks()?, size("size", MAX_DIKE_SIZE, MAX_DIKE_SIZE)),
            Kind::Geode => Self::Geode(Geode::read(config, reader)?.into()),
        })
    }

    pub fn has_blocks(&self) -> bool {
        match self {
            Self::Vanilla(mix, size)
            | Self::Dense(mix, size)
            | Self::Sphere(mix, size)
            | Self::Dike(mix, size) => *size > 0 && mix.has_blocks(),
            Self::Geode(geode) => geode.layers.iter().any(Mix::has_blocks),
        }
    }

    /// How far it may reach from its origin. Only a dike goes further up and down.
    pub fn reach(&self) -> i32 {
        match *self {
            Self::Vanilla(_, size) | Self::Dense(_, size) => Blob::bounds(size, BlockPos::default()).max.x,
            Self::Sphere(_, radius) => radius,
            Self::Dike(_, size) => size.isqrt(),
            Self::Geode(ref geode) => geode.figures.bounds.max.x,
        }
    }

    /// Only a sphere and a dike are held to the heights.
    pub fn build(&self, site: &mut Site, origin: BlockPos, heights: RangeInclusive<i32>) {
        match *self {
            _ if !self.has_blocks() => {}
            Self::Vanilla(ref mix, size) => vein(site, origin, mix, size),
            Self::Dense(ref mix, size) => {
                Blob::pick(size, &mut site.random)
                    .cells(origin)
                    .for_each(|at| _ = site.replace(at, mix, None));
            }
            Self::Sphere(ref mix, radius) => sphere(site, origin, mix, radius, heights),
            Self::Dike(ref mix, size) => dike(site, origin, mix, size, heights),
            Self::Geode(ref geode) => geode.build(site, origin),
        }
    }
}

/// `usual` is the most that the mod takes.
fn read_size(config: Node, key: &str, usual: i32, most: i32) -> i32 {
    let node = config.lenient().get(key);
    let size = node.clamped(0..=most).unwrap_or(0);
    if size == 0 {
        config.warn(format!("with no `{key}` above 0, the deposit never generates"));
    } else if (usual + 1..most).contains(&size) {
        node.warn(format!("the mod takes no more than {usual}. Skyholm uses it as it is"));
    }
    size
}

/// A blob of which half of what touches air is left out, unless it would lie wholly above the bare land.
fn vein(site: &mut Site, origin: BlockPos, mix: &Mix, size: i32) {
    if !Blob::touches_ground(size, origin, site.canvas) {
        return;
    }
    for at in Blob::pick(size, &mut site.random).cells(origin) {
        let Some(host) = site.host_at(at) else { continue };
        if site.chance(0.5) || !at.around().into_iter().any(|other| site.canvas.block(other).is_air()) {
            site.fill(at, mix, host, None);
        }
    }
}

fn sphere(site: &mut Site, origin: BlockPos, mix: &Mix, radius: i32, heights: RangeInclusive<i32>) {
    for offset @ BlockPos { x, y, z } in Area::around(BlockPos::default(), radius).positions() {
        if x * x + y * y + z * z <= radius * radius && heights.contains(&(origin.y + y)) {
            site.replace(origin + offset, mix, None);
        }
    }
}

/// An upright pipe, which noise makes patchy. As in the mod, every dike of a world has the same pattern.
fn dike(site: &mut Site, origin: BlockPos, mix: &Mix, size: i32, heights: RangeInclusive<i32>) {
    let (world, radius) = (site.canvas.area(), size.isqrt());
    let (bottom, top) = (world.min.y.max(*heights.start()), world.max.y.min(*heights.end()));
    let noise = Noise::new(site.canvas.land().seed, "dike", DIKE_WAVELENGTH, 1);
    let mut values = vec![0.0; (top + 1 - bottom).max(0) as usize];
    let columns = (-radius..=radius).flat_map(|x| (-radius..=radius).map(move |z| (x, z)));
    for (x, z) in columns.filter(|(x, z)| x * x + z * z <= size) {
        site.work += values.len() as i32;
        noise.upward(x, z, &mut values, |index| f64::from(bottom + index as i32));
        for (_, y) in values.iter().zip(bottom..).filter(|(value, _)| **value * DEVIATION >= DIKE_THRESHOLD) {
            site.replace(BlockPos::new(origin.x + x, y, origin.z + z), mix, Some(y));
        }
    }
}

impl Geode {
    fn read(config: Node, reader: Reader) -> Option<Self> {
        let layers = GEODE_LAYERS.map(|key| Mix::read(config, key, reader));
        let crack = config.lenient().get("crackChance");
        let crack_chance = crack.number().unwrap_or(0.0) as f32;
        if !(0.0..=1.0).contains(&crack_chance) {
            crack.warn(format!("this goes from 0 to 1, so {} is used", crack_chance.clamp(0.0, 1.0)));
        }
        Some(Self {
            buds: config.get("clusters").one_or_many().filter_map(|own| reader.geology.block(own)).collect(),
            layers: layers.into_iter().collect::<Option<_>>()?,
            figures: Figures { crack_chance, ..Figures::amethyst() },
            invalid: config.pack().tags.blocks("geode_invalid_blocks").collect(),
        })
    }

    fn build(&self, site: &mut Site, origin: BlockPos) {
        let points = self.figures.points(&mut site.random);
        let blocks = points.offsets().map(|own| site.canvas.block(origin + own));
        if blocks.filter(|own| own.is_air() || self.invalid.contains(&own.to_kind())).count() > 1 {
            return;
        }
        let Some(form) = self.figures.form(points, &mut site.random) else { return };
        let noise = Noise::new(site.canvas.land().seed, "geode", NOISE_WAVELENGTH, 1);
        let (mut beds, mut crack) = (Vec::new(), Vec::new());
        site.work += form.work();
        for (offset, at) in form.offsets().map(|offset| (offset, origin + offset)) {
            match form.part_at(offset, &|| noise.in_space(at.x, at.y.into(), at.z) * DEVIATION) {
                Some(Part::Layer(layer)) => {
                    let block = site.replace(at, &self.layers[layer], None);
                    if layer == 1 && block.is_some_and(is_budding) && site.chance(BUD_CHANCE) {
                        beds.push(at);
                    }
                }
                Some(Part::Crack) => crack.push(at),
                None => {}
            }
        }
        // Where the rock is wrong there is no geode, so there must be no hole either.
        if site.has_placed {
            crack.into_iter().for_each(|at| site.overwrite(at, &BlockState::AIR.into()));
        }
        for bed in beds {
            let Some(bud) = any_of(&self.buds, &mut site.random) else { return };
            if let Some((at, state)) = bud_on(bed, bud.state, |at| site.canvas.block(at)) {
                site.overwrite(at, &Upgraded { state, ..bud.clone() });
            }
        }
    }
}

/// It is so whatever the operator has chosen to stand in for it.
fn is_budding(block: &Upgraded) -> bool {
    block.state.is(BlockKind::BuddingAmethyst)
        || block.original.as_ref().is_some_and(|id| id.contains(":budding_"))
}
