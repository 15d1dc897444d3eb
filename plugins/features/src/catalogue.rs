//! Every feature, and each biome's lists of them, as the packs and their modifiers leave them.

mod reader;

use std::collections::{BTreeMap, BTreeSet};

use skyholm_data::registry;
use skyholm_formats::pack::Modifier;
use skyholm_world::generation::Step;
use skyholm_world::jigsaw::visit_written_features;

pub use self::reader::{Kind, Reader};
use crate::prelude::*;
use crate::types::Configured;

const BIOME_FOLDER: &str = "worldgen/biome";
pub const FOLDERS: [&str; 3] = [Kind::Configured.folder(), Kind::Placed.folder(), BIOME_FOLDER];
/// The types of modifier that are applied here.
pub const MODIFIERS: [&str; 4] = ["add_features", "remove_features", "stack_feature", "redirect_feature"];

type Lists = [Vec<Entry>; Step::ALL.len()];

pub struct Catalogue {
    pub configured: BTreeMap<String, Arc<Configured>>,
    pub placed: BTreeMap<String, Arc<Placed>>,
    /// Those that pools' elements spell out, by their text. One that cannot be used is `None`.
    pub in_pools: BTreeMap<String, Option<Arc<Placed>>>,
    /// The configured features whose files had to be passed over.
    pub unusable: BTreeSet<String>,
    /// By name, without `minecraft:`.
    pub biomes: BTreeMap<String, Lists>,
    /// How many configured and placed features the packs have.
    pub file_counts: [usize; 2],
}

/// A placed feature in a list. One that is written in place goes by its text.
#[derive(Clone)]
pub struct Entry {
    pub id: String,
    pub placed: Arc<Placed>,
}

impl Catalogue {
    pub fn read(pack: &Pack, modifiers: &[Modifier]) -> Self {
        let mut reader = Reader::new(pack, modifiers);
        reader.read_all();
        let mut biomes = read_biomes(&mut reader);
        // Removals come after all additions, whatever their priority.
        for kind in ["add_features", "remove_features"] {
            for modifier in modifiers.iter().filter(|own| own.kind == kind) {
                let document = pack.data_json(modifier.file);
                let change = if kind == "add_features" { add } else { remove };
                let count = change(document.root(), &mut reader, &mut biomes).unwrap_or(0);
                modifier.report_matches(document.root(), count, "biome");
            }
        }
        let mut in_pools = BTreeMap::new();
        visit_written_features(pack, modifiers, &mut |text, node| {
            in_pools.entry(text).or_insert_with(|| reader.placed(node));
        });
        Catalogue { in_pools, ..reader.finish(biomes) }
    }
}

fn read_biomes(reader: &mut Reader) -> BTreeMap<String, Lists> {
    let mut biomes: BTreeMap<_, Lists> =
        registry::biomes().iter().map(|id| (short_id(id).to_owned(), Default::default())).collect();
    for listing in reader.built_in.listings() {
        let entries: Vec<_> = listing.ids().filter_map(|id| reader.entry(&full_id(id))).collect();
        let listed = biomes.iter_mut().filter(|biome| listing.has_biome(biome.0));
        listed.for_each(|(_, lists)| lists[listing.step as usize].extend(entries.iter().cloned()));
    }
    let pack = reader.pack;
    for (id, file) in
        pack.data.all(BIOME_FOLDER, &["json"]).iter().filter_map(|own| Some((own.0, own.1.last()?)))
    {
        let (document, mut lists) = (pack.data_json(file), Lists::default());
        let steps = document.root().require("features");
        // The game runs further lists after the last step.
        for (index, list) in steps.items().enumerate() {
            lists[index.min(Step::ALL.len() - 1)].extend(reader.entries(list));
        }
        if steps.json().is_some_and(|value| value.is_array()) {
            biomes.insert(short_id(id).to_owned(), lists);
        }
    }
    biomes
}

/// Gives the number of biomes that it has changed.
fn add(root: Node, reader: &mut Reader, biomes: &mut BTreeMap<String, Lists>) -> Option<usize> {
    let (names, entries) = (root.require("biomes").biomes(), reader.entries(root.require("features")));
    let step = root.require("step").choice(&Step::ALL)?;
    let matched = biomes.iter_mut().filter(|biome| names.contains(biome.0) && !entries.is_empty());
    Some(matched.map(|(_, lists)| lists[step as usize].extend(entries.iter().cloned())).count())
}

/// The same. With no step named, it looks in all.
fn remove(root: Node, reader: &mut Reader, biomes: &mut BTreeMap<String, Lists>) -> Option<usize> {
    let (names, entries) = (root.require("biomes").biomes(), reader.entries(root.require("features")));
    let steps = root.any(&["step", "steps"]).one_or_many().map(|own| own.choice(&Step::ALL));
    let steps = steps.collect::<Option<Vec<_>>>()?;
    let changes = biomes.iter_mut().filter(|biome| names.contains(biome.0)).map(|(_, lists)| {
        let old_count: usize = lists.iter().map(Vec::len).sum();
        for (_, step) in Step::ALL.into_iter().filter(|own| steps.is_empty() || steps.contains(&own.1)) {
            lists[step as usize].retain(|own| entries.iter().all(|gone| gone.id != own.id));
        }
        usize::from(lists.iter().map(Vec::len).sum::<usize>() < old_count)
    });
    Some(changes.sum())
}
