//! Powers that change a number in a rule: healing, exhaustion, experience, insomnia, and a status effect's figures.

use skyholm_game::hooks::{Amount, Dosing, Measure, add_hook};

use crate::actions::read_effect_name;
use crate::prelude::*;

struct AmountChange(Measure, Vec<Modifier>);

struct DoseChange {
    is_of_length: bool,
    effects: EffectSet,
    modifiers: Vec<Modifier>,
}

struct Immunity(EffectSet);

/// Some status effects, or all but those.
struct EffectSet {
    names: Vec<&'static str>,
    is_inverted: bool,
}

pub fn register(types: &mut Types) {
    types
        .power("modify_exhaustion", |fields, power| read_amount(fields, power, Measure::Exhaustion))
        .power("modify_healing", |fields, power| read_amount(fields, power, Measure::Healing))
        .power("modify_insomnia_ticks", |fields, power| read_amount(fields, power, Measure::Insomnia))
        .power("modify_xp_gain", |fields, power| read_amount(fields, power, Measure::Experience))
        .power("modify_status_effect_amplifier", |fields, power| read_dose(fields, power, false))
        .power("modify_status_effect_duration", |fields, power| read_dose(fields, power, true))
        .power("effect_immunity", |fields, power| {
            power.add(Immunity(EffectSet::read(fields, "effect", fields.get("inverted").flag(false))));
            Some(())
        });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, holder, amount: &mut Amount| {
        let all = held::<AmountChange>(world, holder).filter(|(_, own)| own.0 == amount.of);
        let modifiers =
            all.filter(|(power, _)| is_active(world, holder, &power.id)).flat_map(|(_, own)| &own.1);
        amount.value = modify(world, holder, amount.value, modifiers);
    });
    add_hook(setup, change_dose);
}

impl EffectSet {
    /// Another mod's effect is never given here, so a list does as well without it.
    fn read(fields: Fields, key: &str, is_inverted: bool) -> Self {
        let is_vanilla = |named: &Fields| named.text().is_some_and(|id| !short_id(id).contains(':'));
        Self { names: fields.all(key).filter(is_vanilla).filter_map(read_effect_name).collect(), is_inverted }
    }

    fn contains(&self, name: &'static str) -> bool {
        self.names.contains(&name) != self.is_inverted
    }
}

fn read_amount(fields: Fields, power: &mut Power, of: Measure) -> Option<()> {
    power.add(AmountChange(of, fields.modifiers("modifier")?));
    Some(())
}

fn read_dose(fields: Fields, power: &mut Power, is_of_length: bool) -> Option<()> {
    let is_for_all = !fields.any(&["status_effect", "status_effects"]).exists();
    let effects = EffectSet::read(fields, "status_effect", is_for_all);
    power.add(DoseChange { is_of_length, effects, modifiers: fields.modifiers("modifier")? });
    Some(())
}

fn change_dose(world: &mut World, holder: Entity, dosing: &mut Dosing) {
    let (world, name) = (&*world, dosing.name);
    dosing.is_refused |= active::<Immunity>(world, holder).any(|(_, own)| own.0.contains(name));
    let changed = |is_of_length, value: i32| {
        let all = active::<DoseChange>(world, holder).map(|(_, own)| own);
        let meant = all.filter(|own| own.is_of_length == is_of_length && own.effects.contains(name));
        modify(world, holder, value.into(), meant.flat_map(|own| &own.modifiers)).round() as i32
    };
    dosing.amplifier = changed(false, dosing.amplifier.into()).clamp(0, u8::MAX.into()) as u8;
    // One with no end keeps none.
    if dosing.ticks > 0 {
        dosing.ticks = changed(true, dosing.ticks).max(0);
        dosing.is_refused |= dosing.ticks == 0;
    }
}
