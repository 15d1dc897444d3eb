//! Fabric's load conditions, on a server with no mods.

use crate::groups::Groups;
use crate::prelude::*;

pub const KEY: &str = "fabric:load_conditions";
/// What a pack may ask for, and have.
const PRESENT_MODS: [&str; 2] = ["minecraft", "starry_skies"];

/// Whether a file is to be loaded.
pub fn hold(root: Node, groups: &Groups) -> bool {
    root.json().is_some_and(|value| !value.is_object()) || root.get(KEY).items().all(|own| holds(own, groups))
}

fn holds(condition: Node, groups: &Groups) -> bool {
    let values = || condition.require("values").items();
    let is_present = |name: Node| name.text().is_some_and(|name| PRESENT_MODS.contains(&name));
    let first = || values().next().and_then(Node::text).map(full_id).unwrap_or_default();
    let named = condition.require("condition");
    match named.text() {
        Some("fabric:all_mods_loaded") => values().all(is_present),
        Some("fabric:any_mod_loaded") => values().any(is_present),
        Some("fabric:not") => !holds(condition.require("value"), groups),
        Some("fabric:and") => values().all(|own| holds(own, groups)),
        Some("fabric:or") => values().any(|own| holds(own, groups)),
        Some("starry_skies:unique_block_group_exist") => {
            groups.unique.get(&first()).is_some_and(Choice::has_any)
        }
        Some("starry_skies:weighted_block_group_exist") => {
            groups.weighted.get(&first()).is_some_and(Choice::has_any)
        }
        Some(other) => {
            named.warn(format!("Skyholm has no load condition `{other}`, so it does not hold"));
            false
        }
        None => false,
    }
}
