//! What lies in and on the surface: disks, rocks, piles, spikes of ice, and the cover of snow.

use skyholm_data::registry::climate;
use skyholm_game::is_freezing;

use super::{built, square};
use crate::prelude::*;

pub fn disk(config: Node, reader: &mut Reader) -> Option<Build> {
    let provider = config.require("state_provider");
    let read_rule = |own: Node| Some((Predicate::read(own.require("if_true"))?, own.states("then")?));
    let rules: Vec<_> = provider.get("rules").items().filter_map(read_rule).collect();
    let (usual, target) = (provider.states("fallback")?, Predicate::read(config.require("target"))?);
    let (radii, half_height) = (config.ints_in("radius", 0..=8)?, config.require("half_height").int(0..=4)?);
    reader.reach += radii.bounds()[1];
    built(move |site, origin| {
        let (radius, mut is_built) = (site.draw(&radii), false);
        for (x, z) in square(radius).filter(|(x, z)| x * x + z * z <= radius * radius) {
            for at in (-half_height..=half_height).rev().map(|y| origin + BlockPos::new(x, y, z)) {
                if site.spend(1) && target.holds(site, at) {
                    let rule = rules.iter().find(|rule| site.spend(1) && rule.0.holds(site, at));
                    is_built |= site.fill(at, rule.map_or(&usual, |rule| &rule.1));
                }
            }
        }
        is_built
    })
}

pub fn rock(config: Node, reader: &mut Reader) -> Option<Build> {
    let (entry, stone) =
        (read_state(config.require("state"))?, BlockSet::of_tag(reader.pack, "base_stone_overworld"));
    reader.reach += 4;
    built(move |site, origin| {
        let ground = site
            .seek(origin.down(), Direction::Down, 32, |own| own.is_in(BlockTag::Dirt) || stone.contains(own));
        let Some(mut centre) = ground.map(BlockPos::up) else { return false };
        for _ in 0..3 {
            let reach: BlockPos = [0; 3].map(|_| site.between(0, 1)).into();
            let radius = (reach.x + reach.y + reach.z) as f32 / 3.0 + 0.5;
            for at in Area::between(BlockPos::default() - reach, reach).positions() {
                _ = (at.x * at.x + at.y * at.y + at.z * at.z) as f32 <= radius * radius
                    && site.set(centre + at, entry.clone());
            }
            centre = centre - [0; 3].map(|_| site.between(0, 1)).into();
        }
        true
    })
}

pub fn pile(config: Node, reader: &mut Reader) -> Option<Build> {
    let states = config.states("state_provider")?;
    reader.reach += 3;
    built(move |site, origin| {
        let mut is_built = false;
        for (y, (x, z)) in (0..2).flat_map(|y| square(3).map(move |cell| (y, cell))) {
            let (at, size) = (origin + BlockPos::new(x, y, z), site.between(0, 9) - site.between(0, 5));
            if site.is_air(at) && x * x + z * z <= size.max(0) && site.has_face(at, Direction::Down) {
                is_built |= site.fill(at, &states);
            }
        }
        is_built
    })
}

pub fn ice_spike(_: Node, reader: &mut Reader) -> Option<Build> {
    reader.reach += 4;
    built(|site, origin| {
        let ground =
            site.seek(origin, Direction::Down, 64, |state| !state.is_air() && !state.is(BlockKind::Snow));
        let Some(ground) = ground.filter(|&at| site.block(at) == BlockState::SNOW_BLOCK) else {
            return false;
        };
        let height = site.between(7, 10);
        let girth = (height / 4 + site.between(0, 1)) as f32;
        // One in sixty stands on a tall stalk.
        let stalk = if site.one_in(60) { site.between(10, 39) } else { site.between(0, 3) };
        for y in -2..stalk + height {
            let taper = (girth * (1.0 - (y - stalk).abs() as f32 / height as f32)).max(if y < stalk {
                1.3
            } else {
                0.0
            });
            for (x, z) in square(taper as i32).filter(|&(x, z)| (x as f32).hypot(z as f32) <= taper) {
                let at = ground + BlockPos::new(x, y, z);
                let old = site.block(at);
                if old.is_air()
                    || old.is_in(BlockTag::Dirt)
                    || old.is_in(BlockTag::Snow)
                    || old == BlockState::ICE
                {
                    site.set(at, BlockState::PACKED_ICE);
                }
            }
        }
        true
    })
}

/// Freezes the water and lays snow on the 16 by 16 columns from its origin, where they are cold enough.
pub fn freeze(_: Node, _: &mut Reader) -> Option<Build> {
    built(|site, origin| {
        let (kind, mut is_built) = (site.canvas.land().kind, false);
        let area = Area::between(origin, origin + BlockPos::new(15, 0, 15));
        let mut biomes = area.chunks().flat_map(|chunk| site.canvas.biomes_in(chunk));
        if !biomes.any(|biome| is_freezing(climate(biome), kind.min_y() + kind.height())) {
            return false;
        }
        drop(biomes);
        for column in area.positions() {
            let top = site.top(Heightmap::MotionBlocking, column);
            let (ground, climate) = (site.block(top.down()), climate(site.canvas.biome(top)));
            if !is_freezing(climate, top.y) {
                continue;
            } else if ground == BlockState::WATER {
                is_built |= site.set(top.down(), BlockState::ICE);
            } else if site.is_air(top)
                && site.can_hold(top, BlockState::SNOW)
                && site.set(top, BlockState::SNOW)
            {
                site.set(top.down(), ground.with_flag(PropName::Snowy, true));
                is_built = true;
            }
        }
        is_built
    })
}
