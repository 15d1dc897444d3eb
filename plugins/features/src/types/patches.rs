//! Features that strew another over the ground around them.

use super::built;
use crate::prelude::*;

const MAX_TRIES: i32 = 1 << 16;
const MAX_SPREAD: i32 = 256;
const MAX_RADIUS: i32 = 64;

struct Patch {
    /// From the open air into the ground.
    inward: Direction,
    radius: IntProvider,
    edge_chance: f32,
    search_range: i32,
    replaceable: BlockSet,
    ground: States,
    depth: IntProvider,
    deeper_chance: f32,
    plant_chance: f32,
    plant: Option<Arc<Placed>>,
    is_pool: bool,
}

pub fn random(config: Node, reader: &mut Reader) -> Option<Build> {
    let feature = reader.placed(config.require("feature"))?;
    let count = config.get("tries").int(1..=MAX_TRIES).unwrap_or(128);
    let [across, up] = [("xz_spread", 7), ("y_spread", 3)]
        .map(|(key, default)| config.get(key).int(0..=MAX_SPREAD).unwrap_or(default));
    reader.reach += across;
    built(move |site, origin| {
        site.repeat(count, |site| {
            let at = site.near(origin, across, up);
            feature.place(site, at)
        })
    })
}

pub fn vegetation(config: Node, reader: &mut Reader, is_pool: bool) -> Option<Build> {
    let patch = Patch {
        plant: reader.placed(config.require("vegetation_feature")),
        inward: config
            .require("surface")
            .choice(&[("floor", Direction::Down), ("ceiling", Direction::Up)])?,
        radius: config.ints_in("xz_radius", -1..=MAX_RADIUS)?,
        edge_chance: config.chance("extra_edge_column_chance")?,
        search_range: config.require("vertical_range").int(1..=256)?,
        replaceable: BlockSet::read(config.require("replaceable"))?,
        ground: config.states("ground_state")?,
        depth: config.ints_in("depth", 1..=128)?,
        deeper_chance: config.chance("extra_bottom_block_chance")?,
        plant_chance: config.chance("vegetation_chance")?,
        is_pool,
    };
    reader.reach += patch.radius.bounds()[1] + 1;
    built(move |site, origin| patch.build(site, origin))
}

impl Patch {
    fn build(&self, site: &mut Site, origin: BlockPos) -> bool {
        let reach = BlockPos::new(site.draw(&self.radius) + 1, 0, site.draw(&self.radius) + 1);
        let mut tops = Vec::new();
        for offset in Area::between(BlockPos::default() - reach, reach).positions() {
            let is_kept = match (offset.x.abs() == reach.x, offset.z.abs() == reach.z) {
                (false, false) => true,
                (true, true) => false,
                _ => site.chance(self.edge_chance),
            };
            if is_kept && !site.is_spent() {
                tops.extend(self.surface(site, origin + offset).filter(|&top| self.lay_ground(site, top)));
            }
        }
        if self.is_pool {
            let sides = Direction::ALL.into_iter().filter(|&side| side != Direction::Up);
            tops.retain(|&top| sides.clone().all(|side| site.has_face(top, side)));
            tops.iter().for_each(|&top| _ = site.set(top, BlockState::WATER));
        }
        for (&top, plant) in tops.iter().filter_map(|top| Some((top, self.plant.as_ref()?))) {
            let at = if self.is_pool { top } else { top.step(self.inward.opposite()) };
            if site.chance(self.plant_chance) && plant.place(site, at) && self.is_pool {
                let wet = site.block(at).with_flag(PropName::Waterlogged, true);
                site.set(at, wet);
            }
        }
        !tops.is_empty()
    }

    /// The block of ground that borders the air near a block.
    fn surface(&self, site: &Site, from: BlockPos) -> Option<BlockPos> {
        let (count, outward) = (self.search_range + 1, self.inward.opposite());
        let hit = site.seek(from, self.inward, count, |state| !state.is_air())?;
        let open = site.seek(hit, outward, count, BlockState::is_air)?;
        site.has_face(open, self.inward).then(|| open.step(self.inward))
    }

    fn lay_ground(&self, site: &mut Site, top: BlockPos) -> bool {
        for depth in 0..site.draw(&self.depth) + i32::from(site.chance(self.deeper_chance)) {
            let at = top.along(self.inward, depth);
            let (old, new) = (site.block(at), self.ground.pick(site, at));
            let is_laid =
                old.is(new.state.to_kind()) || (self.replaceable.contains(old) && site.set(at, new));
            if !is_laid {
                return depth > 0;
            }
        }
        true
    }
}
