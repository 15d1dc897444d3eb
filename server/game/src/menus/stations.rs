//! What the stonecutter, the smithing table and the grindstone make.

use skyholm_data::nbt::compound;
use skyholm_data::recipe::{Method, Recipe};
use skyholm_data::{CompoundExt, ItemKind, ItemStack, ItemStackExt, enchantment};

use super::sheet::Offer;
use super::special::{combined_damage, curses_of};
use crate::containers::Slot;
use crate::plugin_items::acts_as;
use crate::recipes::Recipes;

/// In the client's order, since it asks for one by its place in the list.
pub fn cuts_of(recipes: &Recipes, item: ItemKind) -> Vec<&ItemStack> {
    let recipes = recipes
        .all()
        .iter()
        .filter(|own| own.method == Method::Stonecutting && own.ingredients[0].contains(&item));
    let mut cuts: Vec<_> = recipes.filter_map(|own| own.result.as_ref()).collect();
    cuts.sort_by_key(|cut| cut.item.translation_key());
    cuts
}

pub fn cut(recipes: &Recipes, input: &Slot, choice: Option<usize>) -> Slot {
    cuts_of(recipes, acts_as(input.as_ref())).get(choice?).map(|&cut| cut.clone())
}

pub fn smith(recipes: &Recipes, inputs: &[Slot]) -> Slot {
    let fits = |own: &&Recipe| {
        own.ingredients.iter().zip(inputs).all(|(wanted, input)| wanted.contains(&acts_as(input.as_ref())))
    };
    let recipe = recipes.all().iter().filter(|own| own.method == Method::Smithing).find(fits)?;
    let mut made = inputs[1].clone()?.with_count(1);
    if let Some(upgraded) = &recipe.result {
        return Some(made.with_item(upgraded.item));
    }
    // `coast_armor_trim_smithing_template` and `lapis_lazuli` are the pattern `coast` and the material `lapis`.
    let first_word = |input: &Slot| {
        format!("minecraft:{}", acts_as(input.as_ref()).to_str().split('_').next().unwrap_or(""))
    };
    let trim = compound! { "pattern" => first_word(&inputs[0]), "material" => first_word(&inputs[2]) };
    (made.tag_mut().child("Trim") != Some(&trim)).then(|| {
        made.tag_mut().insert("Trim", trim);
        made
    })
}

pub fn grind(inputs: &[Slot]) -> Option<Offer> {
    let stacks: Vec<_> = inputs.iter().flatten().collect();
    stacks.iter().all(|&stack| stack.count() == 1 && acts_as(stack) != ItemKind::Air).then_some(())?;
    let mut ground = stacks[0].clone();
    match stacks[..] {
        [a, b] => drop(ground.tag_mut().insert("Damage", combined_damage(a, b, 5)?)),
        _ => enchantment::listed(&ground).first().map(drop)?,
    }
    let curses = curses_of(stacks.iter().copied());
    ground.tag_mut().remove("RepairCost");
    if !curses.is_empty() {
        ground.tag_mut().insert("RepairCost", (1 << curses.len().min(30)) - 1);
    }
    enchantment::set_listed(&mut ground, &curses);

    let removed =
        stacks.into_iter().flat_map(enchantment::listed).filter(|(name, _)| !enchantment::is_curse(name));
    let worth: i32 =
        removed.filter_map(|(name, level)| Some(enchantment::by_name(&name)?.lowest_cost(level))).sum();
    Some(Offer { points: worth, ..ground.into() })
}
