//! Template pools, read from the data packs as far as they lead, with what modifiers do to them.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use skyholm_data::full_id;
use skyholm_formats::pack::{DataPacks, IdTags, Modifier, Node, Pack};

use super::JigsawError;
use super::elements::{Element, Given};
use super::processors::ProcessorLists;

const FOLDER: &str = "worldgen/template_pool";
pub(super) const EMPTY: &str = "minecraft:empty";
const MAX_WEIGHT: i32 = 150;
const MAX_ELEMENTS: usize = 2048;
const ADDING: &str = "add_template_pool_elements";
const PROCESSING: &str = "set_pool_element_processors";

/// Some pools, and all that their pieces name.
#[derive(Default)]
pub struct Pools(HashMap<Arc<str>, Pool>);

pub(super) struct Pool {
    /// Each is repeated by its weight. `None` is the empty element.
    pub elements: Vec<Option<Arc<Element>>>,
    pub fallback: Arc<str>,
    /// That of its tallest element.
    pub height: i32,
}

/// Reads each pool once. What is wrong in one is reported.
pub struct PoolReader<'a> {
    pack: &'a Pack,
    /// Names that stand for other pools, and so need no file.
    pub aliases: BTreeSet<Arc<str>>,
    lists: ProcessorLists<'a>,
    pools: Pools,
    /// Each modifier of pools, with those that it names.
    modifiers: Vec<(Modifier<'a>, Vec<String>)>,
}

impl Pools {
    /// Reads a pool and those that it leads to, unless no pack has it.
    pub fn read(pack: &Pack, id: &str) -> Option<Self> {
        let mut reader = PoolReader::new(pack);
        reader.add(id).then(|| reader.finish())
    }

    /// The id of every pool that there is.
    pub fn ids(data: &DataPacks) -> Vec<String> {
        data.all_with_built_in(FOLDER, &["json"]).into_keys().collect()
    }

    /// The elements of a pool that a layout can start with, each repeated by its weight. There is at least one.
    pub fn starts(&self, pool: &str, name: Option<&str>) -> Result<Vec<&Arc<Element>>, JigsawError> {
        let elements = self.get(pool).into_iter().flat_map(|own| &own.elements).flatten();
        let mut all: Vec<_> = elements.filter(|element| element.is_usable()).collect();
        if all.is_empty() {
            return Err(JigsawError::NoStart(pool.into()));
        }
        all.retain(|own| name.is_none_or(|name| own.connectors.iter().any(|own| *own.name == *name)));
        Some(all)
            .filter(|all| !all.is_empty())
            .ok_or_else(|| JigsawError::NoConnector(pool.into(), name.unwrap_or_default().into()))
    }

    /// Whether any element is a feature.
    pub fn has_features(&self) -> bool {
        self.0.values().flat_map(|pool| &pool.elements).flatten().any(|own| !own.features.is_empty())
    }

    pub(super) fn get(&self, id: &str) -> Option<&Pool> {
        self.0.get(id)
    }
}

impl<'a> PoolReader<'a> {
    /// For the pools of some packs.
    pub fn new(pack: &'a Pack) -> Self {
        let tags = IdTags::read(pack, FOLDER);
        let own =
            pack.modifiers().into_iter().filter(|own| [ADDING, PROCESSING].contains(&own.kind.as_str()));
        let modifiers = own.map(|modifier| {
            let ids = tags.ids_in(pack.data_json(modifier.file).root(), &["template_pools", "template_pool"]);
            (modifier, ids)
        });
        let (aliases, pools) = Default::default();
        Self { pack, aliases, lists: ProcessorLists::new(pack), pools, modifiers: modifiers.collect() }
    }

    /// Reads a pool and those that it leads to. Says whether any pack has it.
    pub fn add(&mut self, id: &str) -> bool {
        let (pack, mut wanted, mut joined) = (self.pack, vec![Arc::<str>::from(id)], BTreeSet::new());
        while let Some(id) = wanted.pop() {
            let file = pack.data.find(FOLDER, &id, &["json"]).filter(|_| !self.pools.0.contains_key(&id));
            let Some(document) = file.map(|file| pack.data_json(file)) else { continue };
            let pool = self.read(&id, document.root());
            let elements =
                pool.elements.chunk_by(|a, b| a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr));
            let connectors = elements.filter_map(|same| same[0].as_ref()).flat_map(|own| &own.connectors);
            let named: BTreeSet<_> = connectors.map(|own| &own.pool).chain([&pool.fallback]).collect();
            for next in named.into_iter().filter(|next| ***next != *EMPTY) {
                if pack.data.find(FOLDER, next, &["json"]).is_some() {
                    wanted.push(next.clone());
                    joined.extend((*next != pool.fallback).then(|| next.clone()));
                } else if !self.aliases.contains(next) && pack.is_first_mention(&format!("pool {next}")) {
                    let message = format!("no data pack has the pool `{next}`, so nothing is joined there");
                    document.root().warn(message);
                }
            }
            self.pools.0.insert(id, pool);
        }
        joined.iter().for_each(|id| self.report_if_empty(id));
        self.pools.get(id).is_some()
    }

    /// Reads every pool and processor list of the packs, and says what each modifier has changed.
    /// Gives the number of pools that parse.
    pub fn add_all(&mut self) -> usize {
        let (pack, own) = (self.pack, self.pack.data.all(FOLDER, &["json"]));
        let changed: Vec<_> = self.modifiers.iter().flat_map(|own| own.1.clone()).collect();
        own.keys().chain(&changed).for_each(|id| _ = self.add(id));
        self.lists.check_all();
        for (modifier, ids) in &self.modifiers {
            let document = pack.data_json(modifier.file);
            let pools = ids.iter().filter_map(|id| self.pools.get(id));
            let count = match locations(document.root()).filter(|_| modifier.kind == PROCESSING) {
                Some(wanted) => pools.filter(|pool| wanted.iter().any(|id| pool.has_template(id))).count(),
                None => pools.count(),
            };
            modifier.report_matches(document.root(), count, "pool");
        }
        own.values().filter(|files| pack.data_json(files[files.len() - 1]).root().exists()).count()
    }

    /// What has been read so far.
    pub fn pools(&self) -> &Pools {
        &self.pools
    }

    /// All that has been read.
    pub fn finish(self) -> Pools {
        self.pools
    }

    fn report_if_empty(&self, id: &str) {
        let is_empty = self.pools.get(id).is_some_and(|pool| pool.elements.is_empty());
        if let Some(file) = is_empty.then(|| self.pack.data.find(FOLDER, id, &["json"])).flatten() {
            let document = self.pack.data_json(file);
            // Without a list it has been reported as broken.
            let listed = Some(document.root().get("elements")).filter(|own| own.exists());
            listed.inspect(|own| own.warn("there are none, so nothing is joined where this pool is named"));
        }
    }

    fn read(&mut self, id: &str, root: Node) -> Pool {
        let own = self.modifiers.iter().filter(|own| own.1.iter().any(|named| named == id));
        let (adding, processing): (Vec<_>, Vec<_>) =
            own.map(|own| &own.0).partition(|own| own.kind == ADDING);
        let given = processing.into_iter().map(|modifier| {
            let document = self.pack.data_json(modifier.file);
            let root = document.root();
            let processors = self.lists.read(root.require("processor_list"));
            Given { locations: locations(root), processors, keeps_own: root.get("append").flag(true) }
        });
        let given: Vec<_> = given.collect();
        let added: Vec<_> = adding.into_iter().map(|modifier| self.pack.data_json(modifier.file)).collect();
        let listed = [root].into_iter().chain(added.iter().map(|own| own.root()));
        let (mut entries, mut elements) =
            (listed.flat_map(|own| own.require("elements").items()), Vec::new());
        for entry in entries.by_ref().take(MAX_ELEMENTS) {
            let weight = entry.get("weight").clamped(1..=MAX_WEIGHT).unwrap_or(1);
            let element = Element::read(entry.require("element"), &mut self.lists, &given).map(Arc::new);
            elements.extend(std::iter::repeat_n(element, weight as usize));
        }
        if let Some(entry) = entries.next() {
            entry.error(format!("there are more than the limit of {MAX_ELEMENTS} elements"));
        }
        Pool {
            height: elements.iter().flatten().map(|own| own.size[1].max(1)).max().unwrap_or(0),
            elements,
            fallback: full_id(root.get("fallback").text().unwrap_or(EMPTY)).into(),
        }
    }
}

impl Pool {
    fn has_template(&self, id: &str) -> bool {
        self.elements.iter().flatten().flat_map(|own| &own.parts).any(|part| *part.id == *id)
    }
}

/// Shows each placed feature that an element of the packs' pools spells out, with the text that serves as its id.
pub fn visit_written_features(pack: &Pack, modifiers: &[Modifier], visit: &mut dyn FnMut(String, Node)) {
    let pools = pack.data.all(FOLDER, &["json"]);
    let adding = modifiers.iter().filter(|own| own.kind == ADDING).map(|own| own.file);
    for file in pools.values().filter_map(|files| files.last().copied()).chain(adding) {
        let document = pack.data_json(file);
        for entry in document.root().get("elements").items().take(MAX_ELEMENTS) {
            visit_features_in(entry.get("element"), visit);
        }
    }
}

fn visit_features_in(element: Node, visit: &mut dyn FnMut(String, Node)) {
    let feature = element.get("feature");
    if let Some(value) = feature.json().filter(|value| value.is_object()) {
        visit(value.to_string(), feature);
    }
    let inner = element.get("elements").items().chain([element.get("delegate")]);
    inner.filter(|own| own.exists()).for_each(|own| visit_features_in(own, visit));
}

fn locations(modifier: Node) -> Option<Vec<String>> {
    Some(modifier.get("locations")).filter(|own| own.exists()).map(|own| IdTags::default().ids(own))
}
