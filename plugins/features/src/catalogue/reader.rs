//! Reading features by id or in place. Each is read once, when it is first named, which is how a circle shows.

use std::collections::BTreeMap;

use skyholm_formats::pack::{IdTags, Modifier, did_you_mean};
use skyholm_world::jigsaw::processors::ProcessorLists;

use super::{Catalogue, Entry, Lists};
use crate::built_in::BuiltIn;
use crate::placement::{self, MAX_MODIFIERS};
use crate::prelude::*;
use crate::types::{self, Configured, choices};

/// How deep features may lie within each other.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Configured,
    Placed,
}

pub struct Reader<'a> {
    pub pack: &'a Pack,
    pub built_in: BuiltIn,
    /// How far sideways the feature that is being read may build. Its type adds to that of the features in it.
    pub reach: i32,
    configured: BTreeMap<String, Option<Arc<Configured>>>,
    placed: BTreeMap<String, Option<Arc<Placed>>>,
    /// By [`Kind`].
    tags: [IdTags; 2],
    file_counts: [usize; 2],
    /// The ids that are being read, outermost first.
    open: Vec<(Kind, String)>,
    /// How many features the one that is being read lies within.
    depth: usize,
    /// How deep the features in it go.
    inner_depth: usize,
    /// Each modifier that stacks or redirects, with the ids that it names and how many it has changed.
    changes: Vec<(&'a Modifier<'a>, Kind, Vec<String>, usize)>,
    processors: Option<ProcessorLists<'a>>,
}

impl Kind {
    pub const fn folder(self) -> &'static str {
        ["worldgen/configured_feature", "worldgen/placed_feature"][self as usize]
    }

    fn name(self) -> &'static str {
        ["configured feature", "placed feature"][self as usize]
    }
}

impl<'a> Reader<'a> {
    pub(super) fn new(pack: &'a Pack, modifiers: &'a [Modifier<'a>]) -> Self {
        let tags = [Kind::Configured, Kind::Placed].map(|kind| IdTags::read(pack, kind.folder()));
        let changes = modifiers.iter().filter_map(|modifier| {
            let (kind, old_key, key) = match &*modifier.kind {
                "stack_feature" => (Kind::Configured, "base_feature", "base_features"),
                "redirect_feature" => (Kind::Placed, "placed_features", "placed_feature"),
                _ => return None,
            };
            let document = pack.data_json(modifier.file);
            let named = document.root().get(old_key).or_required(document.root(), key);
            Some((modifier, kind, tags[kind as usize].ids(named), 0))
        });
        let (configured, placed, file_counts, open, processors) = Default::default();
        let (built_in, changes) = (BuiltIn::index(), changes.collect());
        Self {
            pack,
            built_in,
            reach: 0,
            configured,
            placed,
            tags,
            file_counts,
            open,
            depth: 0,
            inner_depth: 0,
            changes,
            processors,
        }
    }

    /// A configured feature, by id or in place.
    fn configured(&mut self, node: Node) -> Option<Arc<Configured>> {
        match node.json()?.as_str() {
            Some(id) => self.find(Kind::Configured, node, id).and_then(|id| self.configured_named(&id)),
            None => self.read_configured(node).map(Arc::new),
        }
    }

    /// A placed feature, by id or in place.
    pub fn placed(&mut self, node: Node) -> Option<Arc<Placed>> {
        let placed = match node.json()?.as_str() {
            Some(id) => self.find(Kind::Placed, node, id).and_then(|id| self.placed_named(&id)),
            None => self.read_placed(node, None).map(Arc::new),
        };
        placed.inspect(|own| self.include(own))
    }

    /// A set of placed features. Those that cannot be used are left out.
    pub fn entries(&mut self, node: Node) -> Vec<Entry> {
        let mut all = Vec::new();
        for (own, value) in node.one_or_many().filter_map(|own| Some((own, own.json()?))) {
            if !value.is_string() {
                all.extend(self.placed(own).map(|placed| Entry { id: value.to_string(), placed }));
                continue;
            }
            for id in self.tags[Kind::Placed as usize].ids(own) {
                all.extend(self.find(Kind::Placed, own, &id).and_then(|id| self.entry(&id)));
            }
        }
        all.iter().for_each(|own| self.include(&own.placed));
        all
    }

    pub fn processors(&mut self) -> &mut ProcessorLists<'a> {
        self.processors.get_or_insert_with(|| ProcessorLists::new(self.pack))
    }

    pub(super) fn entry(&mut self, id: &str) -> Option<Entry> {
        Some(Entry { id: id.to_owned(), placed: self.placed_named(id)? })
    }

    pub(super) fn read_all(&mut self) {
        self.ids(Kind::Configured).iter().for_each(|id| _ = self.configured_named(id));
        self.ids(Kind::Placed).iter().for_each(|id| _ = self.placed_named(id));
    }

    pub(super) fn finish(self, biomes: BTreeMap<String, Lists>) -> Catalogue {
        for (modifier, kind, _, count) in &self.changes {
            modifier.report_matches(self.pack.data_json(modifier.file).root(), *count, kind.name());
        }
        Catalogue {
            unusable: self.configured.iter().filter(|own| own.1.is_none()).map(|own| own.0.clone()).collect(),
            configured: self.configured.into_iter().filter_map(|(id, own)| Some((id, own?))).collect(),
            placed: self.placed.into_iter().filter_map(|(id, own)| Some((id, own?))).collect(),
            in_pools: BTreeMap::new(),
            biomes,
            file_counts: self.file_counts,
        }
    }

    /// Notes that the feature which is being read holds this one.
    fn include(&mut self, placed: &Placed) {
        self.reach = self.reach.max(placed.inner_reach());
        self.inner_depth = self.inner_depth.max(placed.feature.depth);
    }

    fn ids(&self, kind: Kind) -> Vec<String> {
        self.built_in.ids(kind).chain(self.pack.data.all(kind.folder(), &["json"]).into_keys()).collect()
    }

    /// The whole id, if there is such a feature and it is not being read.
    fn find(&self, kind: Kind, node: Node, id: &str) -> Option<String> {
        let id = full_id(&id.trim().to_lowercase());
        if let Some(first) = self.open.iter().position(|own| own.0 == kind && own.1 == id) {
            let circle: Vec<_> = self.open[first..].iter().map(|own| own.1.as_str()).collect();
            node.error(format!("features hold each other in a circle: {}, {id}", circle.join(", ")));
            return None;
        }
        if self.built_in.has(kind, &id) || self.pack.data.find(kind.folder(), &id, &["json"]).is_some() {
            return Some(id);
        }
        if self.pack.is_first_mention(&format!("{} {id}", kind.name())) {
            let help = did_you_mean(&id, self.ids(kind)).map_or(String::new(), |help| format!(": {help}"));
            node.warn(format!("no data pack has the {} `{id}`, so it is passed over{help}", kind.name()));
        }
        None
    }

    fn configured_named(&mut self, id: &str) -> Option<Arc<Configured>> {
        if !self.configured.contains_key(id) {
            self.open.push((Kind::Configured, id.to_owned()));
            let mut feature = self.read_file(Kind::Configured, id, Self::read_configured);
            self.change(Kind::Configured, id, |reader, root| {
                let stacked = reader.placed(root.require("stacked_feature"))?;
                is_shallow(feature.as_ref()?.depth.max(stacked.feature.depth), root)?;
                feature = Some(choices::stack(feature.take()?, stacked, root));
                Some(())
            });
            self.open.pop();
            let named = feature.map(|own| Arc::new(Configured { id: Some(id.to_owned()), ..own }));
            self.configured.insert(id.to_owned(), named);
        }
        self.configured[id].clone()
    }

    fn placed_named(&mut self, id: &str) -> Option<Arc<Placed>> {
        if !self.placed.contains_key(id) {
            self.open.push((Kind::Placed, id.to_owned()));
            let mut redirect = None;
            self.change(Kind::Placed, id, |reader, root| {
                redirect = Some(reader.configured(root.require("redirect_to"))?);
                Some(())
            });
            let placed =
                self.read_file(Kind::Placed, id, |reader, root| reader.read_placed(root, redirect.clone()));
            self.open.pop();
            self.placed.insert(id.to_owned(), placed.map(Arc::new));
        }
        self.placed[id].clone()
    }

    /// Applies each modifier that names a feature.
    fn change(&mut self, kind: Kind, id: &str, mut apply: impl FnMut(&mut Self, Node) -> Option<()>) {
        let (pack, outer) = (self.pack, (self.reach, self.inner_depth));
        self.depth += 1;
        for index in 0..self.changes.len() {
            let (modifier, own_kind, ids, _) = &self.changes[index];
            if *own_kind == kind && ids.iter().any(|own| own == id) {
                let document = pack.data_json(modifier.file);
                let applied =
                    is_shallow(self.depth, document.root()).and_then(|()| apply(self, document.root()));
                let count = usize::from(applied.is_some());
                self.changes[index].3 += count;
            }
        }
        self.depth -= 1;
        (self.reach, self.inner_depth) = outer;
    }

    /// Reads the highest pack's file. If that cannot be used, the built-in feature of its id stays.
    fn read_file<T>(
        &mut self,
        kind: Kind,
        id: &str,
        read: impl Fn(&mut Self, Node) -> Option<T>,
    ) -> Option<T> {
        let pack = self.pack;
        let own = pack.data.find(kind.folder(), id, &["json"]).and_then(|file| {
            let document = pack.data_json(file);
            self.file_counts[kind as usize] += usize::from(document.root().exists());
            let own = read(self, document.root());
            if own.is_none() && self.built_in.has(kind, id) {
                document.root().warn("this cannot be used, so the built-in feature stays");
            }
            own
        });
        own.or_else(|| {
            let document =
                pack.built_in(&format!("built-in {} {id}", kind.name()), &self.built_in.text(kind, id)?);
            read(self, document.root())
        })
    }

    fn read_configured(&mut self, node: Node) -> Option<Configured> {
        is_shallow(self.depth, node)?;
        let outer = (std::mem::take(&mut self.reach), std::mem::take(&mut self.inner_depth));
        self.depth += 1;
        let build = types::read(node, self);
        self.depth -= 1;
        let (reach, inner_depth) = (self.reach, self.inner_depth);
        (self.reach, self.inner_depth) = outer;
        is_shallow(inner_depth, node)?;
        Some(Configured { id: None, build: build?, reach, depth: inner_depth + 1 })
    }

    fn read_placed(&mut self, node: Node, redirect: Option<Arc<Configured>>) -> Option<Placed> {
        let feature = redirect.or_else(|| self.configured(node.require("feature")));
        let listed = node.require("placement");
        if listed.items().nth(MAX_MODIFIERS).is_some() {
            listed.error(format!("there are more than the limit of {MAX_MODIFIERS}"));
            return None;
        }
        // Without one of its filters a feature could cover the land, so all must be understood.
        let modifiers: Vec<_> = listed.items().map(placement::Modifier::read).collect();
        let modifiers: Vec<_> = modifiers.into_iter().collect::<Option<_>>()?;
        let feature = feature.filter(|_| listed.json().is_some_and(|value| value.is_array()))?;
        let reach = feature.reach + modifiers.iter().map(placement::Modifier::reach).sum::<i32>();
        Some(Placed { feature, modifiers, reach })
    }
}

/// Whether there is room for one more level of features.
fn is_shallow(depth: usize, node: Node) -> Option<()> {
    if depth >= MAX_DEPTH {
        node.error(format!("features lie within each other deeper than the limit of {MAX_DEPTH}"));
    }
    (depth < MAX_DEPTH).then_some(())
}
