//! A sphere's file.

use crate::catalogue::Reader;
use crate::decorators::Decorator;
use crate::fields::chance_of;
use crate::prelude::*;
use crate::settings::HEIGHT;
use crate::spawns::Spawn;
use crate::types::{self, Draw};

/// The largest sphere that fits between the bottom of a world and its top.
pub const MAX_RADIUS: i32 = (HEIGHT - 1) / 2;
/// The most decorators of one sphere, and the most entries in its `spawns`.
const MAX_EXTRA_COUNT: usize = 64;
/// What any sphere may have under it and over it: enough for a tall plant.
const LEAST_ROOM: [i32; 2] = [1, 2];

/// A kind of sphere.
pub struct Template {
    /// With its namespace.
    pub id: String,
    /// Its `type`, without the namespace.
    pub kind: &'static str,
    pub(crate) radius: Span,
    body: Draw,
    /// Each with its chance, in the file's order.
    decorators: Vec<(Arc<Decorator>, f32)>,
    spawns: Vec<Spawn>,
}

impl Template {
    pub(crate) fn read(id: &str, root: Node, reader: &Reader) -> Option<Self> {
        let fields = Fields::of(root, &reader.groups);
        let (kind, read_body) = fields.kind("sphere type", &types::ALL)?;
        let (radius, body) = (fields.span("size", i32::MAX), read_body(fields.within("type_data")));
        let mut decorators = Vec::new();
        for (id, node) in root.get("decorators").entries() {
            match reader.decorators.get(&full_id(id)) {
                Some(decorator) => decorators.push((decorator.clone(), chance_of(node)?)),
                None => reader.dropped(node, || "no such decorator has loaded, so it is left out".into()),
            }
        }
        let spawns = root.get("spawns").items().map(|own| Spawn::read(Fields::of(own, &reader.groups)));
        let mut spawns = spawns.collect::<Option<Vec<_>>>()?;
        if decorators.len().max(spawns.len()) > MAX_EXTRA_COUNT {
            root.error(format!("it has more decorators or spawns than the limit of {MAX_EXTRA_COUNT}"));
            return None;
        }
        if types::WITH_ROOMS.contains(&kind) && !std::mem::take(&mut decorators).is_empty() {
            root.get("decorators").warn("a sphere of this type has no decorators, so these are ignored");
        }
        if types::WITH_OWN_MOBS.contains(&kind) && !std::mem::take(&mut spawns).is_empty() {
            root.get("spawns").warn("a sphere of this type has its own mobs, so these are ignored");
        }
        Some(Self { id: id.into(), kind, radius: radius?, body: body?, decorators, spawns })
    }

    /// How far its decorators may reach under a sphere and over it.
    pub(crate) fn room(&self, centre: BlockPos, size: i32) -> [i32; 2] {
        let rooms = self.decorators.iter().map(|own| own.0.room(centre, size));
        rooms.fold(LEAST_ROOM, |most, own| [most[0].max(own[0]), most[1].max(own[1])])
    }

    pub(crate) fn draw(&self, model: &mut Model) {
        (self.body)(model);
        for (decorator, chance) in &self.decorators {
            if model.chance(*chance) {
                decorator.draw(model);
            }
        }
        self.spawns.iter().for_each(|spawn| spawn.draw(model));
    }
}
