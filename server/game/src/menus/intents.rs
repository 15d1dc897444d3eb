//! What a client may do to its items. Anything else changes nothing, and the truth is sent back.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::UpdateSelectedSlotS2c;
use skyholm_data::text::is_chat_character;
use skyholm_data::{GameMode, Hand, ItemStackExt, full_id};
use skyholm_host::clock::Clock;
use skyholm_host::player::Stance;
use skyholm_net::Intent;
use skyholm_net::intent::{Click, PlayerAction};

use super::anvil::MAX_NAME_LENGTH;
use super::book::GhostRecipeS2c;
use super::disguises::is_disguise;
use super::sheet::Sheet;
use super::sync::{MAX_ITEM_NBT_BYTES, send_changes};
use super::{Backing, Menu, MenuKind, blocks, close_menu, enchanting_table, put_away, resend_slot, stations};
use crate::Inventory;
use crate::containers::{Slot, take_from};
use crate::entities::{has_room_for_entity_nbt, throw_from};
use crate::hooks::{SwapHands, ask};
use crate::inventory::{ARMOUR, BACKPACK, HEAD, HOTBAR, OFF_HAND, SLOT_COUNT, may_wear, saved_slots};
use crate::places::send;
use crate::plugin_items::acts_as;
use crate::recipes::Recipes;
use crate::vitals::has_body;

/// As in vanilla, a creative player may throw ten new stacks at once, and then one a second.
const TICKS_PER_THROW: u64 = 20;
const MAX_THROW_TICKS: u64 = 200;

/// The tick at which a creative player's throws will have been forgotten.
#[derive(Component)]
struct ThrowRate(u64);

pub fn handle_menus(world: &mut World, player: Entity, intent: &Intent) {
    use PlayerAction::{DropAllItems, DropItem, SwapItemWithOffhand};
    let action: &dyn Fn(&mut World) -> Option<()> = match intent {
        Intent::CloseWindow => return put_away(world, player).unwrap_or_default(),
        &Intent::SelectSlot(slot @ 0..9) => {
            return world
                .get_mut::<Inventory>(player)
                .iter_mut()
                .for_each(|own| own.selected = slot as usize);
        }
        Intent::Click(click) => &|world| self::click(world, player, click),
        &Intent::PressButton { window, button } => &move |world| {
            change(world, player, window, |world, sheet| press(world, player, sheet, button.into()))
        },
        Intent::PlaceRecipe { window, recipe, is_for_all } => {
            &|world| place_recipe(world, player, *window, recipe, *is_for_all)
        }
        // The client has laid the items out by its own guess, so all of the menu is sent again.
        &Intent::ChooseTrade(index) => &move |world| {
            let window = world.get::<Menu>(player)?.window;
            change(world, player, window, |_, sheet| super::merchant::choose(sheet, index.try_into().ok()?))
                .and(None)
        },
        Intent::Rename(name) => &|world| rename(world, player, name),
        Intent::CreativeSet { slot, stack } => &|world| set_freely(world, player, *slot, stack),
        Intent::PickSlot(slot) => &|world| pick(world, player, *slot),
        Intent::Act { action: action @ (DropItem | DropAllItems | SwapItemWithOffhand), .. } => {
            &|world| handle_held(world, player, *action)
        }
        _ => return,
    };
    if !blocks::is_valid(world, player) {
        close_menu(world, player);
    } else if !has_body(world, player) || action(world).is_none() {
        world
            .get_mut::<Menu>(player)
            .iter_mut()
            .for_each(|menu| menu.shown = std::mem::take(&mut menu.shown).forgotten());
    }
}

fn click(world: &mut World, player: Entity, click: &Click) -> Option<()> {
    // What someone else did earlier in this tick makes the click stale too.
    send_changes(world, player, true);
    let mut menu = world.get_mut::<Menu>(player).filter(|menu| menu.window == click.window)?;
    let (mut drag, is_fresh) = (menu.drag.take(), menu.shown.state == click.state);
    if let Backing::Buttons(buttons) = menu.backing.clone() {
        let pressed = usize::try_from(click.slot)
            .ok()
            .filter(|&slot| click.mode <= 1 && buttons.icons.get(slot).is_some_and(Option::is_some))?;
        buttons.owner.run(world, |world| (buttons.on_press)(world, player, pressed));
        return None;
    }
    is_fresh.then_some(())?;
    change(world, player, click.window, |world, sheet| {
        let inputs = sheet.inputs().to_vec();
        sheet.click(click, &mut drag)?;
        let mut menu = world.get_mut::<Menu>(player)?;
        menu.drag = drag;
        if sheet.kind == MenuKind::Stonecutter
            && acts_as(inputs[0].as_ref()) != acts_as(sheet.inputs()[0].as_ref())
        {
            sheet.choice = None;
            sheet.refresh_result();
        }
        menu.shown.note_prediction(click, sheet);
        // A client never works a result out, and some wait to be told it.
        sheet
            .kind
            .result()
            .filter(|_| inputs != sheet.inputs())
            .into_iter()
            .for_each(|result| menu.shown.doubt(result));
        Some(())
    })
}

/// Loads the open menu, lets `edit` change it, and writes it back unless that gave up.
fn change(
    world: &mut World,
    player: Entity,
    window: u8,
    edit: impl FnOnce(&mut World, &mut Sheet) -> Option<()>,
) -> Option<()> {
    world
        .get::<Menu>(player)
        .filter(|menu| menu.window == window && !matches!(menu.backing, Backing::Buttons(_)))?;
    let before = Sheet::load(world, player)?;
    let mut sheet = before.clone();
    edit(world, &mut sheet)?;
    for slot in
        ARMOUR.filter(|&slot| sheet.kind == MenuKind::Player && sheet.slots[slot] != before.slots[slot])
    {
        sheet.slots[slot].iter().all(|stack| may_wear(world, player, slot, stack)).then_some(())?;
        // The copy would undo whatever a hook has done to the items.
        (Sheet::load(world, player)?.slots == before.slots).then_some(())?;
    }
    sheet.store(world, player, &before)?;
    send_changes(world, player, false)
}

fn press(world: &mut World, player: Entity, sheet: &mut Sheet, button: usize) -> Option<()> {
    match sheet.kind {
        MenuKind::Enchanting => enchanting_table::enchant(world, player, sheet, button),
        MenuKind::Stonecutter => {
            stations::cut(&sheet.recipes, &sheet.slots[0], Some(button)).map(|_| sheet.choice = Some(button))
        }
        _ => None,
    }
}

fn place_recipe(world: &mut World, player: Entity, window: u8, id: &str, is_for_all: bool) -> Option<()> {
    let recipes = world.resource::<Recipes>().clone();
    let (recipe, mut is_laid) = (recipes.by_name(id)?, false);
    change(world, player, window, |_, sheet| sheet.lay_out(recipe, is_for_all).map(|laid| is_laid = laid))?;
    if !is_laid {
        send(world, player, &GhostRecipeS2c(window, full_id(&recipe.name)));
    }
    Some(())
}

fn rename(world: &mut World, player: Entity, name: &str) -> Option<()> {
    let name: String = name.trim().chars().filter(|&character| is_chat_character(character)).collect();
    let name = Some(name).filter(|name| name.chars().count() <= MAX_NAME_LENGTH)?;
    world.get_mut::<Menu>(player)?.name = Some(name);
    send_changes(world, player, false)
}

fn set_freely(world: &mut World, player: Entity, slot: i16, stack: &Slot) -> Option<()> {
    let is_sendable = |slot: &Slot| slot.as_ref().is_none_or(|stack| stack.nbt_size() <= MAX_ITEM_NBT_BYTES);
    (world.get(player) == Some(&GameMode::Creative)
        && is_sendable(stack)
        && stack.as_ref().is_none_or(|stack| stack.count() <= 64 && !is_disguise(stack)))
    .then_some(())?;
    // Otherwise a creative player could heap up large items by taking and dropping them.
    let byte_count = stack.as_ref().map_or(0, |stack| stack.nbt_size());
    has_room_for_entity_nbt(world, *world.get(player)?, byte_count).then_some(())?;
    let Ok(slot) = usize::try_from(slot) else {
        let tick = world.resource::<Clock>().tick;
        let forgotten_at =
            world.get::<ThrowRate>(player).map_or(tick, |rate| rate.0.max(tick)) + TICKS_PER_THROW;
        world
            .entity_mut(player)
            .insert(ThrowRate(Some(forgotten_at).filter(|&at| at <= tick + MAX_THROW_TICKS)?));
        return stack.clone().map(|stack| throw_from(world, player, stack));
    };
    // The client has not seen all of an item that is too large to send, so its copy must not replace that.
    stack.iter().all(|stack| may_wear(world, player, slot, stack)).then_some(())?;
    let mut inventory = world
        .get_mut::<Inventory>(player)
        .filter(|own| (HEAD..SLOT_COUNT).contains(&slot) && is_sendable(&own.slots[slot]))?;
    inventory.slots[slot] = stack.clone();
    resend_slot(world, player, slot);
    send_changes(world, player, false)
}

/// Brings a stack to an empty place in the hotbar, or else to the hand.
fn pick(world: &mut World, player: Entity, saved_slot: i32) -> Option<()> {
    let (_, from) = saved_slots().find(|&(own, slot)| own == saved_slot && BACKPACK.contains(&slot))?;
    let inventory = world.get_mut::<Inventory>(player)?.into_inner();
    let mut places = (0..9).map(|step| (inventory.selected + step) % 9);
    let selected =
        places.find(|place| inventory.slots[HOTBAR.start + place].is_none()).unwrap_or(inventory.selected);
    inventory.selected = selected;
    inventory.slots.swap(from, HOTBAR.start + selected);
    send(world, player, &UpdateSelectedSlotS2c { slot: selected as u8 });
    Some(())
}

fn handle_held(world: &mut World, player: Entity, action: PlayerAction) -> Option<()> {
    let is_sneaking = world.get::<Stance>(player)?.is_sneaking;
    if action == PlayerAction::SwapItemWithOffhand
        && ask(world, player, SwapHands { is_sneaking, is_taken: false }).is_taken
    {
        return Some(());
    }
    let inventory = world.get_mut::<Inventory>(player)?.into_inner();
    let hand = inventory.slot_of(Hand::Main);
    if action == PlayerAction::SwapItemWithOffhand {
        inventory.slots.swap(hand, OFF_HAND);
    } else {
        let thrown = take_from(
            &mut inventory.slots[hand],
            if action == PlayerAction::DropItem { 1 } else { u8::MAX },
        )?;
        throw_from(world, player, thrown);
    }
    Some(())
}
