//! The elements of template pools.

use std::cmp::Reverse;
use std::sync::Arc;

use skyholm_data::{
    BlockKind, BlockPos, BlockStateExt, CompoundExt, DATA_VERSION, Direction, DirectionExt, PropName,
    full_id, short_id,
};
use skyholm_formats::pack::Node;
use skyholm_formats::template::Template;

use super::Socket;
use super::pools::EMPTY;
use super::processors::{Processor, ProcessorLists};
use super::terms::Terms;
use crate::java_random::JavaRandom;

const TYPES: [&str; 5] = [
    "empty_pool_element",
    "feature_pool_element",
    "legacy_single_pool_element",
    "list_pool_element",
    "single_pool_element",
];
const WRAPPERS: [&str; 3] = ["lithostitched:delegating", "lithostitched:guaranteed", "lithostitched:limited"];
/// How many templates and features one element may place.
const MAX_PARTS: usize = 64;

/// What a pool can give.
pub struct Element {
    /// Its templates, all placed at one spot.
    pub parts: Vec<Part>,
    /// The ids of the placed features that go at its origin. One that is written in place goes by its text.
    pub features: Vec<Arc<str>>,
    /// Whether it keeps its shape. Otherwise each column follows the ground.
    pub is_rigid: bool,
    /// What the land does around it, if not what it does for the rest of its structure.
    pub adaptation: Option<Adaptation>,
    pub(super) connectors: Vec<Connector>,
    pub(super) size: [i32; 3],
    pub(super) terms: Terms,
}

/// A template, and what is done to its blocks.
pub struct Part {
    /// Its id.
    pub id: Arc<str>,
    /// The template.
    pub template: Arc<Template>,
    /// In order.
    pub processors: Vec<Arc<Processor>>,
}

/// How the land is shaped around a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adaptation {
    /// Not at all.
    None,
    /// It is raised to the piece's ground level, and cut away just above that.
    BeardThin,
    /// The same, but it is cut away over the piece's whole height.
    BeardBox,
    /// It is heaped around the piece's ground level.
    Bury,
    /// It is heaped around all of the piece.
    Encapsulate,
}

/// A jigsaw block of a template.
#[derive(Clone)]
pub(super) struct Connector {
    pub offset: BlockPos,
    pub socket: Socket,
    pub name: Arc<str>,
    pub target: Arc<str>,
    pub pool: Arc<str>,
    /// Of one piece's connectors, the higher are tried first.
    pub selection_priority: i32,
    /// Of the pieces that wait to be continued, those that hang on the higher go first.
    pub placement_priority: i32,
}

/// Processors that a modifier gives to the templates of a pool.
pub(super) struct Given {
    /// The templates' ids, if not all.
    pub locations: Option<Vec<String>>,
    pub processors: Vec<Arc<Processor>>,
    pub keeps_own: bool,
}

impl Adaptation {
    /// Reads its name.
    pub fn read(node: Node) -> Option<Self> {
        node.choice(&[
            ("none", Self::None),
            ("beard_thin", Self::BeardThin),
            ("beard_box", Self::BeardBox),
            ("bury", Self::Bury),
            ("encapsulate", Self::Encapsulate),
        ])
    }
}

impl Element {
    /// The empty element is `None`. One that cannot be used has no connector, and so never fits.
    pub(super) fn read(node: Node, lists: &mut ProcessorLists, given: &[Given]) -> Option<Self> {
        let kind = node.get("element_type").json().and_then(|own| own.as_str()).map_or("", short_id);
        if WRAPPERS.contains(&kind) {
            let inner = Self::read(node.require("delegate"), lists, given)?;
            let adaptation = node.any(&["override_terrain_adaptation", "override_terrain_adaption"]);
            let terms = Terms::read(kind.trim_start_matches("lithostitched:"), node);
            return Some(Self { adaptation: Adaptation::read(adaptation), terms, ..inner });
        }
        (kind != "empty_pool_element").then_some(())?;
        let is_rigid =
            node.get("projection").choice(&[("rigid", true), ("terrain_matching", false)]).unwrap_or(true);
        let (parts, features, connectors) = Default::default();
        let mut element = Self {
            parts,
            features,
            is_rigid,
            adaptation: None,
            connectors,
            size: [0; 3],
            terms: Terms::NONE,
        };
        element.add(node, lists, given);
        for part in &element.parts {
            element.size = std::array::from_fn(|axis| element.size[axis].max(part.template.size()[axis]));
        }
        Some(element)
    }

    /// Whether it places anything.
    pub fn is_usable(&self) -> bool {
        !self.parts.is_empty() || !self.features.is_empty()
    }

    /// Its connectors, in the order in which they are tried.
    pub(super) fn drawn_connectors(&self, random: &mut JavaRandom) -> Vec<&Connector> {
        let mut all = random.shuffled(&self.connectors);
        all.sort_by_key(|own| Reverse(own.selection_priority));
        all
    }

    fn add(&mut self, node: Node, lists: &mut ProcessorLists, given: &[Given]) -> Option<()> {
        let (kind, is_first) = (node.require("element_type"), !self.is_usable());
        match short_id(kind.text()?) {
            "list_pool_element" => {
                for own in node.require("elements").items() {
                    if self.parts.len() + self.features.len() >= MAX_PARTS {
                        own.error(format!("there are more than the limit of {MAX_PARTS}"));
                        break;
                    }
                    self.add(own, lists, given);
                }
            }
            // As in Lithostitched, only the outermost element has terms.
            name if WRAPPERS.contains(&name) => self.add(node.require("delegate"), lists, given)?,
            "empty_pool_element" => {}
            "feature_pool_element" => {
                let feature = node.require("feature");
                let written =
                    Some(feature.json()?).filter(|value| value.is_object()).map(ToString::to_string);
                self.features.push(written.or_else(|| feature.text().map(full_id))?.into());
                self.connectors.extend(is_first.then(foot_of_feature));
            }
            // Mods' own elements are mostly a single one with something added.
            name if name.ends_with("single_pool_element") || node.get("location").exists() => {
                if !TYPES.contains(&name) && node.pack().is_first_mention(&format!("pool element {name}")) {
                    kind.warn(format!(
                        "Skyholm has no pool element `{name}`, so it is taken as a single one"
                    ));
                }
                let part = self.part(node, lists, given, name.contains("legacy"))?;
                self.connectors.extend(is_first.then(|| connectors_of(&part.template)).into_iter().flatten());
                self.parts.push(part);
            }
            _ => kind.unknown_type("pool element", &TYPES)?,
        }
        Some(())
    }

    fn part(&self, node: Node, lists: &mut ProcessorLists, given: &[Given], skips_air: bool) -> Option<Part> {
        let (pack, location) = (node.pack(), node.require("location"));
        let id = full_id(location.text()?);
        let Some(file) = pack.data.template(&id) else {
            if pack.is_first_mention(&format!("template {id}")) {
                location.warn(format!("no data pack has the template `{id}`, so this piece is passed over"));
            }
            return None;
        };
        let mut listed = lists.read(node.get("processors"));
        for own in given.iter().filter(|own| own.locations.as_ref().is_none_or(|all| all.contains(&id))) {
            listed.retain(|_| own.keeps_own);
            listed.extend(own.processors.iter().cloned());
        }
        let template = pack.data_template(file)?;
        let version = template.data_version.unwrap_or(DATA_VERSION);
        let replacement = Processor::JigsawReplacement(version, pack.stand_ins.clone());
        let mut processors = vec![Processor::ignoring(BlockKind::StructureBlock), replacement.into()];
        processors.extend(listed);
        processors.extend((!self.is_rigid).then(Processor::following_terrain));
        processors.extend(skips_air.then(|| Processor::ignoring(BlockKind::Air)));
        Some(Part { id: id.into(), template, processors })
    }
}

fn foot_of_feature() -> Connector {
    Connector {
        offset: BlockPos::default(),
        socket: Socket { front: Direction::Down, top: Direction::South, is_rollable: true },
        name: "minecraft:bottom".into(),
        target: EMPTY.into(),
        pool: EMPTY.into(),
        selection_priority: 0,
        placement_priority: 0,
    }
}

/// In the game's order: by y, then x, then z.
pub(super) fn connectors_of(template: &Template) -> Vec<Connector> {
    let all = template.block_entities().filter_map(|(offset, entry, nbt)| {
        let state = Some(template.palette(0)[entry].state).filter(|own| own.is(BlockKind::Jigsaw))?;
        let mut socket = Socket::parse(state.get(PropName::Orientation)?.to_str(), true)?;
        socket.is_rollable =
            nbt.string("joint").map_or(!Direction::is_horizontal(socket.front), |joint| joint == "rollable");
        // Before 1.16 one word was both the name and the target.
        let [name, target, pool] =
            [["name", "attachement_type"], ["target", "attachement_type"], ["pool", "target_pool"]].map(
                |keys| full_id(keys.into_iter().find_map(|key| nbt.string(key)).unwrap_or(EMPTY)).into(),
            );
        let [selection_priority, placement_priority] =
            ["selection_priority", "placement_priority"].map(|key| nbt.int(key).unwrap_or(0));
        Some(Connector { offset, socket, name, target, pool, selection_priority, placement_priority })
    });
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|own| (own.offset.y, own.offset.x, own.offset.z));
    all
}
