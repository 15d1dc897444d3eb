//! The options of a selector that test each entity.

use bevy_ecs::prelude::*;
use skyholm_data::{Compound, GameMode};

use crate::command::entities::plain_name;
use crate::command::{Bounds, EntityRules, saved_tags};
use crate::entity::{EntityKind, Location};
use crate::scoreboard::{holder_of, score, team_of};

#[derive(Clone)]
pub enum Filter {
    Name(String),
    Mode(GameMode),
    /// Without `minecraft:`.
    Kind(String),
    KindTag(String),
    /// An empty one means that it has none. So does an empty team.
    Tag(String),
    Team(String),
    Scores(Vec<(String, Bounds)>),
    Yaw(Bounds<f64>),
    Pitch(Bounds<f64>),
    Game(GameTest),
}

/// An option of a selector that only the game can judge.
#[derive(Clone)]
pub enum GameTest {
    /// The entity's NBT holds this.
    Nbt(Compound),
    /// The predicate with this id passes.
    Predicate(String),
    /// It is a player with such a level of experience.
    Level(Bounds),
    /// It is a player with this much of each advancement, by its id.
    Advancements(Vec<(String, Earned)>),
}

/// What a selector asks of an advancement.
#[derive(Clone)]
pub enum Earned {
    /// Whether it is done.
    Whole(bool),
    /// Whether each of these criteria is.
    Criteria(Vec<(String, bool)>),
}

#[derive(Resource)]
struct Judge(fn(&mut World, Entity, &GameTest) -> bool);

/// Says what judges each [`GameTest`].
pub fn set_game_tests(world: &mut World, judge: fn(&mut World, Entity, &GameTest) -> bool) {
    world.insert_resource(Judge(judge));
}

impl Filter {
    /// `None` if it does not apply, so that neither it nor its opposite passes.
    pub fn test(&self, world: &mut World, entity: Entity) -> Option<bool> {
        Some(match self {
            Self::Name(name) => plain_name(world, entity) == *name,
            Self::Mode(mode) => world.get::<GameMode>(entity)? == mode,
            Self::Kind(kind) => world.get::<EntityKind>(entity)?.0 == kind,
            Self::KindTag(tag) => {
                (world.resource::<EntityRules>().has_kind)(world, tag, world.get::<EntityKind>(entity)?.0)
            }
            Self::Tag(tag) if tag.is_empty() => saved_tags(world, entity).is_empty(),
            Self::Tag(tag) => saved_tags(world, entity).contains(tag),
            Self::Team(team) => team_of(world, entity).unwrap_or("") == team,
            Self::Scores(all) => {
                let holder = holder_of(world, entity);
                all.iter()
                    .all(|(name, bounds)| score(world, &holder, name).is_some_and(|own| bounds.contains(own)))
            }
            Self::Yaw(bounds) => contains_angle(bounds, world.get::<Location>(entity)?.yaw),
            Self::Pitch(bounds) => contains_angle(bounds, world.get::<Location>(entity)?.pitch),
            Self::Game(test) => {
                let judge = world.get_resource::<Judge>()?.0;
                judge(world, entity, test)
            }
        })
    }
}

/// A range of angles runs clockwise from its start, and may pass 180.
fn contains_angle(bounds: &Bounds<f64>, angle: f32) -> bool {
    let (start, end) = (bounds.low.unwrap_or(-180.0), bounds.high.unwrap_or(180.0));
    end - start >= 360.0 || (f64::from(angle) - start).rem_euclid(360.0) <= (end - start).rem_euclid(360.0)
}
