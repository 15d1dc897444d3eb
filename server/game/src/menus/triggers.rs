//! The advancement triggers of taking something out of a menu.

use skyholm_data::recipe::{Method, Recipe};

use super::sheet::Sheet;
use super::{Backing, Menu, MenuKind, crafting};
use crate::advancements::{Fact, is_awaited, trigger};
use crate::prelude::*;

const BOTTLE_COUNT: usize = 3;
const FURNACE_RESULT: usize = 2;

/// A click has turned one sheet into another, perhaps by taking its result.
pub(super) fn report(
    world: &mut World,
    player: Entity,
    [before, after]: [&Sheet; 2],
    has_taken: bool,
) -> Option<()> {
    let taken_from =
        |slot: usize| before.slots[slot].as_ref().filter(|_| before.slots[slot] != after.slots[slot]);
    let made = match before.kind {
        MenuKind::Brewing => {
            for bottle in (0..BOTTLE_COUNT).filter_map(taken_from) {
                let potion = bottle.nbt.as_ref().and_then(|tag| tag.string("Potion"));
                trigger(world, player, "brewed_potion", &[("potion", Fact::Id(potion.unwrap_or("empty")))]);
            }
            return Some(());
        }
        MenuKind::Furnace(_) => taken_from(FURNACE_RESULT)?,
        _ => before.offer.as_ref().filter(|_| has_taken)?.stack.as_ref()?,
    };
    if let Backing::Merchant(villager) = world.get::<Menu>(player)?.backing {
        let facts = [("villager", Fact::Entity(Some(villager))), ("item", Fact::Item(Some(made)))];
        trigger(world, player, "villager_trade", &facts);
    } else if is_awaited(world, player, "recipe_crafted") {
        let used: Vec<_> = before.inputs().iter().flatten().cloned().collect();
        let recipe = before.recipes.all().iter().find(|own| is_behind(own, before, made))?;
        trigger(
            world,
            player,
            "recipe_crafted",
            &[("recipe_id", Fact::Id(&recipe.name)), ("ingredients", Fact::Items(&used))],
        );
    }
    Some(())
}

/// Whether a recipe is what gave a result. A furnace's input has gone, so there it is the first that gives it.
fn is_behind(recipe: &Recipe, sheet: &Sheet, made: &ItemStack) -> bool {
    let items = || sheet.inputs().iter().map(|slot| acts_as(slot.as_ref()));
    let has_inputs = || recipe.ingredients.iter().zip(items()).all(|(wanted, own)| wanted.contains(&own));
    recipe.result.as_ref().is_none_or(|own| own.item == made.item)
        && match (sheet.kind, recipe.method) {
            (MenuKind::Furnace(own), Method::Cooking { cooker, .. }) => own == cooker,
            (MenuKind::Stonecutter, Method::Stonecutting) | (MenuKind::Smithing, Method::Smithing) => {
                has_inputs()
            }
            (MenuKind::Player | MenuKind::Crafting, _) => crafting::is_laid_out(
                recipe,
                &Vec::from_iter(items()),
                &Vec::from_iter(sheet.inputs().iter().flatten()),
            ),
            _ => false,
        }
}
