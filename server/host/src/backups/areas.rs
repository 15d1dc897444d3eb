//! Bringing areas back from a backup while the server runs.
//!
//! Whoever sees them is sent away until they have unloaded, which writes back every entity, menu and scheduled tick
//! in the usual way. They then stay closed while they are set aside, and replaced within one checkpoint.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::atomic::AtomicBool;

use bevy_ecs::prelude::*;
use skyholm_data::BlockPos;
use skyholm_formats::file::invalid;
use skyholm_formats::level::LevelData;
use skyholm_formats::nbt_file;
use skyholm_world::Area;
use skyholm_world::storage::{Archive, Key, Snapshot, Tract};

use super::{Backups, Shelf, shelf, take_turn, with_frozen_files};
use crate::arrival::{Arrival, Arriving, arrive, spawn_arrival};
use crate::clock::Clock;
use crate::command::unknown_message;
use crate::dimension::{DimensionId, Dimensions};
use crate::entity::Location;
use crate::level::Level;
use crate::loading::{Closed, when_loaded};
use crate::player::{Players, kick, teleport, tell};
use crate::plugin::Owner;
use crate::saving::Saver;
use crate::workers::{self, Lane};

/// How long the areas may take to unload.
const MAX_CLEARING_TICKS: u64 = 600;
const PAUSED: &str = "saving is off, or is failing";

/// What to bring back.
pub struct Plan {
    /// Their chunks, entities and points of interest are replaced.
    pub areas: Vec<Tract>,
    /// Runs in the tick of the checkpoint that replaces them, and may still refuse. It gives the place where those
    /// go who were inside, since what they stood on may be gone.
    pub apply: Apply,
}

/// What came of a restore that is durable.
pub struct Restored {
    /// The name of the backup that holds what was replaced.
    pub aside: String,
}

type Apply = Box<dyn FnOnce(&mut World) -> Result<Arrival, String> + Send + Sync>;
type Done = Box<dyn FnOnce(&mut World, Result<Restored, String>) + Send + Sync>;

#[derive(Resource)]
struct Restore {
    areas: Vec<(DimensionId, Tract)>,
    /// It is taken when it is run.
    apply: Option<Apply>,
    stage: Stage,
    /// Who was sent away, and from where.
    displaced: BTreeMap<Entity, Location>,
    owner: Owner,
    done: Done,
}

enum Stage {
    /// The checkpoint is the first whose saved states are new enough to set aside.
    Clearing {
        archive: Box<Archive>,
        checkpoint: u64,
        deadline: u64,
    },
    Reading,
    Read {
        entries: Vec<(Key, Vec<u8>)>,
        aside: String,
    },
    Committing {
        checkpoint: u64,
        refuge: Arrival,
        aside: String,
    },
    Ended(Result<(Arrival, String), String>),
}

/// Makes some areas as they are in the backup with a name. `plan` chooses them, off the tick.
///
/// Unless it is refused outright, `done` runs once the change is durable, or has failed with nothing changed.
pub fn bring_back(
    world: &mut World,
    name: &str,
    plan: impl FnOnce(&mut Archive) -> io::Result<Plan> + Send + 'static,
    done: impl FnOnce(&mut World, Result<Restored, String>) + Send + Sync + 'static,
) -> Result<(), String> {
    if world.resource::<Saver>().is_paused() {
        return Err(format!("Nothing can be restored while {PAUSED}"));
    }
    take_turn(world)?;
    let (name, shelf) = (name.to_owned(), world.resource::<Backups>().shelf.clone());
    let (seed, owner, worker) =
        (world.resource::<Level>().seed(), Owner::current(world), Owner::current(world));
    let read = move || {
        let path = shelf.find(&name).ok_or_else(|| unknown_message("backup", &name, shelf.names()))?;
        let unusable = |error: io::Error| format!("{name} cannot be used: {error}");
        let mut archive = Archive::open(&path).map_err(unusable)?;
        check_world(&mut archive, seed).map_err(unusable)?;
        let plan = worker.catch(|| plan(&mut archive)).ok_or("its plugin has failed")?.map_err(unusable)?;
        Ok((archive, plan))
    };
    workers::spawn(world, Lane::Bulk, read, move |world, read: Result<(Archive, Plan), String>| {
        let (areas, apply, stage) = match read.and_then(|(archive, plan)| begin(world, archive, plan)) {
            Ok(begun) => begun,
            Err(error) => (Vec::new(), None, Stage::Ended(Err(error))),
        };
        world.insert_resource(Restore {
            areas,
            apply,
            stage,
            displaced: BTreeMap::new(),
            owner,
            done: Box::new(done),
        });
    });
    Ok(())
}

fn check_world(archive: &mut Archive, seed: i64) -> io::Result<()> {
    if archive.has_journal() {
        return Err(invalid("it was made of a world that was running or had crashed, and has a journal"));
    }
    let bytes = archive.read_packed(&Key::Level)?.ok_or_else(|| invalid("it has no level.dat"))?;
    if LevelData::from_nbt(nbt_file::decode_file(&bytes)?)?.seed() != seed {
        return Err(invalid("it is of another world, with another seed"));
    }
    Ok(())
}

fn begin(
    world: &mut World,
    archive: Archive,
    plan: Plan,
) -> Result<(Vec<(DimensionId, Tract)>, Option<Apply>, Stage), String> {
    let dimensions = world.resource::<Dimensions>();
    let place = |tract: Tract| {
        let name = tract.dimension();
        let found = dimensions.find(name).filter(|&id| dimensions[id].name() == name);
        let id = found.ok_or_else(|| format!("the dimension {name} is missing"))?;
        if archive.covers(&tract) { Ok((id, tract)) } else { Err("that backup holds other areas".into()) }
    };
    let areas = plan.areas.into_iter().map(place).collect::<Result<_, String>>()?;
    let deadline = world.resource::<Clock>().tick + MAX_CLEARING_TICKS;
    let checkpoint = world.resource_mut::<Saver>().hasten();
    Ok((areas, Some(plan.apply), Stage::Clearing { archive: archive.into(), checkpoint, deadline }))
}

pub(super) fn advance(world: &mut World) {
    let Some(mut restore) = world.remove_resource::<Restore>() else { return };
    let stage = std::mem::replace(&mut restore.stage, Stage::Reading);
    match restore.step(world, stage) {
        Stage::Ended(outcome) => restore.end(world, outcome),
        stage => {
            restore.stage = stage;
            restore.send_away(world);
            world.insert_resource(restore);
        }
    }
}

/// A restore that is in a checkpoint counts, and its areas open only once that is durable. Any other is given up.
pub(super) fn abandon(world: &mut World) {
    let Some(mut restore) = world.remove_resource::<Restore>() else { return };
    let stage = std::mem::replace(&mut restore.stage, Stage::Reading);
    if !matches!(stage, Stage::Committing { .. }) {
        return restore.end(world, Err("the server is stopping".into()));
    }
    while !world.resource::<Saver>().is_idle() && workers::wait_for_a_job(world) {}
    if let Stage::Ended(outcome) = restore.step(world, stage) {
        restore.end(world, outcome);
    }
}

impl Restore {
    fn step(&mut self, world: &mut World, stage: Stage) -> Stage {
        let saver = world.resource::<Saver>();
        let (committed, is_paused, is_idle) = (saver.committed, saver.is_paused(), saver.is_idle());
        match stage {
            Stage::Clearing { .. } | Stage::Read { .. } if is_paused => Stage::Ended(Err(PAUSED.into())),
            Stage::Clearing { deadline, .. } if world.resource::<Clock>().tick > deadline => {
                Stage::Ended(Err("something keeps a part of it loaded, such as /skyholm pregen".into()))
            }
            Stage::Clearing { archive, checkpoint, deadline } => {
                let is_clear = committed >= checkpoint && !self.is_loaded(world);
                match is_clear.then(|| world.resource_mut::<Saver>().freeze()).flatten() {
                    Some(snapshot) => self.read(world, snapshot, archive),
                    None => Stage::Clearing { archive, checkpoint, deadline },
                }
            }
            // With no write under way, the checkpoint is taken at the end of this very tick.
            Stage::Read { entries, aside } if is_idle => {
                match self.apply.take().and_then(|apply| self.owner.run(world, apply)) {
                    Some(Ok(refuge)) => {
                        let mut saver = world.resource_mut::<Saver>();
                        saver.add_packed(entries);
                        Stage::Committing { checkpoint: saver.hasten(), refuge, aside }
                    }
                    Some(Err(error)) => Stage::Ended(Err(error)),
                    None => Stage::Ended(Err("its plugin has failed".into())),
                }
            }
            Stage::Committing { checkpoint, refuge, aside } if committed >= checkpoint => {
                Stage::Ended(Ok((refuge, aside)))
            }
            waiting => waiting,
        }
    }

    fn is_loaded(&self, world: &World) -> bool {
        self.areas.iter().any(|(id, tract)| {
            let dimension = world.resource::<Dimensions>().get(*id);
            dimension.is_none_or(|own| own.chunks.has_any(|position| tract.contains(position)))
        })
    }

    fn is_inside(&self, at: Location) -> bool {
        self.areas.iter().any(|(id, tract)| *id == at.dimension && tract.contains(at.chunk()))
    }

    fn read(&self, world: &mut World, snapshot: Snapshot, mut archive: Box<Archive>) -> Stage {
        world.resource_mut::<Closed>().0 = self.areas.clone();
        let tracts: Vec<_> = self.areas.iter().map(|(_, tract)| tract.clone()).collect();
        let storage = world.resource::<Saver>().storage.clone();
        let work = move |shelf: &Shelf, is_cancelled: &AtomicBool| {
            let aside = shelf.new_path(Some("replaced"));
            let entries = snapshot.exchange(&storage, &mut archive, &tracts, &aside, is_cancelled)?;
            Ok(Stage::Read { entries, aside: shelf::name_of(&aside) })
        };
        with_frozen_files(world, work, |world, read| {
            if let Some(mut restore) = world.get_resource_mut::<Restore>() {
                restore.stage = read.unwrap_or_else(|error| Stage::Ended(Err(error.to_string())));
            }
        });
        Stage::Reading
    }

    /// Sends everyone who is in the areas, or sees them, to the spawn.
    fn send_away(&mut self, world: &mut World) {
        let mut viewers = BTreeSet::new();
        for (id, tract) in &self.areas {
            let watched = world.resource::<Dimensions>().get(*id).into_iter().flat_map(|own| &own.viewers);
            let within = watched.filter(|(position, _)| tract.contains(**position));
            viewers.extend(within.flat_map(|(_, all)| all).map(|viewer| viewer.player));
        }
        for player in world.resource::<Players>().all().to_vec() {
            let Some(&at) = world.get::<Location>(player) else { continue };
            let is_inside = self.is_inside(at);
            if !(is_inside || viewers.contains(&player)) || world.get::<Arriving>(player).is_some() {
                continue;
            }
            if !is_inside && self.displaced.contains_key(&player) {
                // It can be seen even from the spawn, so there is nowhere to wait.
                kick(
                    world,
                    player,
                    "A place near you is being restored from a backup. Join again in a moment",
                );
                continue;
            }
            self.displaced.entry(player).or_insert(at);
            tell(world, player, "A place here is being restored from a backup. You will be brought back");
            arrive(world, player, spawn_arrival(world));
        }
    }

    fn end(self, world: &mut World, outcome: Result<(Arrival, String), String>) {
        world.resource_mut::<Closed>().0.clear();
        world.resource_mut::<Backups>().is_busy = false;
        for (&player, &at) in &self.displaced {
            match &outcome {
                Ok((refuge, _)) if self.is_inside(at) => arrive(world, player, refuge.clone()),
                _ if at.is_valid(world.resource()) => {
                    let place = Area::around(BlockPos::from_pos(at.position), 0);
                    when_loaded(world, at.dimension, place, None, move |world| {
                        _ = teleport(world, player, at)
                    });
                }
                _ => {}
            }
        }
        let done = self.done;
        self.owner.run(world, |world| done(world, outcome.map(|(_, aside)| Restored { aside })));
    }
}
