//! Powers that wear their holder down.

use skyholm_data::{Difficulty, enchantment};
use skyholm_game::difficulty;
use skyholm_game::hooks::{exhaust, gear_of, set_on_fire};

use crate::actions::{Harm, read_damage_type};
use crate::prelude::*;

/// After this long without its condition, `damage_over_time` starts afresh.
const RESPITE_TICKS: i64 = 20;

pub fn register(types: &mut Types) {
    types.power("damage_over_time", over_time);
    types.power("burn", |fields, power| {
        let ticks = (fields.require("burn_duration").number()? * 20.0) as i32;
        power.every(fields.require("interval").number()? as i32, move |world, holder, power| {
            is_active(world, holder, &power.id)
                .then(|| set_on_fire(world, holder, ticks.clamp(0, i16::MAX.into())));
        });
        Some(())
    });
    types.power("exhaust", |fields, power| {
        let amount = fields.require("exhaustion").number()? as f32;
        power.every(fields.int_or("interval", 20), move |world, holder, power| {
            is_active(world, holder, &power.id).then(|| exhaust(world, holder, amount));
        });
        Some(())
    });
}

/// Its value holds the ticks that it has been active, and above them those that it has not.
fn over_time(fields: Fields, power: &mut Power) -> Option<()> {
    let interval = i64::from(fields.int_or("interval", 20).max(1));
    let onset = fields.get("onset_delay").number().map_or(interval, |ticks| ticks as i64);
    let amount = fields.require("damage").number()?;
    let on_easy = fields.number_or("damage_easy", amount);
    let harm =
        read_damage_type(fields, "damage_source").unwrap_or_else(|| Harm::named("apoli:damage_over_time"));
    let (shield, effectiveness) =
        (fields.field("protection_enchantment").id(), fields.number_or("protection_effectiveness", 1.0));
    power.every(1, move |world, holder, power| {
        let packed = state(world, holder, &power.id).map_or(0, |own| own.value);
        let (exposed, rested) = (packed & 0x7fff_ffff, packed >> 32);
        if !is_active(world, holder, &power.id) {
            let is_over = exposed == 0 || rested >= RESPITE_TICKS;
            swap_value(world, holder, &power.id, if is_over { 0 } else { packed + (1 << 32) });
            return;
        }
        swap_value(world, holder, &power.id, exposed + 1);
        let levels = shield.iter().flat_map(|id| {
            gear_of(world, holder).into_iter().skip(2).map(|worn| enchantment::level(worn, short_id(id)))
        });
        let protection: i32 = levels.filter(|&level| level > 0).map(|level| level + 1).sum();
        let delay = (f64::from(2 * protection).powf(1.3) * effectiveness) as i32;
        let since = exposed - onset.saturating_add(20 * i64::from(delay)).max(0);
        if since >= 0 && since % interval == 0 {
            let amount = if difficulty(world) == Difficulty::Easy { on_easy } else { amount };
            harm.deal(world, holder, amount as f32, None);
        }
    });
    power.on(Moment::Respawned, |world, holder, power| _ = swap_value(world, holder, &power.id, 0));
    Some(())
}
