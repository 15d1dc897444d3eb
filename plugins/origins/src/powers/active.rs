//! Powers that a key sets off.

use skyholm_game::hooks::{HARMLESS_KEY, set_velocity, velocity_of};
use skyholm_game::{has_body, senses, show_cloud};

use crate::actions::{SoundName, read_entity_type, read_sound};
use crate::conditions::holds_now;
use crate::prelude::*;
use crate::term::run_later;

/// A pearl that does its thrower no harm.
const ENDERIAN_PEARL: &str = "origins:enderian_pearl";
const MAX_PROJECTILES: i32 = 256;

/// What `fire_projectile` shoots.
struct Volley {
    kind: String,
    nbt: Compound,
    speed: f64,
    divergence: f64,
    sound: Option<SoundName>,
    at_projectile: Action<Entity>,
    at_shooter: Action<Entity>,
}

pub fn register(types: &mut Types) {
    types.power("active_self", |fields, power| {
        let action = fields.required("entity_action")?.as_action::<Entity>();
        on_use(fields, power, move |world, holder, _| action.run_on(world, holder));
        Some(())
    });
    types.power("launch", |fields, power| {
        let (speed, sound) = (fields.require("speed").number()?, read_sound(fields.field("sound")));
        on_use(fields, power, move |world, holder, _| {
            set_velocity(world, holder, velocity_of(world, holder) + DVec3::Y * speed);
            sound.iter().for_each(|sound| sound.play(world, holder, 0.5, 1.0));
            if let Some(&at) = world.get::<Location>(holder) {
                show_cloud(world, at.dimension, "cloud", at.position);
            }
        });
        Some(())
    });
    types.power("fire_projectile", fire_projectile);
}

/// Gives a power a key and a cooldown. The cooldown starts first, so that the deed can change it.
fn on_use(
    fields: Fields,
    power: &mut Power,
    deed: impl Fn(&mut World, Entity, &Arc<Power>) + Send + Sync + 'static,
) {
    power.with_cooldown(fields).on_key(fields, move |world, holder, power| {
        if resource(world, holder, &power.id) == Some(0) && holds_now(world, &power.condition, &holder) {
            start_cooldown(world, holder, power);
            deed(world, holder, power);
        }
    });
}

fn fire_projectile(fields: Fields, power: &mut Power) -> Option<()> {
    let (named, mut nbt) = (fields.required("entity_type")?, fields.field("tag").nbt().unwrap_or_default());
    let is_pearl = named.id()? == ENDERIAN_PEARL;
    nbt.extend(is_pearl.then(|| (HARMLESS_KEY.into(), true.into())));
    let volley = Arc::new(Volley {
        kind: if is_pearl { "ender_pearl".into() } else { read_entity_type(named)? },
        nbt,
        speed: fields.number_or("speed", 1.5),
        divergence: fields.number_or("divergence", 1.0),
        sound: read_sound(fields.field("sound")),
        at_projectile: fields.action("projectile_action"),
        at_shooter: fields.action("shooter_action"),
    });
    let count = fields.get("count").clamped(0..=MAX_PROJECTILES).unwrap_or(1) as u32;
    let [delay, interval] = ["start_delay", "interval"].map(|key| fields.int_or(key, 0).max(0) as u32);
    on_use(fields, power, move |world, holder, power| {
        for index in 0..count {
            let (volley, id) = (volley.clone(), power.id.clone());
            let shoot = move |world: &mut World| {
                if held_power(world, holder, &id).is_some() && has_body(world, holder) {
                    volley.shoot(world, holder, index == 0 || interval > 0);
                }
            };
            match delay.saturating_add(interval.saturating_mul(index)) {
                0 => shoot(world),
                ticks => run_later(world, ticks, Some(&power.id), shoot),
            }
        }
    });
    Some(())
}

impl Volley {
    fn shoot(&self, world: &mut World, shooter: Entity, is_heard: bool) {
        self.sound.iter().filter(|_| is_heard).for_each(|sound| sound.play(world, shooter, 0.5, 0.4));
        if let Some(shot) =
            senses::launch(world, shooter, &self.kind, self.speed, self.divergence, self.nbt.clone())
        {
            self.at_projectile.run_for(world, shooter, &shot);
            self.at_shooter.run_on(world, shooter);
        }
    }
}
