//! Vanilla's recipes.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use crate::{ItemKind, ItemStack};

/// The items that one cell accepts. With none, the cell must be empty.
pub type Ingredient = Arc<[ItemKind]>;

/// One recipe.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// The name of its type, such as `crafting_shaped`.
    pub type_name: &'static str,
    /// Its id, without the `minecraft:` prefix.
    pub name: Cow<'static, str>,
    /// Recipes of one group share a button in the book.
    pub group: Cow<'static, str>,
    /// The book's tab.
    pub category: u8,
    /// How it is made.
    pub method: Method,
    /// Row by row if it is shaped; template, base and addition if it is for smithing.
    pub ingredients: Vec<Ingredient>,
    /// What it makes, unless that is worked out by code.
    pub result: Option<ItemStack>,
}

/// How a recipe is made.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Method {
    Shaped { width: usize, height: usize },
    Shapeless,
    Cooking { cooker: Cooker, experience: f32, ticks: i32 },
    Stonecutting,
    Smithing,
    Special,
}

/// What cooks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Cooker {
    Furnace,
    BlastFurnace,
    Smoker,
    Campfire,
}

/// Every recipe.
pub fn all() -> &'static [Recipe] {
    &RECIPES
}

fn rows(label: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    let lines = include_str!("../tables/recipes.txt").lines();
    lines.filter_map(move |line| Some(line.strip_prefix(label)?.split_whitespace().collect()))
}

fn item(name: &str) -> ItemKind {
    ItemKind::from_str(name).expect("the generator writes 1.20.1's items")
}

fn number<T: std::str::FromStr<Err: std::fmt::Debug>>(word: &str) -> T {
    word.parse().expect("the generator writes numbers")
}

static INGREDIENTS: LazyLock<Vec<Ingredient>> =
    LazyLock::new(|| rows("ingredient").map(|names| names.into_iter().map(item).collect()).collect());

static RECIPES: LazyLock<Vec<Recipe>> = LazyLock::new(|| {
    let recipes = rows("recipe").map(|row| {
        let cooking = |cooker| Method::Cooking { cooker, experience: number(row[6]), ticks: number(row[7]) };
        let method = match row[0] {
            "crafting_shaped" => Method::Shaped { width: number(row[6]), height: number(row[7]) },
            "crafting_shapeless" => Method::Shapeless,
            "smelting" => cooking(Cooker::Furnace),
            "blasting" => cooking(Cooker::BlastFurnace),
            "smoking" => cooking(Cooker::Smoker),
            "campfire_cooking" => cooking(Cooker::Campfire),
            "stonecutting" => Method::Stonecutting,
            "smithing_transform" | "smithing_trim" => Method::Smithing,
            _ => Method::Special,
        };
        Recipe {
            type_name: row[0],
            name: row[1].into(),
            group: row[2].trim_start_matches('-').into(),
            category: number(row[3]),
            method,
            ingredients: row[8..].iter().map(|index| INGREDIENTS[number::<usize>(index)].clone()).collect(),
            result: (row[4] != "air").then(|| ItemStack::new(item(row[4]), number(row[5]), None)),
        }
    });
    recipes.collect()
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_as_many_of_each_kind_as_in_vanilla() {
        let count = |prefix| all().iter().filter(|recipe| recipe.type_name.starts_with(prefix)).count();
        let kinds = [
            "",
            "crafting_shaped",
            "crafting_shapeless",
            "smelting",
            "blasting",
            "smoking",
            "campfire",
            "stonecutting",
            "smithing",
        ];
        assert_eq!(kinds.map(count), [1174, 590, 232, 70, 24, 9, 9, 201, 25]);
    }
}
