//! A data pack's recipe file.

use serde_json::Value;
use skyholm_data::protocol::Ident;
use skyholm_data::recipe::{Cooker, Ingredient, Method, Recipe};
use skyholm_data::tags::{Registry, Tags};
use skyholm_data::{ItemKind, ItemStack, full_id, item, short_id};
use skyholm_formats::pack::Node;

const TYPES: [&str; 9] = [
    "crafting_shaped",
    "crafting_shapeless",
    "smelting",
    "blasting",
    "smoking",
    "campfire_cooking",
    "stonecutting",
    "smithing_transform",
    "smithing_trim",
];
/// The tabs of the recipe book, in the order of their ids. The last is the default.
const GRID_TABS: &[&str] = &["building", "redstone", "equipment", "misc"];
const COOKING_TABS: &[&str] = &["food", "blocks", "misc"];
const MAX_GROUP_BYTES: usize = 256;

/// `None` if the file is of no use, and `Some(None)` if it only takes vanilla's recipe of that name away.
pub fn read(root: Node, name: &str, tags: &Tags) -> Option<Option<Recipe>> {
    root.json()?;
    if is_switched_off(root) {
        return Some(None);
    }
    let kind = root.require("type").text()?;
    if Ident::new(full_id(name)).is_err() {
        root.error("its name may hold only a-z, 0-9, `_`, `-` and `.`");
        return None;
    }
    let type_name = TYPES
        .into_iter()
        .find(|&own| own == short_id(kind))
        .or_else(|| root.get("type").foreign("type of recipe", kind, TYPES))?;
    let wanted = |key| ingredient(root.require(key), tags);
    let cooking = |cooker, ticks| {
        let (experience, ticks) = (
            root.get("experience").number().unwrap_or(0.0) as f32,
            root.get("cookingtime").int(1..=32_767).unwrap_or(ticks),
        );
        Some((Method::Cooking { cooker, experience, ticks }, vec![wanted("ingredient")?]))
    };
    let (method, ingredients) = match type_name {
        "crafting_shaped" => {
            let Layout { cells, width } = Layout::read(root, tags, &[])?;
            (Method::Shaped { width, height: cells.len() / width }, cells)
        }
        "crafting_shapeless" => {
            let all = root
                .require("ingredients")
                .items()
                .map(|own| ingredient(own, tags))
                .collect::<Option<Vec<_>>>()?;
            (Method::Shapeless, within_grid(root.get("ingredients"), (1..=9).contains(&all.len()), all)?)
        }
        "smelting" => cooking(Cooker::Furnace, 200)?,
        "blasting" => cooking(Cooker::BlastFurnace, 100)?,
        "smoking" => cooking(Cooker::Smoker, 100)?,
        "campfire_cooking" => cooking(Cooker::Campfire, 100)?,
        "stonecutting" => (Method::Stonecutting, vec![wanted("ingredient")?]),
        _ => (Method::Smithing, vec![wanted("template")?, wanted("base")?, wanted("addition")?]),
    };
    let tabs = if matches!(method, Method::Cooking { .. }) { COOKING_TABS } else { GRID_TABS };
    let category =
        tabs.iter().position(|&tab| root.get("category").text() == Some(tab)).unwrap_or(tabs.len() - 1) as u8;
    let result = if type_name == "smithing_trim" { None } else { Some(result(root)?) };
    let group = root
        .get("group")
        .text()
        .filter(|group| group.len() <= MAX_GROUP_BYTES)
        .unwrap_or("")
        .to_owned()
        .into();
    Some(Some(Recipe {
        type_name,
        name: name.to_owned().into(),
        group,
        category,
        method,
        ingredients,
        result,
    }))
}

/// Whether a recipe's file is an empty object, or has a condition that fails.
pub fn is_switched_off(root: Node) -> bool {
    let mut conditions = root.any(&["conditions", "fabric:load_conditions", "neoforge:conditions"]).items();
    let holds = |condition| skyholm_formats::pack::load_condition_holds(condition, &[], &|_| false);
    root.json().and_then(Value::as_object).is_some_and(|keys| keys.is_empty()) || !conditions.all(holds)
}

/// The cells of a shaped recipe.
pub struct Layout {
    cells: Vec<Ingredient>,
    width: usize,
}

impl Layout {
    /// Reads `pattern` and `key`. A symbol that is `given` needs no key, and with no item it is an empty cell.
    pub fn read(root: Node, tags: &Tags, given: &[(char, Option<ItemKind>)]) -> Option<Self> {
        shaped(root, tags, given)
    }

    /// Whether a grid of 4 or 9 holds just this.
    pub fn fits(&self, grid: &[ItemKind]) -> bool {
        super::fits_shape(&self.cells, self.width, grid)
    }

    /// Its rows, with an item that will do for each cell.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Option<ItemKind>>> {
        self.cells.chunks(self.width).map(|row| row.iter().map(|cell| cell.first().copied()).collect())
    }
}

fn shaped(root: Node, tags: &Tags, given: &[(char, Option<ItemKind>)]) -> Option<Layout> {
    let pattern = root.require("pattern");
    let rows: Vec<Vec<char>> =
        pattern.items().map(|row| Some(row.text()?.chars().collect())).collect::<Option<_>>()?;
    let rows = within_grid(pattern, rows.len() <= 3 && rows.iter().all(|row| row.len() <= 3), rows)?;
    let symbol = |x: usize, y: usize| {
        rows.get(y)?.get(x).copied().filter(|&symbol| symbol != ' ' && !given.contains(&(symbol, None)))
    };
    // Empty rows and columns at the edges do not count.
    let used = |is_used: &dyn Fn(usize) -> bool| {
        Some((0..3).find(|&line| is_used(line))?..(0..3).rfind(|&line| is_used(line))? + 1)
    };
    let spans = used(&|x| (0..3).any(|y| symbol(x, y).is_some()))
        .zip(used(&|y| (0..3).any(|x| symbol(x, y).is_some())));
    let (across, down) = within_grid(pattern, spans.is_some(), spans)??;
    let keys = root
        .require("key")
        .entries()
        .filter(|(key, _)| !given.iter().any(|own| key.starts_with(own.0)))
        .map(|(key, node)| Some((key.to_owned(), ingredient(node, tags)?)))
        .chain(given.iter().map(|(symbol, item)| Some((symbol.to_string(), item.iter().copied().collect()))))
        .collect::<Option<Vec<_>>>()?;
    let cells = down.clone().flat_map(|y| across.clone().map(move |x| (x, y))).map(|(x, y)| {
        let Some(symbol) = symbol(x, y).map(String::from) else { return Some(Ingredient::default()) };
        keys.iter()
            .find(|key| key.0 == symbol)
            .map(|key| key.1.clone())
            .or_else(|| pattern.unknown("key", &symbol, [""; 0]))
    });
    Some(Layout { cells: cells.collect::<Option<_>>()?, width: across.len() })
}

fn within_grid<T>(node: Node, fits: bool, value: T) -> Option<T> {
    if !fits && node.exists() {
        node.error("this must fill 1 to 9 cells of a 3 by 3 grid");
    }
    fits.then_some(value)
}

/// The items that one of Forge's common tags holds with no mod installed.
fn of_forge_tag(id: &str, tags: &Tags) -> Option<Ingredient> {
    let name = match id.strip_prefix("forge:")?.split('/').collect::<Vec<_>>()[..] {
        ["chests"] | ["chests", "wooden"] => return Some([ItemKind::Chest, ItemKind::TrappedChest].into()),
        ["cobblestone"] => return Some(tags.items("stone_tool_materials").collect()),
        ["rods", "wooden"] => "stick".into(),
        ["gems", "lapis"] => "lapis_lazuli".into(),
        ["gems" | "dusts" | "crops", name] => name.into(),
        ["storage_blocks", name] => format!("{name}_block"),
        [group, name] => format!("{name}_{}", group.strip_suffix('s')?),
        [name] => name.strip_suffix('s').filter(|one| item::by_name(one).is_some()).unwrap_or(name).into(),
        _ => return None,
    };
    item::by_name(&name).map(|kind| [kind].into())
}

/// The items that will do for one cell.
pub fn ingredient(node: Node, tags: &Tags) -> Option<Ingredient> {
    let of_tag = |id: &str| {
        Some(tags.items(id).collect::<Ingredient>())
            .filter(|items| !items.is_empty())
            .or_else(|| of_forge_tag(id, tags))
            .or_else(|| node.foreign("item tag", id, tags.names(Registry::Item)))
    };
    match node.json()? {
        Value::Array(_) => Some(
            node.items()
                .filter_map(|choice| ingredient(choice, tags))
                .flat_map(|items| items.to_vec())
                .collect::<Ingredient>(),
        )
        .filter(|items| !items.is_empty()),
        Value::String(id) => id.strip_prefix('#').map_or_else(|| Some([named_item(node)?].into()), of_tag),
        _ => node.get("tag").text().map_or_else(|| Some([named_item(node.require("item"))?].into()), of_tag),
    }
}

fn result(root: Node) -> Option<ItemStack> {
    let node = root.require("result");
    let is_bare = node.json()?.is_string();
    let named = if is_bare {
        node
    } else if node.get("id").exists() {
        node.get("id")
    } else {
        node.require("item")
    };
    if let Some(stack) = root.pack().data.plugin_item(named.text()?) {
        return Some(stack);
    }
    let kind = named_item(named)?;
    let count = if is_bare { root } else { node }.get("count").int(1..=kind.max_stack().into()).unwrap_or(1);
    let tag = (!is_bare)
        .then(|| node.get("nbt"))
        .filter(|nbt| nbt.json().is_some_and(Value::is_string))
        .and_then(Node::snbt);
    Some(ItemStack::new(kind, count as u8, tag))
}

/// A mod's item gets no stand-in here, since the recipe would then turn plain things into others.
fn named_item(node: Node) -> Option<ItemKind> {
    let id = node.text()?;
    item::by_name(id)
        .filter(|&kind| kind != ItemKind::Air)
        .or_else(|| node.foreign("item", id, ItemKind::ALL.map(ItemKind::to_str)))
}
