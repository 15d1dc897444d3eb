//! Reading one processor.

use skyholm_data::{DATA_VERSION, short_id};
use skyholm_formats::pack::Node;

use super::{Extension, Processor, ProcessorLists, Rule, RuleTest};
use crate::chunk::Heightmap;
use crate::generation::providers::IntProvider;

const MAX_CAP: i32 = 1 << 24;
const TYPES: [&str; 11] = [
    "blackstone_replace",
    "block_age",
    "block_ignore",
    "block_rot",
    "capped",
    "gravity",
    "jigsaw_replacement",
    "lava_submerged_block",
    "nop",
    "protected_blocks",
    "rule",
];

impl Processor {
    /// One that would change nothing is `None`.
    pub(super) fn read(node: Node, lists: &mut ProcessorLists) -> Option<Self> {
        let (kind, part) = (node.require("processor_type"), |key| Some(node.require(key).number()? as f32));
        let own = match short_id(kind.text()?) {
            "rule" => Self::Rules(node.require("rules").items().filter_map(Rule::read).collect()),
            "block_rot" => {
                let rottable = Some(node.get("rottable_blocks")).filter(|own| own.exists());
                Self::Rot(part("integrity")?, rottable.map(RuleTest::read_kinds))
            }
            "capped" => Self::Capped(
                Self::read(node.require("delegate"), lists)?.into(),
                IntProvider::read(node.require("limit"), 0..=MAX_CAP)?,
            ),
            "block_ignore" => Self::Ignore(RuleTest::read_kinds(node.require("blocks"))),
            "protected_blocks" => Self::Protect(RuleTest::read_kinds(node.require("value"))),
            "gravity" => Self::Gravity(
                read_heightmap(node.get("heightmap")).unwrap_or(Heightmap::WorldSurface),
                node.get("offset").int(-4096..=4096).unwrap_or(0),
            ),
            "block_age" => Self::Age(part("mossiness")?),
            "jigsaw_replacement" => Self::JigsawReplacement(DATA_VERSION, node.pack().stand_ins.clone()),
            "blackstone_replace" => Self::Blackstone,
            "lava_submerged_block" => Self::LavaSubmerged,
            "nop" => return None,
            other => match other.strip_prefix("lithostitched:") {
                Some(name) => Self::Extension(Extension::read(name, node, lists)?),
                None => return kind.unknown_type("processor", &TYPES),
            },
        };
        if own.holds_cap() {
            node.warn("a `capped` processor changes nothing within another one");
        }
        Some(own)
    }
}

/// The name of a heightmap. Those of bare terrain count the same blocks as their namesakes.
pub fn read_heightmap(node: Node) -> Option<Heightmap> {
    let mut maps = Heightmap::ALL.map(|map| (map.key(), map)).to_vec();
    maps.extend([("WORLD_SURFACE_WG", Heightmap::WorldSurface), ("OCEAN_FLOOR_WG", Heightmap::OceanFloor)]);
    node.choice(&maps)
}
