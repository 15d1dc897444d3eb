//! What a crafting grid makes.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::recipe::{self, Ingredient, Method, Recipe};
use skyholm_data::{CompoundExt, ItemKind, ItemStack, ItemStackExt, enchantment, gear, item};
use skyholm_host::plugin::{Owner, Setup};

use crate::containers::Slot;
use crate::plugin_items::acts_as;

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

#[derive(Clone, Default, Resource)]
pub struct ComputedRecipes(Arc<Vec<(Owner, Arc<dyn Fn(&[Slot]) -> Slot + Send + Sync>)>>);

/// Adds a recipe whose result is worked out from the grid's 4 or 9 cells, row by row. Crafting uses one of each.
pub fn add_recipe(
    setup: &mut Setup,
    recipe: impl Fn(&[Option<ItemStack>]) -> Option<ItemStack> + Send + Sync + 'static,
) {
    let owner = Owner::current(setup.world());
    Arc::make_mut(&mut setup.world().resource_mut::<ComputedRecipes>().0).push((owner, Arc::new(recipe)));
}

pub fn craft(grid: &[Slot], computed: &ComputedRecipes) -> Slot {
    let working = computed.0.iter().filter(|(owner, _)| !owner.has_failed());
    if let Some(result) = working.filter_map(|(owner, recipe)| owner.catch(|| recipe(grid))?).next() {
        return result.counted(result.count().min(result.item.max_stack()));
    }
    let stacks: Vec<_> = grid.iter().flatten().collect();
    if stacks.iter().any(|&stack| acts_as(stack) == ItemKind::Air) {
        return None;
    }
    let items: Vec<_> = grid.iter().map(|cell| acts_as(cell.as_ref())).collect();
    let plain = recipe::all().iter().find(|recipe| is_laid_out(recipe, &items, &stacks));
    plain.and_then(|recipe| recipe.result.clone()).or_else(|| repair(&stacks)).or_else(|| dye(&stacks))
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

fn is_laid_out(recipe: &Recipe, grid: &[ItemKind], stacks: &[&ItemStack]) -> bool {
    let side = grid.len().isqrt();
    match recipe.method {
        Method::Shapeless => {
            recipe.ingredients.len() == stacks.len() && can_pair(&recipe.ingredients, stacks, 0)
        }
        Method::Shaped { width, height } if width <= side && height <= side => {
            let fits = |left: usize, top: usize, is_mirrored: bool| {
                grid.iter().enumerate().all(|(cell, item)| {
                    let (x, y) = ((cell % side).wrapping_sub(left), (cell / side).wrapping_sub(top));
                    let wanted = if x < width && y < height {
                        recipe.ingredients[y * width + if is_mirrored { width - 1 - x } else { x }]
                    } else {
                        &[]
                    };
                    if wanted.is_empty() { *item == ItemKind::Air } else { wanted.contains(item) }
                })
            };
            (0..=side - width)
                .any(|left| (0..=side - height).any(|top| fits(left, top, false) || fits(left, top, true)))
        }
        _ => false,
    }
}

/// Whether each ingredient can be given a stack of its own. `taken` has a bit for each that is spoken for.
fn can_pair(ingredients: &[Ingredient], stacks: &[&ItemStack], taken: u16) -> bool {
    let Some((first, rest)) = ingredients.split_first() else { return true };
    let is_free = |index: &usize| taken >> index & 1 == 0;
    // Of several stacks of one item only the first is tried, or nine alike would take 9! steps to fail.
    let is_first = |index: &usize| {
        !(0..*index).filter(is_free).any(|earlier| stacks[earlier].item == stacks[*index].item)
    };
    (0..stacks.len())
        .filter(is_free)
        .filter(|&index| first.contains(&stacks[index].item))
        .filter(is_first)
        .any(|index| can_pair(rest, stacks, taken | 1 << index))
}

fn repair(stacks: &[&ItemStack]) -> Slot {
    let &[a, b] = stacks else { return None };
    let mut repaired = ItemStack::new(a.item, 1, None);
    repaired.tag_mut().insert("Damage", combined_damage(a, b, 5)?);
    enchantment::set_listed(&mut repaired, &curses_of([a, b]));
    Some(repaired)
}

fn dye(stacks: &[&ItemStack]) -> Slot {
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
