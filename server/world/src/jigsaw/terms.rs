//! What Lithostitched's wrappers of pool elements ask of a layout.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::RangeInclusive;

use skyholm_data::registry::biome_id;
use skyholm_data::{BlockPos, full_id};
use skyholm_formats::pack::Node;

use super::processors::read_heightmap;
use crate::chunk::Heightmap;
use crate::generation::Land;

const CONDITIONS: [&str; 9] = [
    "lithostitched:all_of",
    "lithostitched:any_of",
    "lithostitched:grid",
    "lithostitched:height_filter",
    "lithostitched:in_biome",
    "lithostitched:multiple_of",
    "lithostitched:not",
    "lithostitched:offset",
    "lithostitched:true",
];
const MAX_COUNT: i32 = 4096;
/// How far one condition may look from the place that it is asked about.
const MAX_SHIFT: i32 = 1024;
/// How many questions one condition may come to.
const MAX_PROBES: usize = 1024;

/// When an element may be used.
pub(super) struct Terms {
    /// Those of the pieces that it may hang on.
    pub depths: RangeInclusive<i32>,
    /// Elements with the same one are counted together.
    pub tally: Option<u64>,
    /// How often it may be used.
    pub most: usize,
    /// Whether it is tried before all others, until then.
    pub is_forced: bool,
    pub needs_room: bool,
    pub takes_room: bool,
    pub condition: Option<Condition>,
}

/// A question about a place in bare land.
pub(super) enum Condition {
    /// A number of these hold, each at its offset.
    Count(Vec<Condition>, Vec<BlockPos>, [i32; 2]),
    InBiome(Vec<u16>),
    /// The place's y lies in a range.
    Level([i32; 2]),
    /// The first free y of its column does.
    Surface(Heightmap, [i32; 2]),
    /// Its height over that does.
    Clearance(Heightmap, [i32; 2]),
}

impl Terms {
    pub const NONE: Self = Self {
        depths: 0..=i32::MAX,
        tally: None,
        most: usize::MAX,
        is_forced: false,
        needs_room: true,
        takes_room: true,
        condition: None,
    };

    /// Those of the wrapper with a name. If its condition cannot be used, they are never met.
    pub fn read(name: &str, node: Node) -> Self {
        let count = |node: Node| node.int(0..=MAX_COUNT).map(|count| count as usize);
        let (forced, most) = match name {
            "limited" => (None, count(node.require("limit"))),
            "guaranteed" => (count(node.require("count")), None),
            _ => (count(node.get("forced_count")), count(node.get("max_count"))),
        };
        let least_depth = node.get("min_depth").int(0..=MAX_COUNT).unwrap_or(0);
        let [least, deepest] =
            node.get("allowed_depth").span(0..=i32::MAX).unwrap_or([least_depth, i32::MAX]);
        let condition = Condition::read(node.get("condition"));
        let is_broken = condition.is_none() && node.get("condition").exists();
        let group = node.get("name").text().map(full_id).or_else(|| Some(node.json()?.to_string()));
        Self {
            depths: least..=deepest,
            tally: Some(BuildHasherDefault::<DefaultHasher>::default().hash_one(group)),
            most: if is_broken { 0 } else { forced.or(most).unwrap_or(usize::MAX) },
            is_forced: forced.is_some(),
            needs_room: !node.get("allow_bounding_box_collisions").flag(false),
            takes_room: !node.get("other_pieces_can_intersect").flag(false),
            condition,
        }
    }
}

impl Condition {
    pub fn holds(&self, land: &Land, at: BlockPos) -> bool {
        let height = |map: &Heightmap| land.terrain.height(*map, at.x, at.z);
        let (value, [least, most]) = match self {
            Self::Count(all, offsets, range) => {
                let count_at = |&offset| all.iter().filter(|own| own.holds(land, at + offset)).count() as i32;
                (offsets.iter().map(count_at).sum(), *range)
            }
            Self::InBiome(biomes) => return biomes.contains(&land.terrain.biome(at)),
            Self::Level(range) => (at.y, *range),
            Self::Surface(map, range) => (height(map), *range),
            Self::Clearance(map, range) => (at.y - height(map), *range),
        };
        (least..=most).contains(&value)
    }

    /// How many questions it comes to.
    pub fn probe_count(&self) -> usize {
        match self {
            Self::Count(all, offsets, _) => {
                offsets.len() * all.iter().map(Self::probe_count).sum::<usize>().max(1)
            }
            _ => 1,
        }
    }

    /// A list of them holds if all do.
    fn read(node: Node) -> Option<Self> {
        let own = if node.json()?.is_array() { Self::all_of(node) } else { Self::read_one(node) }?;
        is_within_limit(own.probe_count(), node).then_some(own)
    }

    fn read_one(node: Node) -> Option<Self> {
        let (kind, here) = (node.require("type"), vec![BlockPos::default()]);
        let inner = || Some(vec![Self::read(node.require("condition"))?]);
        let allowed_count = || node.require("allowed_count").span(0..=i32::MAX);
        Some(match kind.text()?.trim_start_matches("lithostitched:") {
            "true" => Self::Count(Vec::new(), here, [0, 0]),
            "all_of" => Self::all_of(node.require("conditions"))?,
            "any_of" => Self::Count(Self::each(node.require("conditions"))?, here, [1, i32::MAX]),
            "multiple_of" => Self::Count(Self::each(node.require("conditions"))?, here, allowed_count()?),
            "not" => Self::Count(inner()?, here, [0, 0]),
            "offset" => Self::Count(
                inner()?,
                vec![node.require("offset").ints(-MAX_SHIFT..=MAX_SHIFT)?.into()],
                [1, 1],
            ),
            "grid" => Self::Count(inner()?, grid(node)?, allowed_count()?),
            "in_biome" => Self::InBiome(read_biomes(node.require("biomes"))?),
            "height_filter" => {
                let kinds = [("absolute", false), ("heightmap_relative", true)];
                let range = node.require("permitted_range").span(i32::MIN..=i32::MAX)?;
                match node.require("range_type").choice(&kinds)? {
                    true => Self::Clearance(read_heightmap(node.require("heightmap"))?, range),
                    false if !node.get("heightmap").exists() => Self::Level(range),
                    false => Self::Surface(read_heightmap(node.get("heightmap"))?, range),
                }
            }
            _ => return kind.unknown_type("placement condition", &CONDITIONS),
        })
    }

    fn all_of(list: Node) -> Option<Self> {
        let all = Self::each(list)?;
        let count = all.len() as i32;
        Some(Self::Count(all, vec![BlockPos::default()], [count; 2]))
    }

    fn each(list: Node) -> Option<Vec<Self>> {
        list.json().and_then(|_| list.items().map(Self::read).collect())
    }
}

/// An id, a `#tag` or a list of them, as sorted ids. A mod's biomes are passed over, since no land here has them.
pub fn read_biomes(node: Node) -> Option<Vec<u16>> {
    let (tags, mut all) = (node.pack().biome_tags(), Vec::new());
    for (own, text) in node.one_or_many().filter_map(|own| Some((own, own.text()?))) {
        match text.strip_prefix('#').map(|tag| (tag, tags.get(tag))) {
            Some((_, Some(members))) => all.extend(members.iter().filter_map(|name| biome_id(name))),
            Some((tag, None)) => _ = own.foreign::<()>("biome tag", tag, tags.names()),
            None => all.extend(own.biome_named(text).and_then(|name| biome_id(&name))),
        }
    }
    all.sort_unstable();
    all.dedup();
    node.exists().then_some(all)
}

fn grid(node: Node) -> Option<Vec<BlockPos>> {
    let radius = node.require("radius").int(1..=MAX_SHIFT)?;
    let stride = node.require("distance_between_points").int(4..=MAX_SHIFT)?;
    let row = Vec::from_iter((-radius..=radius).step_by(stride as usize));
    let points = row.iter().flat_map(|&x| row.iter().map(move |&z| BlockPos::new(x, 0, z)));
    is_within_limit(row.len().pow(2), node).then(|| points.collect())
}

fn is_within_limit(probe_count: usize, node: Node) -> bool {
    if probe_count > MAX_PROBES {
        node.error(format!(
            "this asks more than the limit of {MAX_PROBES} questions, so its element is never used"
        ));
    }
    probe_count <= MAX_PROBES
}
