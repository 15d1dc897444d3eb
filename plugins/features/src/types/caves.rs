//! Lakes, and clusters of glowstone.

use super::built;
use crate::prelude::*;

/// The layers of a lake's box under this one hold fluid, and the others air.
const LAKE_SURFACE: i32 = 4;

pub fn lake(config: Node, reader: &mut Reader) -> Option<Build> {
    let (fluids, barriers) = (config.states("fluid")?, config.states("barrier")?);
    let spared = BlockSet::of_tag(reader.pack, "features_cannot_replace");
    let unlined = BlockSet::of_tag(reader.pack, "lava_pool_stone_cannot_replace");
    reader.reach += 8;
    built(move |site, origin| {
        let (corner, hollow) = (origin - BlockPos::new(8, LAKE_SURFACE, 8), lake_shape(site));
        let is_hollow = |at: BlockPos| {
            (0..16).contains(&at.x)
                && (0..8).contains(&at.y)
                && (0..16).contains(&at.z)
                && hollow[(at.y * 16 + at.z) as usize] >> at.x & 1 == 1
        };
        let cells = || Area::between(BlockPos::default(), BlockPos::new(15, 7, 15)).positions();
        let shore = || cells().filter(|&at| !is_hollow(at) && at.around().into_iter().any(is_hollow));
        let (fluid, barrier) = (fluids.pick(site, origin), barriers.pick(site, origin));
        let holds = |at: BlockPos| {
            let old = site.block(corner + at);
            if at.y >= LAKE_SURFACE { !old.is_liquid() } else { old.physics().solid || old == fluid.state }
        };
        if !shore().all(holds) {
            return false;
        }
        for at in cells().filter(|&at| is_hollow(at)) {
            let entry = if at.y < LAKE_SURFACE { fluid.clone() } else { BlockState::CAVE_AIR.into() };
            _ = !spared.contains(site.block(corner + at)) && site.set(corner + at, entry);
        }
        for at in shore().filter(|_| !barrier.state.is_air()) {
            let old = site.block(corner + at);
            if (at.y < LAKE_SURFACE || site.one_in(2)) && old.physics().solid && !unlined.contains(old) {
                site.set(corner + at, barrier.clone());
            }
        }
        true
    })
}

/// A few eggs in a box of 16 by 8 by 16, as a word for each row along x.
fn lake_shape(site: &mut Site) -> [u16; 8 * 16] {
    let mut rows = [0; 8 * 16];
    site.spend(16 * rows.len() as i32);
    for _ in 0..site.between(4, 7) {
        let axes = [(3.0, 6.0, 16.0, 1.0), (2.0, 4.0, 8.0, 2.0), (3.0, 6.0, 16.0, 1.0)].map(
            |(least, extra, size, margin)| {
                let length = least + extra * site.random.fraction();
                (
                    margin + length / 2.0 + (size - length - 2.0 * margin) * site.random.fraction(),
                    length / 2.0,
                )
            },
        );
        let part = |axis: usize, at: usize| ((at as f32 - axes[axis].0) / axes[axis].1).powi(2);
        for (y, z) in
            (1..7).flat_map(|y| (1..15).map(move |z| (y, z))).filter(|&(y, z)| part(1, y) + part(2, z) < 1.0)
        {
            let inside = (1..15).filter(|&x| part(0, x) + part(1, y) + part(2, z) < 1.0);
            inside.for_each(|x| rows[y * 16 + z] |= 1 << x);
        }
    }
    rows
}

pub fn glowstone(_: Node, reader: &mut Reader) -> Option<Build> {
    let roofs = BlockSet::of([BlockKind::Netherrack, BlockKind::Basalt, BlockKind::Blackstone]);
    reader.reach += 7;
    built(move |site, origin| {
        if !site.is_air(origin) || !roofs.contains(site.block(origin.up())) {
            return false;
        }
        site.set(origin, BlockState::GLOWSTONE);
        site.repeat(1500, |site| {
            let at = site.near(origin, 7, 0).along(Direction::Down, site.between(0, 11));
            let lit = at.around().into_iter().filter(|&other| site.block(other) == BlockState::GLOWSTONE);
            site.is_air(at) && lit.count() == 1 && site.set(at, BlockState::GLOWSTONE)
        });
        true
    })
}
