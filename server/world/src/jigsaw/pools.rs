//! Template pools, read from the data packs as far as one pool leads.

use std::collections::HashMap;
use std::sync::Arc;

use skyholm_data::{
    BlockKind, BlockPos, BlockStateExt, CompoundExt, Direction, DirectionExt, PropName, full_id, short_id,
};
use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::template::Template;

use super::processors::{Processor, ProcessorLists};
use super::{JigsawError, Socket};

const FOLDER: &str = "worldgen/template_pool";
const EMPTY: &str = "minecraft:empty";
const MAX_WEIGHT: i32 = 150;
const MAX_ELEMENTS: usize = 2048;

/// A pool, and all that its pieces name.
#[derive(Default)]
pub struct Pools(HashMap<Arc<str>, Option<Pool>>);

pub(super) struct Pool {
    /// Each is repeated by its weight. `None` is the empty element.
    pub elements: Vec<Option<Arc<Element>>>,
    pub fallback: Arc<str>,
}

/// What a pool can give.
pub struct Element {
    /// Its templates, all placed at one spot.
    pub parts: Vec<Part>,
    pub(super) connectors: Vec<Connector>,
    pub(super) size: [i32; 3],
    pub(super) is_rigid: bool,
}

/// A template, and what is done to its blocks.
pub struct Part {
    /// The template.
    pub template: Arc<Template>,
    /// In order.
    pub processors: Vec<Arc<Processor>>,
}

/// A jigsaw block of a template.
#[derive(Clone)]
pub(super) struct Connector {
    pub offset: BlockPos,
    pub socket: Socket,
    pub name: Arc<str>,
    pub target: Arc<str>,
    pub pool: Arc<str>,
}

impl Pools {
    /// Reads a pool, unless no pack has it. What is wrong in it, or in those that it leads to, is reported.
    pub fn read(pack: &Pack, id: &str) -> Option<Self> {
        pack.data.find(FOLDER, id, &["json"])?;
        let (mut pools, mut lists) = (Self::default(), ProcessorLists::new(pack));
        let mut wanted = vec![Arc::<str>::from(id)];
        while let Some(id) = wanted.pop() {
            if pools.0.contains_key(&id) {
                continue;
            }
            let pool = pack.data.find(FOLDER, &id, &["json"]).map(|file| {
                let document = pack.data_json(file);
                let pool = Pool::read(document.root(), pack, &mut lists);
                let elements =
                    pool.elements.chunk_by(|a, b| a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr));
                let connectors = elements.filter_map(|same| same[0].as_ref()).flat_map(|own| &own.connectors);
                for next in connectors.map(|own| &own.pool).chain([&pool.fallback]) {
                    if pack.data.find(FOLDER, next, &["json"]).is_some() {
                        wanted.push(next.clone());
                    } else if pools.0.insert(next.clone(), None).is_none() && **next != *EMPTY {
                        document
                            .root()
                            .warn(format!("no data pack has the pool `{next}`, so nothing is joined there"));
                    }
                }
                pool
            });
            pools.0.insert(id, pool);
        }
        Some(pools)
    }

    /// The id of every pool that the packs have.
    pub fn ids(data: &skyholm_formats::pack::DataPacks) -> Vec<String> {
        data.all(FOLDER, &["json"]).into_keys().collect()
    }

    /// The elements of a pool that a layout can start with, each repeated by its weight. There is at least one.
    pub fn starts(&self, pool: &str, name: Option<&str>) -> Result<Vec<&Arc<Element>>, JigsawError> {
        let elements = self.get(pool).into_iter().flat_map(|own| &own.elements).flatten();
        let mut all: Vec<_> = elements.filter(|element| !element.parts.is_empty()).collect();
        if all.is_empty() {
            return Err(JigsawError::NoStart(pool.into()));
        }
        all.retain(|own| name.is_none_or(|name| own.connectors.iter().any(|own| *own.name == *name)));
        Some(all)
            .filter(|all| !all.is_empty())
            .ok_or_else(|| JigsawError::NoConnector(pool.into(), name.unwrap_or_default().into()))
    }

    pub(super) fn get(&self, id: &str) -> Option<&Pool> {
        self.0.get(id)?.as_ref()
    }
}

impl Pool {
    fn read(root: Node, pack: &Pack, lists: &mut ProcessorLists) -> Self {
        let (listed, mut elements) = (root.require("elements"), Vec::new());
        if listed.items().nth(MAX_ELEMENTS).is_some() {
            listed.error(format!("there are more than the limit of {MAX_ELEMENTS}"));
        }
        for entry in listed.items().take(MAX_ELEMENTS) {
            let weight = entry.get("weight").int(1..=MAX_WEIGHT).unwrap_or(1);
            let element = Element::read(entry.require("element"), pack, lists).map(Arc::new);
            elements.extend(std::iter::repeat_n(element, weight as usize));
        }
        Self { elements, fallback: full_id(root.get("fallback").text().unwrap_or(EMPTY)).into() }
    }
}

impl Element {
    /// One that cannot be used has no connector, and so never fits.
    fn read(node: Node, pack: &Pack, lists: &mut ProcessorLists) -> Option<Self> {
        let is_rigid =
            node.get("projection").choice(&[("rigid", true), ("terrain_matching", false)]).unwrap_or(true);
        let mut element = Self { parts: Vec::new(), connectors: Vec::new(), size: [0; 3], is_rigid };
        if node.get("element_type").json().and_then(|own| own.as_str()).map(short_id)
            == Some("empty_pool_element")
        {
            return None;
        }
        element.add(node, pack, lists);
        for part in &element.parts {
            element.size = std::array::from_fn(|axis| element.size[axis].max(part.template.size()[axis]));
        }
        element.connectors = element.parts.first().map_or(Vec::new(), |part| connectors_of(&part.template));
        Some(element)
    }

    fn add(&mut self, node: Node, pack: &Pack, lists: &mut ProcessorLists) -> Option<()> {
        let kind = node.require("element_type");
        match short_id(kind.text()?) {
            name @ ("single_pool_element" | "legacy_single_pool_element") => {
                let location = node.require("location");
                let id = full_id(location.text()?);
                let Some(file) = pack.data.template(&id) else {
                    location
                        .warn(format!("no data pack has the template `{id}`, so this piece is passed over"));
                    return None;
                };
                let mut processors =
                    vec![Processor::ignoring(BlockKind::StructureBlock), Processor::JigsawReplacement.into()];
                processors.extend(lists.read(node.get("processors")));
                processors.extend((!self.is_rigid).then(Processor::following_terrain));
                processors.extend(name.starts_with("legacy").then(|| Processor::ignoring(BlockKind::Air)));
                self.parts.push(Part { template: pack.data_template(file)?, processors });
            }
            "list_pool_element" => {
                node.require("elements").items().for_each(|own| _ = self.add(own, pack, lists))
            }
            "empty_pool_element" => {}
            "feature_pool_element" => {
                kind.warn("this is passed over, since Skyholm generates no features yet")
            }
            other => kind.warn(format!("Skyholm has no pool element `{other}`, so it is passed over")),
        }
        Some(())
    }
}

/// In the game's order: by y, then x, then z.
fn connectors_of(template: &Template) -> Vec<Connector> {
    let all = template.blocks().filter_map(|(offset, entry, nbt)| {
        let (state, nbt) =
            (Some(template.palette(0)[entry].state).filter(|own| own.is(BlockKind::Jigsaw))?, nbt?);
        let mut socket = Socket::parse(state.get(PropName::Orientation)?.to_str(), true)?;
        socket.is_rollable =
            nbt.string("joint").map_or(!Direction::is_horizontal(socket.front), |joint| joint == "rollable");
        // Before 1.16 one word was both the name and the target.
        let [name, target, pool] =
            [["name", "attachement_type"], ["target", "attachement_type"], ["pool", "target_pool"]].map(
                |keys| full_id(keys.into_iter().find_map(|key| nbt.string(key)).unwrap_or(EMPTY)).into(),
            );
        Some(Connector { offset, socket, name, target, pool })
    });
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|own| (own.offset.y, own.offset.x, own.offset.z));
    all
}
