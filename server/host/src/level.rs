//! What all dimensions share: the seed, the spawn, and day and night.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::protocol::packets::play::{PlayerSpawnPositionS2c, WorldTimeUpdateS2c};
use skyholm_data::{BlockPos, Compound, CompoundExt};
use skyholm_formats::level::LevelData;

use crate::Settings;
use crate::dimension::{Dimension, Dimensions};
use crate::entity::Location;
use crate::player::Client;
use crate::plugin::{Phase, Setup};

/// Clients run the clock themselves, and are put right this often.
const TIME_SYNC_TICKS: i64 = 20;

/// The world as a whole.
#[derive(Resource)]
pub struct Level {
    pub(crate) data: LevelData,
    level_type: Option<String>,
    is_new: bool,
    age: i64,
    day_time: i64,
    has_daylight_cycle: bool,
    has_time_jumped: bool,
    has_spawn_moved: bool,
}

impl Level {
    pub(crate) fn new(data: LevelData, level_type: Option<String>, is_new: bool) -> Self {
        let age = data.data().long("Time").unwrap_or(0);
        let day_time = data.data().long("DayTime").unwrap_or(age);
        let has_daylight_cycle = data.game_rule("doDaylightCycle") != Some("false");
        Self {
            data,
            level_type,
            is_new,
            age,
            day_time,
            has_daylight_cycle,
            has_time_jumped: false,
            has_spawn_moved: false,
        }
    }

    /// The `level-type` that the world was made with, if Skyholm made it.
    pub fn level_type(&self) -> Option<&str> {
        self.level_type.as_deref()
    }

    /// Whether this start made the world.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// The world's seed.
    pub fn seed(&self) -> i64 {
        self.data.seed()
    }

    /// Ticks since the world was made.
    pub fn age(&self) -> i64 {
        self.age
    }

    /// Ticks since the first sunrise. A day has 24,000.
    pub fn day_time(&self) -> i64 {
        self.day_time
    }

    /// Moves the sun.
    pub fn set_day_time(&mut self, day_time: i64) {
        (self.day_time, self.has_time_jumped) = (day_time, true);
    }

    /// Where new players arrive in the overworld, and the yaw that they face.
    pub fn spawn(&self) -> (BlockPos, f32) {
        self.data.spawn()
    }

    /// Moves the spawn.
    pub fn set_spawn(&mut self, position: BlockPos, yaw: f32) {
        self.data.set_spawn(position, yaw);
        self.has_spawn_moved = true;
    }

    /// A game rule's value, if the world sets it.
    pub fn game_rule(&self, name: &str) -> Option<&str> {
        self.data.game_rule(name)
    }

    #[doc(hidden)]
    pub fn set_game_rule(&mut self, name: &str, value: &str) {
        self.data.data_mut().child_mut("GameRules").insert(name, value);
        self.has_daylight_cycle = self.game_rule("doDaylightCycle") != Some("false");
        self.has_time_jumped = true;
    }

    /// The `Data` of `level.dat`, where the game keeps the weather and the border.
    #[doc(hidden)]
    pub fn data_mut(&mut self) -> &mut Compound {
        self.data.data_mut()
    }

    pub(crate) fn snapshot(&mut self) -> Arc<Compound> {
        let now = chrono::Utc::now().timestamp_millis();
        self.data
            .data_mut()
            .extend(compound! { "Time" => self.age, "DayTime" => self.day_time, "LastPlayed" => now });
        self.data.to_nbt()
    }

    pub(crate) fn time_packet(&self, dimension: &Dimension) -> WorldTimeUpdateS2c {
        let stopped = dimension.rules().fixed_time.or((!self.has_daylight_cycle).then_some(self.day_time));
        // A negative time stops the client's clock, and zero has no sign.
        let time_of_day = stopped.map_or(self.day_time, |time| -time.max(1));
        WorldTimeUpdateS2c { world_age: self.age, time_of_day }
    }

    pub(crate) fn spawn_packet(&self) -> PlayerSpawnPositionS2c {
        let (position, angle) = self.spawn();
        PlayerSpawnPositionS2c { position, angle }
    }
}

pub(crate) fn build(setup: &mut Setup) {
    // Vanilla goes by this flag if it opens the world.
    if setup.world().resource::<Settings>().properties.hardcore {
        setup.world().resource_mut::<Level>().data_mut().insert("hardcore", true);
    }
    setup.system(Phase::Simulate, pass_time).system(Phase::Send, send_time_and_spawn);
}

fn pass_time(mut level: ResMut<Level>) {
    level.age = level.age.wrapping_add(1);
    level.day_time = level.day_time.wrapping_add(level.has_daylight_cycle.into());
}

fn send_time_and_spawn(
    mut level: ResMut<Level>,
    dimensions: Res<Dimensions>,
    mut clients: Query<(&mut Client, &Location)>,
) {
    if std::mem::take(&mut level.has_time_jumped) || level.age % TIME_SYNC_TICKS == 0 {
        clients.for_each_mut(|(mut client, at)| client.send(&level.time_packet(&dimensions[at.dimension])));
    }
    if std::mem::take(&mut level.has_spawn_moved) {
        clients.for_each_mut(|(mut client, _)| client.send(&level.spawn_packet()));
    }
}
