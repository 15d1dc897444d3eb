//! Trading with a villager.

use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_host::guard::ask_guards_about;

use super::blocks::MAX_DISTANCE;
use super::sheet::{Offer, Sheet};
use super::{Backing, Menu, MenuKind, open};
use crate::containers::{Slot, pour, spread};
use crate::entities::{can_hold_entities, saved};
use crate::mobs::trades::{self, Trade};
use crate::mobs::{Mob, name_of, say};
use crate::places::send;
use crate::prelude::*;
use crate::vitals::has_body;

/// On a villager: the last player who opened its menu.
#[derive(Component)]
struct Customer(Entity);

/// With its level, its experience, whether it has those, and whether it restocks.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::SET_TRADE_OFFERS_S2C)]
struct OffersS2c(VarInt, Vec<([Slot; 3], bool, [i32; 4], f32, i32)>, VarInt, VarInt, [bool; 2]);

/// `None` if the entity is no villager or trader.
pub fn open_trades(actor: &mut Actor, villager: Entity) -> Option<Outcome> {
    let mob = actor
        .world
        .get::<Mob>(villager)
        .filter(|mob| matches!(mob.breed.lasting_id, "villager" | "wandering_trader"))?;
    let (is_villager, is_baby, player) = (mob.breed.id == "villager", mob.facts.is_baby, actor.player);
    if let Err(refusal) = ask_guards_about(actor.world, Cause::Player(player), ActionKind::Use, villager) {
        return Some(Err(refusal.into()));
    }
    match customer_of(actor.world, villager) {
        Some(customer) if customer == player => return Some(Ok(())),
        Some(_) => return Some(Err("Someone else is trading here".into())),
        None => trades::stock_up(actor.world, villager),
    }
    let all = trades::offered_to(actor.world, villager, player);
    if all.is_empty() || is_baby {
        say(actor.world, villager, "no");
        return Some(Ok(()));
    }
    let nbt = saved(actor.world, villager);
    let (level, points) = (trades::level(nbt), nbt.int("Xp").unwrap_or(0));
    let title = match trades::profession(nbt) {
        name if is_villager && !nbt.contains_key("CustomName") => {
            skyholm_data::Text::translate(format!("entity.minecraft.villager.{name}"), [])
        }
        _ => name_of(actor.world, villager),
    };
    open(
        actor.world,
        player,
        MenuKind::Merchant,
        Backing::Merchant(villager),
        None,
        &serde_json::json!(title).to_string(),
    )?;
    actor.world.entity_mut(villager).insert(Customer(player));
    let offers = all.into_iter().map(|own| {
        let figures = [own.uses, own.max_uses, own.points, own.adjustment];
        (
            [Some(own.costs.0), Some(own.goods), own.costs.1],
            own.uses >= own.max_uses,
            figures,
            own.multiplier,
            own.demand,
        )
    });
    let window = i32::from(actor.world.get::<Menu>(player)?.window).into();
    send(
        actor.world,
        player,
        &OffersS2c(window, offers.collect(), level.into(), points.into(), [is_villager; 2]),
    );
    Some(Ok(()))
}

/// The player who has a villager's menu open.
pub fn customer_of(world: &World, villager: Entity) -> Option<Entity> {
    let &Customer(player) = world.get(villager)?;
    matches!(world.get::<Menu>(player)?.backing, Backing::Merchant(own) if own == villager).then_some(player)
}

pub(super) fn is_valid(world: &World, player: Entity, at: &Location, villager: Entity) -> bool {
    world.get::<Location>(villager).is_some_and(|own| {
        own.dimension == at.dimension
            && own.position.distance(at.position) <= MAX_DISTANCE
            && can_hold_entities(world, own.dimension, own.position)
    }) && [player, villager].into_iter().all(|own| has_body(world, own))
        && ask_guards_about(world, Cause::Player(player), ActionKind::Use, villager).is_ok()
}

/// The chosen trade if the inputs pay for it, or with none chosen the first that they do.
pub(super) fn offer(sheet: &Sheet) -> Option<Offer> {
    let is_meant = |&(index, own): &(usize, &Trade)| {
        own.uses < own.max_uses && sheet.choice.is_none_or(|choice| choice == 0 || choice == index)
    };
    sheet.trades.iter().enumerate().filter(is_meant).find_map(|(index, trade)| {
        let wanted =
            [Some((&trade.costs.0, trade.price())), trade.costs.1.as_ref().map(|cost| (cost, cost.count()))];
        let pays = |wanted: [Option<(&ItemStack, u8)>; 2]| {
            let is_paid = |(cost, input): (&Option<(&ItemStack, u8)>, &Slot)| match (cost, input) {
                (Some((cost, count)), Some(input)) => is_payment(input, cost) && input.count() >= *count,
                (cost, input) => cost.is_none() && input.is_none(),
            };
            wanted
                .iter()
                .zip(sheet.inputs())
                .all(is_paid)
                .then(|| wanted.map(|own| own.map_or(0, |own| own.1)).to_vec())
        };
        let used = pays(wanted).or_else(|| pays([wanted[1], wanted[0]]))?;
        Some(Offer { used, trade: Some(index), ..trade.goods.clone().into() })
    })
}

/// Puts the inputs back, and lays out what a trade costs from the player's slots.
pub(super) fn choose(sheet: &mut Sheet, index: usize) -> Option<()> {
    let ((first, second), own) =
        (sheet.trades.get(index)?.costs.clone(), sheet.kind.backpack().start..sheet.kind.hotbar().end);
    sheet.choice = Some(index);
    for (input, cost) in [Some(first), second].into_iter().enumerate() {
        let mut moving = sheet.slots[input].take();
        spread(&mut moving, &mut sheet.slots, own.clone().rev());
        for slot in own.clone() {
            if sheet.slots[slot]
                .as_ref()
                .zip(cost.as_ref())
                .is_some_and(|(stack, cost)| is_payment(stack, cost))
            {
                pour(&mut sheet.slots[slot], &mut moving, u8::MAX, u8::MAX);
            }
        }
        sheet.slots[input] = moving;
    }
    sheet.refresh_result();
    Some(())
}

/// It must have all that the cost's tag has. A plugin's item is never the item that it looks like.
fn is_payment(stack: &ItemStack, cost: &ItemStack) -> bool {
    let has = |(key, value): (&String, _)| stack.nbt.as_ref().and_then(|tag| tag.get(key)) == Some(value);
    stack.item == cost.item && acts_as(stack) == acts_as(cost) && cost.nbt.iter().flatten().all(has)
}
