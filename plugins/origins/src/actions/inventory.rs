//! Actions on what an entity carries, and the condition that counts it.

use skyholm_data::nbt;
use skyholm_game::commands::{SlotId, item_in, slots_of};
use skyholm_game::{Inventory, senses};

use super::{ItemAt, does, harms, needed};
use crate::conditions::{Comparison, EQUIPMENT_SLOTS, choice_or, look, looking};
use crate::powers::hooked::Pouch;
use crate::prelude::*;

/// Each with whether it is a power's.
const INVENTORIES: [(&str, bool); 2] = [("inventory", false), ("power", true)];
/// Each with whether single items count.
const MODES: [(&str, bool); 2] = [("stacks", false), ("items", true)];
const ENDER_SLOT_COUNT: usize = 27;

/// Some places of an entity, and which of their stacks are meant.
struct Search {
    /// None means all but an ender chest's.
    slots: Vec<SlotId>,
    power: Option<PowerId>,
    condition: Condition<ItemStack>,
}

impl Search {
    fn read(fields: Fields) -> Option<Self> {
        let read = |own: Fields| {
            let name = own.text()?;
            SlotId::named(name).or_else(|| own.unknown("slot", name, SlotId::names()))
        };
        Some(Self {
            slots: fields.all("slot").map(read).collect::<Option<_>>()?,
            power: fields.field("power").power_id(),
            condition: fields.condition("item_condition"),
        })
    }

    /// Whether a slot is meant. A player's main hand is also a slot of their hotbar, and has only that name here.
    fn has(&self, slot: SlotId, in_hand: Option<usize>) -> bool {
        self.slots.is_empty()
            || self.slots.contains(&slot)
            || (in_hand.map(SlotId::container) == Some(slot) && self.slots.contains(&SlotId::MAIN_HAND))
    }

    /// The power's id and the slots of its that are meant, if the entity holds it.
    fn pouch(&self, world: &World, entity: Entity) -> Option<(&PowerId, impl Iterator<Item = usize>)> {
        let id = self.power.as_ref()?;
        let slot_count = held_power(world, entity, id)?.part::<Pouch>()?.slot_count;
        Some((id, (0..slot_count).filter(|&index| self.has(SlotId::container(index), None))))
    }

    fn ender_slots(&self) -> impl Iterator<Item = SlotId> {
        (0..ENDER_SLOT_COUNT).map(SlotId::ender_chest).filter(|slot| self.slots.contains(slot))
    }

    fn places(&self, world: &World, entity: Entity, is_of_power: bool) -> Vec<ItemAt> {
        if is_of_power {
            let Some((id, indices)) = self.pouch(world, entity) else { return Vec::new() };
            return indices.map(|index| ItemAt::Pouch(entity, id.clone(), index)).collect();
        }
        let in_hand = senses::selected_slot(world, entity);
        let own = slots_of(world, entity).into_iter().filter(|&slot| self.has(slot, in_hand));
        own.chain(self.ender_slots().filter(|_| in_hand.is_some()))
            .map(|slot| ItemAt::Slot(entity, slot))
            .collect()
    }

    /// Adds up what the places hold. A player's stacks are not copied, since this may be asked in every tick.
    fn sum(
        &self,
        world: &World,
        entity: Entity,
        is_of_power: bool,
        worth: impl Fn(Option<&ItemStack>) -> u32,
    ) -> u32 {
        match world.get::<Inventory>(entity) {
            None if is_of_power => 0,
            None => self.places(world, entity, false).iter().map(|at| worth(at.get(world).as_ref())).sum(),
            Some(inventory) if is_of_power => self.pouch(world, entity).map_or(0, |(id, indices)| {
                indices.map(|index| worth(inventory.pouch(id).get(index).and_then(Option::as_ref))).sum()
            }),
            Some(_) => {
                let in_hand = senses::selected_slot(world, entity);
                let own = senses::carried(world, entity).filter(|own| self.has(own.0, in_hand));
                let ender =
                    self.ender_slots().map(|slot| worth(item_in(world, entity, slot).flatten().as_ref()));
                own.map(|own| worth(own.1)).chain(ender).sum()
            }
        }
    }

    /// The stack in a place, if it is one that is meant.
    fn stack(&self, world: &World, at: &ItemAt) -> Option<ItemStack> {
        at.get(world).filter(|stack| self.condition.holds(world, stack))
    }
}

pub(super) fn register(types: &mut Types) {
    types.condition("inventory", read_count);
    types.action("give", read_gift).action("modify_inventory", read_modifying);
    types.action("replace_inventory", read_replacing).action("drop_inventory", read_dropping);
    types.action("equipped_item_action", |fields| {
        let slot = gear_slot(fields.require("equipment_slot").choice(&EQUIPMENT_SLOTS)?);
        let action = needed(fields, "action")?;
        harms(move |world, entity| action.run(world, &ItemAt::Slot(entity, slot)))
    });
}

fn gear_slot(place: usize) -> SlotId {
    SlotId(SlotId::MAIN_HAND.0 + place as i32)
}

/// `deed` is given how many times it has acted, and says how many more that is now.
fn on_each_place(
    fields: Fields,
    deed: impl Fn(&mut World, Entity, &Search, &ItemAt, usize) -> Option<usize> + Send + Sync + 'static,
) -> Option<Action<Entity>> {
    let (search, is_of_power) =
        (Search::read(fields)?, choice_or(fields, "inventory_type", &INVENTORIES, false)?);
    harms(move |world, entity| {
        let places = search.places(world, entity, is_of_power).into_iter().take_while(|_| look(1));
        looking(|| places.fold(0, |done, at| done + deed(world, entity, &search, &at, done).unwrap_or(0)))
    })
}

fn read_modifying(fields: Fields) -> Option<Action<Entity>> {
    let (before, action) = (fields.action("entity_action"), needed(fields, "item_action")?);
    let is_by_item = choice_or(fields, "process_mode", &MODES, false)?;
    let limit = usize::try_from(fields.int_or("limit", 0)).ok().filter(|&own| own > 0).unwrap_or(usize::MAX);
    on_each_place(fields, move |world, entity, search, at, done| {
        let stack = search.stack(world, at).filter(|_| done < limit)?;
        let count = if is_by_item { (limit - done).min(stack.count().into()) } else { 1 };
        before.run(world, &entity);
        (0..count).for_each(|_| action.run(world, at));
        Some(count)
    })
}

fn read_replacing(fields: Fields) -> Option<Action<Entity>> {
    let (new, merges) = (read_stack_or_air(fields)?, fields.get("merge_nbt").flag(false));
    let (before, after) = (fields.action("entity_action"), fields.action("item_action"));
    on_each_place(fields, move |world, entity, search, at, _| {
        search.condition.holds_for(world, at.get(world).as_ref()).then(|| before.run(world, &entity))?;
        // That action may have moved things.
        let old = Some(at.get(world)).filter(|old| search.condition.holds_for(world, old.as_ref()))?;
        let kept = old.filter(|own| merges && plugin_item_id(own).is_none()).and_then(|own| own.nbt);
        let mut new = new.clone();
        if let Some((stack, mut tag)) = new.as_mut().zip(kept) {
            nbt::merge(&mut tag, stack.tag_mut());
            stack.nbt = Some(tag);
        }
        at.set(world, new)?;
        after.run(world, at);
        Some(1)
    })
}

fn read_dropping(fields: Fields) -> Option<Action<Entity>> {
    let (before, on_item) = (fields.action("entity_action"), fields.action("item_action"));
    let most = Some(fields.int_or("amount", 0).unsigned_abs()).filter(|&own| own > 0).unwrap_or(u32::MAX);
    let (is_scattered, is_theirs) =
        (fields.get("throw_randomly").flag(false), fields.get("retain_ownership").flag(true));
    on_each_place(fields, move |world, entity, search, at, _| {
        search.stack(world, at)?;
        before.run(world, &entity);
        on_item.run(world, at);
        let stack = at.get(world)?;
        let count = most.min(stack.count().into()) as u8;
        let thrown = stack.counted(count)?;
        at.set(world, stack.counted(stack.count() - count))?;
        senses::throw_item(world, entity, &thrown, is_scattered, is_theirs)
            .or_else(|| at.set(world, Some(stack)))?;
        Some(1)
    })
}

fn read_count(fields: Fields) -> Option<Condition<Entity>> {
    let (search, comparison) = (Search::read(fields)?, Comparison::ABOVE_ZERO.changed_by(fields)?);
    let is_by_item = choice_or(fields, "process_mode", &MODES, true)?;
    let listed: Vec<_> =
        fields.field("inventory_types").each().map(|own| own.choice(&INVENTORIES)).collect::<Option<_>>()?;
    let inventories =
        [false, true].into_iter().filter(|own| listed.contains(own) || (listed.is_empty() && !own));
    let inventories: Vec<_> = inventories.collect();
    Some(Condition::new(move |world, &entity| {
        let worth = |stack: Option<&ItemStack>| match stack {
            Some(stack) if !search.condition.holds(world, stack) => 0,
            Some(stack) if is_by_item => stack.count().into(),
            Some(_) => 1,
            // This is how a pack counts free slots.
            None => u32::from(
                !is_by_item && search.condition.is_given() && search.condition.holds_for(world, None),
            ),
        };
        comparison.holds(inventories.iter().map(|&own| search.sum(world, entity, own, worth)).sum::<u32>())
    }))
}

fn read_gift(fields: Fields) -> Option<Action<Entity>> {
    let (gift, action) = (read_stack_or_air(fields)?, fields.action("item_action"));
    let slots = EQUIPMENT_SLOTS.map(|(name, place)| (name, Some(gear_slot(place))));
    let preferred = choice_or(fields, "preferred_slot", &slots, None)?;
    does(move |world, &entity| {
        let mut stack = ItemAt::on_the_way(entity, gift.clone()?, |at| action.run(world, at))?;
        if let Some(at) = preferred.map(|slot| ItemAt::Slot(entity, slot)) {
            let old = at.get(world);
            let had = old.as_ref().map_or(0, ItemStack::count);
            let moved = stack.item.max_stack().saturating_sub(had).min(stack.count());
            if old.is_none_or(|old| old.stacks_with(&stack))
                && at.set(world, stack.counted(had + moved)).is_some()
            {
                stack = stack.counted(stack.count() - moved)?;
            }
        }
        match world.get::<Inventory>(entity) {
            Some(_) => give(world, entity, stack).then_some(()),
            None => senses::throw_item(world, entity, &stack, true, false),
        }
    })
}

/// The field `stack`, in which air is the lack of one.
fn read_stack_or_air(fields: Fields) -> Option<Option<ItemStack>> {
    let field = fields.required("stack")?;
    let id = if field.json()?.is_string() { field } else { field.required("item")? };
    if id.id()? == "minecraft:air" { Some(None) } else { field.stack().map(Some) }
}
