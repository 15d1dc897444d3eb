//! Roots: the stilts of a mangrove, and those that an azalea sends down to a cave.

use super::built;
use super::tree::gives_way;
use crate::prelude::*;

const PLACER: &str = "mangrove_root_placer";

pub struct Stilts {
    /// How far above the ground the trunk starts.
    pub lift: IntProvider,
    states: States,
    cover: Option<(States, f32)>,
    width: i32,
    length: usize,
    skew_chance: f32,
    grows_through: BlockSet,
    mud: BlockSet,
    muddy_states: States,
}

impl Stilts {
    pub fn read(node: Node) -> Option<Self> {
        if short_id(node.require("type").text()?) != PLACER {
            return node.get("type").unknown_type("root placer", &[PLACER]);
        }
        let (cover, placement) = (node.get("above_root_placement"), node.require("mangrove_root_placement"));
        Some(Self {
            lift: node.ints_in("trunk_offset_y", -64..=64)?,
            states: node.states("root_provider")?,
            cover: cover.states("above_root_provider").zip(cover.chance("above_root_placement_chance")),
            width: placement.require("max_root_width").int(1..=12)?,
            length: placement.require("max_root_length").int(1..=64)? as usize,
            skew_chance: placement.chance("random_skew_chance")?,
            grows_through: BlockSet::read(placement.require("can_grow_through"))?,
            mud: BlockSet::read(placement.require("muddy_roots_in"))?,
            muddy_states: placement.states("muddy_roots_provider")?,
        })
    }

    /// Gives where the roots are, unless one would find no ground within its length.
    pub fn build(&self, site: &mut Site, origin: BlockPos, foot: BlockPos) -> Option<Vec<BlockPos>> {
        (origin.y..foot.y).all(|y| self.takes_root(site, BlockPos { y, ..origin })).then_some(())?;
        let mut roots = vec![foot.down()];
        for side in Direction::HORIZONTAL {
            let (mut tips, first) = (vec![foot.step(side)], roots.len());
            while let Some(at) = tips.pop() {
                if self.takes_root(site, at) && !roots[first..].contains(&at) {
                    roots.push(at);
                    (roots.len() - first <= self.length).then_some(())?;
                    let span: [i32; 3] = (at - foot).into();
                    tips.extend(self.onward(site, at, side, span.into_iter().map(i32::abs).sum()));
                }
            }
        }
        for &at in &roots {
            let old = site.block(at);
            let entry = if self.mud.contains(old) { &self.muddy_states } else { &self.states }.pick(site, at);
            site.set(
                at,
                Upgraded {
                    state: entry.state.with_flag(PropName::Waterlogged, old.has_water_source()),
                    ..entry
                },
            );
        }
        for (at, (states, chance)) in roots.iter().filter_map(|at| Some((at.up(), self.cover.as_ref()?))) {
            _ = at != foot && site.is_air(at) && site.chance(*chance) && site.fill(at, states);
        }
        Some(roots)
    }

    fn takes_root(&self, site: &Site, at: BlockPos) -> bool {
        gives_way(site.block(at)) || self.grows_through.contains(site.block(at))
    }

    /// A root wanders outward near the trunk, may split near its full width, and then goes straight down.
    fn onward(&self, site: &mut Site, at: BlockPos, side: Direction, distance: i32) -> Vec<BlockPos> {
        let is_skewed = site.chance(self.skew_chance);
        match self.width - distance {
            0..=2 if is_skewed => vec![at.down(), at.step(side).down()],
            3.. if !is_skewed && site.one_in(2) => vec![at.step(side)],
            _ => vec![at.down()],
        }
    }
}

pub fn system(config: Node, reader: &mut Reader) -> Option<Build> {
    let tree = reader.placed(config.require("feature"))?;
    let number = |key, most| config.require(key).int(1..=most);
    let (headroom, water_depth) =
        (number("required_vertical_space_for_tree", 64)?, number("allowed_vertical_water_for_tree", 64)?);
    let (height, radius, try_count) = (
        number("root_column_max_height", 4096)?,
        number("root_radius", 64)?,
        number("root_placement_attempts", 256)?,
    );
    let (hanging_radius, span) =
        (number("hanging_root_radius", 64)?, config.require("hanging_roots_vertical_span").int(0..=16)?);
    let hanging_count = number("hanging_root_placement_attempts", 256)?;
    let (roots, hanging) =
        (config.states("root_state_provider")?, config.states("hanging_root_state_provider")?);
    let allowed = Predicate::read(config.require("allowed_tree_position"))?;
    let replaceable = BlockSet::read(config.require("root_replaceable"))?;
    reader.reach = reader.reach.max(radius).max(hanging_radius);
    built(move |site, origin| {
        let has_room = |site: &Site, at: BlockPos| {
            (1..=headroom)
                .map(|y| (y, at.along(Direction::Up, y)))
                .all(|(y, at)| site.is_air(at) || (y < water_depth && site.is_water(at)))
        };
        if !site.is_air(origin) {
            return false;
        }
        let mut column = (1..=height).map(|y| origin.along(Direction::Up, y));
        let foot = column.find(|&at| {
            allowed.holds(site, at) && has_room(site, at) && site.is_solid(at.down()) && tree.place(site, at)
        });
        let Some(foot) = foot else { return false };
        for y in origin.y..foot.y - 1 {
            site.repeat(try_count, |site| {
                let at = site.near(BlockPos { y, ..origin }, radius - 1, 0);
                replaceable.contains(site.block(at)) && site.fill(at, &roots)
            });
        }
        site.repeat(hanging_count, |site| {
            let at = site.near(origin, hanging_radius - 1, span - 1);
            site.is_air(at) && site.has_face(at, Direction::Up) && site.fill(at, &hanging)
        });
        true
    })
}
