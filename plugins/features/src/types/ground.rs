//! What lies in and on the surface: disks, rocks, piles, layers and single blocks.

use skyholm_world::jigsaw::processors::RuleTest;

use skyholm_world::generation::blob::boulder;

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
        let Some(centre) = ground.map(BlockPos::up) else { return false };
        boulder(centre, &mut site.random).into_iter().for_each(|at| _ = site.set(at, entry.clone()));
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

/// Fills the air of the 16 by 16 columns from its origin, at one height above the bottom of the world.
pub fn layer(config: Node, _: &mut Reader) -> Option<Build> {
    let (height, entry) = (config.require("height").int(0..=4064)?, read_state(config.require("state"))?);
    built(move |site, origin| {
        let corner = BlockPos { y: site.canvas.land().kind.min_y() + height, ..origin };
        for at in Area::between(corner, corner + BlockPos::new(15, 0, 15)).positions() {
            _ = site.is_air(at) && site.set(at, entry.clone());
        }
        true
    })
}

pub fn replace(config: Node, _: &mut Reader) -> Option<Build> {
    let read = |own: Node| {
        let entry = read_state(own.require("state"))?;
        Some(own.require("target")).filter(|own| own.exists()).and_then(RuleTest::read).zip(Some(entry))
    };
    let targets: Vec<_> = config.require("targets").items().filter_map(read).collect();
    built(move |site, origin| {
        let old = site.block(origin);
        let found = targets.iter().find(|own| site.spend(1) && own.0.passes(old, &mut site.random));
        found.map(|own| site.set(origin, own.1.clone()));
        true
    })
}
