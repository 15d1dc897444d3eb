//! Powers that are status effects or particles.

use skyholm_game::effect_level;
use skyholm_game::hooks::keep_effects;

use super::basic::toggle;
use crate::actions::{read_effect, read_particle};
use crate::prelude::*;

/// How often the condition of a power that is only an effect is tested.
pub const EFFECT_TICKS: i32 = 2;
const MAX_PARTICLES: i32 = 1024;

/// An effect's name, with its amplifier.
pub type Kept = (&'static str, u8);

pub fn register(types: &mut Types) {
    types.power("night_vision", night_vision);
    types.power("toggle_night_vision", |fields, power| {
        toggle(fields, power, false);
        night_vision(fields, power)
    });
    types.power("stacking_status_effect", stacking).power("particle", particle);
}

/// Has effects stand in for a power. Those under one `family`, or else under the power's id, replace each other.
pub fn stand_in<const N: usize>(
    power: &mut Power,
    family: Option<&'static str>,
    ticks: i32,
    effects: impl Fn(&mut World, Entity, &Power) -> [Option<Kept>; N] + Send + Sync + 'static,
) {
    power.every(ticks, move |world, holder, power| {
        let wanted: Vec<_> = effects(world, holder, power).into_iter().flatten().collect();
        keep_effects(world, holder, family.unwrap_or(&power.id), &wanted);
    });
    power.on(Moment::Removed, move |world, holder, power| {
        keep_effects(world, holder, family.unwrap_or(&power.id), &[]);
    });
}

/// A client has one strength of it.
fn night_vision(fields: Fields, power: &mut Power) -> Option<()> {
    let is_seen = fields.number_or("strength", 1.0) > 0.0;
    stand_in(power, None, 2 * EFFECT_TICKS, move |world, holder, power| {
        [(is_seen && is_active(world, holder, &power.id)).then_some(("night_vision", 0))]
    });
    Some(())
}

/// Its value is the number of stacks.
fn stacking(fields: Fields, power: &mut Power) -> Option<()> {
    let [least, most, duration] = ["min_stacks", "max_stacks", "duration_per_stack"]
        .map(|key| fields.require(key).number().map(|own| own as i32));
    let (least, most, duration) = (i64::from(least?), i64::from(most?), i64::from(duration?));
    let effects: Arc<[_]> = fields.all("effect").map(read_effect).collect::<Option<_>>()?;
    let given = effects.clone();
    power.every(fields.int_or("tick_rate", 10), move |world, holder, power| {
        let (old, is_on) =
            (state(world, holder, &power.id).map_or(0, |own| own.value), is_active(world, holder, &power.id));
        let new = if is_on { old.saturating_add(1).min(most) } else { old.saturating_sub(1).max(least) };
        swap_value(world, holder, &power.id, new);
        if is_on && new > 0 && duration > 0 {
            let ticks = i32::try_from(new * duration).unwrap_or(i32::MAX);
            effects.iter().for_each(|effect| effect.apply(world, holder, Some(ticks)));
        }
    });
    power.on(Moment::Lost, move |world, holder, power| {
        let left = state(world, holder, &power.id).map_or(0, |own| own.value).saturating_mul(duration);
        // What lasts longer than the stacks would give, or has another level, came from elsewhere.
        let is_ours = |(name, amplifier, ticks): &(&str, u8, i32)| {
            (1..=left).contains(&(*ticks).into())
                && given.iter().any(|own| (own.name, own.amplifier) == (name, *amplifier))
        };
        let potions = world.get::<skyholm_game::Effects>(holder).into_iter().flat_map(|own| own.potions());
        let ours: Vec<_> = potions.filter(is_ours).map(|own| own.0).collect();
        skyholm_game::remove_effects(world, holder, |name| ours.contains(&name));
    });
    Some(())
}

fn particle(fields: Fields, power: &mut Power) -> Option<()> {
    let particle = read_particle(fields.required("particle")?)?;
    let spread = [("x", 0.25), ("y", 0.5), ("z", 0.25)]
        .map(|(axis, own)| fields.field("spread").number_or(axis, own) as f32);
    let motion = [spread[0], spread[1], spread[2], fields.number_or("speed", 0.0) as f32];
    let offset = [("offset_x", 0.0), ("offset_y", 1.0), ("offset_z", 0.0)]
        .map(|(key, own)| fields.number_or(key, own));
    let count = fields.get("count").clamped(1..=MAX_PARTICLES).unwrap_or(1);
    let [is_seen_by_holder, shows_when_invisible] =
        ["visible_in_first_person", "visible_while_invisible"].map(|key| fields.get(key).flag(false));
    power.every(fields.require("frequency").number()? as i32, move |world, holder, power| {
        let Some(&at) = world.get::<Location>(holder) else { return };
        if is_active(world, holder, &power.id) && (shows_when_invisible || !is_unseen(world, holder)) {
            let except = Some(holder).filter(|_| !is_seen_by_holder);
            particle.show(
                world,
                at.dimension,
                at.position + DVec3::from_array(offset),
                motion,
                count,
                except,
            );
        }
    });
    Some(())
}

fn is_unseen(world: &World, holder: Entity) -> bool {
    effect_level(world, holder, "invisibility") > 0
        || world.get(holder) == Some(&skyholm_data::GameMode::Spectator)
}
