//! The rock of the Nether: basalt columns and pillars, deltas of lava, and blobs of one stone in another.

use super::{built, is_hollow, square};
use crate::prelude::*;

/// What columns and deltas leave alone.
const BUILT: [BlockKind; 7] = [
    BlockKind::Bedrock,
    BlockKind::NetherBricks,
    BlockKind::NetherBrickFence,
    BlockKind::NetherBrickStairs,
    BlockKind::NetherWart,
    BlockKind::Chest,
    BlockKind::Spawner,
];

pub fn columns(config: Node, reader: &mut Reader) -> Option<Build> {
    let (reaches, heights) = (config.ints_in("reach", 0..=3)?, config.ints_in("height", 1..=10)?);
    let shunned = BlockSet::of(BUILT.into_iter().chain([BlockKind::MagmaBlock, BlockKind::SoulSand]));
    reader.reach += 11;
    built(move |site, origin| {
        let (height, is_dense) = (site.draw(&heights), site.chance(0.9));
        let (spread, count) = if is_dense { (height.min(5), 50) } else { (height.min(8), 15) };
        site.repeat(count, |site| {
            let (x, z, reach) =
                (site.between(-spread, spread), site.between(-spread, spread), site.draw(&reaches));
            let (tallest, mut is_built) = (height - x.abs() - z.abs(), false);
            for (aside_x, aside_z) in square(reach).filter(|_| tallest >= 0) {
                // Each column rises to about one height above the origin, from whatever floor is near.
                let top = origin
                    + BlockPos::new(x + aside_x, tallest - (aside_x.abs() + aside_z.abs()) / 2, z + aside_z);
                let floor = site.seek(top, Direction::Down, tallest + 4, |state| !is_hollow(state));
                let Some(floor) = floor.filter(|&at| !shunned.contains(site.block(at))) else { continue };
                (floor.y + 1..=top.y)
                    .for_each(|y| is_built |= site.set(BlockPos { y, ..top }, BlockState::BASALT));
            }
            is_built
        })
    })
}

pub fn pillar(_: Node, reader: &mut Reader) -> Option<Build> {
    reader.reach += 3;
    built(|site, origin| {
        let floor = site.seek(origin, Direction::Down, 128, |state| !state.is_air());
        let Some(floor) = floor.filter(|&floor| floor != origin && !site.is_air(origin.up())) else {
            return false;
        };
        let mut ribs = Direction::HORIZONTAL.to_vec();
        for at in (floor.y + 1..=origin.y).rev().map(|y| BlockPos { y, ..origin }) {
            site.set(at, BlockState::BASALT);
            ribs.retain(|&side| {
                !site.one_in(10) && site.is_air(at.step(side)) && site.set(at.step(side), BlockState::BASALT)
            });
        }
        for (x, z) in square(3) {
            let ground =
                site.seek(floor + BlockPos::new(x, 0, z), Direction::Down, 3, |state| !state.is_air());
            let ground = ground
                .filter(|&at| site.between(1, 10) > (x * z).abs() && site.block(at) != BlockState::BEDROCK);
            ground.map(|at| site.set(at, BlockState::BASALT));
        }
        true
    })
}

pub fn delta(config: Node, reader: &mut Reader) -> Option<Build> {
    let (contents, rim) = (read_state(config.require("contents"))?, read_state(config.require("rim"))?);
    let (sizes, rim_sizes) = (config.ints_in("size", 0..=16)?, config.ints_in("rim_size", 0..=16)?);
    let shunned = BlockSet::of(BUILT.into_iter().chain([contents.state.to_kind()]));
    reader.reach += sizes.bounds()[1] + rim_sizes.bounds()[1];
    built(move |site, origin| {
        let is_basin = |site: &Site, at: BlockPos| {
            !shunned.contains(site.block(at))
                && Direction::ALL
                    .into_iter()
                    .all(|side| site.is_air(at.step(side)) == (side == Direction::Up))
        };
        let shift = BlockPos::new(site.draw(&rim_sizes), 0, site.draw(&rim_sizes));
        let ([width, length], mut is_built) = ([site.draw(&sizes), site.draw(&sizes)], false);
        let size = width.max(length);
        for (x, z) in
            square(size).filter(|(x, z)| x.abs() <= width && z.abs() <= length && x.abs() + z.abs() <= size)
        {
            let at = origin.down() + BlockPos::new(x, 0, z);
            if is_basin(site, at) {
                is_built |= site.set(at, rim.clone());
                is_built |= is_basin(site, at + shift) && site.set(at + shift, contents.clone());
            }
        }
        is_built
    })
}

pub fn blobs(config: Node, reader: &mut Reader) -> Option<Build> {
    let (target, entry) = (read_state(config.require("target"))?.state, read_state(config.require("state"))?);
    let radii = config.ints_in("radius", 0..=12)?;
    reader.reach += radii.bounds()[1];
    built(move |site, origin| {
        let is_target =
            |state: BlockState| state == target || (!state.is_air() && state.is(target.to_kind()));
        let depth = (origin.y - site.canvas.land().kind.min_y()).min(512);
        let Some(centre) = site.seek(origin, Direction::Down, depth, is_target) else { return false };
        let [width, height, length] = [0; 3].map(|_| site.draw(&radii));
        let size = width.max(height).max(length);
        for (y, z) in (-height..=height).flat_map(|y| (-length..=length).map(move |z| (y, z))) {
            let left = width.min(size - y.abs() - z.abs());
            for at in (-left..=left).map(|x| centre + BlockPos::new(x, y, z)) {
                _ = is_target(site.block(at)) && site.set(at, entry.clone());
            }
        }
        true
    })
}
