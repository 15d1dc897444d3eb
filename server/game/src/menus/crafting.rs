//! What a crafting grid makes.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::recipe::{Ingredient, Method, Recipe};
use skyholm_data::{ItemKind, ItemStack, ItemStackExt};
use skyholm_host::plugin::{Owner, Setup};

use super::sheet::Offer;
use super::special;
use crate::containers::Slot;
use crate::hooks::OwnRecipes;
use crate::plugin_items::acts_as;
use crate::recipes::{Recipes, fits_shape};

#[derive(Clone, Default, Resource)]
pub struct ComputedRecipes(Arc<Vec<(Owner, Arc<dyn Fn(&[Slot]) -> Option<Crafted> + Send + Sync>)>>);

/// What a grid makes.
pub struct Crafted {
    /// What is taken from the result slot.
    pub result: ItemStack,
    /// By cell, what is left in place of the one that is used.
    pub left: Vec<(usize, ItemStack)>,
}

/// Adds a recipe whose result is worked out from the grid's 4 or 9 cells, row by row. Crafting uses one of each.
pub fn add_recipe(
    setup: &mut Setup,
    recipe: impl Fn(&[Option<ItemStack>]) -> Option<ItemStack> + Send + Sync + 'static,
) {
    add_crafting(setup, move |grid| Some(Crafted { result: recipe(grid)?, left: Vec::new() }));
}

/// The same, for a recipe that leaves something in the grid.
pub fn add_crafting(setup: &mut Setup, recipe: impl Fn(&[Slot]) -> Option<Crafted> + Send + Sync + 'static) {
    let owner = Owner::current(setup.world());
    Arc::make_mut(&mut setup.world().resource_mut::<ComputedRecipes>().0).push((owner, Arc::new(recipe)));
}

pub fn craft(
    grid: &[Slot],
    recipes: &Recipes,
    computed: &ComputedRecipes,
    own: &OwnRecipes,
) -> Option<Offer> {
    let mut working = computed.0.iter().filter(|(owner, _)| !owner.has_failed());
    if let Some(Crafted { result, left }) =
        working.find_map(|(owner, recipe)| owner.catch(|| recipe(grid))?)
    {
        return Some(Offer { left, ..result.counted(result.count().min(result.item.max_stack()))?.into() });
    }
    let stacks: Vec<_> = grid.iter().flatten().collect();
    if stacks.iter().any(|&stack| acts_as(stack) == ItemKind::Air) {
        return None;
    }
    let items: Vec<_> = grid.iter().map(|cell| acts_as(cell.as_ref())).collect();
    let plain = own
        .0
        .iter()
        .map(|recipe| &**recipe)
        .chain(recipes.all())
        .find(|recipe| is_laid_out(recipe, &items, &stacks));
    plain.and_then(|recipe| recipe.result.clone()).map(Offer::from).or_else(|| special::craft(grid))
}

pub(super) fn is_laid_out(recipe: &Recipe, grid: &[ItemKind], stacks: &[&ItemStack]) -> bool {
    match recipe.method {
        Method::Shapeless => {
            recipe.ingredients.len() == stacks.len() && can_pair(&recipe.ingredients, stacks, 0)
        }
        Method::Shaped { width, .. } => fits_shape(&recipe.ingredients, width, grid),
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
