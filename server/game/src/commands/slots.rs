//! `item`, and the slots of blocks and entities that it and `loot` name.

use skyholm_host::command::{
    Argument, BlockCoordinates, Call, Command, CommandError, CommandResult, Form, Id, OneEntity, Reader,
    Selector, Syntax, form, unknown,
};

use super::arguments::Item;
use super::conclude;
use crate::containers::{Slot, items_of, store_items, unpack_loot};
use crate::entities::{SlotId, item_in, set_item_in};
use crate::loot;
use crate::menus::{MAX_ITEM_NBT_BYTES, slot_count_of};
use crate::places::chunks;
use crate::prelude::*;

const NO_SUCH_SLOT: &str = "It has no such slot";

/// What has slots.
#[derive(Clone, Copy)]
pub enum Bearer {
    Block(DimensionId, BlockPos),
    Entity(Entity),
}

/// An item, or `air` for none.
struct Filling(Option<Item>);

struct ModifierId(String);

impl Bearer {
    /// The block that one argument names, or if that was left out the entities that another does.
    pub fn all(call: &mut Call, block: &str, entities: &str) -> Result<Vec<Self>, CommandError> {
        Ok(match call.optional::<BlockCoordinates>(block) {
            Some(_) => vec![Self::Block(call.source.location.dimension, call.block(block))],
            None => call.entities(entities)?.into_iter().map(Self::Entity).collect(),
        })
    }

    pub fn get(self, world: &mut World, slot: SlotId) -> Result<Slot, String> {
        let stack = match self {
            Self::Block(dimension, at) => contents(world, dimension, at)?.into_iter().nth(slot.0 as usize),
            Self::Entity(entity) => item_in(world, entity, slot),
        };
        Ok(stack.ok_or(NO_SUCH_SLOT)?)
    }

    pub fn set(self, world: &mut World, slot: SlotId, stack: Slot) -> Result<(), String> {
        match self {
            Self::Entity(entity) => set_item_in(world, entity, slot, stack),
            Self::Block(..) if stack.as_ref().is_some_and(|own| own.nbt_size() > MAX_ITEM_NBT_BYTES) => {
                Err(format!("An item's NBT is at most {MAX_ITEM_NBT_BYTES} bytes"))
            }
            Self::Block(dimension, at) => {
                let mut slots = contents(world, dimension, at)?;
                *slots.get_mut(slot.0 as usize).ok_or(NO_SUCH_SLOT)? = stack;
                Ok(store_items(world, dimension, &[at], &slots)?)
            }
        }
    }
}

/// The slots of one block, with any loot that it waits for.
pub fn contents(world: &mut World, dimension: DimensionId, at: BlockPos) -> Result<Vec<Slot>, &'static str> {
    let state = chunks(world, dimension).block(at);
    let count = slot_count_of(state);
    if count == 0 || state.block_entity_kind().is_none() || state.is(BlockKind::EnderChest) {
        return Err("No loaded container is there");
    }
    unpack_loot(world, dimension, at, count, 0.0);
    Ok(items_of(world, dimension, at, count))
}

pub fn commands() -> Vec<Command> {
    let targets = |verb| {
        [
            form(verb).words("block").arg::<BlockCoordinates>("position"),
            form(verb).words("entity").arg::<Selector>("targets"),
        ]
        .map(|start| start.arg::<SlotId>("slot"))
    };
    let copying = |source: Form| source.arg::<SlotId>("sourceSlot").optional::<ModifierId>("modifier");
    let mut command = Command::new("item", 2, "Sets, copies or modifies what is in a slot.");
    for (replace, modify) in targets("replace").into_iter().zip(targets("modify")) {
        command = command
            .on(replace.clone().words("with").arg::<Filling>("item").optional::<i32>("count"), fill)
            .on(copying(replace.clone().words("from block").arg::<BlockCoordinates>("sourcePosition")), copy)
            .on(copying(replace.words("from entity").arg::<OneEntity>("source")), copy)
            .on(modify.arg::<ModifierId>("modifier"), |call| {
                change_each(call, |call, bearer| {
                    let stack = bearer.get(call.world, *call.arg("slot"))?;
                    modified(call, stack)
                })
            });
    }
    vec![command]
}

fn fill(call: &mut Call) -> CommandResult {
    let stack = call.arg::<Filling>("item").0.as_ref().map(|item| item.stack(call.world)).transpose()?;
    let (count, most) =
        (call.optional("count").copied().unwrap_or(1), stack.as_ref().map_or(64, |own| own.item.max_stack()));
    let count = u8::try_from(count).ok().filter(|count| (1..=most).contains(count));
    let count = count.ok_or_else(|| format!("The count must be 1 to {most}"))?;
    change_each(call, |_, _| Ok(stack.clone().map(|stack| stack.with_count(count))))
}

fn copy(call: &mut Call) -> CommandResult {
    let stack = Bearer::all(call, "sourcePosition", "source")?[0].get(call.world, *call.arg("sourceSlot"))?;
    let stack = modified(call, stack)?;
    change_each(call, |_, _| Ok(stack.clone()))
}

/// As in vanilla, a modifier sees whoever runs the command, and where.
fn modified(call: &mut Call, stack: Slot) -> Result<Slot, CommandError> {
    let Some(ModifierId(id)) = call.optional("modifier") else { return Ok(stack) };
    let (is_empty, stack) =
        (stack.is_none(), stack.unwrap_or_else(|| ItemStack::new(ItemKind::Stone, 1, None)));
    let outcome = loot::apply_modifier(call.world, id, stack, call.source.player, call.source.location);
    Ok(outcome
        .ok_or_else(|| unknown("item modifier", id, loot::modifier_names(call.world)))?
        .filter(|_| !is_empty))
}

/// It fails only if no target took its stack, and then with the reason of the last.
fn change_each(
    call: &mut Call,
    stack_for: impl Fn(&mut Call, Bearer) -> Result<Slot, CommandError>,
) -> CommandResult {
    let (mut count, mut outcome) = (0, Ok(()));
    for bearer in Bearer::all(call, "position", "targets")? {
        outcome =
            stack_for(call, bearer).and_then(|stack| Ok(bearer.set(call.world, *call.arg("slot"), stack)?));
        count += usize::from(outcome.is_ok());
    }
    if count == 0 { outcome } else { conclude(call, count, format!("Replaced a slot of {count} target(s)")) }
}

impl Argument for SlotId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let name = reader.token();
        Self::named(name).ok_or_else(|| format!("`{name}` is not a slot, such as hotbar.0 or armor.head"))
    }

    fn suggest(_world: &World) -> Vec<String> {
        Self::names().collect()
    }
}

impl Argument for Filling {
    const SYNTAX: Syntax = Syntax::Item;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        if skyholm_data::short_id({ *reader }.token()) != "air" {
            return Item::parse(reader).map(Some).map(Self);
        }
        reader.token();
        Ok(Self(None))
    }

    fn suggest(world: &World) -> Vec<String> {
        Item::suggest(world)
    }
}

impl Argument for ModifierId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Id::parse(reader).map(|id| Self(id.0))
    }

    fn suggest(world: &World) -> Vec<String> {
        loot::modifier_names(world)
    }
}
