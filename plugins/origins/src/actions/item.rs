//! Actions on a stack. They are given its place and not a copy, so that nested ones cannot duplicate it.

use std::sync::Mutex;

use rand::Rng;
use skyholm_data::{Hand, enchantment, gear, nbt};
use skyholm_game::commands::{SlotId, item_in, set_item_in};
use skyholm_game::{Inventory, chance, loot};

use super::meta::Target;
use super::{does, needed};
use crate::conditions::read_enchantment;
use crate::prelude::*;

/// How many points of wear one action deals.
const MAX_WEAR: i32 = 65_536;

/// Where a stack is.
#[derive(Clone)]
pub enum ItemAt {
    /// In a slot of an entity.
    Slot(Entity, SlotId),
    /// In a slot of the inventory that a power gives a player.
    Pouch(Entity, PowerId, usize),
    /// On its way to an entity.
    Loose(Entity, Arc<Mutex<Option<ItemStack>>>),
}

impl Subject for ItemAt {
    const NAME: &'static str = "item";
}

impl ItemAt {
    /// What a hand holds.
    pub fn held(entity: Entity, hand: Hand) -> Self {
        Self::Slot(entity, if hand == Hand::Main { SlotId::MAIN_HAND } else { SlotId::OFF_HAND })
    }

    /// What a holder's action makes of a stack that is in no slot.
    pub fn process(
        world: &mut World,
        action: &Action<Self>,
        holder: Entity,
        stack: ItemStack,
    ) -> Option<ItemStack> {
        Self::on_the_way(holder, stack, |at| action.run_for(world, holder, at))
    }

    pub(super) fn on_the_way(
        entity: Entity,
        stack: ItemStack,
        deed: impl FnOnce(&Self),
    ) -> Option<ItemStack> {
        let cell = Arc::new(Mutex::new(Some(stack)));
        deed(&Self::Loose(entity, cell.clone()));
        cell.lock().ok()?.take()
    }

    /// A copy of the stack.
    pub fn get(&self, world: &World) -> Option<ItemStack> {
        match self {
            Self::Slot(entity, slot) => item_in(world, *entity, *slot)?,
            Self::Pouch(entity, id, index) => world.get::<Inventory>(*entity)?.pouch(id).get(*index)?.clone(),
            Self::Loose(_, cell) => cell.lock().ok()?.clone(),
        }
    }

    /// Replaces it. `None` if the place cannot take that, and is as it was.
    pub fn set(&self, world: &mut World, stack: Option<ItemStack>) -> Option<()> {
        let stack = stack.filter(|own| own.item != ItemKind::Air);
        match self {
            Self::Slot(entity, slot) => set_item_in(world, *entity, *slot, stack).ok()?,
            Self::Pouch(entity, id, index) => {
                let slots = world.get_mut::<Inventory>(*entity)?.into_inner().pouch_mut(id);
                slots.resize(slots.len().max(index + 1), None);
                slots[*index] = stack;
            }
            Self::Loose(_, cell) => *cell.lock().ok()? = stack,
        }
        Some(())
    }

    fn owner(&self) -> Entity {
        let (Self::Slot(entity, _) | Self::Pouch(entity, ..) | Self::Loose(entity, _)) = self;
        *entity
    }
}

impl Target for ItemAt {
    type Asked = ItemStack;

    fn asked(&self, world: &World) -> ItemStack {
        self.get(world).unwrap_or(ItemStack::new(ItemKind::Air, 1, None))
    }

    /// By then the place may hold something else, which is left alone.
    fn put_off(&self, world: &mut World, ticks: u32, action: &Action<Self>) {
        let (was, inner) = (self.asked(world).item, action.clone());
        let mut checked = Action::new(move |world, at: &Self| {
            if at.asked(world).item == was {
                inner.run(world, at);
            }
        });
        checked.power = action.power.clone();
        checked.run_later(world, ticks, self.clone());
    }
}

pub(super) fn register(types: &mut Types) {
    types.action("consume", |fields| {
        let amount = fields.int_or("amount", 1);
        does(move |world, at: &ItemAt| {
            let stack = at.get(world)?;
            // A negative amount makes more, but never of a plugin's item.
            let most =
                if plugin_item_id(&stack).is_some() { 0 } else { stack.item.max_stack() }.max(stack.count());
            let count = i32::from(stack.count()).saturating_sub(amount).clamp(0, most.into());
            at.set(world, stack.counted(count as u8))
        })
    });
    types.action("damage", |fields| {
        let amount = fields.int_or("amount", 1).clamp(-MAX_WEAR, MAX_WEAR);
        let is_exact = fields.get("ignore_unbreaking").flag(false) || amount <= 0;
        changes(move |world, _, stack| worn(world, stack, amount, is_exact))
    });
    types.action("merge_nbt", |fields| {
        let added = fields.required("nbt")?.nbt()?;
        changes(move |_, _, mut stack| {
            nbt::merge(stack.tag_mut(), &added);
            Some(stack)
        })
    });
    types.action("modify", |fields| {
        let field = fields.required("modifier")?;
        let id = field.id()?;
        if !loot::has_modifier(field.pack(), &id) {
            field.gap(Gap::Partly(format!("the item modifier `{id}`, which no pack has")));
        }
        changes(move |world, owner, stack| {
            let modified = world
                .get(owner)
                .and_then(|&at| loot::apply_modifier(world, &id, stack.clone(), Some(owner), at));
            modified.unwrap_or(Some(stack))
        })
    });
    types.action("remove_enchantment", read_disenchanting);
    types.action("holder", |fields| {
        let action = needed(fields, "entity_action")?;
        does(move |world, at: &ItemAt| at.get(world).map(|_| action.run(world, &at.owner())))
    });
}

/// An action that makes another stack of one, or none. A plugin's item is its plugin's to change.
fn changes(
    change: impl Fn(&mut World, Entity, ItemStack) -> Option<ItemStack> + Send + Sync + 'static,
) -> Option<Action<ItemAt>> {
    does(move |world, at: &ItemAt| {
        let stack = at.get(world).filter(|own| plugin_item_id(own).is_none())?;
        let changed = change(world, at.owner(), stack);
        at.set(world, changed)
    })
}

fn worn(world: &mut World, mut stack: ItemStack, amount: i32, is_exact: bool) -> Option<ItemStack> {
    let Some(limit) = stack.durability() else { return Some(stack) };
    let (unbreaking, is_armour) =
        (enchantment::level(Some(&stack), "unbreaking"), gear::armour_place(stack.item).is_some());
    let rng = chance(world);
    let counts = |_: &i32| (is_armour && rng.gen_bool(0.6)) || rng.gen_range(0..=unbreaking) == 0;
    let points = if is_exact || unbreaking == 0 { amount } else { (0..amount).filter(counts).count() as i32 };
    let damage = stack.damage().saturating_add(points).max(0);
    stack.tag_mut().insert("Damage", if damage < limit { damage } else { 0 });
    stack.counted(stack.count() - u8::from(damage >= limit))
}

fn read_disenchanting(fields: Fields) -> Option<Action<ItemAt>> {
    let names: Vec<_> = fields.all("enchantment").map(read_enchantment).collect::<Option<_>>()?;
    let levels = Some(fields.int_or("levels", -1)).filter(|&own| own != -1).unwrap_or(i32::MAX);
    let resets_cost = fields.get("reset_repair_cost").flag(false);
    changes(move |_, _, mut stack| {
        let mut listed = enchantment::listed(&stack);
        if listed.is_empty() && !resets_cost {
            return Some(stack);
        }
        listed.retain_mut(|(name, level)| {
            if names.is_empty() || names.contains(name) {
                *level = level.saturating_sub(levels).min(255);
            }
            *level > 0
        });
        if resets_cost && listed.is_empty() {
            stack.nbt.iter_mut().for_each(|tag| _ = tag.remove("RepairCost"));
        }
        enchantment::set_listed(&mut stack, &listed);
        Some(stack)
    })
}
