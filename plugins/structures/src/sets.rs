//! The files of `worldgen/structure_set`, and what modifiers do to them.

use std::collections::BTreeMap;

use skyholm_formats::pack::{IdTags, Modifier};

use crate::placement::Placement;
use crate::prelude::*;
use crate::structure;

pub const FOLDER: &str = "worldgen/structure_set";
const MAX_WEIGHT: i32 = 1 << 20;
const MAX_ENTRIES: usize = 1024;
/// How many sets one candidate is checked against, each through the exclusion zone of the last.
const MAX_ZONES: usize = 3;
/// How many candidates of those sets that may come to. One zone alone is always within it.
const MAX_ZONE_SEARCH: usize = 4096;

pub struct Set {
    pub placement: Placement,
    /// The ids of structures, each with its weight. Some may be missing.
    pub entries: Vec<(String, usize)>,
}

/// Every set by its id.
pub fn read_all(pack: &Pack, structure_tags: &IdTags) -> BTreeMap<String, Set> {
    let (files, own) = (pack.data.all_with_built_in(FOLDER, &["json"]), pack.data.all(FOLDER, &["json"]));
    let sets = files.iter().filter_map(|(id, files)| {
        let document = pack.data_json(files.last()?);
        let entries = read_entries(document.root().require("structures"), own.contains_key(id));
        Some((id.clone(), Set { placement: Placement::read(document.root().require("placement"))?, entries }))
    });
    let mut sets: BTreeMap<_, _> = sets.collect();
    let (tags, mut modifiers) = (IdTags::read(pack, FOLDER), pack.modifiers());
    modifiers.retain(|own| own.kind.contains("structure_set"));
    // Removals come after all additions.
    modifiers.sort_by_key(|own| own.kind.starts_with("remove"));
    modifiers.iter().for_each(|own| modify(&mut sets, pack, own, [&tags, structure_tags]));
    for (id, files) in &own {
        if let Some(fault) = sets.contains_key(id).then(|| zones_of(&sets, id).1).flatten() {
            pack.data_json(files[files.len() - 1]).root().get("placement.exclusion_zone").warn(fault);
        }
    }
    sets
}

/// A set's placement, then that of the set which it keeps away from, and so on. It comes with why it was cut short.
pub fn zones_of<'a>(sets: &'a BTreeMap<String, Set>, id: &'a str) -> (Vec<&'a Placement>, Option<String>) {
    let (mut ids, mut chain, mut search_size) = (vec![id], vec![&sets[id].placement], 1);
    while let Some((next, radius)) = &chain[chain.len() - 1].exclusion {
        let fault = match sets.get(next) {
            _ if ids.contains(&next.as_str()) => {
                format!("exclusion zones lead back to `{next}`, so that last one is left out")
            }
            None => format!("there is no structure set `{next}`, so nothing is kept away from it"),
            Some(_) if chain.len() > MAX_ZONES => {
                format!("only {MAX_ZONES} exclusion zones in a row are followed")
            }
            Some(set) if search_size * set.placement.search_size(*radius) > MAX_ZONE_SEARCH => {
                format!(
                    "exclusion zones come to more than {MAX_ZONE_SEARCH} candidates, so that of `{next}` is left out"
                )
            }
            Some(set) => {
                search_size *= set.placement.search_size(*radius);
                ids.push(next);
                chain.push(&set.placement);
                continue;
            }
        };
        return (chain, Some(fault));
    }
    (chain, None)
}

/// The built-in sets name all of vanilla's structures, for the packs that define them.
fn read_entries(node: Node, reports_missing: bool) -> Vec<(String, usize)> {
    if node.items().nth(MAX_ENTRIES).is_some() {
        node.error(format!("there are more than the limit of {MAX_ENTRIES}"));
    }
    let entries = node.items().take(MAX_ENTRIES).filter_map(|own| {
        let (pack, named) = (own.pack(), own.require("structure"));
        let id = full_id(&named.text()?.to_lowercase());
        if reports_missing
            && pack.data.find(structure::FOLDER, &id, &["json"]).is_none()
            && pack.is_first_mention(&format!("structure {id}"))
        {
            named.warn(format!("no data pack has the structure `{id}`, so it is passed over"));
        }
        Some((id, own.get("weight").int(1..=MAX_WEIGHT).unwrap_or(1) as usize))
    });
    entries.collect()
}

fn modify(
    sets: &mut BTreeMap<String, Set>,
    pack: &Pack,
    modifier: &Modifier,
    [tags, structure_tags]: [&IdTags; 2],
) {
    let document = pack.data_json(modifier.file);
    let root = document.root();
    let named = tags.ids_in(root, &["structure_sets", "structure_set"]);
    let named = sets.iter_mut().filter(|own| named.contains(own.0)).map(|own| &mut own.1.entries);
    let changes: Vec<_> = match modifier.kind.as_str() {
        "add_structure_set_entries" => {
            let added = read_entries(root.require("entries"), true);
            let add = |entries: &mut Vec<_>| {
                entries.extend(added.iter().cloned());
                entries.truncate(MAX_ENTRIES);
                !added.is_empty()
            };
            named.map(add).collect()
        }
        "remove_structures_from_structure_set" | "remove_structure_set_entries" => {
            let removed = structure_tags.ids_in(root, &["structures"]);
            named.map(|entries| entries.extract_if(.., |own| removed.contains(&own.0)).count() > 0).collect()
        }
        _ => return,
    };
    modifier.report_matches(
        root,
        changes.into_iter().filter(|&is_changed| is_changed).count(),
        "structure set",
    );
}
