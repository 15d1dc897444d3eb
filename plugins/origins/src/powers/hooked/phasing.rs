//! Walking through blocks. Those next to the holder are sent to their client as something with no collision.

use skyholm_data::BlockKind;
use skyholm_game::chunks;
use skyholm_host::clock::Clock;
use skyholm_host::guard::ask_guards;
use skyholm_host::player::{Stance, open_passage};
use skyholm_world::{Area, collision};

use crate::prelude::*;

/// Cobwebs do not slow whoever holds the power with this id.
const WEB_WALKING: &str = "origins:master_of_webs_no_slowdown";
/// How many blocks ahead the way is open, which is what a client walks while the news travels.
const REACH: i32 = 2;
const HEADROOM: i32 = 3;
/// A block's update closes it on the client, and the guards may change their minds.
const REFRESH_TICKS: u64 = 10;
/// A block whose top is no further than this above the feet is a floor: on the ground, and in the air.
const FLOOR_MARGINS: [f64; 2] = [0.504, 0.0015];
/// Each value of `render_type`, with whether it blinds.
const RENDER_TYPES: [(&str, bool); 3] = [("blindness", true), ("remove_blocks", false), ("none", false)];

struct Phasing {
    block: Condition<BlockAt>,
    is_blacklist: bool,
    sinks: Condition<Entity>,
    blinds: bool,
}

/// The way that is open, and what it was worked out from.
#[derive(Component)]
struct Opening {
    basis: Basis,
    tick: u64,
    blocks: Vec<(BlockPos, BlockState)>,
}

#[derive(Clone, Copy, PartialEq)]
struct Basis {
    feet: BlockAt,
    /// No block whose top is below this is open, unless the holder sinks.
    floor: f64,
    /// How many powers let them pass, and how many let them sink.
    counts: [usize; 2],
    walks_webs: bool,
}

pub fn register(types: &mut Types) {
    types.power("phasing", |fields, power| {
        power.add(Phasing {
            block: fields.condition("block_condition"),
            is_blacklist: fields.get("blacklist").flag(false),
            sinks: fields.condition("phase_down_condition"),
            blinds: fields.get("render_type").choice(&RENDER_TYPES).unwrap_or(true),
        });
        Some(())
    });
}

/// Keeps the way open around a player, or closes it. Says whether they are blind for being inside a block.
pub fn follow(world: &mut World, player: Entity) -> Option<bool> {
    let (at, stance) = (*world.get::<Location>(player)?, *world.get::<Stance>(player)?);
    let sinks = |own: &Phasing| {
        if own.sinks.is_given() { own.sinks.holds(world, &player) } else { stance.is_sneaking }
    };
    let all: Vec<_> = active::<Phasing>(world, player).map(|(_, own)| (own, sinks(own))).collect();
    let (old, walks_webs) = (world.get::<Opening>(player), is_active(world, player, WEB_WALKING));
    if all.is_empty() && !walks_webs {
        old?;
        world.entity_mut(player).remove::<Opening>();
        return open_passage(world, player, &[]).map(|()| false);
    }
    let basis = Basis {
        feet: BlockAt { dimension: at.dimension, position: BlockPos::from_pos(at.position) },
        floor: if all.is_empty() {
            0.0
        } else {
            at.position.y + FLOOR_MARGINS[usize::from(!stance.on_ground)]
        },
        counts: [all.len(), all.iter().filter(|own| own.1).count()],
        walks_webs,
    };
    let (tick, blinds) = (world.resource::<Clock>().tick, all.iter().any(|own| own.0.blinds));
    let fresh = old.filter(|old| tick < old.tick + REFRESH_TICKS);
    if fresh.is_none_or(|old| old.basis != basis) {
        let blocks = open_blocks(world, player, basis, &all);
        let sent_at = fresh.filter(|old| old.blocks == blocks).map(|old| old.tick);
        if sent_at.is_none() {
            open_passage(world, player, &blocks);
        }
        world.entity_mut(player).insert(Opening { basis, tick: sent_at.unwrap_or(tick), blocks });
    }
    let eyes = BlockPos::from_pos(stance.eyes(at.position));
    Some(
        blinds
            && chunks(world, at.dimension).block(eyes).is_opaque()
            && world.get::<Opening>(player)?.blocks.iter().any(|own| own.0 == eyes),
    )
}

/// A player passes only through what they would be allowed to break.
fn open_blocks(
    world: &World,
    player: Entity,
    basis: Basis,
    all: &[(&Phasing, bool)],
) -> Vec<(BlockPos, BlockState)> {
    let BlockAt { dimension, position: feet } = basis.feet;
    let chunks = chunks(world, dimension);
    let area =
        Area::between(feet + BlockPos::new(-REACH, -1, -REACH), feet + BlockPos::new(REACH, HEADROOM, REACH));
    let opened = area.positions().filter_map(|position| {
        let state = Some(chunks.block(position)).filter(|state| !state.is_air())?;
        let passes = || {
            let top = collision::boxes_of(state, position).map(|shape| shape.max().y).reduce(f64::max)?;
            let is_meant =
                |own: &Phasing| own.block.holds(world, &BlockAt { dimension, position }) != own.is_blacklist;
            Some(all.iter().any(|&(own, sinks)| (sinks || top > basis.floor) && is_meant(own)))
        };
        let shown = if basis.walks_webs && state.is(BlockKind::Cobweb) {
            BlockState::TRIPWIRE
        } else {
            (!all.is_empty() && passes()?).then_some(BlockState::AIR)?
        };
        ask_guards(world, Cause::Player(player), ActionKind::Break, dimension, position).ok()?;
        Some((position, shown))
    });
    opened.collect()
}
