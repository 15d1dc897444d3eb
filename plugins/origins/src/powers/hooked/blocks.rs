//! Powers that change what breaking a block gives, and what other loot tables do.

use regex_lite::Regex;
use skyholm_data::Direction;
use skyholm_game::hooks::{Breaking, Harvest, add_hook};
use skyholm_game::loot::{LootContext, replace_tables};

use super::{active_where, block_near, later};
use crate::actions::BlockSide;
use crate::prelude::*;

struct Harvesting(Condition<BlockAt>, bool);

struct OnBreak {
    block: Condition<BlockAt>,
    needs_harvest: bool,
    block_action: Action<BlockSide>,
    entity_action: Action<Entity>,
}

struct LootReplacement {
    by_id: BTreeMap<String, String>,
    /// For the keys that are more than an id.
    by_pattern: Vec<(Regex, String)>,
    priority: i32,
    pair: Condition<Pair>,
    tool: Condition<ItemStack>,
    block: Condition<BlockAt>,
}

pub fn register(types: &mut Types) {
    types
        .power("modify_harvest", |fields, power| {
            power.add(Harvesting(fields.condition("block_condition"), fields.required("allow")?.flag(true)));
            Some(())
        })
        .power("action_on_block_break", |fields, power| {
            power.add(OnBreak {
                block: fields.condition("block_condition"),
                needs_harvest: fields.get("only_when_harvested").flag(true),
                block_action: fields.action("block_action"),
                entity_action: fields.action("entity_action"),
            });
            Some(())
        })
        .power("replace_loot_table", read_replacement);
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, player, harvest: &mut Harvest| {
        let Some(at) = block_near(world, player, harvest.position) else { return };
        let first = active::<Harvesting>(world, player).find(|(_, own)| own.0.holds(world, &at));
        harvest.is_allowed = first.map_or(harvest.is_allowed, |(_, own)| own.1);
    });
    add_hook(setup, |world, player, breaking: &mut Breaking| {
        let Some(at) = block_near(world, player, breaking.position) else { return };
        let applies =
            |own: &OnBreak| (breaking.is_harvested || !own.needs_harvest) && own.block.holds(world, &at);
        for (power, own) in active_where(world, player, applies) {
            later::run(world, player, &power, &own.block_action, BlockSide { at, face: Direction::Up });
            later::run(world, player, &power, &own.entity_action, player);
        }
    });
    replace_tables(setup, replacement);
}

fn read_replacement(fields: Fields, power: &mut Power) -> Option<()> {
    let (mut by_id, mut by_pattern) = (BTreeMap::new(), Vec::new());
    for (key, table) in fields.required("replace")?.entries() {
        let other = full_id(table.text()?);
        if key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.:/".contains(&byte)) {
            by_id.insert(full_id(key), other);
        } else {
            let pattern = Regex::new(&format!("^(?:{key})$"));
            let pattern =
                pattern.map_err(|error| table.error(format!("`{key}` is not a regular expression: {error}")));
            by_pattern.push((pattern.ok()?, other));
        }
    }
    power.add(LootReplacement {
        by_id,
        by_pattern,
        priority: fields.int_or("priority", 0),
        pair: fields.condition("bientity_condition"),
        tool: fields.condition("item_condition"),
        block: fields.condition("block_condition"),
    });
    Some(())
}

fn replacement(world: &World, id: &str, holder: Entity, context: &LootContext) -> Option<String> {
    let position =
        context.block.map(|own| own.1).or(context.origin.map(|at| BlockPos::from_pos(at.position)));
    let at = position.and_then(|position| block_near(world, holder, position));
    let pair = Pair { actor: holder, target: context.entity.unwrap_or(holder) };
    let offers = active::<LootReplacement>(world, holder).filter_map(|(_, own)| {
        let other =
            own.by_id.get(id).or_else(|| Some(&own.by_pattern.iter().find(|own| own.0.is_match(id))?.1))?;
        // A block is always broken with something, if only a bare hand.
        let has_tool = context.tool.is_some() || context.block.is_some();
        let applies = own.pair.holds(world, &pair)
            && (!has_tool || own.tool.holds_for(world, context.tool))
            && at.is_none_or(|at| own.block.holds(world, &at));
        applies.then_some((own.priority, other))
    });
    offers.max_by_key(|offer| offer.0).map(|offer| offer.1.clone())
}
