//! Bows, crossbows and tridents in the hand.

use skyholm_data::nbt::list_of;
use skyholm_data::{enchantment, item, tags};

use super::arrows::PUNCH_KEY;
use super::shoot_from;
use crate::advancements::{Fact, trigger};
use crate::containers::take_from;
use crate::inventory::{BACKPACK, HOTBAR, OFF_HAND};
use crate::prelude::*;
use crate::{Inventory, fluids, gliding, weather};

const CHARGED_KEY: &str = "ChargedProjectiles";
const TRIDENT_TICKS: i32 = 10;

/// Whether a weapon can be drawn.
pub fn can_draw(actor: &Actor, weapon: &ItemStack) -> bool {
    match weapon.item {
        ItemKind::Trident => {
            let is_sound = weapon.durability().is_none_or(|limit| weapon.damage() < limit - 1);
            is_sound && (enchantment::level(Some(weapon), "riptide") == 0 || is_wet(actor))
        }
        _ => {
            weapon.number("Charged") == 0
                && (actor.mode == GameMode::Creative || find_ammunition(actor, weapon.item).is_some())
        }
    }
}

/// Lets go of a weapon that has been drawn for some ticks.
pub fn release(actor: &mut Actor, hand: Hand, ticks: i32) -> Option<()> {
    let weapon = actor.held(hand).filter(|&weapon| can_draw(actor, weapon))?.clone();
    match acts_as(&weapon) {
        ItemKind::Bow => loose(actor, hand, &weapon, ticks),
        ItemKind::Crossbow if ticks >= 25 - 5 * enchantment::level(Some(&weapon), "quick_charge") => {
            load(actor, hand)
        }
        ItemKind::Trident if ticks >= TRIDENT_TICKS => throw_trident(actor, hand, &weapon),
        _ => None,
    }
}

/// `None` if it is not loaded.
pub fn fire_crossbow(actor: &mut Actor, hand: Hand) -> Option<()> {
    let weapon = actor.held(hand).filter(|weapon| weapon.number("Charged") != 0)?.clone();
    let loaded = weapon.nbt.as_ref()?.children(CHARGED_KEY).iter().filter_map(item::from_nbt);
    let mut wear = 0;
    for (stack, turn) in loaded.zip([0.0, -10.0, 10.0]) {
        let is_rocket = stack.item == ItemKind::FireworkRocket;
        // Only the middle one of a multishot was paid for.
        let pickup = 1 + i8::from(turn != 0.0 || actor.mode == GameMode::Creative);
        let pierce_level = enchantment::level(Some(&weapon), "piercing").min(127) as i8;
        let nbt = compound! { "pickup" => pickup, "crit" => true, "PierceLevel" => pierce_level, "ShotAtAngle" => true };
        let shot = shoot_from(actor, &stack, if is_rocket { 1.6 } else { 3.15 }, [turn, 0.0], nbt);
        (shot.is_some() || turn != 0.0).then_some(())?;
        wear += if is_rocket { 3 } else { 1 };
    }
    set_load(actor, hand, Vec::new())?;
    trigger(actor.world, actor.player, "shot_crossbow", &[("item", Fact::Item(Some(&weapon)))]);
    actor.wear(hand, wear);
    actor.play_to_all(Sound::ItemCrossbowShoot);
    Some(())
}

fn loose(actor: &mut Actor, hand: Hand, bow: &ItemStack, ticks: i32) -> Option<()> {
    let (seconds, level) = (f64::from(ticks) / 20.0, |name| enchantment::level(Some(bow), name));
    let draw = Some(((seconds * seconds + 2.0 * seconds) / 3.0).min(1.0)).filter(|&draw| draw >= 0.1)?;
    let (slot, arrow) = ammunition(actor, bow.item);
    let is_free =
        actor.mode == GameMode::Creative || (level("infinity") > 0 && arrow.item == ItemKind::Arrow);
    let damage = if level("power") > 0 { 2.5 + 0.5 * f64::from(level("power")) } else { 2.0 };
    let nbt = compound! {
        "pickup" => 1 + i8::from(is_free), "crit" => draw == 1.0, "damage" => damage, PUNCH_KEY => level("punch"),
        "Fire" => 2000 * i16::from(level("flame") > 0),
    };
    shoot_from(actor, &arrow, 3.0 * draw, [0.0; 2], nbt)?;
    slot.filter(|_| !is_free).and_then(|slot| take_from(&mut actor.inventory().slots[slot], 1));
    actor.wear(hand, 1);
    actor.play_to_all(Sound::EntityArrowShoot);
    Some(())
}

fn load(actor: &mut Actor, hand: Hand) -> Option<()> {
    let (slot, stack) = ammunition(actor, ItemKind::Crossbow);
    let count = if enchantment::level(actor.held(hand), "multishot") > 0 { 3 } else { 1 };
    set_load(actor, hand, vec![item::to_nbt(&stack.with_count(1)); count])?;
    slot.filter(|_| actor.mode != GameMode::Creative)
        .and_then(|slot| take_from(&mut actor.inventory().slots[slot], 1));
    actor.play_to_all(Sound::ItemCrossbowLoadingEnd);
    Some(())
}

fn set_load(actor: &mut Actor, hand: Hand, load: Vec<Compound>) -> Option<()> {
    let keys = compound! { "Charged" => !load.is_empty(), CHARGED_KEY => list_of(load) };
    actor.inventory().held_mut(hand).as_mut().map(|weapon| weapon.tag_mut().extend(keys))
}

/// With Riptide the client throws its player, and the trident stays.
fn throw_trident(actor: &mut Actor, hand: Hand, trident: &ItemStack) -> Option<()> {
    actor.wear(hand, 1);
    if enchantment::level(Some(trident), "riptide") > 0 {
        gliding::boost(actor.world, actor.player);
        actor.play_to_all(Sound::ItemTridentRiptide1);
        return Some(());
    }
    let (worn, pickup) = (actor.held(hand)?.clone(), 1 + i8::from(actor.mode == GameMode::Creative));
    shoot_from(actor, &worn, 2.5, [0.0; 2], compound! { "pickup" => pickup })?;
    actor.pay(hand, None);
    actor.play_to_all(Sound::ItemTridentThrow);
    Some(())
}

/// Creative mode has plain arrows from nowhere.
fn ammunition(actor: &mut Actor, weapon: ItemKind) -> (Option<usize>, ItemStack) {
    let slot = find_ammunition(actor, weapon);
    (
        slot,
        slot.and_then(|slot| actor.inventory().slots[slot].clone()).unwrap_or(ItemStack::new(
            ItemKind::Arrow,
            1,
            None,
        )),
    )
}

/// The hands come first. A crossbow takes a rocket only from there.
fn find_ammunition(actor: &Actor, weapon: ItemKind) -> Option<usize> {
    let inventory = actor.world.get::<Inventory>(actor.player)?;
    let hands = [OFF_HAND, inventory.slot_of(Hand::Main)];
    hands.into_iter().chain(HOTBAR).chain(BACKPACK).find(|slot| {
        match acts_as(inventory.slots[*slot].as_ref()) {
            ItemKind::FireworkRocket => weapon == ItemKind::Crossbow && hands.contains(slot),
            item => tags::has_item("arrows", item),
        }
    })
}

fn is_wet(actor: &Actor) -> bool {
    let feet = BlockPos::from_pos(actor.location.position);
    fluids::is_water(actor.chunks().block(feet)) || weather::rains_at(actor.world, actor.chunks(), feet)
}
