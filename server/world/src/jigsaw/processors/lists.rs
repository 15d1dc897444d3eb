//! Reading processor lists, with what modifiers add to them.

use std::collections::HashMap;
use std::sync::Arc;

use skyholm_data::{full_id, short_id};
use skyholm_formats::pack::{IdTags, Modifier, Node, Pack};

use super::Processor;

const FOLDER: &str = "worldgen/processor_list";
const EMPTY: &str = "minecraft:empty";
const MAX_PROCESSORS: usize = 256;
/// The most that one list may cost for each block, with all that it refers to.
const MAX_COST: usize = 4096;
/// How many lists may be under way at once, each referring to the next.
const MAX_NESTING: usize = 8;

/// Reads each named list once.
pub struct ProcessorLists<'a> {
    pack: &'a Pack,
    named: HashMap<String, Vec<Arc<Processor>>>,
    /// Those that are being read.
    open: Vec<String>,
    tags: IdTags,
    /// Each modifier that adds processors, with the lists that it names.
    additions: Vec<(Modifier<'a>, Vec<String>)>,
}

impl<'a> ProcessorLists<'a> {
    /// For the lists of some packs.
    pub fn new(pack: &'a Pack) -> Self {
        let tags = IdTags::read(pack, FOLDER);
        let adding = pack.modifiers().into_iter().filter(|own| own.kind == "add_processor_list_processors");
        let additions = adding.map(|modifier| {
            let ids =
                tags.ids_in(pack.data_json(modifier.file).root(), &["processor_lists", "processor_list"]);
            (modifier, ids)
        });
        Self { pack, named: HashMap::new(), open: Vec::new(), additions: additions.collect(), tags }
    }

    /// An id, a `#tag`, `{processors: [...]}`, one processor, or a list of any of these.
    pub fn read(&mut self, node: Node) -> Vec<Arc<Processor>> {
        let mut all = Vec::new();
        match node.json() {
            None => {}
            Some(value) if value.is_string() => {
                self.tags.ids(node).iter().for_each(|id| all.extend(self.named(id, node)));
            }
            Some(value) if value.is_array() => {
                if node.items().nth(MAX_PROCESSORS).is_some() {
                    node.error(format!("there are more than the limit of {MAX_PROCESSORS}"));
                }
                node.items().take(MAX_PROCESSORS).for_each(|own| all.extend(self.read(own)));
            }
            Some(value) if value.get("processor_type").is_none() => {
                all = self.read(node.require("processors"))
            }
            // It is spliced in, so that what is capped in it stays so.
            Some(_) if node.get("processor_type").text() == Some("lithostitched:reference") => {
                all = self.read(node.require("processor_lists"));
            }
            Some(_) => all.extend(Processor::read(node, self).map(Arc::new)),
        }
        within_cost(all, node)
    }

    /// Reads every list of the packs, and says what each modifier has changed.
    pub fn check_all(&mut self) {
        let (pack, exists) = (self.pack, |id: &&String| self.pack.data.find(FOLDER, id, &["json"]).is_some());
        let counts: Vec<_> = self.additions.iter().map(|own| own.1.iter().filter(exists).count()).collect();
        for ((modifier, _), count) in self.additions.iter().zip(counts) {
            modifier.report_matches(pack.data_json(modifier.file).root(), count, "processor list");
        }
        for (id, files) in pack.data.all(FOLDER, &["json"]) {
            self.named(&id, pack.data_json(files[files.len() - 1]).root());
        }
    }

    /// Each list that a `#tag` holds, by itself.
    pub(super) fn read_each(&mut self, node: Node) -> Vec<Vec<Arc<Processor>>> {
        self.tags.ids(node).iter().map(|id| self.named(id, node)).collect()
    }

    fn named(&mut self, id: &str, node: Node) -> Vec<Arc<Processor>> {
        let (pack, id) = (self.pack, full_id(id));
        if let Some(list) = self.named.get(&id) {
            return list.clone();
        }
        if self.open.contains(&id) {
            node.error(format!("the processor list `{id}` leads back to itself"));
            return Vec::new();
        }
        if self.open.len() >= MAX_NESTING {
            node.error(format!("processor lists refer to each other more than {MAX_NESTING} deep"));
            return Vec::new();
        }
        let file = pack.data.find(FOLDER, &id, &["json"]);
        if file.is_none()
            && id != EMPTY
            && pack.is_first_mention(&format!("processor list {}", short_id(&id)))
        {
            node.warn(format!("no data pack has the processor list `{id}`, so it changes nothing"));
        }
        self.open.push(id.clone());
        let mut list = file.map_or(Vec::new(), |file| self.read(pack.data_json(file).root()));
        let adding = self.additions.iter().filter(|own| file.is_some() && own.1.contains(&id));
        for file in adding.map(|own| own.0.file).collect::<Vec<_>>() {
            let document = pack.data_json(file);
            list.extend(self.read(document.root().require("processors")));
            list = within_cost(list, document.root());
        }
        self.open.pop();
        self.named.insert(id, list.clone());
        list
    }
}

fn within_cost(all: Vec<Arc<Processor>>, node: Node) -> Vec<Arc<Processor>> {
    let add = |sum: usize, own: &Arc<Processor>| Some(sum + own.cost()).filter(|&sum| sum <= MAX_COST);
    if all.iter().try_fold(0, add).is_none() {
        node.error(format!("with all that it refers to, this is past the limit of {MAX_COST} steps"));
        return Vec::new();
    }
    all
}
