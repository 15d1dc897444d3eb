//! The ten default origins, with their powers, tags and damage types, under the ids that packs know them by.

use serde_json::{Map, Value};
use skyholm_formats::pack::Underlay;

pub(crate) const UNDERLAY: Underlay =
    Underlay { folders: &["origin_layers", "origins", "powers"], list, item: crate::orb::by_id };

/// Each is one object, with a file under each key. The start of the files' paths comes first.
const BUNDLES: [(&str, &str); 3] = [
    ("origins/origins/", include_str!("../defaults/origins.json")),
    ("origins/powers/", include_str!("../defaults/powers.json")),
    ("", include_str!("../defaults/others.json")),
];

fn list() -> Vec<(String, String)> {
    let files = BUNDLES.into_iter().flat_map(|(folder, text)| {
        let all: Map<String, Value> = serde_json::from_str(text).expect("the defaults are JSON");
        all.into_iter().map(move |(name, file)| (format!("{folder}{name}.json"), file.to_string()))
    });
    files.collect()
}
