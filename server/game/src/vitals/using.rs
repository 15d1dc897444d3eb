//! Items that are held in use: food, drinks, shields, and weapons that are drawn.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::protocol::packets::play::EntityStatusS2c;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_data::{BlockPos, CompoundExt, DVec3, GameMode, Hand, ItemKind, ItemStack, gear};
use skyholm_host::arrival::footing_at;
use skyholm_host::clock::Clock;
use skyholm_host::entity::{Location, Metadata, Tracked};
use skyholm_host::guard::Cause;
use skyholm_host::player::teleport;
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

use super::{EFFECT_NAMES, MAX_FOOD, Vitals, add_effect, hunger, remove_effects};
use crate::advancements::{Fact, trigger};
use crate::hands::{Actor, Refusal, use_up};
use crate::hooks::{Act, Appetite, ItemUse, Meal, UseStage, announce, ask, is_hooked};
use crate::inventory::wear_out;
use crate::places::{chance, chunks, send, show_status};
use crate::plugin_items::acts_as;
use crate::projectiles::bows;
use crate::{Inventory, potions};

const HAND_STATE_FIELD: u8 = 8;
const FINISHED_STATUS: u8 = 9;
const BLOCKED_STATUS: u8 = 29;
const SHIELD_RAISE_TICKS: i32 = 5;
const SHIELD_DISABLED_TICKS: u64 = 100;

#[derive(Clone, Copy, Component)]
struct Using {
    hand: Hand,
    item: ItemKind,
    ticks: i32,
}

/// Items that cannot be used until a tick.
#[derive(Default, Component)]
struct Cooldowns(std::collections::HashMap<ItemKind, u64>);

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::COOLDOWN_UPDATE_S2C)]
struct CooldownS2c(ItemKind, VarInt);

pub fn is_cooling(world: &World, player: Entity, item: ItemKind) -> bool {
    world.get::<Cooldowns>(player).and_then(|own| own.0.get(&item)) > Some(&world.resource::<Clock>().tick)
}

pub fn cool_down(world: &mut World, player: Entity, item: ItemKind, ticks: u64) {
    let mut cooldowns = world.entity_mut(player).take::<Cooldowns>().unwrap_or_default();
    cooldowns.0.insert(item, world.resource::<Clock>().tick + ticks);
    world.entity_mut(player).insert(cooldowns);
    send(world, player, &CooldownS2c(item, VarInt(ticks as i32)));
}

/// The hand with which a player eats, drinks, blocks or draws.
pub fn hand_in_use(world: &World, player: Entity) -> Option<Hand> {
    world.get::<Using>(player).map(|using| using.hand)
}

pub fn is_held_in_use(item: ItemKind) -> bool {
    use ItemKind::{Bow, Crossbow, HoneyBottle, MilkBucket, Potion, Shield, Trident};
    matches!(item, Bow | Crossbow | HoneyBottle | MilkBucket | Potion | Shield | Trident)
        || item.food_component().is_some()
}

/// Puts a stage of a use to the hooks, and says whether it may go on.
pub fn ask_about_use(
    world: &mut World,
    player: Entity,
    (hand, stack): (Hand, &ItemStack),
    stage: UseStage,
    is_done: bool,
) -> bool {
    !is_hooked(world, player)
        || !ask(world, player, ItemUse { hand, stack: stack.clone(), stage, is_done, is_refused: false })
            .is_refused
}

/// Stops a client that has begun to use an item by itself.
pub fn refuse_use(world: &mut World, player: Entity) -> Option<()> {
    world.get::<Using>(player).is_none().then_some(())?;
    let mut metadata = world.get_mut::<Metadata>(player)?;
    metadata.set_byte(HAND_STATE_FIELD, 0);
    metadata.repeat(HAND_STATE_FIELD);
    Some(())
}

/// Starts to eat, drink, block or draw with what a hand holds, if it can be.
pub fn start_using(actor: &mut Actor, hand: Hand) -> Option<()> {
    let (item, can_draw) = (acts_as(actor.held(hand)), bows::can_draw(actor, actor.held(hand)?));
    let stack = actor.held(hand)?.clone();
    let (world, player) = (&mut *actor.world, actor.player);
    let can_start = match item {
        ItemKind::Shield => !is_cooling(world, player, item),
        ItemKind::Bow | ItemKind::Crossbow | ItemKind::Trident => can_draw,
        ItemKind::MilkBucket | ItemKind::HoneyBottle | ItemKind::Potion => true,
        _ => {
            item.food_component()?.always_edible
                || world.get::<Vitals>(player)?.food < MAX_FOOD
                || world.get(player) == Some(&GameMode::Creative)
                || ask(world, player, Appetite { stack, has_room: false }).has_room
        }
    };
    (can_start && world.get::<Using>(player).is_none()).then_some(())?;
    world
        .entity_mut(player)
        .insert(Using { hand, item, ticks: 0 })
        .get_mut::<Metadata>()?
        .set_byte(HAND_STATE_FIELD, 1 | (hand as u8) << 1);
    Some(())
}

pub(super) fn stop(world: &mut World, player: Entity) -> Option<()> {
    world.entity_mut(player).take::<Using>()?;
    world.get_mut::<Metadata>(player)?.set_byte(HAND_STATE_FIELD, 0);
    Some(())
}

pub(super) fn handle_release(world: &mut World, player: Entity, intent: &Intent) {
    if let Intent::Act { action: PlayerAction::ReleaseUseItem, .. } = intent
        && let Some(&Using { hand, item, ticks }) = world.get(player)
    {
        stop(world, player);
        Actor::run(world, player, None, |actor| {
            actor.doubt_hand(hand);
            let stack =
                actor.held(hand).filter(|&held| acts_as(held) == item).cloned().ok_or(Refusal::Silent)?;
            ask_about_use(actor.world, player, (hand, &stack), UseStage::Stop, false);
            (acts_as(actor.held(hand)) == item).then(|| bows::release(actor, hand, ticks));
            ask_about_use(actor.world, player, (hand, &stack), UseStage::Stop, true);
            announce(actor.world, player, Act::StoppedUsing { hand, stack });
            Ok(())
        });
    }
}

/// Takes a hit on a raised shield, if it comes from in front. A striker's axe knocks the shield down.
pub(super) fn block(
    world: &mut World,
    player: Entity,
    from: DVec3,
    striker: Option<Entity>,
    amount: f32,
) -> Option<()> {
    let using = *world
        .get::<Using>(player)
        .filter(|using| using.item == ItemKind::Shield && using.ticks >= SHIELD_RAISE_TICKS)?;
    let at = world.get::<Location>(player)?;
    (((from - at.position) * DVec3::new(1.0, 0.0, 1.0)).dot(at.direction()) > 0.0).then_some(())?;
    if amount >= 3.0 {
        wear_out(world, player, world.get::<Inventory>(player)?.slot_of(using.hand), 1 + amount as i32);
    }
    show_status(world, player, BLOCKED_STATUS)?;
    let weapon = striker.and_then(|striker| super::gear_of(world, striker)[0]);
    if gear::parts(acts_as(weapon)).1 == "axe" {
        cool_down(world, player, ItemKind::Shield, SHIELD_DISABLED_TICKS);
        stop(world, player);
    }
    Some(())
}

pub(super) fn tick(world: &mut World, player: Entity) -> Option<()> {
    let mut using = world.get_mut::<Using>(player)?;
    using.ticks = using.ticks.saturating_add(1);
    let Using { hand, item, ticks } = *using;
    let Some(stack) =
        world.get::<Inventory>(player)?.held(hand).filter(|&held| acts_as(held) == item).cloned()
    else {
        return stop(world, player);
    };
    trigger(world, player, "using_item", &[("item", Fact::Item(Some(&stack)))]);
    for is_done in [false, true] {
        ask_about_use(world, player, (hand, &stack), UseStage::During, is_done);
    }
    let length = match item {
        ItemKind::Bow | ItemKind::Crossbow | ItemKind::Shield | ItemKind::Trident => return None,
        ItemKind::DriedKelp => 16,
        ItemKind::HoneyBottle => 40,
        _ => 32,
    };
    (ticks >= length && acts_as(world.get::<Inventory>(player)?.held(hand)) == item).then_some(())?;
    stop(world, player);
    send(
        world,
        player,
        &EntityStatusS2c { entity_id: world.get::<Tracked>(player)?.id(), entity_status: FINISHED_STATUS },
    );
    ask_about_use(world, player, (hand, &stack), UseStage::Finish, false);
    consume(world, player, &stack);
    let is_in_bowl = ["_stew", "_soup"].iter().any(|end| item.to_str().ends_with(end));
    let vessel =
        is_in_bowl.then_some(ItemKind::Bowl).or((item == ItemKind::Potion).then_some(ItemKind::GlassBottle));
    // A hook may have put something else in the hand.
    if acts_as(world.get::<Inventory>(player)?.held(hand)) == item {
        use_up(world, player, hand, skyholm_data::fuel::leftover(item).or(vessel));
    }
    ask_about_use(world, player, (hand, &stack), UseStage::Finish, true);
    announce(world, player, Act::FinishedUsing { hand, stack });
    Some(())
}

fn consume(world: &mut World, player: Entity, stack: &ItemStack) -> Option<()> {
    remove_effects(world, player, |name| {
        stack.item == ItemKind::MilkBucket || (stack.item == ItemKind::HoneyBottle && name == "poison")
    });
    if let Some(tag) = stack.nbt.as_ref().filter(|_| stack.item == ItemKind::Potion) {
        potions::apply(world, player, tag, Cause::Surroundings, [1.0; 2]);
    }
    let food = stack.item.food_component()?;
    let meal = Meal {
        stack: stack.clone(),
        food: food.hunger.into(),
        saturation: food.saturation,
        has_effects: true,
    };
    let meal = ask(world, player, meal);
    hunger::feed(&mut *world.get_mut::<Vitals>(player)?, meal.food, meal.saturation);
    if stack.item == ItemKind::ChorusFruit {
        blink(world, player);
    }
    let stack = Some(meal.stack).filter(|_| meal.has_effects)?;
    // Each is a name, an amplifier, a length in ticks and a chance.
    let effects: &[(&str, u8, i32, f64)] = match stack.item {
        ItemKind::Chicken => &[("hunger", 0, 600, 0.3)],
        ItemKind::RottenFlesh => &[("hunger", 0, 600, 0.8)],
        ItemKind::SpiderEye => &[("poison", 0, 100, 1.0)],
        ItemKind::PoisonousPotato => &[("poison", 0, 100, 0.6)],
        ItemKind::Pufferfish => &[("poison", 1, 1200, 1.0), ("hunger", 2, 300, 1.0), ("nausea", 0, 300, 1.0)],
        ItemKind::GoldenApple => &[("regeneration", 1, 100, 1.0), ("absorption", 0, 2400, 1.0)],
        ItemKind::EnchantedGoldenApple => &[
            ("regeneration", 1, 400, 1.0),
            ("resistance", 0, 6000, 1.0),
            ("fire_resistance", 0, 6000, 1.0),
            ("absorption", 3, 2400, 1.0),
        ],
        _ => &[],
    };
    for &(name, amplifier, ticks, odds) in effects {
        if chance(world).gen_bool(odds) {
            add_effect(world, player, name, amplifier, ticks, true);
        }
    }
    for entry in stack.nbt.as_ref().filter(|_| stack.item == ItemKind::SuspiciousStew)?.children("Effects") {
        let name = EFFECT_NAMES.get((entry.int("EffectId")? as usize).checked_sub(1)?)?;
        add_effect(world, player, name, 0, entry.int("EffectDuration").unwrap_or(160).max(1), true);
    }
    Some(())
}

/// Tries 16 places within 8 blocks, and takes the first that has ground beneath it.
fn blink(world: &mut World, player: Entity) -> Option<()> {
    let from = *world.get::<Location>(player)?;
    let position = (0..16).find_map(|_| {
        let [x, y, z] = [(); 3].map(|()| chance(world).gen_range(-8..8));
        let feet = |y| BlockPos::from_pos(from.position) + BlockPos::new(x, y, z);
        (-16..=y).rev().find_map(|y| footing_at(chunks(world, from.dimension), feet(y)))
    })?;
    teleport(world, player, Location { position, ..from }).then_some(())
}
