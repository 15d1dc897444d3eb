//! What is only seen or heard.

use skyholm_data::Hand;
use skyholm_data::protocol::Ident;
use skyholm_game::senses::{self, Particle};

use super::does;
use crate::conditions::{choice_or, read_vector};
use crate::prelude::*;

/// A client draws every particle that it is asked for.
const MAX_PARTICLES: i32 = 16_384;

/// A sound. Any id will do, since a resource pack can add sounds.
#[derive(Clone)]
pub struct SoundName(Ident<String>);

impl SoundName {
    /// Has an entity make it for all nearby.
    pub fn play(&self, world: &mut World, entity: Entity, volume: f32, pitch: f32) {
        senses::play_sound(world, entity, self.0.as_str_ident(), volume, pitch);
    }
}

/// This value as the id of a sound.
pub fn read_sound(field: Fields) -> Option<SoundName> {
    let id = field.id()?;
    Ident::try_from(id.clone()).map(SoundName).map_err(|_| field.error(format!("`{id}` is not an id"))).ok()
}

/// This value as a particle: its name, or `type` and `params`. A mod's makes the power inactive.
pub fn read_particle(field: Fields) -> Option<Particle> {
    let text = match field.json()?.is_object() {
        true => format!("{} {}", field.require("type").text()?, field.get("params").text().unwrap_or("")),
        false => field.text()?.to_owned(),
    };
    let name = text.split_whitespace().next().unwrap_or("");
    if short_id(name).contains(':') {
        field.gap(Gap::AddOn(name.to_owned()));
        return None;
    }
    Particle::parse(&text).map_err(|error| field.error(error)).ok()
}

pub(super) fn register(types: &mut Types) {
    types.action::<Entity>("play_sound", |fields| {
        let sound = read_sound(fields.required("sound")?)?;
        let [volume, pitch] = ["volume", "pitch"].map(|key| fields.number_or(key, 1.0) as f32);
        does(move |world, &entity| sound.play(world, entity, volume, pitch))
    });
    types.action::<Entity>("spawn_particles", |fields| {
        let mut particle = read_particle(fields.required("particle")?)?;
        particle.is_forced = fields.get("force").flag(false);
        let (count, speed) =
            (fields.require("count").clamped(0..=MAX_PARTICLES)?, fields.number_or("speed", 0.0) as f32);
        let (spread, lift) = (
            read_vector(fields.field("spread"), DVec3::new(0.5, 0.25, 0.5)),
            fields.number_or("offset_y", 0.5),
        );
        does(move |world, &entity| {
            let (at, body) = (*world.get::<Location>(entity)?, senses::space(world, entity)?);
            let size = body.max() - body.min();
            let (point, spread) =
                (at.position + DVec3::Y * size.y * lift, (size * spread).as_vec3().extend(speed));
            (count > 0).then(|| particle.show(world, at.dimension, point, spread.to_array(), count, None))
        })
    });
    types.action::<Entity>("swing_hand", |fields| {
        let hands = [
            ("main_hand", Hand::Main),
            ("mainhand", Hand::Main),
            ("off_hand", Hand::Off),
            ("offhand", Hand::Off),
        ];
        let hand = choice_or(fields, "hand", &hands, Hand::Main)?;
        does(move |world, &entity| senses::swing(world, entity, hand))
    });
}
