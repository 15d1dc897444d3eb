//! Experience points and levels.

use bevy_ecs::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::protocol::packets::play::ExperienceBarUpdateS2c;
use skyholm_data::{Compound, CompoundExt};
use skyholm_host::player::{Client, ClientResetEvent};

/// The level that the most points that can be counted come to.
const MAX_LEVEL: i32 = 21_863;

/// A player's experience.
#[derive(Default, Component)]
pub struct Experience {
    /// The level.
    pub level: i32,
    /// The way to the next level, from 0 to 1.
    progress: f32,
    total: i32,
    /// What the enchanting table's offers follow from.
    pub(crate) seed: i32,
}

impl Experience {
    /// The points toward the next level.
    pub fn points(&self) -> i32 {
        (self.progress * points_in(self.level) as f32).round() as i32
    }

    /// All the points that they have gathered.
    pub fn total(&self) -> i32 {
        self.total
    }

    pub(crate) fn add_points(&mut self, points: i32) {
        self.total = self.total.saturating_add(points).max(0);
        let mut points = self.points().saturating_add(points);
        while points < 0 && self.level > 0 {
            self.level -= 1;
            points += points_in(self.level);
        }
        while points >= points_in(self.level) && self.level < MAX_LEVEL {
            points -= points_in(self.level);
            self.level += 1;
        }
        self.progress = (points as f32 / points_in(self.level) as f32).clamp(0.0, 1.0);
    }

    pub(crate) fn add_levels(&mut self, levels: i32) {
        self.level = self.level.saturating_add(levels).clamp(0, MAX_LEVEL);
    }

    pub(super) fn read(file: &Compound) -> Self {
        let (number, progress) =
            (|key| file.int(key).unwrap_or(0), file.float("XpP").unwrap_or(0.0).clamp(0.0, 1.0));
        Self {
            level: number("XpLevel").clamp(0, MAX_LEVEL),
            progress,
            total: number("XpTotal"),
            seed: number("XpSeed"),
        }
    }

    pub(crate) fn record(&self, file: &mut Compound) {
        file.extend(compound! { "XpLevel" => self.level, "XpP" => self.progress, "XpTotal" => self.total, "XpSeed" => self.seed });
    }
}

fn points_in(level: i32) -> i32 {
    match level {
        30.. => 112 + (level - 30) * 9,
        15.. => 37 + (level - 15) * 5,
        _ => 7 + level * 2,
    }
}

pub(super) fn send_experience(
    mut resets: EventReader<ClientResetEvent>,
    mut players: Query<(Entity, Ref<Experience>, &mut Client)>,
) {
    let reset: Vec<_> = resets.iter().map(|reset| reset.0).collect();
    for (_, experience, mut client) in
        players.iter_mut().filter(|(player, experience, _)| experience.is_changed() || reset.contains(player))
    {
        client.send(&ExperienceBarUpdateS2c {
            bar: experience.progress,
            level: experience.level.into(),
            total_xp: experience.total.into(),
        });
    }
}
