//! Choosing enchantments for an amount of power, as the table and loot both do.

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use skyholm_data::ItemKind;
use skyholm_data::enchantment::{self, Enchantment};

pub fn choose(rng: &mut StdRng, item: ItemKind, power: i32, allows_treasure: bool) -> Vec<(String, i32)> {
    let spread = i32::from(item.enchantability()) / 4;
    let power = power.clamp(0, 1000) + 1 + rng.gen_range(0..=spread) + rng.gen_range(0..=spread);
    let swing = (rng.r#gen::<f32>() + rng.r#gen::<f32>() - 1.0) * 0.15;
    let mut power = ((power as f32 * (1.0 + swing)).round() as i32).max(1);

    let is_possible = |own: &&Enchantment| {
        item.enchantability() > 0
            && own.is_discoverable
            && (allows_treasure || !own.is_treasure)
            && (item == ItemKind::Book || own.suits(item))
    };
    let mut open: Vec<_> = enchantment::all()
        .iter()
        .filter(is_possible)
        .filter_map(|own| Some((own, own.level_for(power)?)))
        .collect();
    let mut chosen = Vec::new();
    while let Ok(&(picked, level)) = open.choose_weighted(rng, |(own, _)| own.weight) {
        chosen.push((picked.name.to_owned(), level));
        open.retain(|&(other, _)| other != picked && !picked.excludes(other.name));
        if rng.gen_range(0..50) > power {
            break;
        }
        power /= 2;
    }
    chosen
}
