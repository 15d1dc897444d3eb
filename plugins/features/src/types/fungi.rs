//! Huge mushrooms, huge fungi, and what grows under them on nylium.

use skyholm_world::trees::{self, mushroom_cap, stem_height};

use super::tree::gives_way;
use super::vines::strand;
use super::{built, square};
use crate::prelude::*;

const MAX_SPREAD: i32 = 32;
/// Of a fungus that nobody planted.
const THICK_STEM_CHANCE: f32 = 0.06;

pub fn mushroom(config: Node, reader: &mut Reader, is_dome: bool) -> Option<Build> {
    let (caps, stems) = (config.states("cap_provider")?, config.states("stem_provider")?);
    let radius = config.get("foliage_radius").int(1..=16).unwrap_or(2);
    reader.reach += radius;
    built(move |site, origin| {
        let (ground, height, cap) =
            (site.block(origin.down()), stem_height(2, &mut site.random), caps.pick(site, origin));
        let cells = mushroom_cap(cap.state, is_dome, radius, height);
        site.spend(cells.len() as i32);
        let stem = (0..height).map(|y| origin.along(Direction::Up, y));
        let is_free = |at| site.is_air(at) || site.block(at).is_in(BlockTag::Leaves);
        if !(ground.is_in(BlockTag::Dirt) || ground.is_in(BlockTag::MushroomGrowBlock))
            || !stem.clone().chain(cells.iter().map(|cell| origin + cell.0)).all(is_free)
        {
            return false;
        }
        cells
            .into_iter()
            .for_each(|(offset, state)| _ = site.set(origin + offset, Upgraded { state, ..cap.clone() }));
        stem.for_each(|at| _ = site.fill(at, &stems));
        true
    })
}

pub fn fungus(config: Node, reader: &mut Reader) -> Option<Build> {
    let [base, stem, hat, light] = ["valid_base_block", "stem_state", "hat_state", "decor_state"]
        .map(|key| read_state(config.require(key)));
    let (base, stem, hat, light) = (base?.state.to_kind(), stem?, hat?, light?);
    let replaceable = Predicate::read(config.get("replaceable_blocks"));
    let is_wild = !config.get("planted").flag(false);
    reader.reach += 3;
    built(move |site, origin| {
        let height = stem_height(9, &mut site.random);
        if !site.block(origin.down()).is(base) {
            return false;
        }
        let is_free = |site: &mut Site, at| {
            let old = site.block(at);
            old.is_replaceable()
                || gives_way(old)
                || replaceable.as_ref().is_some_and(|test| test.holds(site, at))
        };
        let girth = i32::from(is_wild && site.chance(THICK_STEM_CHANCE));
        for (y, (x, z)) in (0..height).flat_map(|y| square(girth).map(move |cell| (y, cell))) {
            let (at, is_kept) = (origin + BlockPos::new(x, y, z), x * z == 0 || site.one_in(10));
            _ = is_kept && (at == origin || is_free(site, at)) && site.set(at, stem.clone());
        }
        let mut cells = trees::fungus([&hat, &light], height, &mut site.random);
        cells.retain(|&(offset, entry)| {
            is_free(site, origin + offset) && site.set(origin + offset, entry.clone())
        });
        for (offset, _) in cells.into_iter().filter(|cell| cell.1.state == BlockState::NETHER_WART_BLOCK) {
            let length = site.between(1, 5);
            _ = site.one_in(10) && strand(site, (origin + offset).down(), Direction::Down, length);
        }
        true
    })
}

pub fn undergrowth(config: Node, reader: &mut Reader) -> Option<Build> {
    let [width, height] =
        ["spread_width", "spread_height"].map(|key| config.require(key).int(1..=MAX_SPREAD));
    let (states, width, height) = (config.states("state_provider")?, width?, height?);
    reader.reach += width;
    built(move |site, origin| {
        site.block(origin.down()).is_in(BlockTag::Nylium)
            && site.repeat(width * width, |site| {
                let at = site.near(origin, width - 1, height - 1);
                let entry = states.pick(site, at);
                site.is_air(at) && site.is_solid(at.down()) && site.plant(at, entry)
            })
    })
}
