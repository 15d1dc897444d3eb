//! A villager's offers, prices, stock and rank. All are in its NBT, as vanilla keeps them.

use skyholm_data::nbt::{self, list_of};
use skyholm_data::{item, short_id};
use skyholm_host::entity::Tracked;
use skyholm_host::level::Level;

use super::{harm, state, trade_table};
use crate::DAY;
use crate::entities::{drop_experience, saved};
use crate::places::{chance, own_chance};
use crate::prelude::*;
use crate::vitals::{add_effect, effect_level};

/// The experience that each level from the second takes.
const THRESHOLDS: [i32; 4] = [10, 70, 150, 250];
const RESTOCKS_PER_DAY: i32 = 2;
const TICKS_BETWEEN_RESTOCKS: i64 = 2400;
/// All of a villager's offers travel in one packet.
const MAX_TRADES: usize = 64;
const MAX_TRADE_BYTES: usize = 16 << 10;
const GOSSIP_WEIGHTS: [(&str, i32); 5] = [
    ("major_negative", -5),
    ("minor_negative", -1),
    ("minor_positive", 1),
    ("major_positive", 5),
    ("trading", 1),
];

/// An offer, as one player finds it.
#[derive(Clone)]
pub struct Trade {
    /// In the villager's list.
    pub place: usize,
    /// The first is at its plain price.
    pub costs: (ItemStack, Option<ItemStack>),
    pub goods: ItemStack,
    pub uses: i32,
    pub max_uses: i32,
    pub points: i32,
    pub multiplier: f32,
    pub demand: i32,
    /// What this player's standing adds to the price.
    pub adjustment: i32,
}

impl Trade {
    /// How many of the first cost it takes. The client works out the same.
    pub fn price(&self) -> u8 {
        let plain = i32::from(self.costs.0.count());
        let rise = ((plain.wrapping_mul(self.demand) as f32 * self.multiplier).floor() as i32).max(0);
        plain
            .saturating_add(rise)
            .saturating_add(self.adjustment)
            .clamp(1, self.costs.0.item.max_stack().into()) as u8
    }
}

pub fn profession(nbt: &Compound) -> &str {
    nbt.child("VillagerData").and_then(|data| data.string("profession")).map_or("none", short_id)
}

pub fn level(nbt: &Compound) -> i32 {
    nbt.child("VillagerData").and_then(|data| data.int("level")).unwrap_or(1).clamp(1, 5)
}

/// Draws its offers, if it has a profession and none yet.
pub fn stock_up(world: &mut World, villager: Entity) {
    if !saved(world, villager).contains_key("Offers") {
        (1..=level(saved(world, villager))).for_each(|level| add_offers(world, villager, level));
    }
}

/// With the discounts of a hero, and of one whom it thinks well of.
pub fn offered_to(world: &World, villager: Entity, player: Entity) -> Vec<Trade> {
    let (nbt, hero_level) = (saved(world, villager), effect_level(world, player, "hero_of_the_village"));
    let uuid = world.get::<Tracked>(player).map(Tracked::uuid);
    let heard =
        nbt.children("Gossips").iter().filter(|own| nbt::uuid(own.get("Target")) == uuid).filter_map(|own| {
            Some(
                GOSSIP_WEIGHTS.iter().find(|kind| Some(kind.0) == own.string("Type"))?.1
                    * own.int("Value")?.clamp(0, 200),
            )
        });
    let reputation = heard.take(GOSSIP_WEIGHTS.len()).sum::<i32>() as f32;
    let trades = recipes(nbt)
        .iter()
        .enumerate()
        .filter(|own| own.1.written_size("") <= MAX_TRADE_BYTES)
        .filter_map(|(place, own)| {
            let (stack, number) =
                (|key| item::from_nbt(own.child(key)?), |key, default| own.int(key).unwrap_or(default));
            let (cost, multiplier) = (stack("buy")?, own.float("priceMultiplier").unwrap_or(0.0));
            let share = 0.3 + 0.0625 * f64::from(hero_level - 1);
            let for_hero = if hero_level > 0 { ((share * f64::from(cost.count())) as i32).max(1) } else { 0 };
            Some(Trade {
                place,
                goods: stack("sell")?,
                costs: (cost, stack("buyB")),
                uses: number("uses", 0),
                max_uses: number("maxUses", 4),
                points: number("xp", 1),
                multiplier,
                demand: number("demand", 0),
                adjustment: (-(reputation * multiplier).floor() as i32).saturating_sub(for_hero),
            })
        });
    trades.take(MAX_TRADES).collect()
}

/// Records that some offers have been taken, by their places.
pub fn conclude(world: &mut World, villager: Entity, places: &[usize]) -> Option<()> {
    let (at, mut rewarded_count) = (*world.get::<Location>(villager).filter(|_| !places.is_empty())?, 0);
    change_recipes(world, villager, |nbt, recipes| {
        for &place in places {
            let Some(recipe) = recipes.get_mut(place) else { continue };
            recipe.insert("uses", recipe.int("uses").unwrap_or(0).saturating_add(1));
            nbt.insert("Xp", nbt.int("Xp").unwrap_or(0).saturating_add(recipe.int("xp").unwrap_or(1)));
            rewarded_count += i32::from(recipe.int("rewardExp") != Some(0));
        }
    });
    let points = (0..rewarded_count).map(|_| chance(world).gen_range(3..=6)).sum();
    drop_experience(world, at.dimension, at.position + DVec3::Y * 0.5, points);
    harm::say(world, villager, "yes")
}

pub fn promote(world: &mut World, villager: Entity) -> Option<()> {
    let (nbt, old) = (saved(world, villager), level(saved(world, villager)));
    (nbt.int("Xp")? >= *THRESHOLDS.get(old as usize - 1)? && profession(nbt) != "none").then_some(())?;
    stock_up(world, villager);
    state::change(world, villager, |nbt| _ = nbt.child_mut("VillagerData").insert("level", old + 1));
    add_offers(world, villager, old + 1);
    add_effect(world, villager, "regeneration", 0, 200, true)
}

/// One who has lost its job site, and has never traded, loses its profession.
pub fn resign(world: &mut World, villager: Entity) -> Option<()> {
    let nbt = saved(world, villager);
    (!matches!(profession(nbt), "none" | "nitwit") && level(nbt) == 1 && nbt.int("Xp").unwrap_or(0) == 0)
        .then_some(())?;
    // One that was summoned with a profession gets the time to find its site.
    nbt.child("Brain")?;
    state::change(world, villager, |nbt| {
        nbt.remove("Offers");
        nbt.child_mut("VillagerData").insert("profession", "minecraft:none");
    })
}

/// Twice a day at most. What has sold well gets dearer. `None` if it did not.
pub fn restock(world: &mut World, villager: Entity) -> Option<()> {
    let (nbt, now) = (saved(world, villager), world.resource::<Level>().age());
    recipes(nbt).iter().find(|own| own.int("uses") > Some(0))?;
    let since = now.saturating_sub(nbt.long("LastRestock").unwrap_or(i64::MIN));
    let count = if (0..=DAY / 2).contains(&since) { nbt.int("RestocksToday").unwrap_or(0) } else { 0 };
    (count <= 0 || (count < RESTOCKS_PER_DAY && since > TICKS_BETWEEN_RESTOCKS)).then_some(())?;
    change_recipes(world, villager, |nbt, recipes| {
        nbt.extend(compound! { "LastRestock" => now, "RestocksToday" => count.max(0) + 1 });
        for recipe in recipes {
            let [demand, uses, most] =
                ["demand", "uses", "maxUses"].map(|key| i64::from(recipe.int(key).unwrap_or(0)));
            recipe.extend(
                compound! { "uses" => 0, "demand" => (demand + 2 * uses - most).clamp(-1000, 1000) as i32 },
            );
        }
    })
}

fn recipes(nbt: &Compound) -> &[Compound] {
    nbt.child("Offers").map_or(&[], |offers| offers.children("Recipes"))
}

fn add_offers(world: &mut World, villager: Entity, level: i32) {
    let mut rng = own_chance(world);
    let drawn = trade_table::draw(profession(saved(world, villager)), level, &mut rng);
    if !drawn.is_empty() {
        change_recipes(world, villager, |_, recipes| recipes.extend(drawn));
    }
}

fn change_recipes(
    world: &mut World,
    villager: Entity,
    edit: impl FnOnce(&mut Compound, &mut Vec<Compound>),
) -> Option<()> {
    state::change(world, villager, |nbt| {
        let mut recipes = nbt.child_mut("Offers").take_children("Recipes");
        edit(nbt, &mut recipes);
        nbt.child_mut("Offers").insert("Recipes", list_of(recipes));
    })
}
