//! Powers that change what using or eating an item does.

use skyholm_game::hooks::{Appetite, ItemUse, Meal, UseStage, add_hook};

use super::{active_where, later};
use crate::actions::ItemAt;
use crate::prelude::*;

const STAGES: [(&str, UseStage); 5] = [
    ("instant", UseStage::Instant),
    ("start", UseStage::Start),
    ("during", UseStage::During),
    ("stop", UseStage::Stop),
    ("finish", UseStage::Finish),
];

struct UseRefusal(Condition<ItemStack>);

struct OnUse {
    stage: UseStage,
    /// Below 0, it comes after what the item itself does.
    priority: i32,
    item: Condition<ItemStack>,
    item_action: Action<ItemAt>,
    entity_action: Action<Entity>,
}

struct Diet {
    item: Condition<ItemStack>,
    /// What the food counts as, and what is done to that. The real item is used up as ever.
    counts_as: Option<ItemStack>,
    item_action: Action<ItemAt>,
    food: Vec<Modifier>,
    saturation: Vec<Modifier>,
    entity_action: Action<Entity>,
    is_always_edible: bool,
    prevents_effects: bool,
}

pub fn register(types: &mut Types) {
    types
        .power("prevent_item_use", |fields, power| {
            power.add(UseRefusal(fields.condition("item_condition")));
            Some(())
        })
        .power("action_on_item_use", |fields, power| {
            power.add(OnUse {
                stage: fields.get("trigger").choice(&STAGES).unwrap_or(UseStage::Finish),
                priority: fields.int_or("priority", 0),
                item: fields.condition("item_condition"),
                item_action: fields.action("item_action"),
                entity_action: fields.action("entity_action"),
            });
            Some(())
        })
        .power("modify_food", |fields, power| {
            power.add(Diet {
                item: fields.condition("item_condition"),
                counts_as: fields.field("replace_stack").stack(),
                item_action: fields.action("item_action"),
                food: fields.modifiers("food_modifier")?,
                saturation: fields.modifiers("saturation_modifier")?,
                entity_action: fields.action("entity_action"),
                is_always_edible: fields.get("always_edible").flag(false),
                prevents_effects: fields.get("prevent_effects").flag(false),
            });
            Some(())
        });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, use_item);
    add_hook(setup, eat);
    add_hook(setup, |world, player, Appetite { stack, has_room }: &mut Appetite| {
        *has_room |= active::<Diet>(world, player)
            .any(|(_, own)| own.is_always_edible && own.item.holds(world, stack));
    });
}

fn use_item(world: &mut World, player: Entity, using: &mut ItemUse) {
    if !using.is_done && matches!(using.stage, UseStage::Instant | UseStage::Start) {
        using.is_refused |=
            active::<UseRefusal>(world, player).any(|(_, own)| own.0.holds(world, &using.stack));
    }
    let mut all = active_where(world, player, |own: &OnUse| {
        !using.is_refused
            && own.stage == using.stage
            && using.is_done == (own.priority < 0)
            && own.item.holds(world, &using.stack)
    });
    all.sort_by_key(|(_, own)| std::cmp::Reverse(own.priority));
    for (_, own) in all {
        own.item_action.run_for(world, player, &ItemAt::held(player, using.hand));
        own.entity_action.run_on(world, player);
    }
}

fn eat(world: &mut World, player: Entity, meal: &mut Meal) {
    let all = active_where(world, player, |own: &Diet| own.item.holds(world, &meal.stack));
    for (power, own) in &all {
        let stack = own.counts_as.clone().unwrap_or_else(|| meal.stack.clone());
        meal.stack = ItemAt::process(world, &own.item_action, player, stack.clone()).unwrap_or(stack);
        meal.has_effects &= !own.prevents_effects;
        later::run(world, player, power, &own.entity_action, player);
    }
    if !all.is_empty() {
        let (food, saturation) =
            meal.stack.item.food_component().map_or((0, 0.0), |own| (own.hunger, own.saturation));
        meal.food = modify(world, player, food.into(), all.iter().flat_map(|(_, own)| &own.food)) as i32;
        meal.saturation =
            modify(world, player, saturation.into(), all.iter().flat_map(|(_, own)| &own.saturation)) as f32;
    }
}
