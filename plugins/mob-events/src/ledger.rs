//! What is saved: each dimension's running events, and when its next is due.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::prelude::*;

/// By the dimension's id.
#[derive(Default, Resource, Serialize, Deserialize)]
pub struct Ledger {
    pub dimensions: BTreeMap<String, Page>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Page {
    pub runs: Vec<Run>,
    /// The age of the world at which the scheduler picks one.
    pub next_random: Option<i64>,
    pub world_event_count: i32,
    /// The day and time of the last schedule that came due.
    pub last_scheduled: Option<Vec<i64>>,
}

/// An event that is running.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Run {
    pub name: String,
    pub is_of_world: bool,
    pub ticks: i32,
    /// From 1.
    pub level: i32,
    /// Where it was started and by whom, unless it is of the world.
    pub origin: Option<Cell>,
    pub player: Option<String>,
    /// The core of the altar that it was started at.
    pub altar: Option<Cell>,
    /// How many columns of its arena's present stage are done.
    pub built_count: i32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Cell {
    x: i32,
    y: i32,
    z: i32,
}

impl SavedState for Ledger {
    const KEY: &'static str = "mob_events";
    const VERSION: i32 = 1;
}

impl Ledger {
    pub fn page(world: &World, dimension: DimensionId) -> Option<&Page> {
        world.resource::<Self>().dimensions.get(world.resource::<Dimensions>().get(dimension)?.name())
    }

    /// The dimension must exist.
    pub fn page_mut(world: &mut World, dimension: DimensionId) -> &mut Page {
        let name = world.resource::<Dimensions>()[dimension].name().to_owned();
        world.resource_mut::<Self>().into_inner().dimensions.entry(name).or_default()
    }

    pub fn world_run(world: &World, dimension: DimensionId) -> Option<&Run> {
        Self::page(world, dimension)?.runs.iter().find(|run| run.is_of_world)
    }
}

impl Run {
    pub fn of(event: &MobEvent) -> Self {
        let is_of_world = event.channel == crate::event::Channel::World;
        Self { name: event.name.clone(), is_of_world, level: 1, ..Self::default() }
    }

    /// The same, started somewhere. An event of the world keeps no player, and a place only for an arena.
    pub fn at(world: &World, event: &MobEvent, occasion: Occasion) -> Self {
        let run = Self::of(event);
        let player =
            occasion.player.filter(|_| !run.is_of_world).and_then(|player| world.get::<Player>(player));
        let origin = occasion.position.filter(|_| !run.is_of_world || event.arena().is_some());
        Self { origin: origin.map(Cell::from), player: player.map(|own| own.uuid().to_string()), ..run }
    }

    pub fn occasion(&self, world: &World, dimension: DimensionId) -> Occasion {
        let uuid = self.player.as_ref().and_then(|text| text.parse().ok());
        let player = uuid.and_then(|uuid| world.resource::<Players>().find(uuid));
        Occasion { dimension, position: self.origin.map(BlockPos::from), player }
    }
}

impl From<BlockPos> for Cell {
    fn from(BlockPos { x, y, z }: BlockPos) -> Self {
        Self { x, y, z }
    }
}

impl From<Cell> for BlockPos {
    fn from(Cell { x, y, z }: Cell) -> Self {
        Self { x, y, z }
    }
}
