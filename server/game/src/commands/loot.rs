//! `loot`: any source of items, into any target.

use std::ops::Range;

use skyholm_data::{Hand, ItemStack};
use skyholm_host::command::{
    Argument, BlockCoordinates, Call, Command, CommandError, CommandResult, Coordinates, OnePlayer, Reader,
    Selector, Syntax, form,
};
use skyholm_host::entity::EntityKind;

use super::arguments::Item;
use crate::containers::{Slot, items_of, spread, store_items};
use crate::entities::{can_hold_entities, drop_at};
use crate::inventory::{BACKPACK, FEET, HEAD, HOTBAR, OFF_HAND};
use crate::loot::{self, LootContext};
use crate::menus::slot_count_of;
use crate::places::{chunks, own_chance};
use crate::{Inventory, breaking, give};

/// A slot's name, such as `hotbar.3` or `armor.head`, split at its dot.
struct SlotName(String, String);

struct LootTableName(String);

/// What is dug or fished with.
enum Tool {
    Held(Hand),
    Given(Item),
}

impl Argument for LootTableName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &bevy_ecs::world::World) -> Vec<String> {
        loot::names(world)
    }
}

impl Argument for SlotName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let token = reader.token();
        let (group, place) = token.split_once('.').unwrap_or((token, "mainhand"));
        Ok(Self(group.into(), place.into()))
    }
}

impl Argument for Tool {
    const SYNTAX: Syntax = Syntax::Rest;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        match reader.rest() {
            "mainhand" | "offhand" => {
                Ok(Self::Held(if reader.token() == "mainhand" { Hand::Main } else { Hand::Off }))
            }
            _ => Item::parse(reader).map(Self::Given),
        }
    }
}

pub fn commands() -> Vec<Command> {
    let in_block = || form("replace block").arg::<BlockCoordinates>("container").arg::<SlotName>("slot");
    let on_player = || form("replace entity").arg::<Selector>("targets").arg::<SlotName>("slot");
    let mut command = Command::new("loot", 2, "Rolls a loot table, or what a block or entity drops.");
    for (start, handler) in [
        (form("give").arg::<Selector>("targets"), hand_out as fn(&mut Call) -> CommandResult),
        (form("spawn").arg::<Coordinates>("point"), spawn),
        (form("insert").arg::<BlockCoordinates>("container"), fill_container),
        (in_block(), fill_container),
        (in_block().arg::<i32>("count"), fill_container),
        (on_player(), replace_carried),
        (on_player().arg::<i32>("count"), replace_carried),
    ] {
        let table = |word| start.clone().words(word).arg::<LootTableName>("table");
        command = command
            .on(table("loot"), handler)
            .on(table("fish").arg::<BlockCoordinates>("water").optional::<Tool>("tool"), handler)
            .on(start.clone().words("kill").arg::<OnePlayer>("victim"), handler)
            .on(start.words("mine").arg::<BlockCoordinates>("position").optional::<Tool>("tool"), handler);
    }
    vec![command]
}

fn hand_out(call: &mut Call) -> CommandResult {
    let (players, stacks) = (call.players("targets")?, roll(call)?);
    for player in players {
        stacks.iter().for_each(|stack| _ = give(call.world, player, stack.clone()));
    }
    call.announce(format!("Dropped {} stack(s)", stacks.len()))
}

fn spawn(call: &mut Call) -> CommandResult {
    let from = call.source.location;
    let (point, stacks) = (call.arg::<Coordinates>("point").resolve(&from), roll(call)?);
    if !can_hold_entities(call.world, from.dimension, point) {
        return Err("That position is not loaded".into());
    }
    stacks.iter().for_each(|stack| _ = drop_at(call.world, from.dimension, point, stack));
    call.announce(format!("Dropped {} stack(s)", stacks.len()))
}

fn fill_container(call: &mut Call) -> CommandResult {
    let (from, stacks) = (call.source.location, roll(call)?);
    let (dimension, position) = (from.dimension, call.arg::<BlockCoordinates>("container").resolve(&from));
    let slot_count =
        Some(slot_count_of(chunks(call.world, dimension).block(position))).filter(|&count| count > 0);
    let slot_count = slot_count.ok_or("No loaded container is there")?;
    let mut slots = items_of(call.world, dimension, position, slot_count);
    let count = match call.optional::<SlotName>("slot") {
        Some(SlotName(group, place)) => {
            let range = from_place(0..slot_count, place).filter(|_| group == "container");
            overwrite(
                &mut slots[range.ok_or("That container has no such slot")?],
                &stacks,
                call.optional("count"),
            )
        }
        None => {
            let mut rests: Vec<_> = stacks.into_iter().map(Some).collect();
            rests.iter_mut().for_each(|rest| spread(rest, &mut slots, 0..slot_count));
            rests.iter().filter(|rest| rest.is_none()).count()
        }
    };
    store_items(call.world, dimension, &[position], &slots)?;
    call.announce(format!("Inserted {count} stack(s)"))
}

fn replace_carried(call: &mut Call) -> CommandResult {
    let (SlotName(group, place), stacks, count) = (call.arg("slot"), roll(call)?, call.optional("count"));
    call.players("targets")?.into_iter().try_for_each(|player| {
        let inventory = call.world.get_mut::<Inventory>(player).ok_or("That player has left")?.into_inner();
        let one = |slot| Some(slot..slot + 1);
        let range = match (group.as_str(), place.as_str()) {
            ("weapon", "mainhand") => one(inventory.slot_of(Hand::Main)),
            ("weapon", "offhand") => one(OFF_HAND),
            ("armor", "head") => one(HEAD),
            ("armor", "chest") => one(HEAD + 1),
            ("armor", "legs") => one(FEET - 1),
            ("armor", "feet") => one(FEET),
            ("hotbar", _) => from_place(HOTBAR, place),
            ("inventory", _) => from_place(BACKPACK, place),
            ("container", _) => from_place(HOTBAR, place).or(from_place(0..BACKPACK.end, place)),
            ("enderchest", _) => from_place(0..inventory.ender.len(), place),
            _ => None,
        };
        let slots = if group == "enderchest" { &mut inventory.ender[..] } else { &mut inventory.slots };
        let count = overwrite(&mut slots[range.ok_or("A player has no such slot")?], &stacks, count);
        call.announce(format!("Inserted {count} stack(s)"))
    })
}

/// The rest of a group of slots, from the numbered place on.
fn from_place(group: Range<usize>, place: &str) -> Option<Range<usize>> {
    Some(group.start.checked_add(place.parse().ok()?)?..group.end).filter(|rest| !rest.is_empty())
}

/// Sets the first `count` slots, which by default is one for each stack, and says how many got a stack.
fn overwrite(slots: &mut [Slot], stacks: &[ItemStack], count: Option<&i32>) -> usize {
    let count = count.map_or(stacks.len(), |&count| count.max(0) as usize).min(slots.len());
    slots[..count].iter_mut().enumerate().for_each(|(index, slot)| *slot = stacks.get(index).cloned());
    count.min(stacks.len())
}

fn roll(call: &mut Call) -> Result<Vec<ItemStack>, CommandError> {
    let (from, mut rng) = (call.source.location, own_chance(call.world));
    let held = |call: &Call, hand| call.world.get::<Inventory>(call.source.player?)?.held(hand).cloned();
    let mut tool = match call.optional("tool") {
        Some(&Tool::Held(hand)) => held(call, hand),
        Some(Tool::Given(item)) => Some(item.stack(call.world)?),
        None => None,
    };
    if let Some(position) = call.optional::<BlockCoordinates>("position").map(|given| given.resolve(&from)) {
        chunks(call.world, from.dimension).check_changeable(position).map_err(|error| error.to_string())?;
        return Ok(breaking::drops_of(call.world, from.dimension, position, tool.as_ref(), true));
    }
    let (table, by_player) = match call.optional::<LootTableName>("table") {
        Some(table) => (table.0.to_owned(), false),
        None => {
            let victim = call.entities("victim")?[0];
            tool = held(call, Hand::Main);
            let (killer, world) = (call.player().ok(), &mut *call.world);
            if let Some(stacks) =
                crate::mobs::loot_of(world, victim, None, killer, tool.as_ref(), killer.is_some())
            {
                return Ok(stacks);
            }
            let EntityKind(kind) = call.world.get(victim).ok_or("It has gone")?;
            (format!("entities/{kind}"), call.player().is_ok())
        }
    };
    let context = LootContext { tool: tool.as_ref(), by_player, ..Default::default() };
    Ok(loot::roll(call.world, &table, &context, &mut rng)
        .ok_or_else(|| format!("`{table}` is not a loot table"))?)
}
