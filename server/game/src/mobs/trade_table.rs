//! Drawing a villager's new offers from `trades.txt`.

use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use skyholm_data::nbt::list_of;
use skyholm_data::{COLOURS, enchantment, full_id, item};

use crate::enchanting;
use crate::prelude::*;
use crate::vitals::effect_id;

const OFFERS_PER_LEVEL: usize = 2;
const STEWS: [(&str, i32); 6] = [
    ("night_vision", 100),
    ("jump_boost", 160),
    ("weakness", 140),
    ("blindness", 120),
    ("poison", 280),
    ("saturation", 7),
];
const ARROWS: [&str; 8] =
    ["harming", "healing", "leaping", "poison", "slowness", "strength", "swiftness", "weakness"];

/// As they are saved.
pub fn draw(profession: &str, level: i32, rng: &mut StdRng) -> Vec<Compound> {
    let all: Vec<_> = rows(profession, level).collect();
    let chosen: Vec<_> = all.choose_multiple(rng, OFFERS_PER_LEVEL).collect();
    chosen.into_iter().filter_map(|words| offer(words, rng)).collect()
}

fn rows(profession: &str, level: i32) -> impl Iterator<Item = Vec<&'static str>> {
    let lines = include_str!("trades.txt")
        .lines()
        .skip_while(move |line| line.strip_prefix('@') != Some(profession))
        .skip(1);
    let rows =
        lines.take_while(|line| !line.starts_with('@')).map(|line| line.split(' ').collect::<Vec<_>>());
    rows.filter(move |words| words[0].parse() == Ok(level))
}

fn offer(words: &[&str], rng: &mut StdRng) -> Option<Compound> {
    let &[_, costs, goods, uses, points, ref rest @ ..] = words else { return None };
    let (first, second) =
        costs.split_once('+').map_or((costs, None), |(first, second)| (first, Some(second)));
    let (cost, mut sold) = (stack(first, rng)?, stack(goods.trim_start_matches('!'), rng)?);
    let price = i32::from(cost.count()) + finish(&mut sold, goods.starts_with('!'), rng)?;
    let mut nbt = compound! {
        "buy" => item::to_nbt(&cost.with_count(price.min(64) as u8)),
        "sell" => item::to_nbt(&sold),
        "uses" => 0,
        "maxUses" => uses.parse::<i32>().ok()?,
        "xp" => points.parse::<i32>().ok()?,
        "priceMultiplier" => if rest.is_empty() { 0.05f32 } else { 0.2 },
        "rewardExp" => true,
    };
    if let Some(second) = second {
        nbt.insert("buyB", item::to_nbt(&stack(second, rng)?));
    }
    Some(nbt)
}

fn stack(word: &str, rng: &mut StdRng) -> Option<ItemStack> {
    let (names, count) = word.split_once('*').unwrap_or((word, "1"));
    let name = names.split('|').collect::<Vec<_>>().choose(rng)?.replace('%', COLOURS.choose(rng)?);
    Some(ItemStack::new(ItemKind::from_str(&name)?, count.parse().ok()?, None))
}

/// Gives what is sold its enchantments, dye or effect, and says what that adds to its price.
fn finish(sold: &mut ItemStack, is_enchanted: bool, rng: &mut StdRng) -> Option<i32> {
    match sold.item {
        _ if is_enchanted => {
            let power = rng.gen_range(5..20);
            enchantment::set_listed(sold, &enchanting::choose(rng, sold.item, power, false));
            return Some(power);
        }
        ItemKind::EnchantedBook => {
            let all: Vec<_> = enchantment::all().iter().filter(|own| own.is_discoverable).collect();
            let chosen = all.choose(rng)?;
            let level = rng.gen_range(1..=chosen.max_level);
            enchantment::set_listed(sold, &[(chosen.name.to_owned(), level)]);
            return Some(
                (2 + rng.gen_range(0..5 + 10 * level) + 3 * level) * (1 + i32::from(chosen.is_treasure)) - 1,
            );
        }
        ItemKind::SuspiciousStew => {
            let (name, ticks) = *STEWS.choose(rng)?;
            let effect = compound! { "EffectId" => i32::from(effect_id(name)?), "EffectDuration" => ticks };
            sold.tag_mut().insert("Effects", list_of(vec![effect]));
        }
        ItemKind::TippedArrow => _ = sold.tag_mut().insert("Potion", full_id(ARROWS.choose(rng)?)),
        kind if kind.to_str().starts_with("leather_") => {
            _ = sold.tag_mut().child_mut("display").insert("color", rng.gen_range(0..1 << 24))
        }
        _ => {}
    }
    Some(0)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn each_of_thirteen_professions_has_sound_trades_at_each_level() {
        let professions: Vec<_> =
            include_str!("trades.txt").lines().filter_map(|line| line.strip_prefix('@')).collect();
        assert_eq!(professions.len(), 13);
        let mut rng = StdRng::seed_from_u64(0);
        for (profession, level) in
            professions.into_iter().flat_map(|own| (1..=5).map(move |level| (own, level)))
        {
            assert!(rows(profession, level).count() > 0, "{profession} {level}");
            rows(profession, level)
                .for_each(|words| assert!((0..50).all(|_| offer(&words, &mut rng).is_some()), "{words:?}"));
        }
    }
}
