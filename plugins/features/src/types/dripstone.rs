//! Dripstone: the large cones, and the small pointed blocks.

use std::f32::consts::PI;

use skyholm_world::generation::providers::FloatProvider;

use super::{built, square};
use crate::prelude::*;

const REPLACEABLE: &str = "dripstone_replaceable_blocks";
const LEAST_GAP: i32 = 4;
/// How far a cone may back into the rock to bury its base.
const MAX_BACKING: i32 = 10;
/// The part of the curve that a cone's profile follows.
const PROFILE_SPAN: f32 = 0.384;

struct Large {
    states: States,
    anchors: BlockSet,
    search_range: i32,
    radii: [i32; 2],
    scale: FloatProvider,
    /// Of the stalactite and of the stalagmite.
    bluntness: [FloatProvider; 2],
    wind: FloatProvider,
    ratio: f32,
    wind_radius: i32,
    wind_bluntness: f32,
}

struct Cone {
    root: BlockPos,
    toward: Direction,
    radius: i32,
    bluntness: f32,
    scale: f32,
}

pub fn large(config: Node, reader: &mut Reader) -> Option<Build> {
    read_large(config, BlockState::DRIPSTONE_BLOCK.into(), rock(reader), reader)
}

pub fn large_of_any_block(config: Node, reader: &mut Reader) -> Option<Build> {
    let anchors = BlockSet::read(config.require("replaceable_blocks"))?;
    read_large(config, config.states("state_provider")?, anchors, reader)
}

fn rock(reader: &Reader) -> BlockSet {
    BlockSet::of(reader.pack.tags.blocks(REPLACEABLE).chain([BlockKind::DripstoneBlock]))
}

fn read_large(config: Node, states: States, anchors: BlockSet, reader: &mut Reader) -> Option<Build> {
    let floats = |key, range| FloatProvider::read(config.require(key), range);
    let large = Large {
        states,
        anchors,
        search_range: config.get("floor_to_ceiling_search_range").lenient().int(1..=512).unwrap_or(30),
        radii: config.ints_in("column_radius", 1..=60)?.bounds(),
        scale: floats("height_scale", 0.0..=20.0)?,
        bluntness: [floats("stalactite_bluntness", 0.1..=10.0)?, floats("stalagmite_bluntness", 0.1..=10.0)?],
        wind: floats("wind_speed", 0.0..=2.0)?,
        ratio: config.require("max_column_radius_to_cave_height_ratio").float(0.1..=1.0)?,
        wind_radius: config.require("min_radius_for_wind").int(0..=100)?,
        wind_bluntness: config.require("min_bluntness_for_wind").float(0.0..=5.0)?,
    };
    reader.reach += large.radii[1];
    built(move |site, origin| large.build(site, origin).is_some())
}

impl Large {
    fn build(&self, site: &mut Site, origin: BlockPos) -> Option<()> {
        let [ceiling, floor] = gap(site, origin, self.search_range)?;
        let is_anchor = |at| self.anchors.contains(site.block(at)) || site.block(at).is(BlockKind::Lava);
        let height = Some(ceiling.y - floor.y - 1).filter(|&own| own >= LEAST_GAP)?;
        (is_anchor(ceiling) && is_anchor(floor)).then_some(())?;
        let widest = ((height as f32 * self.ratio) as i32).clamp(self.radii[0], self.radii[1]);
        let radius = site.between(self.radii[0], widest);
        let cones =
            [(ceiling, Direction::Down, 0), (floor, Direction::Up, 1)].map(|(anchor, toward, index)| Cone {
                root: anchor.step(toward),
                toward,
                radius,
                bluntness: self.bluntness[index].draw(&mut site.random),
                scale: self.scale.draw(&mut site.random),
            });
        let is_windy =
            radius >= self.wind_radius && cones.iter().all(|own| own.bluntness >= self.wind_bluntness);
        let speed = if is_windy { self.wind.draw(&mut site.random) } else { 0.0 };
        let (sine, cosine) = (site.random.fraction() * PI).sin_cos();
        let blown = |at: BlockPos| {
            let drift = |part: f32| (part * speed * (origin.y - at.y) as f32).floor() as i32;
            at + BlockPos::new(drift(cosine), 0, drift(sine))
        };
        let cones = cones.map(|cone| cone.buried(site, blown));
        cones.into_iter().flatten().for_each(|cone| cone.build(site, &self.states, blown));
        Some(())
    }
}

impl Cone {
    fn height_at(&self, distance: f32) -> i32 {
        let part = PROFILE_SPAN * distance.max(self.bluntness) / self.radius as f32;
        let profile = 0.75 * part.powf(4.0 / 3.0) - part.powf(2.0 / 3.0) - part.ln() / 3.0;
        ((self.scale * profile).max(0.0) * self.radius as f32 / PROFILE_SPAN) as i32
    }

    /// The same cone, backed or narrowed until the rim of its base is in the rock.
    fn buried(mut self, site: &Site, blown: impl Fn(BlockPos) -> BlockPos) -> Option<Self> {
        while self.radius > 1 {
            for root in
                (0..self.height_at(0.0).min(MAX_BACKING)).map(|step| self.root.along(self.toward, -step))
            {
                (!site.block(root).is(BlockKind::Lava)).then_some(())?;
                let rim = (0..=self.radius).map(|step| {
                    let (sine, cosine) = (step as f32 * 6.0 / self.radius as f32).sin_cos();
                    BlockPos::new((cosine * self.radius as f32) as i32, 0, (sine * self.radius as f32) as i32)
                });
                if rim.chain([BlockPos::default()]).all(|offset| !is_hollow(site.block(blown(root) + offset)))
                {
                    return Some(Self { root, ..self });
                }
            }
            self.radius /= 2;
        }
        None
    }

    fn build(&self, site: &mut Site, states: &States, blown: impl Fn(BlockPos) -> BlockPos) {
        for (x, z) in square(self.radius).filter(|(x, z)| x * x + z * z <= self.radius * self.radius) {
            let foot = self.root + BlockPos::new(x, 0, z);
            let kept = if site.one_in(5) { 0.8 + 0.2 * site.random.fraction() } else { 1.0 };
            let height = (self.height_at((x as f32).hypot(z as f32)) as f32 * kept) as i32;
            // A stalagmite does not come up through the land above.
            let roof = if self.toward == Direction::Up {
                site.bare_top(Heightmap::WorldSurface, foot).y
            } else {
                i32::MAX
            };
            let mut has_begun = false;
            for at in (0..height).map(|step| blown(foot.along(self.toward, step))) {
                if at.y >= roof || site.is_spent() || (has_begun && !is_hollow(site.block(at))) {
                    break;
                }
                has_begun |= is_hollow(site.block(at)) && site.fill(at, states);
            }
        }
    }
}

pub fn pointed(config: Node, reader: &mut Reader) -> Option<Build> {
    let [taller, spread] = [("chance_of_taller_dripstone", 0.2), ("chance_of_directional_spread", 0.7)]
        .map(|(key, default)| config.get(key).float(0.0..=1.0).unwrap_or(default));
    let rock = rock(reader);
    reader.reach += 1;
    built(move |site, origin| {
        let ways = site.random.shuffled([Direction::Up, Direction::Down]);
        let way = ways.into_iter().find(|&way| rock.contains(site.block(origin.along(way, -1))));
        let Some(way) = way.filter(|_| site.is_open(origin)) else { return false };
        let base = origin.along(way, -1);
        for at in base.beside().into_iter().chain([base]) {
            if (at == base || site.chance(spread)) && rock.contains(site.block(at)) {
                site.set(at, BlockState::DRIPSTONE_BLOCK);
            }
        }
        let length = 1 + i32::from(site.chance(taller) && site.is_open(origin.step(way)));
        spike(site, origin, way, length);
        true
    })
}

pub fn cluster(config: Node, reader: &mut Reader) -> Option<Build> {
    let range = config.require("floor_to_ceiling_search_range").int(1..=512)?;
    let (heights, radii) = (config.ints_in("height", 1..=128)?, config.ints_in("radius", 1..=128)?);
    let thickness = config.ints_in("dripstone_block_layer_thickness", 0..=128)?;
    let (density, rock) = (FloatProvider::read(config.require("density"), 0.0..=2.0)?, rock(reader));
    reader.reach += radii.bounds()[1];
    built(move |site, origin| {
        if !site.is_open(origin) {
            return false;
        }
        let (radius, tallest, density) =
            (site.draw(&radii), site.draw(&heights), density.draw(&mut site.random));
        for (x, z) in square(radius) {
            if site.is_spent() {
                break;
            }
            // It thins out and gets lower toward its rim.
            let nearness = 1.0 - (x as f32).hypot(z as f32) / (radius + 1) as f32;
            let Some(ends) = gap(site, origin + BlockPos::new(x, 0, z), range) else { continue };
            let mut room = ends[0].y - ends[1].y - 1;
            for (end, way) in ends.into_iter().zip([Direction::Down, Direction::Up]) {
                if !rock.contains(site.block(end)) || !site.chance(nearness * 2.0) {
                    continue;
                }
                for at in (0..site.draw(&thickness)).map(|depth| end.along(way, -depth)) {
                    _ = rock.contains(site.block(at)) && site.set(at, BlockState::DRIPSTONE_BLOCK);
                }
                if site.chance(density) {
                    let length = site.between(1, (tallest as f32 * nearness).ceil() as i32).min(room);
                    spike(site, end.step(way), way, length);
                    room -= length;
                }
            }
        }
        true
    })
}

/// The ceiling and the floor of the air or water around a block.
fn gap(site: &Site, within: BlockPos, range: i32) -> Option<[BlockPos; 2]> {
    let end = |way| site.seek(within, way, range, |state| !state.is_air() && !state.is(BlockKind::Water));
    site.is_open(within).then(|| Some([end(Direction::Up)?, end(Direction::Down)?]))?
}

fn spike(site: &mut Site, from: BlockPos, way: Direction, length: i32) {
    for step in 0..length {
        let thickness = match length - step {
            1 => PropValue::Tip,
            2 => PropValue::Frustum,
            _ if step == 0 => PropValue::Base,
            _ => PropValue::Middle,
        };
        let (at, state) =
            (from.along(way, step), BlockState::POINTED_DRIPSTONE.set(PropName::Thickness, thickness));
        let state = state.set(PropName::VerticalDirection, way.prop_value());
        site.set(at, state.with_flag(PropName::Waterlogged, site.is_water(at)));
    }
}

fn is_hollow(state: BlockState) -> bool {
    state.is_air() || state.is_liquid()
}
