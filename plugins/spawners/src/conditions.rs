//! Conditions, which spawners, triggers and events all have. Each can say why it holds or fails.

mod read;
mod seasons;

use chrono::Datelike;
use skyholm_data::Hand;
use skyholm_game::{Experience, Inventory, is_grounded};

use self::seasons::Season;
use crate::RunningEvents;
use crate::prelude::*;
use crate::timers::Tracker;

/// What conditions are tested against.
#[derive(Clone, Copy)]
pub struct Occasion {
    /// A dimension that exists.
    pub dimension: DimensionId,
    /// Where, if it is anywhere in particular.
    pub position: Option<BlockPos>,
    /// Who brought it about.
    pub player: Option<Entity>,
}

/// A list of conditions. Each is some tests, which must all pass.
#[derive(Default)]
pub struct Conditions {
    all: Vec<Vec<Test>>,
    required_count: usize,
    /// How many there are, with those in groups.
    pub(crate) size: usize,
}

enum Test {
    /// From the least to the most.
    Within(Quantity, f64, f64),
    Among(Subject, Names),
    Is(Fact, bool),
    EveryNthDay(i64),
    Season(Season),
    Group(Conditions),
    Never(String),
}

#[derive(Clone, Copy)]
enum Quantity {
    WorldDay,
    DayTime,
    Difficulty,
    MoonPhase,
    Level,
    TimePlayed,
    Light,
    LocalDifficulty,
    SpawnDistance,
    Distance(BlockPos),
    EventTime,
    Month,
    DayOfMonth,
}

#[derive(Clone, Copy)]
enum Subject {
    Dimension,
    Biome,
    Name,
    Uuid,
    Held,
    Event,
}

#[derive(Clone, Copy)]
enum Fact {
    Player,
    Grounded,
    InWater,
    Rain,
    Thunder,
}

impl Occasion {
    /// Where a player is.
    pub fn of(world: &World, player: Entity) -> Option<Self> {
        let at = world.get::<Location>(player)?;
        Some(Self {
            dimension: at.dimension,
            position: Some(BlockPos::from_pos(at.position)),
            player: Some(player),
        })
    }

    pub(crate) fn spot(self, world: &World) -> Spot<'_> {
        Spot { world, dimension: self.dimension, cell: self.position.unwrap_or_default() }
    }

    fn at_player(self, world: &World) -> Option<Spot<'_>> {
        Some(Spot::at(world, *world.get(self.player?)?))
    }
}

impl Conditions {
    /// Whether enough of them hold.
    pub fn hold(&self, world: &World, occasion: Occasion) -> bool {
        let passes = |tests: &&Vec<Test>| tests.iter().all(|test| test.passes(world, occasion));
        match self.required_count {
            0 => self.all.iter().all(|tests| passes(&tests)),
            count => self.all.is_empty() || self.all.iter().filter(passes).nth(count - 1).is_some(),
        }
    }

    /// Each test, with whether it passes, what it wants and what there is.
    pub fn explain(&self, world: &World, occasion: Occasion) -> Vec<(bool, String)> {
        let mut lines = Vec::new();
        if self.required_count > 0 && !self.all.is_empty() {
            let line = format!("at least {} of these {} conditions:", self.required_count, self.all.len());
            lines.push((self.hold(world, occasion), line));
        }
        for test in self.all.iter().flatten() {
            lines.push((test.passes(world, occasion), test.describe(world, occasion)));
            if let Test::Group(inner) = test {
                lines.extend(
                    inner.explain(world, occasion).into_iter().map(|own| (own.0, format!("  {}", own.1))),
                );
            }
        }
        lines
    }
}

impl Test {
    fn passes(&self, world: &World, occasion: Occasion) -> bool {
        match self {
            Self::Within(quantity, least, most) => {
                quantity.value(world, occasion).is_some_and(|value| (*least..=*most).contains(&value))
            }
            Self::Among(subject, names) => {
                names.allows_any(subject.values(world, occasion).iter().map(String::as_str))
            }
            Self::Is(fact, wanted) => fact.is_so(world, occasion) == *wanted,
            Self::EveryNthDay(period) => {
                Some(occasion.spot(world).day()).is_some_and(|day| day > 0 && day % period == 0)
            }
            Self::Season(season) => season.has(world.resource::<Clock>().today()),
            Self::Group(inner) => !inner.all.is_empty() && inner.hold(world, occasion),
            Self::Never(_) => false,
        }
    }

    fn describe(&self, world: &World, occasion: Occasion) -> String {
        match self {
            Self::Within(quantity, least, most) => {
                let value = quantity
                    .value(world, occasion)
                    .map(|value| ((value * 100.0).round() / 100.0).to_string());
                let wanted = match (least.is_finite(), most.is_finite()) {
                    _ if least == most => least.to_string(),
                    (true, true) => format!("{least} to {most}"),
                    (true, false) => format!("at least {least}"),
                    _ => format!("at most {most}"),
                };
                format!(
                    "{} is {}, and must be {wanted}",
                    quantity.name(),
                    value.as_deref().unwrap_or("unknown")
                )
            }
            Self::Among(subject, names) => {
                let name =
                    ["dimension", "biome", "name", "uuid", "held item", "world event"][*subject as usize];
                let values =
                    Some(subject.values(world, occasion).join(" and ")).filter(|own| !own.is_empty());
                format!("{name} is {}, and must be {}", values.as_deref().unwrap_or("none"), names.describe())
            }
            Self::Is(fact, wanted) => {
                let name = ["having a player", "being on the ground", "being in water", "rain", "thunder"]
                    [*fact as usize];
                format!("{name} is {}, and must be {wanted}", fact.is_so(world, occasion))
            }
            Self::EveryNthDay(period) => {
                format!(
                    "world day is {}, and must be a multiple of {period} above 0",
                    occasion.spot(world).day()
                )
            }
            Self::Season(season) => {
                format!("date is {}, and must be at {}", world.resource::<Clock>().today(), season.0)
            }
            Self::Group(inner) => format!("a group of {}:", inner.all.len()),
            Self::Never(reason) => reason.clone(),
        }
    }
}

impl Quantity {
    fn value(self, world: &World, occasion: Occasion) -> Option<f64> {
        let (spot, today) = (occasion.spot(world), || world.resource::<Clock>().today());
        let distance_to =
            |other| Some(world.get::<Location>(occasion.player?)?.position.distance(middle_of(other)));
        Some(match self {
            Self::WorldDay => spot.day() as f64,
            Self::DayTime => spot.time_of_day() as f64,
            Self::Difficulty => (spot.difficulty() as u8).into(),
            Self::MoonPhase => spot.moon_phase() as f64,
            Self::Level => world.get::<Experience>(occasion.player?)?.level.into(),
            Self::TimePlayed => world.get::<Tracker>(occasion.player?)?.played_ticks as f64,
            Self::Light => occasion.at_player(world)?.light().into(),
            Self::LocalDifficulty => spot.local_difficulty(),
            Self::SpawnDistance => distance_to(world.resource::<Level>().spawn().0)?,
            Self::Distance(other) => distance_to(other)?,
            Self::EventTime => world.resource::<RunningEvents>().of_world(occasion.dimension)?.ticks.into(),
            Self::Month => today().month().into(),
            Self::DayOfMonth => today().day().into(),
        })
    }

    fn name(self) -> String {
        match self {
            Self::WorldDay => "world day",
            Self::DayTime => "day time",
            Self::Difficulty => "difficulty",
            Self::MoonPhase => "moon phase",
            Self::Level => "player's level",
            Self::TimePlayed => "ticks played",
            Self::Light => "light",
            Self::LocalDifficulty => "local difficulty",
            Self::SpawnDistance => "distance from the spawn",
            Self::Distance(BlockPos { x, y, z }) => return format!("distance from {x} {y} {z}"),
            Self::EventTime => "event's time",
            Self::Month => "month",
            Self::DayOfMonth => "day of the month",
        }
        .into()
    }
}

impl Subject {
    fn values(self, world: &World, occasion: Occasion) -> Vec<String> {
        let player = || world.get::<Player>(occasion.player?);
        let one = match self {
            Self::Dimension => Some(occasion.spot(world).dimension_name().to_owned()),
            Self::Biome => occasion.position.map(|_| occasion.spot(world).biome().to_owned()),
            Self::Name => player().map(|player| player.name().to_lowercase()),
            Self::Uuid => player().map(|player| player.uuid().to_string()),
            Self::Event => {
                world.resource::<RunningEvents>().of_world(occasion.dimension).map(|own| own.name.clone())
            }
            Self::Held => {
                let inventory = occasion.player.and_then(|player| world.get::<Inventory>(player));
                let id_of =
                    |stack: &ItemStack| skyholm_game::mod_id(stack).unwrap_or(stack.item.to_str()).to_owned();
                return [Hand::Main, Hand::Off]
                    .map(|hand| inventory.and_then(|own| own.held(hand)).map_or("air".into(), id_of))
                    .into();
            }
        };
        one.into_iter().collect()
    }
}

impl Fact {
    fn is_so(self, world: &World, occasion: Occasion) -> bool {
        match self {
            Self::Player => occasion.at_player(world).is_some(),
            Self::Grounded => occasion.player.is_some_and(|player| is_grounded(world, player)),
            Self::InWater => occasion
                .at_player(world)
                .is_some_and(|at| at.block().has_fluid() && !at.block().is(BlockKind::Lava)),
            Self::Rain => occasion.spot(world).is_raining(),
            Self::Thunder => occasion.spot(world).is_thundering(),
        }
    }
}
