//! What the End has: the ring of spikes, chorus plants, small islands and gateways.

use std::f64::consts::PI;

use skyholm_data::{Compound, DVec3, WORLD_LIMIT};
use skyholm_world::java_random::JavaRandom;

use super::{built, square};
use crate::prelude::*;

const RING_RADIUS: f64 = 42.0;
const MAX_SPIKE_RADIUS: i32 = 15;
/// Above this the land is cleared around a spike.
const CLEARING_Y: i32 = 65;
const CHORUS_SPREAD: i32 = 8;

#[derive(Clone, Copy)]
struct Spike {
    /// Its y is that of the block above the obsidian.
    top: BlockPos,
    radius: i32,
    is_caged: bool,
}

pub fn spikes(config: Node, reader: &mut Reader) -> Option<Build> {
    let read = |own: Node| {
        let number = |key, most: i32| own.get(key).int(-most..=most).unwrap_or(0);
        let top = BlockPos::new(
            number("centerX", WORLD_LIMIT),
            number("height", 319),
            number("centerZ", WORLD_LIMIT),
        );
        Spike { top, radius: number("radius", MAX_SPIKE_RADIUS), is_caged: own.get("guarded").flag(false) }
    };
    let listed: Vec<_> = config.get("spikes").items().map(read).collect();
    let mut crystal = compound! { "id" => "minecraft:end_crystal", "ShowBottom" => true };
    crystal.insert("Invulnerable", config.get("crystal_invulnerable").flag(false));
    crystal.extend(
        position(config.get("crystal_beam_target")).map(|target| ("BeamTarget".to_owned(), target.into())),
    );
    reader.reach += MAX_SPIKE_RADIUS;
    built(move |site, origin| {
        let mut all = if listed.is_empty() { ring(site.canvas.land().seed) } else { listed.clone() };
        site.spend(all.len() as i32);
        all.retain(|spike| spike.top.to_chunk_pos() == origin.to_chunk_pos());
        all.iter().for_each(|spike| spike.build(site, &crystal));
        !all.is_empty()
    })
}

/// Ten around the middle of the world, in an order that the seed gives.
fn ring(seed: i64) -> Vec<Spike> {
    let spikes = JavaRandom::new(JavaRandom::new(seed).long() & 0xFFFF).shuffled(0..10).into_iter().zip(0..);
    let spikes = spikes.map(|(size, index)| {
        let (sine, cosine) = (2.0 * (PI / 10.0 * f64::from(index) - PI)).sin_cos();
        let [x, z] = [cosine, sine].map(|part| (RING_RADIUS * part).floor() as i32);
        Spike {
            top: BlockPos::new(x, 76 + 3 * size, z),
            radius: 2 + size / 3,
            is_caged: matches!(size, 1 | 2),
        }
    });
    spikes.collect()
}

impl Spike {
    fn build(self, site: &mut Site, crystal: &Compound) {
        if !site.spend(64) {
            return;
        }
        for (x, z) in square(self.radius) {
            let is_inside = x * x + z * z <= self.radius * self.radius + 1;
            // It stands in the island, and does not hang out below. Over void it goes all the way down.
            let bottom = self.top + BlockPos::new(x, site.canvas.land().kind.min_y() - self.top.y, z);
            let foot = site.seek(bottom, Direction::Up, self.top.y - bottom.y, |state| !state.is_air());
            for y in foot.unwrap_or(bottom).y..=self.top.y + 10 {
                let at = BlockPos { y, ..bottom };
                if is_inside && y < self.top.y {
                    site.set(at, BlockState::OBSIDIAN);
                } else if y > CLEARING_Y {
                    site.set(at, BlockState::AIR);
                }
            }
        }
        let is_bar =
            |at: BlockPos| at.x.abs().max(at.z.abs()) == 2 || (at.y == 3 && at.x.abs().max(at.z.abs()) < 2);
        for at in Area::between([-2, 0, -2].into(), [2, 3, 2].into())
            .positions()
            .filter(|&at| self.is_caged && is_bar(at))
        {
            let join =
                |bars: BlockState, side: Direction| bars.with_flag(side.prop_name(), is_bar(at.step(side)));
            site.set(self.top + at, Direction::HORIZONTAL.into_iter().fold(BlockState::IRON_BARS, join));
        }
        site.set(self.top, BlockState::BEDROCK);
        site.set(self.top.up(), BlockState::FIRE);
        let point =
            DVec3::new(f64::from(self.top.x) + 0.5, f64::from(self.top.y + 1), f64::from(self.top.z) + 0.5);
        site.canvas.add_entity(point, crystal.clone());
    }
}

pub fn chorus(_: Node, reader: &mut Reader) -> Option<Build> {
    reader.reach += CHORUS_SPREAD;
    built(|site, origin| {
        if !site.is_air(origin) || site.block(origin.down()) != BlockState::END_STONE {
            return false;
        }
        let mut cells = vec![origin];
        site.set(origin, BlockState::CHORUS_PLANT);
        branch(site, origin, 0, &mut cells);
        for at in cells {
            let join = |stem: BlockState, side: Direction| {
                let other = site.block(at.step(side));
                let is_joined = other.is(BlockKind::ChorusPlant) || other.is(BlockKind::ChorusFlower);
                stem.with_flag(side.prop_name(), is_joined || (side == Direction::Down && at == origin))
            };
            site.set(at, Direction::ALL.into_iter().fold(site.block(at), join));
        }
        true
    })
}

/// Grows on from a stem: up, and then sideways into further branches, or else into a flower.
fn branch(site: &mut Site, from: BlockPos, depth: i32, cells: &mut Vec<BlockPos>) {
    let mut extend = |site: &mut Site, at: BlockPos, parent: BlockPos| {
        let is_alone =
            site.is_air(at) && at.around().into_iter().all(|other| other == parent || site.is_air(other));
        (is_alone && site.set(at, BlockState::CHORUS_PLANT)).then(|| cells.push(at)).is_some()
    };
    let (mut top, first) = (from, i32::from(depth == 0));
    for _ in 0..site.between(1, 4) + first {
        top = if extend(site, top.up(), top) { top.up() } else { top };
    }
    let mut forks = Vec::new();
    for _ in (0..site.between(0, 3) + first).filter(|_| depth < 4 && top != from) {
        let at = top.step(site.any_side());
        forks.extend(extend(site, at, top).then_some(at));
    }
    if forks.is_empty() {
        site.set(top, BlockState::CHORUS_FLOWER.with_number(PropName::Age, 5));
    }
    forks.into_iter().for_each(|at| branch(site, at, depth + 1, cells));
}

pub fn island(_: Node, reader: &mut Reader) -> Option<Build> {
    reader.reach += 7;
    built(|site, origin| {
        let (mut radius, mut y) = (site.between(4, 6) as f32, 0);
        while radius > 0.5 {
            let cells =
                square(radius.ceil() as i32).filter(|&(x, z)| (x as f32).hypot(z as f32) <= radius + 1.0);
            cells.for_each(|(x, z)| _ = site.set(origin + BlockPos::new(x, y, z), BlockState::END_STONE));
            (radius, y) = (radius - site.between(0, 1) as f32 - 0.5, y - 1);
        }
        true
    })
}

pub fn gateway(config: Node, reader: &mut Reader) -> Option<Build> {
    let mut nbt = compound! { "ExactTeleport" => config.get("exact").flag(false) };
    nbt.extend(position(config.get("exit")).map(|exit| ("ExitPortal".to_owned(), exit.into())));
    reader.reach += 1;
    built(move |site, origin| {
        for at in Area::between([-1, -2, -1].into(), [1, 2, 1].into()).positions() {
            let is_frame = at.y != 0 && at.x.abs() + at.z.abs() + at.y.abs() <= 2;
            site.set(origin + at, if is_frame { BlockState::BEDROCK } else { BlockState::AIR });
        }
        site.put(origin, BlockState::END_GATEWAY.into(), Some(nbt.clone()))
    })
}

fn position(node: Node) -> Option<Compound> {
    node.ints(-WORLD_LIMIT..=WORLD_LIMIT).map(|[x, y, z]| compound! { "X" => x, "Y" => y, "Z" => z })
}
