//! What a chunk saves of its structures, and what spawners, spawn rules and natural spawning learn from that.

use std::ops::RangeInclusive;

use skyholm_data::nbt::list_of;
use skyholm_data::{List, Value};
use skyholm_game::{Spot, add_spawn_override, chunks};
use skyholm_host::landmarks::{Landmark, add_finder};
use skyholm_world::ChunkMap;
use skyholm_world::jigsaw::{Adaptation, Placed};

use crate::catalog::Latest;
use crate::prelude::*;
use crate::start::{ADAPTED_MARGIN, floor_of, touches};

/// Beside vanilla's keys: the boxes of each structure that reaches the chunk, measured from its corner. With these a
/// chunk can answer by itself, while the one with the start is not loaded.
const BOXES_KEY: &str = "skyholm:boxes_v1";
const ROTATIONS: [&str; 4] = ["NONE", "CLOCKWISE_90", "CLOCKWISE_180", "COUNTERCLOCKWISE_90"];
const MAX_RANGE: i32 = 512;
/// No saved box counts that lies further out.
const MAX_COORDINATE: i32 = 1 << 26;

/// A structure that reaches a chunk.
struct Presence<'a> {
    id: &'a str,
    area: Area,
    /// At least those in that chunk.
    pieces: Vec<Area>,
}

pub fn build(setup: &mut Setup) {
    add_finder(setup, as_landmarks);
    add_spawn_override(setup, spawns_at);
}

/// A chunk's `structures`, given those that reach it.
pub fn to_nbt<'a>(present: impl Iterator<Item = &'a Start>, chunk: ChunkPos) -> Compound {
    let (mut starts, mut references, mut boxes) = (Compound::new(), Compound::new(), Vec::new());
    for start in present {
        let (id, corner) = (&start.structure.id, floor_of(chunk).min);
        if start.chunk == chunk {
            let children = list_of(start.pieces.iter().map(piece_to_nbt).collect());
            let nbt = compound! {
                "id" => id.clone(), "ChunkX" => chunk.x, "ChunkZ" => chunk.z, "references" => 0, "Children" => children,
            };
            starts.insert(id, nbt);
        }
        if let Value::LongArray(all) = references.entry(id).or_insert(Vec::<i64>::new()) {
            all.push(i64::from(start.chunk.z) << 32 | i64::from(start.chunk.x as u32));
        }
        let pieces = start.pieces.iter().map(Placed::area).filter(|&own| touches(own, chunk, 0));
        let numbers = [start.area].into_iter().chain(pieces).flat_map(|own| numbers_of(own, corner));
        boxes.push(compound! { "id" => id.clone(), "boxes" => numbers.collect::<Vec<_>>() });
    }
    compound! { "starts" => starts, "References" => references, BOXES_KEY => list_of(boxes) }
}

fn piece_to_nbt(piece: &Placed) -> Compound {
    let mut element = match (piece.element.parts.first(), piece.element.features.first()) {
        (Some(part), _) => compound! {
            "element_type" => "minecraft:single_pool_element", "location" => &*part.id, "processors" => "minecraft:empty",
        },
        // The text of a feature that is written in place would not be read as an id.
        (_, Some(id)) if !id.starts_with('{') => {
            compound! { "element_type" => "minecraft:feature_pool_element", "feature" => &**id }
        }
        _ => compound! { "element_type" => "minecraft:empty_pool_element" },
    };
    element.insert("projection", if piece.element.is_rigid { "rigid" } else { "terrain_matching" });
    compound! {
        "id" => "minecraft:jigsaw", "GD" => 0, "O" => -1, "junctions" => List::End, "pool_element" => element,
        "BB" => numbers_of(piece.area(), BlockPos::default()).to_vec(),
        "PosX" => piece.origin.x, "PosY" => piece.origin.y, "PosZ" => piece.origin.z,
        "ground_level_delta" => piece.ground_y - piece.origin.y,
        "rotation" => ROTATIONS[usize::from(piece.turn.quarter_count)],
    }
}

fn numbers_of(area: Area, from: BlockPos) -> [i32; 6] {
    let (min, max) = (area.min - from, area.max - from);
    [min.x, min.y, min.z, max.x, max.y, max.z]
}

fn areas_in(numbers: Option<&Value>, from: BlockPos) -> impl Iterator<Item = Area> {
    let numbers = if let Some(Value::IntArray(all)) = numbers { &all[..] } else { &[] };
    let sane = numbers
        .as_chunks()
        .0
        .iter()
        .filter(|own| own.iter().all(|own| (-MAX_COORDINATE..MAX_COORDINATE).contains(own)));
    sane.map(move |&[a, b, c, x, y, z]| {
        Area::between(from + BlockPos::new(a, b, c), from + BlockPos::new(x, y, z))
    })
}

fn present_in(chunks: &ChunkMap, chunk: ChunkPos) -> Vec<Presence<'_>> {
    let Some(saved) = chunks.chunk(chunk).and_then(|own| own.structures()) else { return Vec::new() };
    if saved.contains_key(BOXES_KEY) {
        let all = saved.children(BOXES_KEY).iter().filter_map(|own| {
            let mut areas = areas_in(own.get("boxes"), floor_of(chunk).min);
            Some(Presence { id: own.string("id")?, area: areas.next()?, pieces: areas.collect() })
        });
        return all.collect();
    }
    // Vanilla wrote this chunk, so the boxes are with the starts.
    let references = saved.child("References").into_iter().flatten().flat_map(|(id, all)| {
        let all = if let Value::LongArray(all) = all { &all[..] } else { &[] };
        all.iter().map(move |&packed| (id, ChunkPos::new(packed as i32, (packed >> 32) as i32)))
    });
    let all = references.filter_map(|(id, at)| {
        let children = chunks.chunk(at)?.structures()?.child("starts")?.child(id)?.children("Children");
        let pieces: Vec<_> =
            children.iter().flat_map(|own| areas_in(own.get("BB"), BlockPos::default())).collect();
        Some(Presence { id, area: pieces.iter().copied().reduce(Area::union)?, pieces })
    });
    all.collect()
}

fn structure_named<'a>(world: &'a World, id: &str) -> Option<&'a Arc<Structure>> {
    world.resource::<Latest>().0.definitions().structures.get(id)
}

fn as_landmarks(world: &World, dimension: DimensionId, position: BlockPos, range: i32) -> Vec<Landmark> {
    let (chunks, mut found) = (chunks(world, dimension), Vec::<Landmark>::new());
    for chunk in Area::around(position, range.clamp(0, MAX_RANGE)).chunks() {
        for Presence { id, area, .. } in present_in(chunks, chunk) {
            if !found.iter().any(|own| own.area == area && own.id == id) {
                let tags = structure_named(world, id).map_or(Vec::new(), |own| own.tags.clone());
                found.push(Landmark { id: id.into(), tags, area });
            }
        }
    }
    found
}

fn spawns_at(spot: Spot, category: MobCategory) -> Option<Vec<(String, f64, RangeInclusive<u32>)>> {
    present_in(spot.chunks(), spot.cell.to_chunk_pos()).into_iter().find_map(
        |Presence { id, area, pieces }| {
            let structure = structure_named(spot.world, id)?;
            let whole = area.grown(if structure.adaptation == Adaptation::None { 0 } else { ADAPTED_MARGIN });
            let holding = structure.overrides.iter().filter(|own| {
                let boxes = if own.is_per_piece { &pieces[..] } else { &[whole] };
                own.category == category && boxes.iter().any(|own| own.contains(spot.cell))
            });
            holding.map(|own| own.spawns.clone()).reduce(|a, b| [a, b].concat())
        },
    )
}
