//! Large dripstone: a cone from the ceiling of a cave and one from its floor.

use std::f32::consts::PI;

use skyholm_world::generation::providers::FloatProvider;

use super::dripstone::{ends, rock};
use super::{built, is_hollow, room_around, square};
use crate::prelude::*;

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

pub fn read(config: Node, reader: &mut Reader) -> Option<Build> {
    read_with(config, BlockState::DRIPSTONE_BLOCK.into(), rock(reader), reader)
}

pub fn of_any_block(config: Node, reader: &mut Reader) -> Option<Build> {
    let anchors = BlockSet::read(config.require("replaceable_blocks"))?;
    read_with(config, config.states("state_provider")?, anchors, reader)
}

fn read_with(config: Node, states: States, anchors: BlockSet, reader: &mut Reader) -> Option<Build> {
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
        let [Some(ceiling), Some(floor)] = ends(site, origin, self.search_range) else { return None };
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
        // The wind is kept from blowing a cone off the canvas, where it would be cut.
        let longest = (ceiling.y - origin.y).max(origin.y - floor.y);
        let speed = speed.min((room_around(site, origin) - radius).max(0) as f32 / longest as f32);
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
