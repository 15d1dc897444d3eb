//! The recipes for firework rockets and stars, and for a star's fade.

use skyholm_data::nbt::list_of;

use crate::containers::Slot;
use crate::prelude::*;

/// The colour that each dye burns with, in the order of [`skyholm_data::COLOURS`].
const FLAME_COLOURS: [i32; 16] = [
    0xf0f0f0, 0xeb8844, 0xc354cd, 0x6689d3, 0xdecf2a, 0x41cd34, 0xd88198, 0x434343, 0xababab, 0x287697,
    0x7b2fbe, 0x253192, 0x51301a, 0x3b511a, 0xb3312c, 0x1e1b1b,
];

pub fn rocket(stacks: &[&ItemStack]) -> Slot {
    let [paper, powder, stars] =
        [ItemKind::Paper, ItemKind::Gunpowder, ItemKind::FireworkStar].map(|item| count_of(stacks, item));
    (paper == 1 && (1..=3).contains(&powder) && paper + powder + stars == stacks.len()).then_some(())?;
    let bursts: Vec<_> =
        stacks.iter().filter_map(|stack| stack.nbt.as_ref()?.child("Explosion").cloned()).collect();
    let mut design = compound! { "Flight" => powder as i8 };
    design.extend((!bursts.is_empty()).then(|| ("Explosions".to_owned(), list_of(bursts).into())));
    Some(ItemStack::new(ItemKind::FireworkRocket, 3, Some(compound! { "Fireworks" => design })))
}

pub fn star(stacks: &[&ItemStack]) -> Slot {
    let colours = Some(colours_of(stacks)).filter(|colours| !colours.is_empty())?;
    if let Some(star) = stacks
        .iter()
        .find(|stack| stack.item == ItemKind::FireworkStar)
        .filter(|_| stacks.len() == colours.len() + 1)
    {
        let mut faded = (*star).clone().with_count(1);
        faded.tag_mut().child_mut("Explosion").insert("FadeColors", colours);
        return Some(faded);
    }
    let shapes: Vec<_> = stacks.iter().filter_map(|stack| shape_of(stack.item)).collect();
    let [powder, trail, flicker] =
        [ItemKind::Gunpowder, ItemKind::Diamond, ItemKind::GlowstoneDust].map(|item| count_of(stacks, item));
    (powder == 1
        && trail.max(flicker).max(shapes.len()) <= 1
        && 1 + trail + flicker + shapes.len() + colours.len() == stacks.len())
    .then_some(())?;
    let mut burst = compound! { "Colors" => colours, "Type" => shapes.first().copied().unwrap_or(0) };
    burst.extend(
        [("Trail", trail), ("Flicker", flicker)]
            .into_iter()
            .filter(|own| own.1 > 0)
            .map(|own| (own.0.to_owned(), true.into())),
    );
    Some(ItemStack::new(ItemKind::FireworkStar, 1, Some(compound! { "Explosion" => burst })))
}

fn count_of(stacks: &[&ItemStack], item: ItemKind) -> usize {
    stacks.iter().filter(|stack| stack.item == item).count()
}

fn colours_of(stacks: &[&ItemStack]) -> Vec<i32> {
    let dyes = stacks.iter().filter_map(|stack| stack.item.to_str().strip_suffix("_dye"));
    dyes.filter_map(|name| skyholm_data::COLOURS.iter().position(|&own| own == name))
        .map(|index| FLAME_COLOURS[index])
        .collect()
}

fn shape_of(item: ItemKind) -> Option<i8> {
    match item {
        ItemKind::FireCharge => Some(1),
        ItemKind::GoldNugget => Some(2),
        ItemKind::Feather => Some(4),
        _ => skyholm_data::tags::has_item("noteblock_top_instruments", item).then_some(3),
    }
}
