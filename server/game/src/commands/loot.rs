//! `loot`: any source of items, into any target.

use skyholm_data::{Hand, ItemStack};
use skyholm_host::command::{
    Argument, BlockCoordinates, Call, Command, CommandError, CommandResult, Coordinates, OneEntity, Reader,
    Selector, Syntax, form,
};
use skyholm_host::entity::EntityKind;

use super::arguments::Item;
use super::conclude;
use super::slots::{Bearer, contents};
use crate::containers::{spread, store_items};
use crate::entities::{SlotId, can_hold_entities, drop_at};
use crate::loot::{self, LootContext};
use crate::places::{chunks, own_chance};
use crate::{Inventory, breaking, give};

/// No run of numbered slots is longer.
const MAX_REPLACED_SLOTS: usize = 256;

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
    let in_block = || form("replace block").arg::<BlockCoordinates>("container").arg::<SlotId>("slot");
    let on_entity = || form("replace entity").arg::<Selector>("targets").arg::<SlotId>("slot");
    let mut command = Command::new("loot", 2, "Rolls a loot table, or what a block or entity drops.");
    for (start, handler) in [
        (form("give").arg::<Selector>("targets"), hand_out as fn(&mut Call) -> CommandResult),
        (form("spawn").arg::<Coordinates>("point"), spawn),
        (form("insert").arg::<BlockCoordinates>("container"), fill_container),
        (in_block(), replace),
        (in_block().arg::<i32>("count"), replace),
        (on_entity(), replace),
        (on_entity().arg::<i32>("count"), replace),
    ] {
        let table = |word| start.clone().words(word).arg::<LootTableName>("table");
        command = command
            .on(table("loot"), handler)
            .on(table("fish").arg::<BlockCoordinates>("water").optional::<Tool>("tool"), handler)
            .on(start.clone().words("kill").arg::<OneEntity>("victim"), handler)
            .on(start.words("mine").arg::<BlockCoordinates>("position").optional::<Tool>("tool"), handler);
    }
    vec![command]
}

fn hand_out(call: &mut Call) -> CommandResult {
    let (players, stacks) = (call.players("targets")?, roll(call)?);
    for player in players {
        stacks.iter().for_each(|stack| _ = give(call.world, player, stack.clone()));
    }
    conclude(call, stacks.len(), format!("Dropped {} stack(s)", stacks.len()))
}

fn spawn(call: &mut Call) -> CommandResult {
    let from = call.source.location;
    let (point, stacks) = (call.point("point"), roll(call)?);
    if !can_hold_entities(call.world, from.dimension, point) {
        return Err("That position is not loaded".into());
    }
    stacks.iter().for_each(|stack| _ = drop_at(call.world, from.dimension, point, stack));
    conclude(call, stacks.len(), format!("Dropped {} stack(s)", stacks.len()))
}

fn fill_container(call: &mut Call) -> CommandResult {
    let (dimension, position) = (call.source.location.dimension, call.block("container"));
    let mut rests: Vec<_> = roll(call)?.into_iter().map(Some).collect();
    let mut slots = contents(call.world, dimension, position)?;
    let all = 0..slots.len();
    rests.iter_mut().for_each(|rest| spread(rest, &mut slots, all.clone()));
    store_items(call.world, dimension, &[position], &slots)?;
    let count = rests.iter().filter(|rest| rest.is_none()).count();
    conclude(call, count, format!("Inserted {count} stack(s)"))
}

/// Sets `count` slots from the named one on, which by default is one for each stack.
fn replace(call: &mut Call) -> CommandResult {
    let (SlotId(first), stacks) = (*call.arg("slot"), roll(call)?);
    let count = call.optional::<i32>("count").map_or(stacks.len(), |&count| count.max(0) as usize);
    let (bearers, mut inserted) = (Bearer::all(call, "container", "targets")?, 0);
    if let [only] = bearers[..] {
        only.get(call.world, SlotId(first))?;
    }
    for bearer in bearers {
        for (index, slot) in (first..).map(SlotId).enumerate().take(count.min(MAX_REPLACED_SLOTS)) {
            let is_set = bearer.set(call.world, slot, stacks.get(index).cloned()).is_ok();
            inserted += usize::from(is_set && index < stacks.len());
        }
    }
    conclude(call, inserted, format!("Inserted {inserted} stack(s)"))
}

fn roll(call: &mut Call) -> Result<Vec<ItemStack>, CommandError> {
    let (from, mut rng) = (call.source.location, own_chance(call.world));
    let held = |call: &Call, hand| call.world.get::<Inventory>(call.source.player?)?.held(hand).cloned();
    let mut tool = match call.optional("tool") {
        Some(&Tool::Held(hand)) => held(call, hand),
        Some(Tool::Given(item)) => Some(item.stack(call.world)?),
        None => None,
    };
    if let Some(position) = call.optional::<BlockCoordinates>("position").map(|_| call.block("position")) {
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
    let context = LootContext {
        tool: tool.as_ref(),
        by_player,
        entity: call.source.player,
        origin: Some(from),
        ..Default::default()
    };
    Ok(loot::roll(call.world, &table, &context, &mut rng)
        .ok_or_else(|| format!("`{table}` is not a loot table"))?)
}
