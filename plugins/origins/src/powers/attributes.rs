//! Powers that change attributes.

use skyholm_game::hooks::{
    AttributeModifier, AttributeValues, add_hook, player_base, set_attribute_modifiers,
};

use super::movement::swims_faster;
use crate::prelude::*;

/// Mods' attributes for how fast one swims, which Dolphin's Grace stands in for.
const SWIM_SPEEDS: [&str; 2] = ["additionalentityattributes:water_speed", "forge:swim_speed"];
/// A client decides for itself how far it reaches.
const REACHES: [&str; 4] = [
    "reach-entity-attributes:reach",
    "reach-entity-attributes:attack_range",
    "forge:block_reach",
    "forge:entity_reach",
];

/// `modify_attribute`: Apoli's modifiers, on an attribute's final value.
struct Reworked {
    attribute: String,
    modifiers: Vec<Modifier>,
}

pub fn register(types: &mut Types) {
    types.power("attribute", |fields, power| {
        let (modifiers, keeps_share) = read(fields, power, false)?;
        power.on(Moment::Added, move |world, holder, power| {
            set_attribute_modifiers(world, holder, &power.id, modifiers.clone(), keeps_share);
        });
        Some(())
    });
    types.power("conditioned_attribute", |fields, power| {
        let (modifiers, keeps_share) = read(fields, power, true)?;
        // Its value is whether the modifiers are on. That is saved and they are not, so a join puts them back.
        let apply = Arc::new(move |world: &mut World, holder, power: &Power, is_on: bool| {
            let wanted = if is_on { modifiers.clone() } else { Vec::new() };
            set_attribute_modifiers(world, holder, &power.id, wanted, keeps_share);
        });
        let restore = apply.clone();
        power.on(Moment::Added, move |world, holder, power| {
            let was_on = state(world, holder, &power.id).is_some_and(|own| own.value != 0);
            restore(world, holder, power, was_on);
        });
        power.every(fields.int_or("tick_rate", 20), move |world, holder, power| {
            let is_on = is_active(world, holder, &power.id);
            if swap_value(world, holder, &power.id, is_on.into()) != Some(is_on.into()) {
                apply(world, holder, power, is_on);
            }
        });
        Some(())
    });
    types.power("modify_attribute", |fields, power| {
        let named = fields.required("attribute")?;
        let id = named.id()?;
        if player_base(&id).is_none() {
            named.gap(gap_of(&id));
        }
        power.add(Reworked { attribute: short_id(&id).into(), modifiers: fields.modifiers("modifier")? });
        Some(())
    });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, body, AttributeValues(values): &mut AttributeValues| {
        let all: Vec<_> = active::<Reworked>(world, body).map(|own| own.1).collect();
        for (name, value) in values.iter_mut().filter(|own| all.iter().any(|part| part.attribute == own.0)) {
            let pooled = all.iter().filter(|own| own.attribute == *name).flat_map(|own| &own.modifiers);
            *value = modify(world, body, *value, pooled);
        }
    });
}

/// Gives vanilla's modifiers, and whether health keeps its share of a changed maximum. They go with the power.
fn read(fields: Fields, power: &mut Power, heeds_condition: bool) -> Option<(Vec<AttributeModifier>, bool)> {
    let (mut modifiers, mut missing, mut swims) = (Vec::new(), Vec::new(), false);
    for own in fields.all("modifier") {
        let (id, amount) = (own.required("attribute")?.id()?, own.require("value").number()?);
        let operation = own.require("operation").choice(&[
            ("addition", 0),
            ("multiply_base", 1),
            ("multiply_total", 2),
        ])?;
        match AttributeModifier::new(&id, operation, amount) {
            Some(modifier) => modifiers.push(modifier),
            None if SWIM_SPEEDS.contains(&&*id) && amount > 0.0 => swims = true,
            None => missing.push((own, id)),
        }
    }
    for (own, id) in missing {
        own.gap(if modifiers.is_empty() && !swims {
            gap_of(&id)
        } else {
            Gap::Partly(format!("the attribute `{id}`"))
        });
    }
    if !heeds_condition {
        power.condition = Condition::default();
    }
    if swims {
        swims_faster(power, |_, _| true);
    }
    let keeps_share = fields.get("update_health").flag(true);
    power.on(Moment::Removed, move |world, holder, power| {
        set_attribute_modifiers(world, holder, &power.id, Vec::new(), keeps_share);
    });
    Some((modifiers, keeps_share))
}

fn gap_of(id: &str) -> Gap {
    match id {
        _ if REACHES.contains(&id) => Gap::Client,
        _ if id.starts_with("minecraft:") => Gap::Unsupported(format!("the attribute `{id}`")),
        _ => Gap::AddOn(id.into()),
    }
}
