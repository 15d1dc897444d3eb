//! Block predicates, and the placement conditions of Lithostitched, which are tests of a place too.

use skyholm_data::registry::biome_id;
use skyholm_data::{CompoundExt, Value};
use skyholm_formats::pack::IdTags;

use crate::decorator::Biomes;
use crate::placement::Surface;
use crate::prelude::*;

const TYPES: [&str; 19] = [
    "matching_blocks",
    "matching_block_tag",
    "matching_fluids",
    "has_sturdy_face",
    "solid",
    "replaceable",
    "would_survive",
    "inside_world_bounds",
    "all_of",
    "any_of",
    "not",
    "true",
    "lithostitched:block_state",
    "lithostitched:random_chance",
    "lithostitched:multiple_of",
    "lithostitched:in_structure",
    "lithostitched:in_biome",
    "lithostitched:height_filter",
    "lithostitched:offset",
];
const MAX_OFFSET: i32 = 16;
const MAX_SEARCH: i32 = 32;
const MAX_HEIGHT: i32 = 4096;
/// A chunk's list of the structures that reach it. Each has its whole box and then its pieces', from the chunk's corner.
const BOXES_KEY: &str = "skyholm:boxes_v1";

pub enum Predicate {
    In(Box<BlockSet>),
    /// By whether it holds no fluid, still water, flowing water, still lava or flowing lava.
    Fluid([bool; 5]),
    Sturdy(Direction),
    Solid,
    Replaceable,
    Survives(BlockState),
    InsideWorld,
    Properties(Vec<(Option<PropName>, Wanted)>),
    Chance(f32),
    /// A piece lies within so many blocks on each axis, of one of these structures or else of any.
    NearStructure(BlockPos, Option<Vec<String>>),
    InBiome(Biomes),
    /// A height lies in a range: the place's, the surface's, or that of the one above the other.
    Height {
        is_of_place: bool,
        surface: Option<Surface>,
        range: [i32; 2],
    },
    Offset(BlockPos, Box<Predicate>),
    /// From so many to so many of these hold.
    Some(Vec<Predicate>, [usize; 2]),
}

pub enum Wanted {
    Value(Option<PropValue>),
    Between([i32; 2]),
}

impl Predicate {
    pub const TRUE: Self = Self::Some(Vec::new(), [0, 0]);

    pub fn read(node: Node) -> Option<Self> {
        let kind = node.require("type");
        let terms = || {
            let all = Some(node.get("conditions")).filter(|own| own.exists());
            let all = all.unwrap_or_else(|| node.require("predicates"));
            all.json().and_then(|_| all.items().map(Self::read).collect::<Option<Vec<_>>>())
        };
        let inner = || Self::read(node.any(&["condition"]).or_required(node, "predicate"));
        let name = short_id(kind.text()?);
        let test = match name.strip_prefix("lithostitched:").unwrap_or(name) {
            "matching_blocks" => Self::In(BlockSet::read(node.require("blocks"))?.into()),
            "matching_block_tag" => Self::In(BlockSet::read_tag(node.require("tag"))?.into()),
            "matching_fluids" => Self::Fluid(fluids(node.require("fluids"))),
            "has_sturdy_face" => Self::Sturdy(node.direction("direction")?),
            "solid" => Self::Solid,
            "replaceable" => Self::Replaceable,
            "would_survive" => Self::Survives(read_state(node.require("state"))?.state),
            "inside_world_bounds" => Self::InsideWorld,
            "true" => Self::TRUE,
            "all_of" => {
                terms().map(|all| (all.len(), all)).map(|(count, all)| Self::Some(all, [count; 2]))?
            }
            "any_of" => Self::Some(terms()?, [1, usize::MAX]),
            "multiple_of" => Self::Some(
                terms()?,
                node.require("allowed_count").span(0..=i32::MAX)?.map(|own| own as usize),
            ),
            "not" => Self::Some(vec![inner()?], [0, 0]),
            "offset" => inner()?,
            "block_state" => {
                Self::Properties(node.require("properties").entries().filter_map(property).collect())
            }
            "random_chance" => Self::Chance(node.chance("chance")?),
            "in_structure" => near_structure(node)?,
            "in_biome" | "matching_biomes" => Self::InBiome(Biomes::of(
                node.require("biomes").biomes().iter().filter_map(|own| biome_id(own)),
            )),
            "height_filter" => {
                let kinds = [("absolute", false), ("heightmap_relative", true)];
                let is_relative = node.require("range_type").choice(&kinds)?;
                let map = if is_relative { node.require("heightmap") } else { node.get("heightmap") };
                let surface = Surface::read(map).map(|own| Surface { is_bare: true, ..own });
                let range = node.require("permitted_range").span(i32::MIN..=i32::MAX)?;
                Self::Height { is_of_place: is_relative || surface.is_none(), surface, range }
            }
            _ => return kind.unknown_type("block predicate", &TYPES),
        };
        Some(match node.get("offset") {
            offset if offset.exists() => {
                Self::Offset(offset.ints(-MAX_OFFSET..=MAX_OFFSET)?.into(), test.into())
            }
            _ => test,
        })
    }

    pub fn holds(&self, site: &mut Site, at: BlockPos) -> bool {
        match self {
            Self::In(set) => set.contains(site.block(at)),
            Self::Fluid(wanted) => wanted[fluid_of(site.block(at))],
            Self::Sturdy(face) => site.block(at).physics().is_sturdy(*face),
            Self::Solid => site.is_solid(at),
            Self::Replaceable => site.block(at).is_replaceable(),
            Self::Survives(state) => site.can_hold(at, *state),
            Self::InsideWorld => site.is_inside_world(at),
            Self::Properties(all) => {
                let state = site.block(at);
                all.iter().all(|(name, wanted)| {
                    name.and_then(|name| state.get(name)).is_some_and(|value| match *wanted {
                        Wanted::Value(wanted) => wanted == Some(value),
                        Wanted::Between([least, most]) => {
                            value.to_u16().is_some_and(|number| (least..=most).contains(&number.into()))
                        }
                    })
                })
            }
            Self::Chance(chance) => site.spend(1) && site.chance(*chance),
            Self::NearStructure(reach, ids) => {
                has_piece_in(site, Area { min: at - *reach, max: at + *reach }, ids.as_deref())
            }
            Self::InBiome(biomes) => site.spend(1) && biomes.contains(site.canvas.biome(at)),
            Self::Height { is_of_place, surface, range: [least, most] } => {
                let ground = surface.map_or(0, |surface| surface.top(site, at).y);
                (*least..=*most).contains(&if *is_of_place { at.y - ground } else { ground })
            }
            Self::Offset(offset, test) => test.holds(site, at + *offset),
            Self::Some(all, [least, most]) => {
                let mut count = 0;
                for (index, own) in all.iter().enumerate() {
                    let reachable = count + all.len() - index;
                    if reachable < *least || count > *most || !site.spend(1) {
                        return false;
                    } else if count >= *least && reachable <= *most {
                        break;
                    }
                    count += usize::from(own.holds(site, at));
                }
                (*least..=*most).contains(&count)
            }
        }
    }
}

fn near_structure(node: Node) -> Option<Predicate> {
    let ids = Some(node.get("structure")).filter(|own| own.exists()).map(|named| {
        // Reading the tags goes over their files, so it is done only where one is named.
        let has_tag =
            named.one_or_many().any(|own| own.json().is_some_and(|id| id.to_string().contains('#')));
        if has_tag { IdTags::read(node.pack(), "worldgen/structure") } else { IdTags::default() }.ids(named)
    });
    let range = node.require("search_range");
    let (across, up) = if range.json()?.is_object() {
        let up = range.get("vertical").int(0..=MAX_HEIGHT).unwrap_or(MAX_HEIGHT);
        (range.require("horizontal").int(0..=MAX_SEARCH)?, up)
    } else {
        range.int(0..=MAX_SEARCH).map(|reach| (reach, reach))?
    };
    Some(Predicate::NearStructure(BlockPos::new(across, up, across), ids))
}

fn has_piece_in(site: &Site, area: Area, ids: Option<&[String]>) -> bool {
    let is_wanted =
        |id| ids.is_none_or(|ids| site.spend(ids.len() as i32) && ids.iter().any(|own| own == id));
    area.chunks().take_while(|_| site.spend(1)).any(|chunk| {
        let corner = BlockPos::new(chunk.x * 16, 0, chunk.z * 16);
        let within = Area { min: area.min - corner, max: area.max - corner };
        let present =
            site.canvas.structures_in(chunk).into_iter().flat_map(|saved| saved.children(BOXES_KEY));
        present.filter(|own| own.string("id").is_some_and(is_wanted)).any(|own| {
            let Some(Value::IntArray(numbers)) = own.get("boxes") else { return false };
            numbers.as_chunks().0.iter().skip(1).any(|&[a, b, c, x, y, z]| {
                site.spend(1) && Area::between([a, b, c].into(), [x, y, z].into()).overlap(within).is_some()
            })
        })
    })
}

fn property((name, node): (&str, Node)) -> Option<(Option<PropName>, Wanted)> {
    let wanted = match node.json()? {
        value if value.is_object() => Wanted::Between(
            [("min", 0), ("max", i32::MAX)].map(|(key, end)| node.get(key).int(0..=i32::MAX).unwrap_or(end)),
        ),
        value => Wanted::Value(PropValue::from_str(value.to_string().trim_matches('"'))),
    };
    Some((PropName::from_str(name), wanted))
}

fn fluids(node: Node) -> [bool; 5] {
    const NAMES: [&str; 5] = ["empty", "water", "flowing_water", "lava", "flowing_lava"];
    let mut wanted = [false; 5];
    for (own, text) in node.one_or_many().filter_map(|own| Some((own, own.text()?))) {
        let (name, is_tag) = (short_id(text.trim_start_matches('#')), text.starts_with('#'));
        match NAMES.iter().position(|&own| own == name) {
            Some(index) => wanted[index..=index + usize::from(is_tag) * (index % 2)].fill(true),
            None => _ = own.unknown_type::<()>("fluid", &NAMES),
        }
    }
    wanted
}

fn fluid_of(state: BlockState) -> usize {
    match state.to_kind() {
        _ if state.has_water_source() => 1,
        BlockKind::Water => 2,
        BlockKind::Lava => 3 + usize::from(state != BlockState::LAVA),
        _ => 0,
    }
}
