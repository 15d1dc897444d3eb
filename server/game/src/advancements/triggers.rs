//! Putting an occasion to the criteria that listen to its trigger.

use serde_json::Value;
use skyholm_data::short_id;
use skyholm_host::dimension::Dimensions;

use super::earning;
use super::progress::Progress;
use crate::hooks::Hit;
use crate::loot::{self, LootContext, list, name};
use crate::places::chunks;
use crate::prelude::*;

/// Vanilla's other triggers.
pub const NEVER_FIRED: [&str; 13] = [
    "allay_drop_item_on_block",
    "avoid_vibration",
    "bee_nest_destroyed",
    "channeled_lightning",
    "construct_beacon",
    "kill_mob_near_sculk_catalyst",
    "lightning_strike",
    "recipe_unlocked",
    "ride_entity_in_lava",
    "slide_down_block",
    "target_hit",
    "thrown_item_picked_up_by_entity",
    "used_ender_eye",
];

/// One thing about an occasion. Its kind decides how a criterion's condition of the same key is read.
#[derive(Clone, Copy)]
pub enum Fact<'a> {
    /// Asked about by a list of conditions, or by a predicate on an entity.
    Entity(Option<Entity>),
    /// By a list of such, each of which takes an entity of its own.
    Entities(&'a [Entity]),
    /// By a predicate on an item.
    Item(Option<&'a ItemStack>),
    /// By a list of such, each of which takes a stack of its own.
    Items(&'a [ItemStack]),
    /// By a range.
    Number(f64),
    /// By an id, or a list of ids that is empty or has this one.
    Id(&'a str),
    /// By a dimension's id.
    Dimension(DimensionId),
    /// By a predicate on a location.
    Place(Location),
    /// By a predicate on a distance.
    Distance(DVec3),
    /// By a list of conditions, about a block in the player's dimension and what it was clicked with.
    Block(BlockPos, Option<&'a ItemStack>),
    /// By a predicate on a source of damage.
    Source(Hit),
    /// By a predicate on damage, with whether a shield met it.
    Damage(Hit, bool),
    /// By anything else.
    Test(&'a dyn Fn(&World, &Value) -> bool),
}

/// Those that fire, without `minecraft:`.
pub fn names() -> impl Iterator<Item = &'static str> {
    table().map(|own| own.0)
}

/// The keys of the conditions of a trigger that fires.
pub fn keys_of(trigger: &str) -> Option<&'static str> {
    table().find(|own| own.0 == trigger).map(|own| own.1)
}

/// Whether a player has an unmet criterion with this trigger. Ask before gathering facts that cost something.
pub fn is_awaited(world: &World, player: Entity, trigger: &str) -> bool {
    world.get::<Progress>(player).is_some_and(|progress| awaiting(progress, trigger).next().is_some())
}

/// Meets each of a player's criteria that has this trigger, and whose conditions hold of the facts under their keys.
///
/// Anything but a player is passed over. A plugin fires triggers of its own so, and its loader [`loot::claim`]s them.
pub fn trigger(world: &mut World, player: Entity, trigger: &str, facts: &[(&str, Fact)]) {
    trigger_about(world, player, trigger, facts, &[]);
}

/// The same, for an occasion that names the keywords by which criteria are passed over cheaply.
pub fn trigger_about(
    world: &mut World,
    player: Entity,
    trigger: &str,
    facts: &[(&str, Fact)],
    keywords: &[&str],
) {
    let Some(&at) = world.get::<Location>(player) else { return };
    Progress::of(world, player);
    let Some(progress) = world.get::<Progress>(player) else { return };
    let is_met = |&(place, index): &(usize, usize)| {
        let own = &progress.catalogue.all[place].criteria[index];
        let holds = |(key, fact): &(&str, Fact)| {
            own.conditions[*key].is_null() || fact.fits(world, &own.conditions[*key], player, at)
        };
        (own.keywords.is_empty() || own.keywords.iter().any(|word| keywords.contains(&word.as_str())))
            && facts.iter().chain(&[("player", Fact::Entity(Some(player)))]).all(holds)
    };
    let met: Vec<_> = awaiting(progress, trigger).filter(is_met).collect();
    met.into_iter().for_each(|criterion| _ = earning::set(world, player, criterion, true));
}

impl Fact<'_> {
    fn fits(self, world: &World, wanted: &Value, player: Entity, at: Location) -> bool {
        let origin = Some(at);
        match self {
            Self::Entity(entity) => loot::fits(world, wanted, entity, origin),
            Self::Entities(all) => {
                each_takes_one(wanted, all, |wanted, &own| loot::fits(world, wanted, Some(own), origin))
            }
            Self::Item(stack) => loot::is_item(world, wanted, stack),
            Self::Items(all) => {
                each_takes_one(wanted, all, |wanted, own| loot::is_item(world, wanted, Some(own)))
            }
            Self::Number(number) => loot::is_within(wanted, number),
            Self::Id(id) => match wanted.as_array() {
                Some(all) => all.is_empty() || all.iter().any(|own| name(own) == short_id(id)),
                None => name(wanted) == short_id(id),
            },
            Self::Dimension(dimension) => {
                world.resource::<Dimensions>().find(name(wanted)) == Some(dimension)
            }
            Self::Place(place) => loot::is_place(world, wanted, place),
            Self::Distance(line) => loot::is_distance(wanted, line),
            Self::Block(cell, tool) => {
                let (block, origin) = (
                    Some((chunks(world, at.dimension), cell)),
                    Some(Location { position: middle_of(cell), ..at }),
                );
                loot::all_hold(
                    world,
                    wanted,
                    &LootContext { block, tool, entity: Some(player), origin, ..Default::default() },
                )
            }
            Self::Source(hit) => loot::is_source(world, wanted, hit, origin),
            Self::Damage(hit, is_blocked) => loot::is_damage(world, wanted, hit, is_blocked, origin),
            Self::Test(test) => test(world, wanted),
        }
    }
}

fn each_takes_one<T>(all_wanted: &Value, things: &[T], fits: impl Fn(&Value, &T) -> bool) -> bool {
    let mut left: Vec<_> = things.iter().collect();
    list(all_wanted)
        .iter()
        .all(|wanted| left.iter().position(|own| fits(wanted, own)).map(|place| left.remove(place)).is_some())
}

fn awaiting<'a>(progress: &'a Progress, trigger: &str) -> impl Iterator<Item = (usize, usize)> + use<'a> {
    let listeners = progress.catalogue.listeners.get(short_id(trigger)).into_iter().flatten().copied();
    listeners
        .filter(|&(place, index)| progress.is_open[progress.catalogue.all[place].first_criterion + index])
}

fn table() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("triggers.txt").lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split_once(' ').unwrap_or((line, "")))
}
