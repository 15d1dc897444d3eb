//! What is saved of each raid.

use serde::{Deserialize, Serialize};
use skyholm_game::has_body;

use crate::prelude::*;

/// Players this near see its bar, and their omens join it.
pub const RANGE: f64 = 96.0;
pub const COUNTDOWN_TICKS: i32 = 300;

#[derive(Default, Resource, Serialize, Deserialize)]
pub struct Raids {
    pub last_id: i32,
    pub all: Vec<Raid>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Raid {
    pub id: i32,
    pub dimension: String,
    centre: Vec<i32>,
    /// From 1 to 5.
    pub omen: i32,
    /// How many waves have come, and how many there are before any bonus.
    pub wave: i32,
    pub usual_wave_count: i32,
    pub stage: Stage,
    /// Since it began, and since its stage did.
    pub ticks: i32,
    pub stage_ticks: i32,
    /// That of the whole wave, when it came.
    pub full_health: f32,
    /// The UUID of each player who has killed a raider.
    pub heroes: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    #[default]
    Countdown,
    Wave,
    /// The last wave has just been cleared.
    Lull,
    Victory,
    Defeat,
}

impl SavedState for Raids {
    const KEY: &'static str = "raids";
    const VERSION: i32 = 1;
}

impl Raids {
    /// The place in the list of the nearest that is within range, and not over.
    pub fn place_near(world: &World, at: Location) -> Option<usize> {
        let (name, all) =
            (world.resource::<Dimensions>().get(at.dimension)?.name(), &world.resource::<Self>().all);
        let distances = all.iter().enumerate().filter(|own| own.1.dimension == name && !own.1.is_over());
        let near = distances
            .map(|(place, raid)| (place, middle_of(raid.centre()).distance(at.position)))
            .filter(|own| own.1 <= RANGE);
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
    }
}

impl Raid {
    pub fn centre(&self) -> BlockPos {
        <[i32; 3]>::try_from(&self.centre[..]).unwrap_or_default().into()
    }

    pub fn set_centre(&mut self, centre: BlockPos) {
        self.centre = <[i32; 3]>::from(centre).into();
    }

    pub fn tier(&self) -> Tier {
        Tier::of_omen(self.omen)
    }

    /// With the bonus wave of every tier above the default.
    pub fn wave_count(&self) -> i32 {
        self.usual_wave_count + i32::from(self.tier() > Tier::DEFAULT)
    }

    pub fn is_over(&self) -> bool {
        matches!(self.stage, Stage::Victory | Stage::Defeat)
    }

    pub fn enter(&mut self, stage: Stage) {
        (self.stage, self.stage_ticks) = (stage, 0);
    }

    /// The living players within range.
    pub fn players(&self, world: &World, dimension: DimensionId) -> Vec<Entity> {
        let mut near = world.resource::<Players>().all().to_vec();
        near.retain(|&player| {
            has_body(world, player)
                && world.get::<Location>(player).is_some_and(|at| {
                    at.dimension == dimension && at.position.distance(middle_of(self.centre())) <= RANGE
                })
        });
        near
    }

    /// The heroes who are in its dimension.
    pub fn present_heroes(&self, world: &World, dimension: DimensionId) -> Vec<Entity> {
        let online =
            self.heroes.iter().filter_map(|uuid| world.resource::<Players>().find(uuid.parse().ok()?));
        online
            .filter(|&hero| world.get::<Location>(hero).is_some_and(|at| at.dimension == dimension))
            .collect()
    }

    /// Tells its players, and the log.
    pub fn explain(&self, world: &mut World, dimension: DimensionId, line: &str) {
        let BlockPos { x, y, z } = self.centre();
        tracing::info!("The raid at {x} {y} {z} in {}: {line}", self.dimension);
        self.players(world, dimension)
            .into_iter()
            .for_each(|player| tell(world, player, line.to_owned().color(Color::GOLD)));
    }
}
