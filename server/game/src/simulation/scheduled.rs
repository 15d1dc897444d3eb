//! Scheduled ticks. They are saved in their chunk as vanilla saves them, with the time that each has left.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use skyholm_data::{ChunkPos, full_id, short_id};
use skyholm_host::clock::Clock;
use skyholm_world::chunk::ScheduledTicks;

use super::plots::{Plots, open};
use super::{Work, is_simulated, within_budget};
use crate::prelude::*;
use crate::{behaviour, fluids};

/// No more of one chunk's ticks are even looked at in a round. Its budget ends long before.
const MAX_DUE_PER_CHUNK: usize = 4096;

/// What a tick is for. If that has gone by then, it is dropped.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Block(BlockKind),
    Fluid,
}

/// When it is due, its priority, and its place among those asked for.
type Turn = (u64, i32, u64);

#[derive(Default)]
pub(super) struct Agenda {
    in_order: BTreeMap<Turn, (BlockPos, Subject)>,
    pending: FxHashSet<(BlockPos, Subject)>,
    /// A mod's ticks, written back as they came.
    strays: ScheduledTicks,
}

#[derive(Default, Resource)]
struct Sequence {
    /// Stored ticks are numbered by their place in their list, and so come before all new ones.
    count: u64,
    /// Whether one has been asked for with no delay, which needs another round.
    has_instant: bool,
}

pub fn schedule(land: &mut Land, position: BlockPos, subject: Subject, delay: u32, priority: i32) {
    if land.chunks().chunk(position.to_chunk_pos()).is_none() {
        return;
    }
    let (now, mut sequence) = (land.now(), land.world.get_resource_or_insert_with(Sequence::default));
    (sequence.count, sequence.has_instant) = (sequence.count + 1, sequence.has_instant || delay == 0);
    let turn = (now + u64::from(delay), priority, (1 << 32) + sequence.count);
    open(land.world, (land.dimension, position.to_chunk_pos())).agenda.add(turn, position, subject);
}

/// Whether the block here has a tick coming.
pub fn is_scheduled(land: &Land, position: BlockPos) -> bool {
    let plot = land.world.resource::<Plots>().0.get(&(land.dimension, position.to_chunk_pos()));
    plot.is_some_and(|plot| {
        plot.agenda.pending.contains(&(position, Subject::Block(land.block(position).to_kind())))
    })
}

/// Drops the tick that a block had coming, so that the next of its kind here does not get it.
pub fn unschedule(land: &mut Land, position: BlockPos, kind: BlockKind) {
    let tick = (position, Subject::Block(kind));
    let plots = land.world.resource_mut::<Plots>().into_inner();
    if let Some(plot) = plots.0.get_mut(&(land.dimension, position.to_chunk_pos()))
        && plot.agenda.pending.remove(&tick)
    {
        plot.agenda.in_order.retain(|_, own| *own != tick);
    }
}

pub(super) fn run_due(world: &mut World) {
    let now = world.resource::<Clock>().tick;
    // Each round spends some of a budget, so they end.
    loop {
        world.get_resource_or_insert_with(Sequence::default).has_instant = false;
        let mut due = Vec::new();
        for (&(dimension, chunk), plot) in &world.resource::<Plots>().0 {
            let mut own = plot
                .agenda
                .in_order
                .iter()
                .take(MAX_DUE_PER_CHUNK)
                .take_while(|(turn, _)| turn.0 <= now)
                .peekable();
            if own.peek().is_some() && is_simulated(world, dimension, chunk) {
                due.extend(own.map(|(&turn, &tick)| (turn, dimension, tick)));
            }
        }
        due.sort_by_key(|tick| tick.0);
        for (turn, dimension, tick @ (position, subject)) in due {
            within_budget(world, dimension, position, Work::Scheduled, |land| {
                let agenda = &mut open(land.world, (dimension, position.to_chunk_pos())).agenda;
                agenda.in_order.remove(&turn);
                agenda.pending.remove(&tick);
                match subject {
                    Subject::Block(kind) if land.block(position).is(kind) => behaviour::tick(land, position),
                    Subject::Block(_) => {}
                    Subject::Fluid => fluids::flow(land, position),
                }
            });
        }
        if !world.resource::<Sequence>().has_instant {
            return;
        }
    }
}

impl Agenda {
    pub fn read(stored: [&[Compound]; 2], chunk: ChunkPos, now: u64) -> Self {
        let mut agenda = Self::default();
        let entries = stored
            .into_iter()
            .enumerate()
            .flat_map(|(list, entries)| entries.iter().map(move |entry| (list, entry)));
        for ((list, entry), order) in entries.zip(0..) {
            let subject = entry.string("i").and_then(|id| match (list, short_id(id)) {
                (0, name) => BlockKind::from_str(name).map(Subject::Block),
                (_, "water" | "flowing_water" | "lava" | "flowing_lava") => Some(Subject::Fluid),
                _ => None,
            });
            let position = (|| Some(BlockPos::new(entry.int("x")?, entry.int("y")?, entry.int("z")?)))();
            let [delay, priority] = ["t", "p"].map(|key| entry.int(key).unwrap_or(0));
            match subject.zip(position.filter(|at| at.to_chunk_pos() == chunk && at.y.unsigned_abs() < 4096))
            {
                Some((subject, position)) => {
                    agenda.add((now + delay.max(0) as u64, priority, order), position, subject)
                }
                None => agenda.strays[list].push(entry.clone()),
            }
        }
        agenda
    }

    pub fn write(&self, chunks: &ChunkMap, now: u64) -> ScheduledTicks {
        let mut lists = self.strays.clone();
        for (&(due, priority, _), &(at, subject)) in &self.in_order {
            let (list, name) = match subject {
                Subject::Block(kind) => (0, kind.to_str()),
                Subject::Fluid => (1, fluids::name_of(chunks.block(at))),
            };
            let delay = due.saturating_sub(now) as i32;
            lists[list].push(compound! { "i" => full_id(name), "x" => at.x, "y" => at.y, "z" => at.z, "t" => delay, "p" => priority });
        }
        lists
    }

    fn add(&mut self, turn: Turn, position: BlockPos, subject: Subject) {
        if self.pending.insert((position, subject)) {
            self.in_order.insert(turn, (position, subject));
        }
    }
}
