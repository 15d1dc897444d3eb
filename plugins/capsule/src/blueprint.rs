//! Blueprints: drawing one from a building, charging it with materials, and checking an undo.

use std::collections::BTreeSet;

use skyholm_data::GameMode;
use skyholm_game::{block_entity_of, change_container, runs_commands};
use skyholm_host::when_loaded;

use crate::config::Whitelist;
use crate::cost::{Cost, bare, name_of};
use crate::cube::spell;
use crate::job::Job;
use crate::prelude::*;
use crate::{base, content, records};

/// The keys of a block entity under which something can be had. No blueprint keeps them.
pub const HOLDING_KEYS: [&str; 9] =
    ["Items", "Inventory", "Book", "RecordItem", "LootTable", "Bees", "RecipesUsed", "item", "sherds"];

/// A building without its entities and what its blocks hold, and the names of the blocks that it may not have.
pub fn draw(
    building: &Template,
    whitelist: &Whitelist,
    is_by_operator: bool,
) -> Result<(Template, Vec<String>)> {
    let mut left_out = BTreeSet::new();
    let blocks = building.entries().filter_map(|(offset, mut entry, nbt)| {
        let (state, is_base) = (entry.state, base::is_base(nbt.as_ref()));
        entry.state = bare(state);
        if state.block_entity_kind().is_none() || is_base {
            return Some((offset, entry, block_entity_of(&base::item()).filter(|_| is_base)));
        }
        let kept = whitelist.kept_of(state, nbt.as_ref()).filter(|_| is_by_operator || !runs_commands(state));
        left_out.extend(kept.is_none().then(|| state.to_kind().to_str().to_owned()));
        Some((offset, entry, Some(kept?)))
    });
    let drawing = Template::of_blocks(building.size(), blocks)?;
    Ok((drawing, left_out.into_iter().collect()))
}

pub fn holds_something(nbt: &Compound) -> bool {
    HOLDING_KEYS.iter().any(|&key| match nbt.get(key) {
        Some(skyholm_data::Value::List(list)) => !list.is_empty(),
        Some(skyholm_data::Value::Compound(inner)) => !inner.is_empty(),
        other => other.is_some(),
    })
}

/// An undo gives the charge back, so what it takes must be worth just that.
pub fn check_undo(drawing: &Template, taken: &Template, whitelist: &Whitelist) -> Result<()> {
    if let Some((offset, place, _)) = taken.blocks().find(|own| own.2.is_some_and(holds_something)) {
        let name = taken.palette(0)[place].state.to_kind().to_str();
        bail!("It cannot be undone: the {name} at {} from its corner is not empty", spell(offset));
    }
    let [paid, found] = [drawing, taken].map(|building| Cost::of(building, whitelist));
    for (difference, words) in [(paid.beyond(&found), "lacks"), (found.beyond(&paid), "has gained")] {
        ensure!(
            difference.is_nothing(),
            "It cannot be undone: the building {words} {}",
            difference.describe()
        );
    }
    Ok(())
}

pub fn charge(world: &mut World, job: Job, player: Entity) {
    let (read, config) = (content::reader(world, job.link), Config::of(world));
    let work = move || Ok(Cost::of(&read()?.take_building()?, &config.whitelist));
    run_job(world, work, move |world, cost: Result<Cost>| {
        let source = job
            .capsule
            .place("sourceInventory")
            .and_then(|place| place.find(world))
            .filter(|&(dimension, block)| chunks(world, dimension).is_inside_world(block));
        let conclude = move |world: &mut World| {
            let result = cost.and_then(|cost| pay(world, &job, player, source, &cost));
            job.finish(world, result);
        };
        match source {
            Some((dimension, block)) => when_loaded(world, dimension, Area::around(block, 1), None, conclude),
            None => conclude(world),
        }
    });
}

/// All or nothing: first from the linked container, and then from the player.
fn pay(
    world: &mut World,
    job: &Job,
    player: Entity,
    source: Option<(DimensionId, BlockPos)>,
    cost: &Cost,
) -> Result<()> {
    let mode = *world.get::<GameMode>(player).context("Its holder has left")?;
    if mode != GameMode::Creative && job.record.state != State::Full {
        let mut owed = cost.clone();
        let mut take = |world: &mut World, stored: &mut [Option<ItemStack>]| {
            let mut inventory = world.get_mut::<Inventory>(player)?;
            let mut carried: Vec<_> = inventory.slots_mut().map(|slot| slot.clone()).collect();
            owed.take_from(stored.iter_mut().chain(&mut carried));
            owed.is_nothing().then(|| inventory.slots_mut().zip(carried).for_each(|(slot, new)| *slot = new))
        };
        let mut is_tried = false;
        if let Some((dimension, block)) = source {
            change_container(world, dimension, block, job.holder.cause(), |world, stored| {
                is_tried = true;
                take(world, stored)
            });
        }
        if !is_tried {
            take(world, &mut []);
        }
        if !owed.is_nothing() {
            offer_list(world, player, &owed);
            bail!("To charge it you still need {}", owed.describe());
        }
        return_buckets(world, player, cost);
    }
    records::change(world, job.link, |record| (record.state, record.site) = (State::Full, None));
    Ok(())
}

fn return_buckets(world: &mut World, player: Entity, cost: &Cost) {
    let count: u32 =
        cost.entries().iter().filter(|own| own.0.item.to_str().ends_with("_bucket")).map(|own| own.1).sum();
    (0..count).for_each(|_| _ = give(world, player, ItemStack::new(ItemKind::Bucket, 1, None)));
}

fn offer_list(world: &mut World, player: Entity, owed: &Cost) {
    let icons = owed.entries().into_iter().map(|(stack, count)| {
        Some(icon(stack.item, &format!("{count} {}", name_of(&stack)), "").with_count(count.min(64) as u8))
    });
    let icons = icons.collect();
    let button = chat_button(world, player, "Show what is missing", |world, player| {
        open_buttons(world, player, "Missing materials", icons, |_, _, _| {});
    });
    tell(world, player, button);
}
