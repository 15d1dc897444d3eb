//! Powers that keep a value, or run actions at their moments.

use skyholm_game::commands::{SlotId, item_in, set_item_in};

use crate::bars::Gauge;
use crate::conditions::holds_now;
use crate::meters::flip;
use crate::power::Meter;
use crate::prelude::*;

pub fn register(types: &mut Types) {
    types
        .power("simple", |_, _| Some(()))
        // `multiple` is read with its file. It is listed so that a slip in its name finds it.
        .power("multiple", |_, _| Some(()))
        .power("resource", counter)
        .power("cooldown", |fields, power| {
            fields.required("cooldown").map(|_| _ = power.with_cooldown(fields))
        })
        .power("toggle", |fields, power| {
            toggle(fields, power, true);
            if !fields.get("retain_state").flag(true) {
                power.every(1, |world, holder, power| {
                    let is_on = state(world, holder, &power.id).is_some_and(|own| own.value != 0);
                    if is_on && !is_active(world, holder, &power.id) {
                        swap_value(world, holder, &power.id, 0);
                    }
                });
            }
            Some(())
        })
        .power("action_over_time", over_time)
        .power("action_on_callback", callbacks)
        .power("starting_equipment", starting_equipment);
}

/// Makes a power one that its key switches on and off.
pub fn toggle(fields: Fields, power: &mut Power, is_on_by_default: bool) {
    power.meter = Meter::Toggle { is_on_at_first: fields.get("active_by_default").flag(is_on_by_default) };
    power.on_key(fields, |world, holder, power| _ = flip(world, holder, &power.id));
}

fn counter(fields: Fields, power: &mut Power) -> Option<()> {
    let [min, max] = ["min", "max"].map(|key| fields.require(key).number().map(|number| number as i32));
    let bounds = [min?, max?];
    if bounds[0] > bounds[1] {
        fields.error("its `min` is above its `max`");
        return None;
    }
    let start = fields.int_or("start_value", bounds[0]).clamp(bounds[0], bounds[1]);
    let actions = ["min_action", "max_action"].map(|key| fields.action(key));
    (power.meter, power.gauge) =
        (Meter::Resource { bounds, start, actions }, Gauge::read(fields.field("hud_render")));
    Some(())
}

/// Its value is whether it was active when it was last tested.
fn over_time(fields: Fields, power: &mut Power) -> Option<()> {
    let [each, rising, falling] =
        ["entity_action", "rising_action", "falling_action"].map(|key| fields.action(key));
    power.every(fields.int_or("interval", 20), move |world, holder, power| {
        let is_on = holds_now(world, &power.condition, &holder);
        if swap_value(world, holder, &power.id, is_on.into()) == Some((!is_on).into()) {
            if is_on { &rising } else { &falling }.run_on(world, holder);
        }
        if is_on {
            each.run_on(world, holder);
        }
    });
    Some(())
}

fn callbacks(fields: Fields, power: &mut Power) -> Option<()> {
    let moments = [
        ("gained", Moment::Gained),
        ("lost", Moment::Lost),
        ("added", Moment::Added),
        ("removed", Moment::Removed),
        ("respawned", Moment::Respawned),
        ("chosen", Moment::Chosen { is_change: false }),
    ];
    let with_orb = fields.get("execute_chosen_when_orb").flag(true);
    for (name, moment) in
        moments.into_iter().chain(with_orb.then_some(("chosen", Moment::Chosen { is_change: true })))
    {
        let action: Action<Entity> = fields.action(&format!("entity_action_{name}"));
        if action.is_given() {
            power.on(moment, move |world, holder, power| {
                if holds_now(world, &power.condition, &holder) {
                    action.run_on(world, holder);
                }
            });
        }
    }
    Some(())
}

fn starting_equipment(fields: Fields, power: &mut Power) -> Option<()> {
    let read = |own: Fields| {
        Some((own.stack()?, own.json()?.get("slot").and_then(|_| slot_of(own.int_or("slot", 0)))))
    };
    let stacks: Arc<[_]> = fields.all("stack").map(read).collect::<Option<_>>()?;
    let again = fields.get("recurrent").flag(false).then_some(Moment::Respawned);
    for moment in [Moment::Gained].into_iter().chain(again) {
        let stacks = stacks.clone();
        power.on(moment, move |world, holder, _| {
            for (stack, slot) in stacks.iter() {
                let free = slot.filter(|&slot| item_in(world, holder, slot) == Some(None));
                if free.is_none_or(|slot| set_item_in(world, holder, slot, Some(stack.clone())).is_err()) {
                    give(world, holder, stack.clone());
                }
            }
        });
    }
    Some(())
}

/// By a player's own numbering: the hotbar and backpack, the armour from the feet up, and the off hand.
fn slot_of(index: i32) -> Option<SlotId> {
    match index {
        0..36 => SlotId::named(&format!("container.{index}")),
        36..41 => Some(
            [SlotId::FEET, SlotId::LEGS, SlotId::CHEST, SlotId::HEAD, SlotId::OFF_HAND][index as usize - 36],
        ),
        _ => None,
    }
}
