//! Vanilla's recipes whose result depends on the NBT of what goes in.

use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{
    CompoundExt, ItemKind, ItemStack, ItemStackExt, List, enchantment, full_id, gear, item, tags,
};

use super::sheet::Offer;
use crate::containers::Slot;
use crate::vitals::effect_id;

/// The colour that each dye gives to leather.
const DYES: [(&str, u32); 16] = [
    ("white", 0xf9fffe),
    ("orange", 0xf9801d),
    ("magenta", 0xc74ebd),
    ("light_blue", 0x3ab3da),
    ("yellow", 0xfed83d),
    ("lime", 0x80c71f),
    ("pink", 0xf38baa),
    ("gray", 0x474f52),
    ("light_gray", 0x9d9d97),
    ("cyan", 0x169c9c),
    ("purple", 0x8932b8),
    ("blue", 0x3c44aa),
    ("brown", 0x835432),
    ("green", 0x5e7c16),
    ("red", 0xb02e26),
    ("black", 0x1d1d21),
];

/// What each flower puts in a stew, and for how many ticks.
const STEW_EFFECTS: [(&str, &str, i32); 11] = [
    ("dandelion", "saturation", 7),
    ("poppy", "night_vision", 100),
    ("torchflower", "night_vision", 100),
    ("blue_orchid", "saturation", 7),
    ("allium", "fire_resistance", 80),
    ("azure_bluet", "blindness", 160),
    ("_tulip", "weakness", 180),
    ("oxeye_daisy", "regeneration", 160),
    ("cornflower", "jump_boost", 120),
    ("wither_rose", "wither", 160),
    ("lily_of_the_valley", "poison", 240),
];

pub fn craft(grid: &[Slot]) -> Option<Offer> {
    let stacks: Vec<_> = grid.iter().flatten().collect();
    if let Some((original, copy)) = copy_book(&stacks).or_else(|| copy_banner(&stacks)) {
        let used = grid.iter().map(|cell| u8::from(cell.as_ref() != Some(original))).collect();
        return Some(Offer { used, ..copy.into() });
    }
    let loose =
        [repair, dye, copy_map, decorate_shield, stew, super::fireworks::rocket, super::fireworks::star]
            .into_iter()
            .find_map(|recipe| recipe(&stacks));
    loose.or_else(|| pot(grid)).or_else(|| tip_arrows(grid)).map(Offer::from)
}

/// The wear of two worn tools made into one, with a bonus in percent of their durability.
pub fn combined_damage(a: &ItemStack, b: &ItemStack, bonus_percent: i32) -> Option<i32> {
    let limit = a.durability().filter(|_| a.item == b.item)?;
    Some((a.damage().min(limit) + b.damage().min(limit) - limit - limit * bonus_percent / 100).max(0))
}

/// The curses of these stacks, which nothing removes.
pub fn curses_of<'a>(stacks: impl IntoIterator<Item = &'a ItemStack>) -> Vec<(String, i32)> {
    let mut curses: Vec<_> = stacks
        .into_iter()
        .flat_map(enchantment::listed)
        .filter(|(name, _)| enchantment::is_curse(name))
        .collect();
    curses.sort();
    curses.dedup_by(|a, b| a.0 == b.0);
    curses
}

fn repair(stacks: &[&ItemStack]) -> Slot {
    let &[a, b] = stacks else { return None };
    let mut repaired = ItemStack::new(a.item, 1, None);
    repaired.tag_mut().insert("Damage", combined_damage(a, b, 5)?);
    enchantment::set_listed(&mut repaired, &curses_of([a, b]));
    Some(repaired)
}

/// One leather item or shulker box, in the colour that the dyes beside it give.
pub fn dye(stacks: &[&ItemStack]) -> Slot {
    let dye_of = |stack: &ItemStack| {
        DYES.into_iter().find(|(name, _)| stack.item.to_str().strip_suffix("_dye") == Some(name))
    };
    let (dyes, others): (Vec<&ItemStack>, Vec<_>) = stacks.iter().partition(|stack| dye_of(stack).is_some());
    let (&[target], Some((colour_name, _))) = (others.as_slice(), dye_of(dyes.first()?)) else { return None };
    let mut dyed = target.clone().with_count(1);
    if target.item.to_str().ends_with("shulker_box") && dyes.len() == 1 {
        dyed.item = item::by_name(&format!("{colour_name}_shulker_box"))?;
        return Some(dyed);
    }
    (gear::parts(target.item).0 == "leather" || target.item == ItemKind::LeatherHorseArmor).then_some(())?;

    // The mean colour, made as bright as the colours were on average.
    let display = dyed.tag_mut().child_mut("display");
    let colours = dyes
        .iter()
        .filter_map(|stack| dye_of(stack))
        .map(|(_, colour)| colour)
        .chain(display.int("color").map(|old| old as u32));
    let colours: Vec<_> = colours.map(|colour| [16, 8, 0].map(|shift| colour >> shift & 0xff)).collect();
    let mean = [0, 1, 2]
        .map(|channel| colours.iter().map(|colour| colour[channel]).sum::<u32>() / colours.len() as u32);
    let brightness =
        colours.iter().filter_map(|colour| colour.iter().max()).sum::<u32>() as f32 / colours.len() as f32;
    let peak = mean.into_iter().fold(1, u32::max) as f32;
    display.insert(
        "color",
        mean.into_iter().fold(0, |packed, channel| packed << 8 | (channel as f32 * brightness / peak) as i32),
    );
    Some(dyed)
}

/// The one stack that is not a blank, and how many blanks there are.
fn among_blanks<'a>(
    stacks: &[&'a ItemStack],
    kind: ItemKind,
    blank: ItemKind,
) -> Option<(&'a ItemStack, u8)> {
    let others: Vec<_> = stacks.iter().filter(|stack| stack.item != blank).collect();
    let &[&original] = &others[..] else { return None };
    (original.item == kind && stacks.len() > 1).then_some((original, stacks.len() as u8 - 1))
}

fn copy_book<'a>(stacks: &[&'a ItemStack]) -> Option<(&'a ItemStack, ItemStack)> {
    let (original, count) = among_blanks(stacks, ItemKind::WrittenBook, ItemKind::WritableBook)?;
    let generation =
        Some(original.nbt.as_ref().map(|_| original.number("generation"))?).filter(|&own| own < 2)?;
    let mut copy = original.clone().with_count(count);
    copy.tag_mut().insert("generation", generation + 1);
    Some((original, copy))
}

fn copy_map(stacks: &[&ItemStack]) -> Slot {
    among_blanks(stacks, ItemKind::FilledMap, ItemKind::Map)
        .map(|(map, count)| map.clone().with_count(count + 1))
}

fn copy_banner<'a>(stacks: &[&'a ItemStack]) -> Option<(&'a ItemStack, ItemStack)> {
    let &[a, b] = stacks else { return None };
    let pattern_count = |stack: &ItemStack| {
        stack
            .nbt
            .as_ref()
            .and_then(|tag| tag.child("BlockEntityTag"))
            .map_or(0, |own| own.children("Patterns").len())
    };
    let original = match [a, b].map(pattern_count) {
        [1..=6, 0] => a,
        [0, 1..=6] => b,
        _ => return None,
    };
    (a.item == b.item && banner_colour(a).is_some()).then(|| (original, original.clone().with_count(1)))
}

fn banner_colour(stack: &ItemStack) -> Option<usize> {
    DYES.iter().position(|(name, _)| stack.item.to_str().strip_suffix("_banner") == Some(name))
}

fn decorate_shield(stacks: &[&ItemStack]) -> Slot {
    let &[a, b] = stacks else { return None };
    let (mut shield, banner) = if a.item == ItemKind::Shield { (a.clone(), b) } else { (b.clone(), a) };
    let mut design =
        banner.nbt.as_ref().and_then(|tag| tag.child("BlockEntityTag")).cloned().unwrap_or_default();
    design.extend(compound! { "Base" => banner_colour(banner)? as i32, "id" => "minecraft:banner" });
    (shield.item == ItemKind::Shield && shield.tag_mut().insert("BlockEntityTag", design).is_none())
        .then_some(shield)
}

fn stew(stacks: &[&ItemStack]) -> Slot {
    let has = |kind| stacks.iter().any(|stack| stack.item == kind);
    (stacks.len() == 4
        && [ItemKind::Bowl, ItemKind::RedMushroom, ItemKind::BrownMushroom].into_iter().all(has))
    .then_some(())?;
    let flower = stacks.iter().find(|stack| tags::has_item("small_flowers", stack.item))?;
    let (_, effect, ticks) = STEW_EFFECTS.into_iter().find(|own| flower.item.to_str().ends_with(own.0))?;
    let effect = compound! { "EffectId" => i32::from(effect_id(effect)?), "EffectDuration" => ticks };
    Some(ItemStack::new(ItemKind::SuspiciousStew, 1, Some(compound! { "Effects" => list_of(vec![effect]) })))
}

fn pot(grid: &[Slot]) -> Slot {
    let [None, Some(back), None, Some(left), None, Some(right), None, Some(front), None] = grid else {
        return None;
    };
    let sides = [back, left, right, front].map(|side| side.item);
    let sherds = List::String(sides.map(|side| full_id(side.to_str())).into());
    let tag =
        compound! { "BlockEntityTag" => compound! { "id" => "minecraft:decorated_pot", "sherds" => sherds } };
    sides
        .iter()
        .all(|side| tags::has_item("decorated_pot_ingredients", *side))
        .then(|| ItemStack::new(ItemKind::DecoratedPot, 1, Some(tag)))
}

fn tip_arrows(grid: &[Slot]) -> Slot {
    let potion = grid.get(4)?.as_ref().filter(|middle| middle.item == ItemKind::LingeringPotion)?;
    let mut tag = potion.nbt.clone();
    tag.iter_mut().for_each(|tag| tag.retain(|key, _| key == "Potion" || key == "CustomPotionEffects"));
    let arrow_count = grid.iter().flatten().filter(|stack| stack.item == ItemKind::Arrow).count();
    (arrow_count == 8).then(|| ItemStack::new(ItemKind::TippedArrow, 8, tag))
}
