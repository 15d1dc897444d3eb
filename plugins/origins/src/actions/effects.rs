//! Status effects.

use skyholm_data::nbt::list_of;
use skyholm_game::hooks::effect_id;
use skyholm_game::remove_effects;
use skyholm_game::senses::{self, is_effect_harmful};

use super::{does, limited, may_hurt};
use crate::conditions::{read_effect_name, report_mod};
use crate::prelude::*;

const CLOUD_TICKS: i32 = 600;
const MAX_CLOUD_RADIUS: f64 = 32.0;

/// An effect with its strength, length and looks.
#[derive(Clone, Copy)]
pub struct StatusEffect {
    /// Without `minecraft:`.
    pub name: &'static str,
    /// One less than its level.
    pub amplifier: u8,
    ticks: i32,
    /// Whether it is ambient, has particles and has an icon.
    looks: [bool; 3],
}

impl StatusEffect {
    /// Gives it, for its own length or for so many ticks.
    pub fn apply(&self, world: &mut World, entity: Entity, ticks: Option<i32>) {
        let ticks = ticks.unwrap_or(self.ticks);
        if ticks != 0 {
            senses::add_effect_shown(world, entity, self.name, self.amplifier, ticks.max(-1), self.looks);
        }
    }
}

/// This value as an effect. A mod's makes the power inactive.
pub fn read_effect(fields: Fields) -> Option<StatusEffect> {
    let looks = [("is_ambient", false), ("show_particles", true), ("show_icon", true)];
    Some(StatusEffect {
        name: read_effect_name(fields.required("effect")?)?,
        amplifier: fields.int_or("amplifier", 0).clamp(0, 255) as u8,
        ticks: fields.int_or("duration", 100),
        looks: looks.map(|(key, default)| fields.get(key).flag(default)),
    })
}

pub(super) fn register(types: &mut Types) {
    types.action::<Entity>("apply_effect", |fields| {
        let effects = read_effects(fields)?;
        does(move |world, &entity| {
            for effect in &effects {
                if !is_effect_harmful(effect.name) || may_hurt(world, entity) {
                    effect.apply(world, entity, None);
                }
            }
        })
    });
    types.action::<Entity>("clear_effect", |fields| {
        let field = fields.field("effect");
        if report_mod(field) {
            return does(|_, _| ());
        }
        let only = if field.exists() { Some(read_effect_name(field)?) } else { None };
        does(move |world, &entity| {
            let may_hurt = may_hurt(world, entity);
            remove_effects(world, entity, |name| {
                only.is_none_or(|only| only == name) && (may_hurt || is_effect_harmful(name))
            })
        })
    });
    types.action::<Entity>("spawn_effect_cloud", |fields| {
        let radius = limited(fields.get("radius"), 3.0, MAX_CLOUD_RADIUS) as f32;
        let saved = |own: StatusEffect| {
            let id = i32::from(effect_id(own.name).unwrap_or_default());
            compound! { "Id" => id, "Amplifier" => own.amplifier as i8, "Duration" => own.ticks }
        };
        let nbt = compound! {
            "Radius" => radius, "RadiusPerTick" => -radius / CLOUD_TICKS as f32, "Duration" => CLOUD_TICKS,
            "ReapplicationDelay" => 20, "RadiusOnUse" => fields.number_or("radius_on_use", -0.5) as f32, "WaitTime" => fields.int_or("wait_time", 10),
            "Effects" => list_of(read_effects(fields)?.into_iter().map(saved).collect()),
        };
        does(move |world, &entity| senses::spawn(world, cause(world), "area_effect_cloud", *world.get(entity)?, nbt.clone()))
    });
}

/// The fields `effect` and `effects`, less those of mods.
fn read_effects(fields: Fields) -> Option<Vec<StatusEffect>> {
    fields.all("effect").filter(|own| !report_mod(own.field("effect"))).map(read_effect).collect()
}
