//! Icebergs, blue ice, spikes of ice, and the cover of snow.

use std::f32::consts::PI;

use skyholm_data::registry::climate;
use skyholm_game::is_freezing;

use super::{built, square};
use crate::prelude::*;

const BERG_REACH: i32 = 11;
const BLUE_ICE_REACH: i32 = 2;

/// An oval that floats at the level of the sea, with a peak above and a rounder keel below.
pub fn berg(config: Node, reader: &mut Reader) -> Option<Build> {
    let entry = read_state(config.require("state"))?;
    let melted = BlockSet::of([BlockKind::Water, BlockKind::Ice, BlockKind::Snow, BlockKind::SnowBlock]);
    reader.reach += BERG_REACH;
    built(move |site, origin| {
        let centre = BlockPos { y: site.canvas.land().terrain.sea_level(), ..origin };
        let (length, height, is_snowy) = (site.between(6, BERG_REACH), site.between(3, 17), site.chance(0.3));
        let (width, depth) = (site.between(4, length), (height + site.between(0, 10)).min(18));
        let ((sine, cosine), mut is_built) = ((site.random.fraction() * PI).sin_cos(), false);
        for (x, z) in square(length) {
            let [along, across] = [x as f32 * cosine + z as f32 * sine, z as f32 * cosine - x as f32 * sine];
            let outward = (along / length as f32).hypot(across / width as f32) + 0.1 * site.random.fraction();
            if outward >= 1.0 {
                continue;
            }
            let top = (height as f32 * (1.0 - outward)) as i32;
            for y in -1 - (depth as f32 * (1.0 - outward * outward)) as i32..=top {
                let at = centre + BlockPos::new(x, y, z);
                let is_snow = is_snowy && y == top && 3 * y >= height;
                is_built |= (site.is_air(at) || melted.contains(site.block(at)))
                    && site.set(at, if is_snow { BlockState::SNOW_BLOCK.into() } else { entry.clone() });
            }
        }
        is_built
    })
}

/// A lump that grows under water from the side or the underside of packed ice.
pub fn blue(_: Node, reader: &mut Reader) -> Option<Build> {
    let gives_way = BlockSet::of([BlockKind::Air, BlockKind::Water, BlockKind::Ice, BlockKind::PackedIce]);
    reader.reach += BLUE_ICE_REACH;
    built(move |site, origin| {
        let mut holders = origin.beside().into_iter().chain([origin.up()]);
        let has_begun = (site.is_water(origin) || site.is_water(origin.down()))
            && origin.y < site.canvas.land().terrain.sea_level()
            && holders.any(|at| site.block(at) == BlockState::PACKED_ICE)
            && site.set(origin, BlockState::BLUE_ICE);
        site.repeat(if has_begun { 200 } else { 0 }, |site| {
            let at = site.near(origin, BLUE_ICE_REACH, 4);
            gives_way.contains(site.block(at))
                && at.around().into_iter().any(|own| site.block(own) == BlockState::BLUE_ICE)
                && site.set(at, BlockState::BLUE_ICE)
        });
        has_begun
    })
}

pub fn spike(_: Node, reader: &mut Reader) -> Option<Build> {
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
