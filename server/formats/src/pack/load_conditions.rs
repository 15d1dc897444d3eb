//! The conditions under which Fabric and Forge load a file.

use super::Node;

/// Whether one holds on a server that has only these mods. `other` judges a kind of condition that is a mod's own.
pub fn load_condition_holds(condition: Node, mods: &[&str], other: &dyn Fn(Node) -> bool) -> bool {
    let values = || condition.require("values").items();
    let holds = |inner| load_condition_holds(inner, mods, other);
    let is_present = |name: Node| name.text().is_some_and(|name| name == "minecraft" || mods.contains(&name));
    let named = condition.get("type").or(condition.get("condition"));
    match if named.exists() { named } else { condition.require("condition") }
        .text()
        .and_then(|id| id.rsplit(':').next())
    {
        Some("all_mods_loaded") => values().all(is_present),
        Some("any_mod_loaded") => values().any(is_present),
        Some("mod_loaded") => is_present(condition.get("modid")),
        Some("true") => true,
        Some("not") => !holds(condition.require("value")),
        Some("and") => values().all(holds),
        Some("or") => values().any(holds),
        Some(_) => other(condition),
        None => false,
    }
}
