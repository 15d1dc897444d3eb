//! The ways in which a spawner finds positions, as its file has them.

pub mod search;

use skyholm_host::landmarks::VILLAGE;

use crate::blocks::BlockSet;
use crate::config::report_unknown_type;
use crate::prelude::*;

/// On x and z, for a scan of every block and for the others.
const MAX_SCAN_RANGE: i32 = 64;
const MAX_RANGE: i32 = 128;
const MAX_HEIGHT_RANGE: i32 = 512;
const MAX_COLUMNS: i32 = 256;
const MAX_LANDMARK_RANGE: i32 = 256;

/// What is done when several find something.
#[derive(Clone, Copy)]
pub enum Choice {
    Combine,
    First,
    Any,
}

pub struct Finder {
    pub type_name: String,
    method: Method,
    /// `rangeMin` and `rangeMax`.
    ranges: [[i32; 3]; 2],
    heights: std::ops::RangeInclusive<i32>,
    sorting: Sorting,
    /// The landmarks, and the range, of which the nearest takes the place of the trigger's position.
    pub around: Option<(Vec<String>, i32)>,
}

enum Method {
    Base,
    Scan {
        filter: Filter,
        block_cost: usize,
        each_count: usize,
        offset: BlockPos,
    },
    /// The scales are for Peaceful and Easy, Normal, and Hard.
    Columns {
        filter: Filter,
        limit: i32,
        needs_ground: bool,
        scales: [f64; 3],
    },
}

struct Filter {
    blocks: BlockSet,
    allows_surface: bool,
    allows_underground: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Sorting {
    Random,
    Near,
    Far,
    ByDifficulty,
}

impl Finder {
    pub fn at_trigger() -> Self {
        let (ranges, heights) = ([[0; 3]; 2], i32::MIN..=i32::MAX);
        Self {
            type_name: "base".into(),
            method: Method::Base,
            ranges,
            heights,
            sorting: Sorting::Random,
            around: None,
        }
    }

    pub fn read(node: Node) -> Option<Self> {
        let type_name = node.require("type").text()?.to_lowercase();
        let (listed, list_type) = (node.get("blocks"), node.get("listType"));
        let filter = |blocks| Filter {
            blocks,
            allows_surface: node.get("surface").flag(true),
            allows_underground: node.get("underground").flag(true),
        };
        let scan = |blocks| Method::Scan {
            filter: filter(blocks),
            block_cost: node.get("blockCost").number().unwrap_or(0.0) as usize,
            each_count: node.get("requiredBlockTypes").number().unwrap_or(0.0) as usize,
            offset: triple(node.get("offset"), -MAX_SCAN_RANGE, [MAX_SCAN_RANGE; 3]).into(),
        };
        let method = match type_name.as_str() {
            "base" => Method::Base,
            "block" => scan(BlockSet::of_ids(listed, list_type)),
            "material" => scan(BlockSet::of_materials(node.get("materials"), list_type)),
            "random" | "village" | "structure" => Method::Columns {
                filter: filter(if listed.exists() {
                    BlockSet::of_ids(listed, list_type)
                } else {
                    BlockSet::air_and_grass(list_type)
                }),
                limit: node.get("limit").clamped(0..=MAX_COLUMNS).unwrap_or(32),
                needs_ground: node.get("solidGround").flag(false),
                scales: [("easy", 1.5), ("normal", 1.0), ("hard", 0.5)].map(|(name, default)| {
                    node.get(&format!("{name}DifficultyRangeScale"))
                        .number()
                        .unwrap_or(default)
                        .clamp(0.0, 4.0)
                }),
            },
            _ => {
                let types = ["base", "block", "material", "random", "village", "structure"];
                report_unknown_type(node, "location", &types, "is passed over");
                return None;
            }
        };
        let across = if matches!(method, Method::Scan { .. }) { MAX_SCAN_RANGE } else { MAX_RANGE };
        let height =
            |key, unset| node.get(key).number().map(|y| y as i32).filter(|&y| y != -1).unwrap_or(unset);
        let range = |key| node.get(key).clamped(0..=MAX_LANDMARK_RANGE).unwrap_or(128);
        let sortings = [
            ("random", Sorting::Random),
            ("near", Sorting::Near),
            ("far", Sorting::Far),
            ("difficulty", Sorting::ByDifficulty),
        ];
        Some(Self {
            method,
            ranges: ["rangeMin", "rangeMax"]
                .map(|key| triple(node.get(key), 0, [across, MAX_HEIGHT_RANGE, across])),
            heights: height("yMin", i32::MIN)..=height("yMax", i32::MAX),
            sorting: node.get("sorting").choice(&sortings).unwrap_or(Sorting::ByDifficulty),
            around: match type_name.as_str() {
                "village" => Some((vec![VILLAGE.into()], range("villageRange"))),
                "structure" => Some((structure_names(node), range("structureRange"))),
                _ => None,
            },
            type_name,
        })
    }
}

fn structure_names(node: Node) -> Vec<String> {
    let names = ["structureIds", "structureType"].into_iter().flat_map(|key| node.get(key).words());
    let names = names.flat_map(|(name, _)| match name.as_str() {
        "temple" => ["desert_pyramid", "jungle_pyramid", "swamp_hut", "igloo"].map(String::from).into(),
        "endcity" => vec!["end_city".into()],
        _ => vec![name],
    });
    names.collect()
}

fn triple(node: Node, least: i32, most: [i32; 3]) -> [i32; 3] {
    let items: Vec<_> = node.items().collect();
    if node.json().is_some_and(|json| json.is_array()) && items.len() != 3 {
        node.error("this must be a list of 3 numbers");
    }
    std::array::from_fn(|axis| items.get(axis).and_then(|own| own.clamped(least..=most[axis])).unwrap_or(0))
}
