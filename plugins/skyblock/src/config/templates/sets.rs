//! The sets that templates name: spawn points, spreads and surrounding blocks.

use std::collections::BTreeMap;
use std::sync::Arc;

use skyholm_formats::pack::Node;
use skyholm_formats::template::Template;
use skyholm_plugin::*;

use crate::islands::SpawnPoint;

/// Each facing with its yaw.
pub const FACINGS: [(&str, f32); 4] = [("south", 0.0), ("west", 90.0), ("north", 180.0), ("east", 270.0)];
const MAX_OFFSET: i32 = 1_000_000;
const MAX_MARGIN: i32 = 128;

/// A further template, placed once near each island.
pub struct Spread {
    pub name: String,
    pub template: Arc<Template>,
    /// Its offset is drawn from between these.
    pub offsets: [[i32; 3]; 2],
    pub is_centred: bool,
}

/// A shell around an island's box.
#[derive(Clone, Default)]
pub struct Surroundings {
    pub margin: i32,
    /// Each with its weight.
    pub blocks: Vec<(BlockState, u32)>,
}

/// Lists by facing, or up to 1.19 one list that faces `direction`.
pub fn spawns(set: Node, direction: Node) -> Vec<SpawnPoint> {
    let points = |list: Node, yaw| {
        list.items()
            .filter_map(|point| Some(SpawnPoint { position: triple(point)?, yaw }))
            .collect::<Vec<_>>()
    };
    let old_yaw = direction.choice(&FACINGS).unwrap_or(0.0);
    match set.json() {
        Some(json) if json.is_array() => points(set, old_yaw),
        _ => FACINGS.into_iter().flat_map(|(facing, yaw)| points(set.get(facing), yaw)).collect(),
    }
}

pub fn spreads(set: Node, files: &BTreeMap<String, Arc<Template>>) -> Vec<Spread> {
    let spreads = set.items().filter_map(|entry| {
        let (offset, file) = (entry.get("offset"), entry.require("file"));
        // The layout that has `{min, max}` is also the one that measures from the centre by default.
        let is_range = offset.json().is_some_and(|json| json.is_object());
        let ends = [("min", "minOffset"), ("max", "maxOffset")]
            .map(|(new, old)| if is_range { offset.require(new) } else { entry.get(old).or(offset) });
        let is_centred = entry.get("origin").choice(&[("zero", false), ("center", true)]);
        let name = file.text()?.to_lowercase();
        let name = name.rsplit_once('.').map_or(&*name, |parts| parts.0);
        let template = files
            .get(name)
            .or_else(|| file.unknown("readable file in templates/spreads/", name, files.keys()))?
            .clone();
        Some(Spread {
            name: name.into(),
            template,
            offsets: ends.map(|end| triple(end).unwrap_or_default()),
            is_centred: is_centred.unwrap_or(is_range),
        })
    });
    spreads.collect()
}

/// A list of ids, or since 1.21 `{margin, blocks: [{block, weight}]}`.
pub fn surroundings(set: Node, margin: Node) -> Surroundings {
    let is_object = |node: Node| node.json().is_some_and(|json| json.is_object());
    let (list, own_margin) = if is_object(set) {
        (set.get("blocks"), set.get("margin").int(0..=MAX_MARGIN).unwrap_or(1))
    } else {
        (set, 0)
    };
    let blocks = list.items().filter_map(|entry| {
        let (id, weight) = if is_object(entry) {
            (entry.require("block"), entry.get("weight").int(1..=10_000))
        } else {
            (entry, None)
        };
        Some((id.block_named(id.text()?)?, weight.unwrap_or(1) as u32))
    });
    Surroundings { margin: margin.int(0..=MAX_MARGIN).unwrap_or(own_margin), blocks: blocks.collect() }
}

fn triple(node: Node) -> Option<[i32; 3]> {
    let numbers: Vec<_> =
        node.items().map(|number| number.int(-MAX_OFFSET..=MAX_OFFSET)).collect::<Option<_>>()?;
    numbers
        .try_into()
        .map_err(|_| {
            node.json().filter(|json| json.is_array()).map(|_| node.error("this must be three numbers"))
        })
        .ok()
}
