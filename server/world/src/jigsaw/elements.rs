//! The elements of template pools.

use std::ops::RangeInclusive;
use std::sync::Arc;

use skyholm_data::{
    BlockKind, BlockPos, BlockStateExt, CompoundExt, Direction, DirectionExt, PropName, full_id, short_id,
};
use skyholm_formats::pack::Node;
use skyholm_formats::template::Template;

use super::Socket;
use super::pools::EMPTY;
use super::processors::{Processor, ProcessorLists};

const TYPES: [&str; 5] = [
    "empty_pool_element",
    "feature_pool_element",
    "legacy_single_pool_element",
    "list_pool_element",
    "single_pool_element",
];
const MAX_COUNT: i32 = 4096;

/// What a pool can give.
pub struct Element {
    /// Its templates, all placed at one spot.
    pub parts: Vec<Part>,
    /// The ids of the placed features that go at its origin.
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
}

/// What Lithostitched's wrappers ask of a layout.
pub(super) struct Terms {
    pub depths: RangeInclusive<i32>,
    /// How often it may be used.
    pub most: usize,
    /// Whether it is tried before all others, until then.
    pub is_forced: bool,
    pub needs_room: bool,
    pub takes_room: bool,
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
        if let Some(name @ ("limited" | "guaranteed" | "delegating")) = kind.strip_prefix("lithostitched:") {
            return Self::read(node.require("delegate"), lists, given).map(|own| own.wrapped(name, node));
        }
        (kind != "empty_pool_element").then_some(())?;
        let is_rigid =
            node.get("projection").choice(&[("rigid", true), ("terrain_matching", false)]).unwrap_or(true);
        let terms = Terms {
            depths: 0..=i32::MAX,
            most: usize::MAX,
            is_forced: false,
            needs_room: true,
            takes_room: true,
        };
        let (parts, features, connectors) = Default::default();
        let mut element =
            Self { parts, features, is_rigid, adaptation: None, connectors, size: [0; 3], terms };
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

    fn wrapped(mut self, name: &str, node: Node) -> Self {
        let count = |node: Node| node.int(0..=MAX_COUNT).map(|count| count as usize);
        let (forced, most) = match name {
            "limited" => (None, count(node.require("limit"))),
            "guaranteed" => (count(node.require("count")), None),
            _ => (count(node.get("forced_count")), count(node.get("max_count"))),
        };
        let least_depth = node.get("min_depth").int(0..=MAX_COUNT).unwrap_or(0);
        self.terms = Terms {
            depths: depths(node.get("allowed_depth")).unwrap_or(least_depth..=i32::MAX),
            most: forced.or(most).unwrap_or(usize::MAX),
            is_forced: forced.is_some(),
            needs_room: !node.get("allow_bounding_box_collisions").flag(false),
            takes_room: !node.get("other_pieces_can_intersect").flag(false),
        };
        if node.get("condition").exists() {
            node.get("condition").warn("Skyholm has no placement conditions, so this always holds");
        }
        let adaptation = node.any(&["override_terrain_adaptation", "override_terrain_adaption"]);
        Self { adaptation: Adaptation::read(adaptation), ..self }
    }

    fn add(&mut self, node: Node, lists: &mut ProcessorLists, given: &[Given]) -> Option<()> {
        let (kind, is_first) = (node.require("element_type"), !self.is_usable());
        match short_id(kind.text()?) {
            "list_pool_element" => {
                node.require("elements").items().for_each(|own| _ = self.add(own, lists, given))
            }
            "empty_pool_element" => {}
            "feature_pool_element" => {
                let feature = node.require("feature");
                if feature.json()?.is_object() {
                    feature
                        .warn("Skyholm takes a placed feature here only by its id, so this is passed over");
                    return None;
                }
                self.features.push(full_id(feature.text()?).into());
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
        let mut processors =
            vec![Processor::ignoring(BlockKind::StructureBlock), Processor::JigsawReplacement.into()];
        processors.extend(listed);
        processors.extend((!self.is_rigid).then(Processor::following_terrain));
        processors.extend(skips_air.then(|| Processor::ignoring(BlockKind::Air)));
        Some(Part { id: id.into(), template: pack.data_template(file)?, processors })
    }
}

/// One depth, `[least, most]` or `{min_inclusive, max_inclusive}`.
fn depths(node: Node) -> Option<RangeInclusive<i32>> {
    let [least, most] = match node.json()? {
        value if value.is_array() => node.ints(0..=i32::MAX)?,
        value if value.is_object() => {
            let [least, most] = ["min_inclusive", "max_inclusive"].map(|key| node.get(key).int(0..=i32::MAX));
            [least.unwrap_or(0), most.unwrap_or(i32::MAX)]
        }
        _ => [node.int(0..=i32::MAX)?; 2],
    };
    Some(least..=most)
}

fn foot_of_feature() -> Connector {
    Connector {
        offset: BlockPos::default(),
        socket: Socket { front: Direction::Down, top: Direction::South, is_rollable: true },
        name: "minecraft:bottom".into(),
        target: EMPTY.into(),
        pool: EMPTY.into(),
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
        Some(Connector { offset, socket, name, target, pool })
    });
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|own| (own.offset.y, own.offset.x, own.offset.z));
    all
}
