//! What keeps a hit from a body, lessens it, or saves the body from dying of it.

use skyholm_data::enchantment;
use skyholm_host::guard::ask_guards_about;

use super::{Attributes, Dead, Vitals, add_effect, effect_level, gear_of, remove_effects};
use crate::Inventory;
use crate::containers::take_from;
use crate::hooks::{Act, Dying, Hit, Shielded, Taking, announce, ask};
use crate::inventory::{ARMOUR, wear_out};
use crate::mobs::{self, Mob, Trait};
use crate::places::show_status;
use crate::prelude::*;

const TOTEM_STATUS: u8 = 35;

/// Whether the victim's nature, the game rules and the guards all let a hit land.
pub(super) fn gets_through(world: &mut World, victim: Entity, hit: Hit, cause: Cause) -> Option<bool> {
    let (kind, is_mob) = (hit.kind, world.get::<Mob>(victim).is_some());
    world.get::<Dead>(victim).is_none().then_some(())?;
    let is_spared = world.get::<Vitals>(victim)?.grace > 0
        || world.get::<Shielded>(victim).is_some()
        || matches!(world.get(victim), Some(GameMode::Creative | GameMode::Spectator));
    let is_ruled_out =
        [("is_fall", "fallDamage"), ("is_fire", "fireDamage"), ("is_drowning", "drowningDamage")]
            .into_iter()
            .any(|(tag, rule)| !is_mob && kind.is(tag) && !rules::is_on(world, rule));
    let is_fireproof = effect_level(world, victim, "fire_resistance") > 0
        || mobs::has_trait(world, victim, Trait::Fireproof);
    let is_immune =
        (is_spared && !kind.is("bypasses_invulnerability")) || (kind.is("is_fire") && is_fireproof);
    (!is_immune && !is_ruled_out && !mobs::is_immune(world, victim, kind, hit.attacker)).then_some(())?;
    // Nobody needs a right to hurt themselves.
    let cause = if cause == Cause::Player(victim) { Cause::Surroundings } else { cause };
    Some(
        kind.is("bypasses_invulnerability")
            || ask_guards_about(world, cause, ActionKind::Hurt, victim).is_ok(),
    )
}

/// `None` unless a hook or a totem saves one whose health is gone.
pub(super) fn survive(world: &mut World, victim: Entity, hit: Hit) -> Option<()> {
    if ask(world, victim, Dying { hit, is_prevented: false }).is_prevented {
        return world.get_mut::<Vitals>(victim).map(|mut vitals| vitals.health = 1.0);
    }
    (!hit.kind.is("bypasses_invulnerability")).then(|| use_totem(world, victim))?
}

/// What is left after armour, which it wears, Resistance and the protection enchantments.
pub(super) fn reduce(world: &mut World, player: Entity, taking: &Taking, mut amount: f32) -> f32 {
    let kind = taking.hit.kind;
    if taking.wears_armour.unwrap_or(taking.meets_armour) {
        for slot in ARMOUR {
            let item = acts_as(world.get::<Inventory>(player).and_then(|own| own.slots[slot].as_ref()));
            if skyholm_data::gear::armour_place(item).is_some() && !(kind.is("is_fire") && item.fireproof()) {
                wear_out(world, player, slot, (amount / 4.0).max(1.0) as i32);
            }
        }
    }
    if taking.meets_armour {
        let [armour, toughness] = ["armor", "armor_toughness"]
            .map(|name| world.get::<Attributes>(player).map_or(0.0, |own| own.get(name) as f32));
        amount *= 1.0 - (armour - amount / (2.0 + toughness / 4.0)).max(armour * 0.2).min(20.0) / 25.0;
    }
    if kind.is("bypasses_effects") || kind.is("bypasses_invulnerability") {
        return amount;
    }
    amount *= (1.0 - 0.2 * effect_level(world, player, "resistance") as f32).max(0.0);
    let kinds = [
        ("protection", "", 1),
        ("fire_protection", "is_fire", 2),
        ("feather_falling", "is_fall", 3),
        ("blast_protection", "is_explosion", 2),
        ("projectile_protection", "is_projectile", 2),
    ];
    let (worn, kinds) = (
        gear_of(world, player).into_iter().skip(2).flatten(),
        kinds.iter().filter(|(_, tag, _)| tag.is_empty() || kind.is(tag)),
    );
    let points: i32 = worn
        .flat_map(|stack| {
            kinds.clone().map(move |(name, _, rate)| rate * enchantment::level(Some(stack), name))
        })
        .sum();
    amount * (1.0 - points.min(20) as f32 / 25.0)
}

fn use_totem(world: &mut World, player: Entity) -> Option<()> {
    let mut inventory = world.get_mut::<Inventory>(player)?;
    let hand = [Hand::Main, Hand::Off]
        .into_iter()
        .find(|&hand| acts_as(inventory.held(hand)) == ItemKind::TotemOfUndying)?;
    let totem = take_from(inventory.held_mut(hand), 1)?;
    world.get_mut::<Vitals>(player)?.health = 1.0;
    remove_effects(world, player, |_| true);
    for (name, amplifier, ticks) in
        [("regeneration", 1, 900), ("absorption", 1, 100), ("fire_resistance", 0, 800)]
    {
        add_effect(world, player, name, amplifier, ticks, true);
    }
    show_status(world, player, TOTEM_STATUS)?;
    announce(world, player, Act::UsedTotem(totem));
    Some(())
}
