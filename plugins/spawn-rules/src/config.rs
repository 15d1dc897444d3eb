//! Finding and reading the packs' presets and rules.

use std::collections::HashSet;

use skyholm_formats::pack::Document;
use skyholm_host::packs::Loaded;

use crate::prelude::*;
use crate::presets::Presets;
use crate::rules::Rule;
use crate::settings::Settings;
use crate::species::{Index, Species};
use crate::subbiomes::Detection;

/// Those whose data we read.
const PRESENT_MODS: [&str; 6] =
    ["minecraft", "forge", "thutcore", "pokecube", "pokecube_mobs", "pokecube_legends"];
/// The most tests and entries in all, so that judging one place cannot take long.
const MAX_SIZE: usize = 200_000;

pub struct Config {
    pub presets: Presets,
    pub rules: Vec<Rule>,
    pub species: Vec<Species>,
    /// How many tests and entries there are.
    pub size: usize,
    pub settings: Settings,
    pub detection: Detection,
}

#[derive(Resource)]
struct Current(Arc<Config>);

impl Config {
    pub fn of(world: &World) -> Arc<Self> {
        world.resource::<Current>().0.clone()
    }
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let preset_files =
        documents(pack, &["database/spawn_rule_presets", "database/pokemobs/spawn_rule_presets"], |_| true);
    let nodes: Vec<_> = preset_files.iter().flat_map(|own| own.1.root().get("rules").items()).collect();
    let (presets, mut index, mut rules) = (Presets::read(&nodes), None, Vec::new());
    for (id, document) in documents(pack, &["database/pokemobs/spawns"], |_| true) {
        let index = index.get_or_insert_with(|| Index::new(pack));
        let listed = document.root().get("rules").items().zip(1..);
        rules.extend(
            listed.map(|(node, number)| Rule::read(node, format!("{id} rule {number}"), &presets, index)),
        );
    }
    let is_of_species = |id: &str| id.ends_with(":pokemobs_spawns") || id.contains(":pokedex_entries/");
    for (id, document) in documents(pack, &["database/pokemobs"], is_of_species) {
        let (index, root) = (index.get_or_insert_with(|| Index::new(pack)), document.root());
        for record in root.get("pokemon").items().chain(root.get("spawn_rules").exists().then_some(root)) {
            let name = record.require("name");
            let listed: Vec<_> = record.any(&["spawn_rules", "stats.spawnRules"]).items().collect();
            let species =
                name.text().filter(|_| !listed.is_empty()).and_then(|key| index.place_of(name, key));
            rules.extend(listed.into_iter().map(|node| Rule::read_own(node, id.clone(), &presets, species)));
        }
    }
    pack.count(crate::NAME, "rules", rules.len());
    pack.count(crate::NAME, "presets", presets.count());
    let size =
        presets.size() + rules.iter().map(|rule| rule.demand.size() + rule.entries.len()).sum::<usize>();
    if size > MAX_SIZE {
        let message = format!(
            "the spawn rules hold {size} tests and entries, which is past the limit of {MAX_SIZE}, so none is used"
        );
        pack.add(skyholm_formats::pack::Problem::new(
            skyholm_formats::pack::Level::Error,
            "datapacks".into(),
            message,
        ));
        rules.clear();
    }
    let (settings, detection) = Settings::read(pack);
    let species = index.map_or(Vec::new(), |index| index.all);
    loaded.provide(Current(Arc::new(Config { presets, rules, species, size, settings, detection })));
}

/// The highest pack's file for each id, but for repeats and for those that need a mod.
fn documents<'a>(
    pack: &'a Pack,
    folders: &[&str],
    is_wanted: fn(&str) -> bool,
) -> Vec<(String, Document<'a>)> {
    let (files, mut seen) =
        (folders.iter().flat_map(|folder| pack.data.all(folder, &["json"])), HashSet::new());
    let read = files
        .filter(|own| is_wanted(&own.0))
        .filter_map(|(id, files)| Some((id, pack.data_json(files.last()?))));
    let kept = read.filter(|(_, document)| {
        document.root().get("required_mods").words().all(|word| PRESENT_MODS.contains(&word.0.as_str()))
            && document.root().json().is_some_and(|json| seen.insert(json.to_string()))
    });
    kept.collect()
}
