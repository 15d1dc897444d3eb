//! The recipes of a server: vanilla's, as its data packs change them.

mod json;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, OnceLock};

use bevy_ecs::prelude::*;
use skyholm_data::packet::BodyCache;
use skyholm_data::recipe::{self, Cooker, Ingredient, Method, Recipe};
use skyholm_data::tags::{Registry, Tags};
use skyholm_data::{ItemKind, short_id};
use skyholm_formats::pack::Pack;
use skyholm_host::packs::Loaded;

pub use self::json::{Layout, ingredient as read_ingredient, is_switched_off};

/// Every recipe that has a file or a row in vanilla's table. A clone is cheap.
#[derive(Clone, Resource)]
pub struct Recipes(Arc<Lists>);

struct Lists {
    /// By name. `None` takes vanilla's recipe away.
    from_packs: BTreeMap<String, Option<Recipe>>,
    tags: Arc<Tags>,
    /// With the places of the cooking ones. It is built at its first use, so that it does not slow the start.
    merged: OnceLock<(Cow<'static, [Recipe]>, Vec<usize>)>,
    packets: [BodyCache; 2],
}

pub(crate) fn load(pack: &Pack, loaded: &mut Loaded) {
    let files = pack
        .data
        .all("recipes", &["json"])
        .into_iter()
        .filter_map(|(id, files)| Some((short_id(&id).to_owned(), *files.last()?)));
    let from_packs = files.filter_map(|(name, file)| {
        let recipe = json::read(pack.data_json(file).root(), &name, &pack.tags)?;
        Some((name, recipe))
    });
    let (merged, packets) = Default::default();
    loaded.provide(Recipes(Arc::new(Lists {
        from_packs: from_packs.collect(),
        tags: pack.tags.clone(),
        merged,
        packets,
    })));
}

/// A recipe that is written out within another file.
pub fn read_recipe(node: skyholm_formats::pack::Node, name: &str) -> Option<Recipe> {
    json::read(node, name, &node.pack().tags)?
}

impl Recipes {
    pub fn all(&self) -> &[Recipe] {
        &self.merged().0
    }

    pub fn by_name(&self, id: &str) -> Option<&Recipe> {
        self.all().iter().find(|recipe| recipe.name == short_id(id))
    }

    /// The recipe with which a cooker cooks an item.
    pub fn cooking(&self, cooker: Cooker, item: ItemKind) -> Option<&Recipe> {
        let (all, cooking) = self.merged();
        let fits =
            |recipe: &&Recipe| matches!(recipe.method, Method::Cooking { cooker: own, .. } if own == cooker);
        cooking
            .iter()
            .map(|&index| &all[index])
            .filter(fits)
            .find(|recipe| recipe.ingredients[0].contains(&item))
    }

    /// Where the two packets of the recipe book are kept once they have been compressed.
    pub fn packet_cache(&self, index: usize) -> &BodyCache {
        &self.0.packets[index]
    }

    fn merged(&self) -> &(Cow<'static, [Recipe]>, Vec<usize>) {
        self.0.merged.get_or_init(|| {
            let (from_packs, retagged) = (&self.0.from_packs, retagged(&self.0.tags));
            let vanilla =
                recipe::all().iter().filter(|recipe| !from_packs.contains_key(&*recipe.name)).map(|recipe| {
                    let ingredients = recipe
                        .ingredients
                        .iter()
                        .map(|own| retagged.get(&sorted(own.iter().copied())).unwrap_or(own).clone());
                    Recipe { ingredients: ingredients.collect(), ..recipe.clone() }
                });
            // The first that fits is made, so a pack's comes before vanilla's.
            let all: Cow<[Recipe]> = if from_packs.is_empty() && retagged.is_empty() {
                recipe::all().into()
            } else {
                from_packs.values().flatten().cloned().chain(vanilla).collect()
            };
            let cooking =
                (0..all.len()).filter(|&index| matches!(all[index].method, Method::Cooking { .. })).collect();
            (all, cooking)
        })
    }
}

/// Whether a grid holds these cells and no more: anywhere in it, and either way round.
pub fn fits_shape(cells: &[Ingredient], width: usize, grid: &[ItemKind]) -> bool {
    let (side, height) = (grid.len().isqrt(), cells.len() / width);
    let fits = |left: usize, top: usize, is_mirrored: bool| {
        grid.iter().enumerate().all(|(cell, item)| {
            let (x, y) = ((cell % side).wrapping_sub(left), (cell / side).wrapping_sub(top));
            let wanted = if x < width && y < height {
                &cells[y * width + if is_mirrored { width - 1 - x } else { x }][..]
            } else {
                &[]
            };
            if wanted.is_empty() { *item == ItemKind::Air } else { wanted.contains(item) }
        })
    };
    width <= side
        && height <= side
        && (0..=side - width)
            .any(|left| (0..=side - height).any(|top| fits(left, top, false) || fits(left, top, true)))
}

/// Vanilla's table lists a tag's items, and not its name. So a changed tag is known by the items that it had.
fn retagged(tags: &Tags) -> HashMap<Vec<ItemKind>, Ingredient> {
    let vanilla = Tags::vanilla();
    let changed =
        vanilla.names(Registry::Item).filter(|name| sorted(tags.items(name)) != sorted(vanilla.items(name)));
    changed
        .map(|name| (sorted(vanilla.items(name)), tags.items(name).collect()))
        .filter(|(old, new): &(Vec<_>, Ingredient)| old.len() > 1 && !new.is_empty())
        .collect()
}

fn sorted(items: impl Iterator<Item = ItemKind>) -> Vec<ItemKind> {
    let mut items: Vec<_> = items.collect();
    items.sort_by_key(|item| item.to_raw());
    items
}
