//! `/locate deposit`.
//!
//! The seed says where a deposit is tried, but a try may find no rock, and a chunk may be older than the file or
//! mined out. So a job rehearses the nearest chunk with a try, and then the real chunk is loaded and looked at.

use std::any::Any;

use skyholm_host::command::{Argument, Reader, Syntax, unknown};
use skyholm_host::generation::search::{Found, Search, distance, is_in_world};
use skyholm_host::{run_job, when_loaded};
use skyholm_world::area::ring_around;
use skyholm_world::generation::Bare;

use crate::catalogue::Deposits;
use crate::decorator::{STEP, Schedule, Turn};
use crate::deposit::{Attempt, id_of};
use crate::prelude::*;
use crate::shapes::Shape;
use crate::site::Placed;

/// How many chunks outward it looks.
const MAX_REMOVE: i32 = 200;
/// A unit is one chunk of bare terrain. A job does a part of it, so that other jobs get their turns.
const MAX_WORK: i32 = 16_384;
const JOB_WORK: i32 = 512;
/// A rehearsal needs the chunks around.
const REHEARSAL_WORK: i32 = 32;
const MAX_BIOME_TESTS: usize = 4;

struct DepositId(String);

/// How far a search has got.
struct Prospector {
    search: Search,
    /// The next ring of chunks to go over.
    remove: i32,
    /// The chunks with a try that are yet to be rehearsed, each with its distance. The nearest is last.
    waiting: Vec<(f64, ChunkPos)>,
    work: i32,
}

impl Argument for DepositId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(id_of(reader.token())))
    }

    fn suggest(world: &World) -> Vec<String> {
        world.resource::<Deposits>().0.iter().map(|own| own.id.clone()).collect()
    }
}

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    let command = Command::new("locate", 2, "Finds the nearest deposit.");
    vec![command.on(form("deposit").arg::<DepositId>("deposit"), locate)]
}

fn locate(call: &mut Call) -> CommandResult {
    let (id, ids) = (call.arg::<DepositId>("deposit").0.clone(), DepositId::suggest(call.world));
    if !ids.contains(&id) {
        return Err(unknown("deposit", &id, ids));
    }
    let search = Search::begin(call, id)?;
    go_on(call.world, Prospector { search, remove: 0, waiting: Vec::new(), work: 0 });
    Ok(())
}

fn go_on(world: &mut World, mut prospector: Prospector) {
    run_job(
        world,
        move || (prospector.advance(), prospector),
        |world, (placed, prospector)| match placed {
            Ok(placed) => inspect(world, prospector, placed),
            Err(error) => prospector.search.conclude(world, Err(error)),
        },
    );
}

/// Answers with the nearest of some blocks that is really there, or else goes on.
fn inspect(world: &mut World, prospector: Prospector, placed: Placed) {
    let Search { ref source, from, .. } = prospector.search;
    let dimension = source.location.dimension;
    if world.resource::<Dimensions>().get(dimension).is_none() {
        return prospector.search.conclude(world, Err("That dimension has gone".into()));
    }
    let Some(area) = placed.iter().map(|own| Area::around(own.0, 0)).reduce(Area::union) else {
        return go_on(world, prospector);
    };
    when_loaded(world, dimension, area, None, move |world| {
        let own = world.resource::<Dimensions>().get(dimension);
        let present = placed.iter().filter(|(at, state)| own.and_then(|own| own.block(*at)) == Some(*state));
        match present.map(|own| own.0).min_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b))) {
            Some(position) => {
                let id = prospector.search.name.clone();
                prospector.search.conclude(world, Ok(Found { id, position, has_y: true }));
            }
            None => go_on(world, prospector),
        }
    });
}

impl Prospector {
    /// Gives the blocks that the deposit places from the next chunk in which it has any, or none after a job's work.
    fn advance(&mut self) -> Result<Placed, String> {
        let realm = self.search.realm.clone();
        let (schedule, id) = (realm.decorator::<Schedule>(), self.search.name.clone());
        let turns: Vec<_> =
            schedule.iter().flat_map(|own| &own.turns).filter(|own| own.deposit.id == id).collect();
        let schedule = schedule.filter(|_| !turns.is_empty()).ok_or_else(|| self.search.never())?;
        let (mut placed, pause) = (Vec::new(), self.work + JOB_WORK);
        while placed.is_empty() && self.work < pause {
            let chunk = self
                .next_chunk(&turns)
                .filter(|_| self.work < MAX_WORK)
                .ok_or_else(|| self.search.too_far())?;
            self.work += 1;
            if !meets_ground(&turns, realm.land(), chunk) {
                continue;
            }
            self.work += REHEARSAL_WORK;
            realm.rehearse(chunk, |decorator, step, canvas| {
                if step == STEP && (decorator as &dyn Any).is::<Schedule>() {
                    placed = schedule.run(canvas, Some(&id));
                } else {
                    decorator.decorate(step, canvas);
                }
            });
            // A deposit with a hollow is found by its walls.
            if placed.iter().any(|own| !own.1.is_air()) {
                placed.retain(|own| !own.1.is_air());
            }
        }
        Ok(placed)
    }

    /// The next nearest chunk with a try in the right biome.
    fn next_chunk(&mut self, turns: &[&Turn]) -> Option<ChunkPos> {
        let (from, land) = (self.search.from, self.search.realm.land());
        while self.remove <= MAX_REMOVE
            && self.waiting.last().is_none_or(|own| own.0 > f64::from(self.remove - 1) * 16.0)
        {
            for chunk in ring_around(from.to_chunk_pos(), self.remove) {
                let origins = origins(turns, land, chunk).filter(|&own| is_in_world(own));
                let nearest =
                    origins.map(|own| distance(from, BlockPos { y: from.y, ..own })).reduce(f64::min);
                self.waiting.extend(nearest.map(|distance| (distance, chunk)));
            }
            self.waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
            self.remove += 1;
        }
        self.waiting.pop().map(|own| own.1)
    }
}

/// Where the deposit is tried in the right biome. Biomes are slow to work out, so only the first few tries count.
fn origins(turns: &[&Turn], land: &Land, chunk: ChunkPos) -> impl Iterator<Item = BlockPos> {
    turns.iter().flat_map(move |turn| {
        let suits = move |own: &Attempt| turn.suits(*own, land.kind, |at| land.terrain.biome(at));
        turn.attempts(chunk, land.kind).take(MAX_BIOME_TESTS).filter(suits).map(|own| own.origin)
    })
}

/// Whether the bare terrain has anything at the height of a try. In a sky most tries meet nothing.
fn meets_ground(turns: &[&Turn], land: &Land, chunk: ChunkPos) -> bool {
    let bare = match land.terrain.fill(chunk) {
        Bare::Shared(chunk) => chunk,
        Bare::Own(chunk) => chunk.into(),
    };
    turns.iter().any(|turn| {
        let (deposit, reach) = (&turn.deposit, turn.deposit.shape.reach());
        turn.attempts(chunk, land.kind).any(|Attempt { origin, .. }| {
            let mut heights = match deposit.shape {
                Shape::Dike(..) => deposit.heights.clone(),
                _ => origin.y - reach..=origin.y + reach,
            };
            deposit.hosts.contains(&BlockKind::Air) || heights.any(|y| !bare.is_empty_at(y))
        })
    })
}
