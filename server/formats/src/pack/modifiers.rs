//! Lithostitched's and Forge's modifiers: files that add to world generation without replacing anything.

use skyholm_data::short_id;

use super::{DataFile, Node, Pack};

const FOLDERS: [&str; 3] =
    ["lithostitched/worldgen_modifier", "forge/biome_modifier", "neoforge/biome_modifier"];
const NAMESPACES: [&str; 3] = ["lithostitched", "forge", "neoforge"];
const DEFAULT_PRIORITY: i32 = 1000;

/// The types that some plugin applies.
const APPLIED: [&str; 10] = [
    "add_features",
    "remove_features",
    "stack_feature",
    "redirect_feature",
    "add_structure_set_entries",
    "remove_structures_from_structure_set",
    "remove_structure_set_entries",
    "add_template_pool_elements",
    "add_processor_list_processors",
    "set_pool_element_processors",
];

/// One file whose predicate holds.
pub struct Modifier<'a> {
    /// Its id.
    pub id: String,
    /// Its type, without the namespace if that is Lithostitched's or Forge's.
    pub kind: String,
    /// What [`Pack::data_json`] reads its fields from.
    pub file: &'a DataFile,
    priority: i32,
}

impl Modifier<'_> {
    /// Says what it has changed: in the report, and as a warning about `root` if that is nothing.
    pub fn report_matches(&self, root: Node, count: usize, what: &str) {
        if count == 0 {
            root.warn(format!("this modifier matches no {what}, so it changes nothing"));
        }
        root.pack().report.borrow_mut().matched.insert(self.id.clone(), format!("{count} {what}(s)"));
    }
}

impl Pack {
    /// The modifiers whose predicates hold, by rising `priority` and then by id.
    ///
    /// Each plugin takes the types that it knows. One that none applies is listed too, and reported once.
    pub fn modifiers(&self) -> Vec<Modifier<'_>> {
        let files = FOLDERS.iter().flat_map(|folder| self.data.all(folder, &["json"]));
        let mut all: Vec<_> = files.filter_map(|(id, files)| self.modifier(id, files.last()?)).collect();
        all.sort_by_key(|modifier| modifier.priority);
        all
    }

    fn modifier<'a>(&self, id: String, file: &'a DataFile) -> Option<Modifier<'a>> {
        let document = self.data_json(file);
        let root = document.root();
        let conditions = root.any(&["predicate", "conditions", "forge:conditions", "neoforge:conditions"]);
        if conditions.one_or_many().any(|own| holds(own) == Some(false)) {
            return None;
        }
        let node = root.require("type");
        let kind = own_name(node.text()?);
        if !APPLIED.contains(&kind) && !["none", "no_op"].contains(&kind) {
            node.unknown_type::<()>("modifier", &APPLIED);
        }
        let priority = root.get("priority").int(i32::MIN..=i32::MAX).unwrap_or(DEFAULT_PRIORITY);
        Some(Modifier { id, kind: kind.to_owned(), file, priority })
    }
}

/// `None` is what cannot be told without a mod. Such a predicate is mostly a switch that is on by default.
fn holds(predicate: Node) -> Option<bool> {
    let node = predicate.require("type");
    let terms = || predicate.any(&["predicates", "values"]).items().map(holds).collect::<Vec<_>>();
    let decided_by = |decisive: bool| match terms() {
        all if all.contains(&Some(decisive)) => Some(decisive),
        all => (!all.contains(&None)).then_some(!decisive),
    };
    match own_name(node.text()?) {
        "true" => Some(true),
        "false" => Some(false),
        "mod_loaded" => {
            let id = predicate.any(&["modid"]).text().or_else(|| predicate.require("mod_id").text())?;
            Some(["minecraft", "lithostitched"].contains(&id))
        }
        "not" => holds(predicate.any(&["predicate", "value"])).map(|held| !held),
        "all_of" | "and" => decided_by(false),
        "any_of" | "or" => decided_by(true),
        other => {
            if node.pack().is_first_mention(&format!("modifier predicate {other}")) {
                node.warn(format!("Skyholm has no predicate `{other}`, so what has it is always applied"));
            }
            None
        }
    }
}

fn own_name(id: &str) -> &str {
    id.split_once(':').filter(|(namespace, _)| NAMESPACES.contains(namespace)).map_or(short_id(id), |id| id.1)
}
