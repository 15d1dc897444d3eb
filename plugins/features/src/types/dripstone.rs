//! Pointed dripstone, alone and in clusters.

use skyholm_world::generation::providers::FloatProvider;

use super::built;
use crate::prelude::*;

const SPREAD_CHANCES: [(&str, f32); 3] = [
    ("chance_of_directional_spread", 0.7),
    ("chance_of_spread_radius2", 0.5),
    ("chance_of_spread_radius3", 0.5),
];

struct Cluster {
    rock: BlockSet,
    search_range: i32,
    height: IntProvider,
    radius: IntProvider,
    thickness: IntProvider,
    density: FloatProvider,
    wetness: FloatProvider,
    /// By how much a stalagmite may differ from the stalactite over it.
    height_difference: i32,
    height_deviation: i32,
    /// The chance of a column on the rim, and how far inward that rises to 1.
    rim_chance: f32,
    rim_width: i32,
    /// How far from the middle the usual height has fallen to nothing.
    slope_width: i32,
}

/// What is drawn once for a whole cluster.
#[derive(Clone, Copy)]
struct Growth {
    tallest: i32,
    density: f32,
    wetness: f32,
}

pub fn pointed(config: Node, reader: &mut Reader) -> Option<Build> {
    let chance = |(key, default)| config.get(key).float(0.0..=1.0).unwrap_or(default);
    let (taller, spreads) = (chance(("chance_of_taller_dripstone", 0.2)), SPREAD_CHANCES.map(chance));
    let rock = rock(reader);
    reader.reach += spreads.len() as i32;
    built(move |site, origin| {
        let ways = site.random.shuffled([Direction::Up, Direction::Down]);
        let way = ways.into_iter().find(|&way| rock.contains(site.block(origin.along(way, -1))));
        let Some(way) = way.filter(|_| site.is_open(origin)) else { return false };
        let base = origin.along(way, -1);
        petrify(site, base, &rock);
        for mut at in base.beside() {
            for chance in spreads {
                if !site.chance(chance) {
                    break;
                }
                petrify(site, at, &rock);
                at = at.step(Direction::ALL[site.random.below(6)]);
            }
        }
        let length = 1 + i32::from(site.chance(taller) && site.is_open(origin.step(way)));
        spike(site, origin, way, length, PropValue::Tip);
        true
    })
}

pub fn cluster(config: Node, reader: &mut Reader) -> Option<Build> {
    let floats = |key| FloatProvider::read(config.require(key), 0.0..=2.0);
    let number = |key, least| config.require(key).int(least..=64);
    let cluster = Cluster {
        rock: rock(reader),
        search_range: config.require("floor_to_ceiling_search_range").int(1..=512)?,
        height: config.ints_in("height", 1..=128)?,
        radius: config.ints_in("radius", 1..=128)?,
        thickness: config.ints_in("dripstone_block_layer_thickness", 0..=128)?,
        density: floats("density")?,
        wetness: floats("wetness")?,
        height_difference: number("max_stalagmite_stalactite_height_diff", 0)?,
        height_deviation: number("height_deviation", 1)?,
        rim_chance: config.chance("chance_of_dripstone_column_at_max_distance_from_center")?,
        rim_width: number("max_distance_from_edge_affecting_chance_of_dripstone_column", 1)?,
        slope_width: number("max_distance_from_center_affecting_height_bias", 1)?,
    };
    reader.reach += cluster.radius.bounds()[1];
    built(move |site, origin| cluster.build(site, origin))
}

impl Cluster {
    fn build(&self, site: &mut Site, origin: BlockPos) -> bool {
        if !site.is_open(origin) {
            return false;
        }
        let growth = Growth {
            tallest: site.draw(&self.height),
            density: self.density.draw(&mut site.random),
            wetness: self.wetness.draw(&mut site.random),
        };
        let reach = BlockPos::new(site.draw(&self.radius), 0, site.draw(&self.radius));
        for offset in Area::between(BlockPos::default() - reach, reach).positions() {
            if site.is_spent() {
                break;
            }
            let (x, z) = (offset.x.abs(), offset.z.abs());
            let inward = ((reach.x - x).min(reach.z - z) as f32 / self.rim_width as f32).min(1.0);
            let chance = self.rim_chance + (1.0 - self.rim_chance) * inward;
            self.build_column(site, origin + offset, growth, chance, x + z);
        }
        true
    }

    fn build_column(&self, site: &mut Site, within: BlockPos, growth: Growth, chance: f32, distance: i32) {
        let [ceiling, mut floor] = ends(site, within, self.search_range);
        if let Some(pool) = floor.filter(|&at| site.chance(growth.wetness) && self.holds_water(site, at)) {
            floor = Some(if site.set(pool, BlockState::WATER) { pool.down() } else { pool });
        }
        let room = ceiling.zip(floor).map_or(i32::MAX, |(ceiling, floor)| ceiling.y - floor.y - 1);
        let [ceiling, floor] = [ceiling, floor]
            .map(|end| end.filter(|&at| self.rock.contains(site.block(at)) && site.chance(chance)));
        let hanging = ceiling.map(|_| self.length(site, growth, distance, room));
        let standing = floor.map(|_| match hanging {
            Some(other) => (other + site.between(-self.height_difference, self.height_difference)).max(0),
            None => self.length(site, growth, distance, room),
        });
        let [mut hanging, mut standing] = [hanging, standing].map(|length| length.unwrap_or(0).min(room));
        if hanging + standing > room {
            hanging = site.between(room - standing, hanging);
            standing = room - hanging;
        }
        let is_joined = hanging > 0 && standing > 0 && hanging + standing == room && site.one_in(2);
        let tip = if is_joined { PropValue::TipMerge } else { PropValue::Tip };
        for (end, way, length) in [(ceiling, Direction::Down, hanging), (floor, Direction::Up, standing)] {
            let Some(end) = end else { continue };
            _ = (0..site.draw(&self.thickness))
                .all(|depth| petrify(site, end.along(way, -depth), &self.rock));
            spike(site, end.step(way), way, length, tip);
        }
    }

    fn length(&self, site: &mut Site, growth: Growth, distance: i32, room: i32) -> i32 {
        if !site.chance(growth.density) {
            return 0;
        }
        let most = growth.tallest.min(room) as f32;
        let usual = most / 2.0 * (1.0 - distance as f32 / self.slope_width as f32).max(0.0);
        FloatProvider::Normal([usual, self.height_deviation as f32], 0.0, most).draw(&mut site.random) as i32
    }

    /// Whether a block of a dry floor can be a puddle that does not run off.
    fn holds_water(&self, site: &Site, at: BlockPos) -> bool {
        let is_bank = |own| self.rock.contains(site.block(own)) || site.block(own) == BlockState::WATER;
        self.rock.contains(site.block(at))
            && !site.is_water(at.up())
            && at.beside().into_iter().chain([at.down()]).all(is_bank)
    }
}

/// What dripstone grows from.
pub fn rock(reader: &Reader) -> BlockSet {
    BlockSet::of(reader.pack.tags.blocks("dripstone_replaceable_blocks").chain([BlockKind::DripstoneBlock]))
}

/// The ceiling and the floor of the air or water around a block, each if it is in range.
pub fn ends(site: &Site, within: BlockPos, range: i32) -> [Option<BlockPos>; 2] {
    let is_end = |state: BlockState| !state.is_air() && !state.is(BlockKind::Water);
    let is_open = site.is_open(within);
    [Direction::Up, Direction::Down].map(|way| is_open.then(|| site.seek(within, way, range, is_end))?)
}

/// Turns rock into dripstone, and says whether there was rock.
fn petrify(site: &mut Site, at: BlockPos, rock: &BlockSet) -> bool {
    rock.contains(site.block(at)) && site.set(at, BlockState::DRIPSTONE_BLOCK)
}

/// It ends early where something is in its way.
fn spike(site: &mut Site, from: BlockPos, way: Direction, length: i32, tip: PropValue) {
    let length = (0..length).take_while(|&step| site.is_open(from.along(way, step))).count() as i32;
    for step in 0..length {
        let thickness = match length - step {
            1 => tip,
            2 => PropValue::Frustum,
            _ if step == 0 => PropValue::Base,
            _ => PropValue::Middle,
        };
        let (at, state) =
            (from.along(way, step), BlockState::POINTED_DRIPSTONE.set(PropName::Thickness, thickness));
        let state = state.set(PropName::VerticalDirection, way.prop_value());
        site.set(at, state.with_flag(PropName::Waterlogged, site.block(at).has_water_source()));
    }
}
