//! The mod's `{allow_list, elements}`.

use skyholm_formats::pack::Node;
use skyholm_world::generation::Selection;

/// `None` if the key is missing.
pub fn read(node: Node) -> Option<Selection> {
    let is_allow_list = node.any(&["allow_list", "whitelist"]).flag(true);
    let patterns = node.get("elements").items().filter_map(Node::text);
    node.exists().then(|| Selection::new(is_allow_list, patterns))
}
