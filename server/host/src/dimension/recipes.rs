//! Vanilla's ways of describing a generator, as recipes.

use skyholm_data::registry::{self, DimensionKind};
use skyholm_data::{BlockState, full_id, short_id};
use skyholm_formats::pack::{IdTags, Node};
use skyholm_world::generation::terrain::NOISE_SETTINGS;
use skyholm_world::generation::{Recipe, Selection};

/// The placed features that a flat generator's `lakes` stands for.
const LAKES: &str = "minecraft:lake_lava*";

/// Reads a dimension's `generator`. Flat layers start `rise` blocks over the bottom.
pub(super) fn read_generator(generator: Node, kind: DimensionKind, rise: u32) -> Option<Recipe> {
    let (named, settings) = (generator.require("type"), generator.get("settings"));
    let mut recipe = match short_id(named.text()?) {
        "flat" => return Some(read_flat(settings, rise)),
        "noise" => read_noise_settings(settings, kind),
        // Many mods have a generator of this name, and all make the same.
        name if name.ends_with(":void") => Recipe::flat(&[], "plains"),
        name => {
            named.warn(no_generator(name));
            return None;
        }
    };
    read_biome_source(generator.get("biome_source"), &mut recipe);
    Some(recipe)
}

pub(super) fn no_generator(name: &str) -> String {
    format!("Skyholm has no generator `{name}`, so this dimension is not made")
}

/// The terrain that stands for some noise settings, which may be named or written out. With none it is that of `kind`.
pub fn read_noise_settings(node: Node, kind: DimensionKind) -> Recipe {
    let id = node.json().and_then(|json| json.as_str()).map(|id| full_id(&id.trim().to_lowercase()));
    let file = id.as_ref().and_then(|id| node.pack().data.find("worldgen/noise_settings", id, &["json"]));
    let document = file.map(|file| node.pack().data_json(file));
    let written = document.as_ref().map(|own| own.root()).or(Some(node).filter(|_| id.is_none()));
    let vanilla = id.as_deref().map(short_id).filter(|name| NOISE_SETTINGS.contains(name));
    let rock = written.and_then(|own| own.get("default_block.Name").text()).map(short_id);
    let mut recipe = Recipe::natural(match vanilla.or(rock) {
        Some(Recipe::NETHER | "netherrack") => DimensionKind::Nether,
        Some(Recipe::END | "end_stone") => DimensionKind::End,
        Some(_) => DimensionKind::Overworld,
        None => kind,
    });
    recipe.terrain = vanilla.map_or(recipe.terrain, String::from);
    if written.is_some_and(Node::exists) {
        let terrain = &recipe.terrain;
        node.warn(format!(
            "Skyholm cannot follow a pack's own noise settings, so it uses its `{terrain}` terrain"
        ));
    } else if let Some(id) = id.as_deref().filter(|_| vanilla.is_none()) {
        node.foreign::<()>("noise settings", id, NOISE_SETTINGS);
    }
    recipe
}

/// The pattern of biomes that a `multi_noise` preset names.
pub fn read_biome_preset(node: Node) -> Option<&'static str> {
    let (id, presets) = (node.text()?.trim().to_lowercase(), [Recipe::OVERWORLD, Recipe::NETHER]);
    let found = presets.into_iter().find(|&name| name == short_id(&id));
    found.or_else(|| node.foreign("list of biome parameters", &id, presets))
}

/// The vanilla biome that a value names.
pub fn read_biome(node: Node) -> Option<String> {
    let id = full_id(&node.text()?.trim().to_lowercase());
    let names = registry::biomes().iter().map(|name| short_id(name));
    registry::biome_id(&id).or_else(|| node.foreign("biome", &id, names)).map(|_| id)
}

/// The structure sets that some values name, or that the tags which they name hold. A tag needs no `#`.
pub fn read_structure_sets<'a>(nodes: impl Iterator<Item = Node<'a>>) -> Selection {
    let (mut ids, mut tags) = (Vec::new(), None);
    for (node, text) in nodes.filter_map(|node| Some((node, node.text()?))) {
        let id = full_id(&text.trim().trim_start_matches('#').to_lowercase());
        let tags = tags.get_or_insert_with(|| IdTags::read(node.pack(), "worldgen/structure_set"));
        match tags.iter().find(|tag| *tag.0 == id) {
            Some((_, members)) => ids.extend(members.iter().cloned()),
            None if node.pack().data.find("worldgen/structure_set", &id, &["json"]).is_some() => ids.push(id),
            None => node.warn(format!("no data pack has the structure set `{id}`, so it is passed over")),
        }
    }
    Selection::new(true, ids.iter().map(String::as_str))
}

fn read_flat(settings: Node, rise: u32) -> Recipe {
    let layers = settings.get("layers").items().filter_map(|layer| {
        let (block, height) = (layer.require("block"), layer.require("height").int(0..=4064)?);
        Some((block.block_named(block.text()?)?, height as u32))
    });
    let layers: Vec<_> = [(BlockState::AIR, rise)].into_iter().chain(layers).collect();
    let mut recipe = Recipe::flat(&layers, read_biome(settings.get("biome")).as_deref().unwrap_or("plains"));
    recipe.features = match ["features", "lakes"].map(|key| settings.get(key).flag(false)) {
        [true, true] => Selection::ALL,
        [false, false] => Selection::NONE,
        [_, has_lakes] => Selection::new(has_lakes, [LAKES]),
    };
    // In vanilla no list means every set. Over void that would hang villages under somebody's lobby.
    let (sets, is_void) = (settings.get("structure_overrides"), layers.iter().all(|layer| layer.0.is_air()));
    if sets.exists() || is_void {
        recipe.structure_sets = read_structure_sets(sets.one_or_many());
    }
    recipe.structures = Selection::ALL;
    recipe
}

fn read_biome_source(source: Node, recipe: &mut Recipe) {
    let (named, preset, listed) = (source.get("type"), source.get("preset"), source.get("biomes"));
    let pattern = match named.text().map(short_id) {
        _ if source.get("biome").exists() => {
            recipe.biome = read_biome(source.get("biome")).or(recipe.biome.take());
            return;
        }
        None => return,
        Some("the_end") => Some(Recipe::END),
        Some("multi_noise") if preset.exists() => read_biome_preset(preset),
        Some("multi_noise" | "checkerboard") => {
            let is_long = |entry: Node| entry.json().is_some_and(|json| json.is_object());
            let names = listed.one_or_many().map(|own| if is_long(own) { own.require("biome") } else { own });
            let names: Vec<_> = names.flat_map(biomes_in).collect();
            if !names.is_empty() {
                listed.warn("these biomes are laid out by Skyholm's own climates");
                (recipe.biome, recipe.biomes) =
                    (None, Selection::new(true, names.iter().map(String::as_str)));
            }
            None
        }
        Some(_) => named.unknown_type("biome source", &["fixed", "multi_noise", "checkerboard", "the_end"]),
    };
    if let Some(pattern) = pattern {
        (recipe.biome, recipe.biome_source) = (None, pattern.into());
    }
}

fn biomes_in(node: Node) -> Vec<String> {
    let Some(tag) = node.json().and_then(|json| json.as_str()?.strip_prefix('#')) else {
        return read_biome(node).into_iter().collect();
    };
    let tags = node.pack().biome_tags();
    let members = tags.get(tag).or_else(|| node.foreign("biome tag", tag, tags.names()));
    members.map_or(Vec::new(), |members| members.iter().cloned().collect())
}
