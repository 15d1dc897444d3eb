//! Trees: whether one has room, and what it is made of. Their shapes are shared with saplings.

mod decorations;
mod shape;

use skyholm_world::trees::{Shape, Trunk, measure_leaves};

use self::decorations::{Decoration, Grown};
use super::roots::Stilts;
use super::{built, square};
use crate::prelude::*;

/// What a tree reaches beyond its crown's radius, with boughs and vines, unless its file makes the boughs longer.
const BOUGH_REACH: i32 = 9;

struct Tree {
    shape: Shape,
    room: Room,
    trunk: States,
    foliage: States,
    dirt: States,
    forces_dirt: bool,
    ignores_vines: bool,
    stilts: Option<Stilts>,
    /// What its wood may take the place of, beyond what any tree may.
    grows_through: BlockSet,
    decorations: Vec<Decoration>,
}

/// How much must be free around the trunk.
struct Room {
    /// How many layers at the bottom have the first radius, and how many at the top the last.
    limits: [i32; 2],
    radii: [i32; 3],
    /// A tree that has room for this height is made shorter to fit.
    least_height: Option<i32>,
}

pub fn read(config: Node, reader: &mut Reader) -> Option<Build> {
    let (trunk, roots) = (config.require("trunk_placer"), config.get("root_placer"));
    let tree = Tree {
        decorations: config.get("decorators").items().filter_map(Decoration::read).collect(),
        shape: shape::read(trunk, config.require("foliage_placer"))?,
        room: Room::read(config.require("minimum_size"))?,
        trunk: config.states("trunk_provider")?,
        foliage: config.states("foliage_provider")?,
        dirt: States::read(config.get("dirt_provider")).unwrap_or(BlockState::DIRT.into()),
        forces_dirt: config.get("force_dirt").flag(false),
        ignores_vines: config.get("ignore_vines").flag(false),
        stilts: if roots.exists() { Some(Stilts::read(roots)?) } else { None },
        grows_through: BlockSet::read(trunk.get("can_grow_through")).unwrap_or_default(),
    };
    reader.reach += tree.reach();
    built(move |site, origin| tree.build(site, origin).is_some())
}

impl Tree {
    fn reach(&self) -> i32 {
        let bough = match &self.shape.trunk {
            Trunk::Fancy => (self.shape.heights.iter().sum::<i32>() + 4) / 3,
            Trunk::Bending { length, .. } => length.bounds()[1] + 2,
            Trunk::UpwardsBranching { steps, .. } => steps.bounds()[1],
            Trunk::Cherry(fork) => fork.length.bounds()[1] + 1,
            _ => 0,
        };
        self.shape.radius.bounds()[1] + BOUGH_REACH.max(bough + 1)
    }

    fn build(&self, site: &mut Site, origin: BlockPos) -> Option<()> {
        let wanted = self.shape.height(&mut site.random);
        let foot = origin.along(Direction::Up, self.stilts.as_ref().map_or(0, |own| site.draw(&own.lift)));
        (site.is_inside_world(origin.down()) && site.is_inside_world(foot.along(Direction::Up, wanted)))
            .then_some(())?;
        let height = self.free_height(site, foot, wanted);
        (height >= self.room.least_height.unwrap_or(wanted).min(wanted)).then_some(())?;
        let roots = match &self.stilts {
            Some(stilts) => stilts.build(site, origin, foot)?,
            None => Vec::new(),
        };
        if self.stilts.is_none() {
            self.lay_dirt(site, origin);
        }
        let sketch = self.shape.sketch(height, &mut site.random);
        let (mut logs, mut leaves) = (Vec::new(), Vec::with_capacity(sketch.leaves.len()));
        for (at, axis) in sketch.logs.into_iter().map(|(offset, axis)| (foot + offset, axis)) {
            if self.takes_wood(site.block(at)) {
                let entry = self.trunk.pick(site, at);
                let state =
                    if axis == PropValue::Y { entry.state } else { entry.state.set(PropName::Axis, axis) };
                logs.extend(site.set(at, Upgraded { state, ..entry }).then_some((at, state)));
            }
        }
        let mut stand_ins = Vec::new();
        for at in sketch.leaves.into_iter().map(|offset| foot + offset) {
            let old = site.block(at);
            if gives_way(old) {
                let Upgraded { state, original } = self.foliage.pick(site, at);
                if original.is_some() && stand_ins.iter().all(|own: &(BlockKind, _)| own.0 != state.to_kind())
                {
                    stand_ins.push((state.to_kind(), original));
                }
                leaves.push((
                    at,
                    if old.has_water_source() { state.with_flag(PropName::Waterlogged, true) } else { state },
                ));
            }
        }
        measure_leaves(&logs, &mut leaves);
        for &(at, state) in &leaves {
            let original = stand_ins.iter().find(|own| state.is(own.0)).and_then(|own| own.1.clone());
            site.set(at, Upgraded { state: nearer(state, site.block(at)), original });
        }
        let grown = Grown { logs: &logs, leaves: &leaves, roots: &roots };
        self.decorations.iter().for_each(|own| own.apply(site, &grown));
        (!logs.is_empty() || !leaves.is_empty()).then_some(())
    }

    fn takes_wood(&self, old: BlockState) -> bool {
        gives_way(old) || self.grows_through.contains(old)
    }

    fn free_height(&self, site: &Site, foot: BlockPos, wanted: i32) -> i32 {
        let is_blocked = |&y: &i32| {
            square(self.room.radius_at(y, wanted)).any(|(x, z)| {
                let old = site.block(foot + BlockPos::new(x, y, z));
                !(self.takes_wood(old) || old.is_in(BlockTag::Logs))
                    || (old.is(BlockKind::Vine) && !self.ignores_vines)
            })
        };
        (0..=wanted + 1).find(is_blocked).map_or(wanted, |y| y - 2)
    }

    fn lay_dirt(&self, site: &mut Site, origin: BlockPos) {
        let width = self.shape.trunk.width();
        for at in Area::between(origin.down(), origin + BlockPos::new(width - 1, -1, width - 1)).positions() {
            let old = site.block(at);
            if self.forces_dirt
                || !old.is_in(BlockTag::Dirt)
                || old.is(BlockKind::GrassBlock)
                || old.is(BlockKind::Mycelium)
            {
                site.fill(at, &self.dirt);
            }
        }
    }
}

impl Room {
    fn read(node: Node) -> Option<Self> {
        let number = |key, most, default| node.get(key).int(0..=most).unwrap_or(default);
        let (kind, [lower, upper]) =
            (node.require("type"), [number("lower_size", 16, 0), number("upper_size", 16, 1)]);
        let (upper_limit, middle) = match short_id(kind.text()?) {
            "two_layers_feature_size" => (0, upper),
            "three_layers_feature_size" => (number("upper_limit", 80, 1), number("middle_size", 16, 1)),
            _ => return kind.unknown_type("size", &["two_layers_feature_size", "three_layers_feature_size"]),
        };
        let least_height = node.get("min_clipped_height").int(0..=80);
        Some(Self {
            limits: [number("limit", 81, 1), upper_limit],
            radii: [lower, middle, upper],
            least_height,
        })
    }

    fn radius_at(&self, y: i32, height: i32) -> i32 {
        self.radii[if y < self.limits[0] { 0 } else { 1 + usize::from(y >= height - self.limits[1]) }]
    }
}

/// Whether a tree may take a block's place.
pub fn gives_way(old: BlockState) -> bool {
    old.is_air() || old.is_in(BlockTag::ReplaceableByTrees)
}

/// Where two crowns meet, a leaf is as near to wood as the nearer trunk makes it.
fn nearer(new: BlockState, old: BlockState) -> BlockState {
    if old.is_air() || !old.is_in(BlockTag::Leaves) {
        return new;
    }
    new.with_number(PropName::Distance, new.number(PropName::Distance).min(old.number(PropName::Distance)))
}
