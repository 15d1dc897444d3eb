//! What every `/locate` that asks the generator has in common: its limit, and its answers.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::text::{Color, IntoText};
use skyholm_data::{BlockPos, DVec3, Text};
use skyholm_world::generation::Realm;

use crate::command::{Call, CommandError, Source};

const MAX_SEARCHES: usize = 2;
const WORLD_EDGE: i32 = 29_999_984;

/// Each search that is under way holds a copy.
#[derive(Default, Resource)]
struct Tickets(Arc<()>);

/// A search that is under way. It can be handed to a job.
pub struct Search {
    /// Who has asked.
    pub source: Source,
    /// The generator of their dimension.
    pub realm: Arc<Realm>,
    /// Where they were.
    pub from: BlockPos,
    /// What they have asked for.
    pub name: String,
    _ticket: Arc<()>,
}

/// What was found, and where.
pub struct Found {
    /// It differs from what was asked for if that was a tag.
    pub id: String,
    /// Where.
    pub position: BlockPos,
    /// Whether the height means anything.
    pub has_y: bool,
}

impl Search {
    /// Begins one, unless there is nothing to ask or too many are under way.
    pub fn begin(call: &mut Call, name: String) -> Result<Self, CommandError> {
        let (source, from) = (call.source.clone(), BlockPos::from_pos(call.source.location.position));
        let realm = super::realm(call.world, source.location.dimension)
            .ok_or("Another server generated this dimension, so there is no telling what lies where")?;
        if !is_in_world(from) {
            return Err("That is outside the world".into());
        }
        let tickets = call.world.get_resource_or_insert_with(Tickets::default);
        if Arc::strong_count(&tickets.0) > MAX_SEARCHES {
            return Err(format!("{MAX_SEARCHES} searches are under way already").into());
        }
        Ok(Self { source, realm, from, name, _ticket: tickets.0.clone() })
    }

    /// Tells whoever has asked.
    pub fn conclude(self, world: &mut World, outcome: Result<Found, String>) {
        self.source.conclude(world, outcome.map(|found| self.text_of(&found)));
    }

    /// The answer where there cannot be one.
    pub fn never(&self) -> String {
        format!("Could not find {}: it cannot generate in this dimension", self.name)
    }

    /// The answer where there is none nearby.
    pub fn too_far(&self) -> String {
        format!("Could not find {} within reasonable distance", self.name)
    }

    fn text_of(&self, found: &Found) -> Text {
        let (BlockPos { x, z, .. }, name) = (found.position, &self.name);
        let (y, to) = if found.has_y {
            (found.position.y.to_string(), found.position)
        } else {
            ("~".into(), BlockPos { y: self.from.y, ..found.position })
        };
        let what = if *name == found.id { name.clone() } else { format!("{name} ({})", found.id) };
        let place = format!("[{x}, {y}, {z}]")
            .color(Color::GREEN)
            .on_click_suggest_command(format!("/tp @s {x} {y} {z}"));
        format!("The nearest {what} is at ").into_text()
            + place
            + format!(" ({} blocks away)", distance(self.from, to) as i64)
    }
}

/// Finds the nearest `biome` or `structure` with an id, off the tick. A plugin that can provides it.
#[derive(Clone, Copy, Resource)]
pub struct Locator(pub fn(&Realm, kind: &str, id: &str, from: BlockPos) -> Option<BlockPos>);

/// In a straight line.
pub fn distance(a: BlockPos, b: BlockPos) -> f64 {
    DVec3::from_array(<[i32; 3]>::from(a).map(f64::from))
        .distance(DVec3::from_array(<[i32; 3]>::from(b).map(f64::from)))
}

/// Whether a column is within the world's edge.
pub fn is_in_world(position: BlockPos) -> bool {
    [position.x, position.z].iter().all(|own| (-WORLD_EDGE..=WORLD_EDGE).contains(own))
}
