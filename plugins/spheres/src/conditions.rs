//! Fabric's load conditions, on a server with no mods.

use skyholm_formats::pack::load_condition_holds;

use crate::groups::Groups;
use crate::prelude::*;

pub const KEY: &str = "fabric:load_conditions";

/// Whether a file is to be loaded.
pub fn hold(root: Node, groups: &Groups) -> bool {
    let holds = |condition| load_condition_holds(condition, &["starry_skies"], &|own| has_group(own, groups));
    root.json().is_some_and(|value| !value.is_object()) || root.get(KEY).items().all(holds)
}

fn has_group(condition: Node, groups: &Groups) -> bool {
    let first =
        || condition.require("values").items().next().and_then(Node::text).map(full_id).unwrap_or_default();
    let named = condition.require("condition");
    match named.text() {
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
