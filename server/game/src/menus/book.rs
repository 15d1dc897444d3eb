//! The recipe book. Every recipe is unlocked from the start.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::packet::{BodyCache, SharedBody, put, put_var_int};
use skyholm_data::protocol::packet_id::{SYNCHRONIZE_RECIPES_S2C, UNLOCK_RECIPES_S2C};
use skyholm_data::protocol::{Encode, Packet, packet_id};
use skyholm_data::recipe::{Method, Recipe};
use skyholm_data::{ItemKind, ItemStack, full_id};
use skyholm_host::player::{Client, PlayerJoinedEvent, Players};

use super::MenuKind;
use super::sheet::Sheet;
use crate::containers::{Slot, pour, room_for};
use crate::recipes::Recipes;

/// Makes the client show a recipe's ghost in the grid.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::CRAFT_FAILED_RESPONSE_S2C)]
pub struct GhostRecipeS2c(pub u8, pub String);

/// One of [`PACKETS`].
struct Body(Recipes, usize);

impl SharedBody for Body {
    fn encode_body(&self, out: &mut Vec<u8>) {
        PACKETS[self.1].1(self.0.all(), out);
    }

    fn cache(&self) -> &BodyCache {
        self.0.packet_cache(self.1)
    }
}

const PACKETS: [(i32, fn(&[Recipe], &mut Vec<u8>)); 2] =
    [(SYNCHRONIZE_RECIPES_S2C, put_recipes), (UNLOCK_RECIPES_S2C, put_unlocked)];

pub fn send_book(
    mut joins: EventReader<PlayerJoinedEvent>,
    recipes: Res<Recipes>,
    players: Res<Players>,
    mut clients: Query<&mut Client>,
) {
    let joined: Vec<_> = joins.iter().map(|joined| joined.player).collect();
    let mut clients = clients.iter_many_mut(if recipes.is_changed() { players.all() } else { &joined });
    while let Some(mut client) = clients.fetch_next() {
        for (index, (id, _)) in PACKETS.into_iter().enumerate() {
            client.send_shared(vec![id as u8], Arc::new(Body(recipes.clone(), index)));
        }
    }
}

impl Sheet {
    /// Moves a recipe's ingredients from the player's slots into the grid: one set more than is there,
    /// or as many as there are. Says whether any could be. `None` if the recipe is not for this menu.
    pub fn lay_out(&mut self, recipe: &Recipe, is_for_all: bool) -> Option<bool> {
        let cells = self.cells_for(recipe)?;
        let grid = if matches!(self.kind, MenuKind::Furnace(_)) { 0..1 } else { self.kind.inputs() };
        let laid = cells.iter().map(|&(cell, wanted)| {
            self.slots[cell].as_ref().filter(|stack| wanted.contains(&stack.item)).map_or(0, ItemStack::count)
        });
        let set_count = if is_for_all { 64 } else { laid.min().unwrap_or(0) + 1 };
        for cell in grid {
            let stack = self.slots[cell].take();
            self.stow(stack);
        }
        self.dropped.is_empty().then_some(())?;
        let laid_count = (0..set_count)
            .map_while(|_| self.with_one_more_set(&cells).map(|slots| self.slots = slots))
            .count();
        self.refresh_result();
        Some(laid_count > 0)
    }

    fn cells_for<'a>(&self, recipe: &'a Recipe) -> Option<Vec<(usize, &'a [ItemKind])>> {
        let (first, side) = (self.kind.inputs().start, self.kind.inputs().len().isqrt());
        let is_grid = matches!(self.kind, MenuKind::Player | MenuKind::Crafting);
        let width = match recipe.method {
            Method::Cooking { cooker, .. } if self.kind == MenuKind::Furnace(cooker) => 1,
            Method::Shaped { width, height } if is_grid && width.max(height) <= side => width,
            Method::Shapeless if is_grid && recipe.ingredients.len() <= side * side => side,
            _ => return None,
        };
        let cells = recipe
            .ingredients
            .iter()
            .enumerate()
            .map(|(index, wanted)| (first + index / width * side + index % width, &wanted[..]));
        Some(cells.filter(|(_, wanted)| !wanted.is_empty()).collect())
    }

    fn with_one_more_set(&self, cells: &[(usize, &[ItemKind])]) -> Option<Vec<Slot>> {
        let mut slots = self.slots.clone();
        for &(cell, wanted) in cells {
            // Something named, worn or enchanted is never used up without being asked for.
            let suits = |stack: &ItemStack| {
                stack.nbt.is_none()
                    && wanted.contains(&stack.item)
                    && room_for(&slots[cell], stack, u8::MAX) > 0
            };
            let from = self
                .kind
                .hotbar()
                .chain(self.kind.backpack())
                .find(|&slot| slots[slot].as_ref().is_some_and(suits))?;
            let [from, to] = slots.get_disjoint_mut([from, cell]).ok()?;
            pour(from, to, 1, u8::MAX);
        }
        Some(slots)
    }
}

fn put_recipes(recipes: &[Recipe], out: &mut Vec<u8>) {
    put_var_int(out, recipes.len());
    for recipe in recipes {
        put(out, (full_id(recipe.type_name), full_id(&recipe.name)));
        let (heading, result) = ((&*recipe.group, recipe.category), &recipe.result);
        match recipe.method {
            Method::Shaped { width, height } => put(out, (width as u8, height as u8, heading)),
            Method::Shapeless => put(out, (heading, recipe.ingredients.len() as u8)),
            Method::Cooking { .. } => put(out, heading),
            Method::Stonecutting => put(out, &*recipe.group),
            Method::Smithing => {}
            Method::Special => put(out, recipe.category),
        }
        for ingredient in &recipe.ingredients {
            put(out, ingredient.iter().map(|&item| Some(ItemStack::new(item, 1, None))).collect::<Vec<_>>());
        }
        match recipe.method {
            Method::Shaped { .. } => put(out, (result, false)),
            Method::Cooking { experience, ticks, .. } => {
                put(out, (result, experience, skyholm_data::protocol::VarInt(ticks)))
            }
            _ if result.is_some() => put(out, result),
            _ => {}
        }
    }
}

/// The book's first state: its eight switches off, every recipe known, and none marked as new.
fn put_unlocked(recipes: &[Recipe], out: &mut Vec<u8>) {
    let known: Vec<_> = recipes
        .iter()
        .filter(|recipe| recipe.method != Method::Special)
        .map(|recipe| full_id(&recipe.name))
        .collect();
    put(out, ([0u8; 9], known, 0u8));
}
