//! A layer: one choice among origins, merged from every pack's file for it.

use crate::catalog::{priority, readable};
use crate::origin::{EMPTY, Origin};
use crate::power_files::Library;
use crate::prelude::*;

#[derive(Default)]
pub(crate) struct Layer {
    pub id: String,
    pub name: String,
    /// Over the menu for choosing, and the one for viewing.
    pub titles: [Option<String>; 2],
    /// What the view shows when nothing is chosen.
    pub missing_name: Option<String>,
    pub missing_description: Option<String>,
    pub is_enabled: bool,
    pub is_hidden: bool,
    pub allows_random: bool,
    pub chooses_alone: bool,
    pub default_origin: Option<Arc<Origin>>,
    order: i32,
    allows_random_unchoosable: bool,
    excluded_from_random: Vec<String>,
    groups: Vec<(Condition<Entity>, Vec<Arc<Origin>>)>,
}

type Origins = BTreeMap<String, Arc<Origin>>;

impl Layer {
    /// In the order in which they are chosen.
    pub fn read_all(library: &Library, origins: &Origins) -> Vec<Self> {
        let mut layers = Vec::new();
        for (id, files) in library.pack.data.all("origin_layers", &["json"]) {
            // The defaults are offered only where a pack has a say in their layer.
            if files.iter().all(|file| file.is_built_in()) {
                continue;
            }
            let mut documents: Vec<_> =
                files.iter().filter_map(|file| readable(library.pack, file)).collect();
            documents.sort_by_key(|document| priority(document.root()));
            let start = documents.iter().rposition(|own| own.root().get("replace").flag(false)).unwrap_or(0);
            let Some(first) = documents.get(start) else { continue };
            let name = library.names.name("layer", &id, first.root().nothing());
            let mut layer =
                Self { id, name, is_enabled: true, order: layers.len() as i32, ..Self::default() };
            for document in &documents[start..] {
                let id = layer.id.clone();
                library
                    .read_fields(&id, id.as_str().into(), document.root(), |own| layer.merge(own, origins));
            }
            layers.push(layer);
        }
        layers.sort_by_key(|layer| layer.order);
        layers
    }

    /// Whether it has an origin, under any condition.
    pub fn lists(&self, id: &str) -> bool {
        self.groups.iter().flat_map(|group| &group.1).chain(&self.default_origin).any(|own| own.id == id)
    }

    /// What a player may pick, by impact and then order.
    pub fn options(&self, world: &World, player: Entity) -> Vec<Arc<Origin>> {
        let mut all: Vec<_> = self.open_to(world, player).filter(|own| own.is_choosable).cloned().collect();
        all.sort_by(|a, b| (a.impact, a.order, &a.id).cmp(&(b.impact, b.order, &b.id)));
        all.dedup_by(|a, b| a.id == b.id);
        all
    }

    /// What chance may pick for a player. An origin that is listed twice is twice as likely.
    pub fn random_options(&self, world: &World, player: Entity) -> Vec<Arc<Origin>> {
        let is_allowed = |own: &&Arc<Origin>| {
            self.allows_random
                && (own.is_choosable || self.allows_random_unchoosable)
                && !self.excluded_from_random.contains(&own.id)
        };
        self.open_to(world, player).filter(is_allowed).cloned().collect()
    }

    fn open_to(&self, world: &World, player: Entity) -> impl Iterator<Item = &Arc<Origin>> {
        self.groups.iter().filter(move |group| group.0.holds(world, &player)).flat_map(|group| &group.1)
    }

    fn merge(&mut self, fields: Fields, origins: &Origins) {
        let find = |named: Fields| {
            let id = named.id().filter(|id| id != EMPTY)?;
            if !origins.contains_key(&id) {
                named.warn(format!("no pack has the origin `{id}`, so it is passed over"));
            }
            origins.get(&id).cloned()
        };
        for entry in fields.field("origins").each() {
            self.groups.push(if entry.json().is_some_and(serde_json::Value::is_object) {
                let listed = entry.required("origins").into_iter().flat_map(Fields::each);
                (entry.condition("condition"), listed.filter_map(find).collect())
            } else {
                (Condition::default(), find(entry).into_iter().collect())
            });
        }
        if fields.get("replace_exclude_random").flag(false) {
            self.excluded_from_random.clear();
        }
        self.excluded_from_random.extend(fields.field("exclude_random").each().filter_map(Fields::id));
        if fields.get("default_origin").exists() {
            self.default_origin = find(fields.field("default_origin"));
        }
        self.order = fields.int_or("order", self.order);
        for (key, flag) in [
            ("enabled", &mut self.is_enabled),
            ("hidden", &mut self.is_hidden),
            ("allow_random", &mut self.allows_random),
            ("allow_random_unchoosable", &mut self.allows_random_unchoosable),
            ("auto_choose", &mut self.chooses_alone),
        ] {
            *flag = fields.get(key).flag(*flag);
        }
        self.name = fields.field("name").words_shown().unwrap_or(std::mem::take(&mut self.name));
        let [choosing, viewing] = &mut self.titles;
        for (key, words) in [
            ("gui_title.choose_origin", choosing),
            ("gui_title.view_origin", viewing),
            ("missing_name", &mut self.missing_name),
            ("missing_description", &mut self.missing_description),
        ] {
            let by_key =
                || fields.reading.names.field("layer", &self.id, fields.nothing(), key.rsplit('.').next()?);
            *words = fields.field(key).words_shown().or(words.take()).or_else(by_key);
        }
    }
}
