//! `/locate`. It asks the generator off the tick, and loads no chunk.

use skyholm_data::registry::{biome_id, biomes};
use skyholm_host::packs::Packs;
use skyholm_host::{generation, run_job};
use skyholm_world::area::ring_around;
use skyholm_world::generation::Realm;

use super::{BiomeName, StructureName, unknown, unknown_structure};
use crate::catalog::Latest;
use crate::planner::{Planner, Plot};
use crate::prelude::*;
use crate::start::floor_of;

const MAX_SEARCHES: usize = 2;
/// How many regions outward a structure is looked for, and how many candidates are tried in all.
const MAX_REMOVE: i32 = 100;
const MAX_TRIES: usize = 50_000;
const BIOME_RADIUS: i32 = 6400;
const BIOME_STEP: i32 = 32;
const BIOME_Y_STEP: usize = 64;
const WORLD_EDGE: i32 = 29_999_984;

/// How many are under way.
#[derive(Default, Resource)]
pub struct Searches(usize);

/// What was found, and where. A structure has no y.
struct Found {
    id: String,
    position: BlockPos,
    has_y: bool,
}

pub fn structure(call: &mut Call) -> CommandResult {
    let (name, catalog) =
        (call.arg::<StructureName>("structure").0.clone(), call.world.resource::<Latest>().0.clone());
    search(call, name.clone(), move |realm, from| {
        let all = catalog.definitions().structures.values();
        if !all.clone().any(|own| own.is(&name)) {
            return Err(unknown_structure(&name, all));
        }
        let planner = realm.decorator::<Planner>();
        let holds_it =
            |plot: &&Plot| plot.choices.iter().filter_map(|own| own.0.as_ref()).any(|own| own.is(&name));
        let plots: Vec<_> = planner.iter().flat_map(|own| &own.plots).filter(holds_it).collect();
        let planner = planner.filter(|_| !plots.is_empty()).ok_or_else(|| never(&name))?;
        nearest_start(planner, &plots, &name, from).ok_or_else(|| too_far(&name))
    })
}

pub fn biome(call: &mut Call) -> CommandResult {
    let (name, open) = (call.arg::<BiomeName>("biome").0.clone(), call.world.resource::<Packs>().opener());
    search(call, name.clone(), move |realm, from| {
        let mut wanted: Vec<_> = match name.strip_prefix('#') {
            Some(tag) => {
                let pack = open();
                let missing = || unknown("biome tag", short_id(tag), pack.biome_tags().names());
                pack.biome_tags()
                    .get(tag)
                    .ok_or_else(missing)?
                    .iter()
                    .filter_map(|own| biome_id(own))
                    .collect()
            }
            None => vec![biome_id(&name).ok_or_else(|| unknown("biome", &name, biomes()))?],
        };
        let possible = realm.land().terrain.biomes();
        wanted.retain(|own| possible.contains(own));
        if wanted.is_empty() {
            return Err(never(&name));
        }
        nearest_biome(realm.land(), &wanted, from).ok_or_else(|| too_far(&name))
    })
}

fn search(
    call: &mut Call,
    name: String,
    work: impl FnOnce(&Realm, BlockPos) -> Result<Found, String> + Send + 'static,
) -> CommandResult {
    let (source, from) = (call.source.clone(), BlockPos::from_pos(call.source.location.position));
    let realm = generation::realm(call.world, source.location.dimension)
        .ok_or("Another server generated this dimension, so there is no telling what lies where")?;
    if !is_in_world(from) {
        return Err("That is outside the world".into());
    }
    let count = &mut call.world.resource_mut::<Searches>().into_inner().0;
    if *count >= MAX_SEARCHES {
        return Err(format!("{MAX_SEARCHES} searches are under way already").into());
    }
    *count += 1;
    run_job(
        call.world,
        move || work(&realm, from),
        move |world, found| {
            world.resource_mut::<Searches>().0 -= 1;
            match found {
                Ok(found) => source.reply(world, found.to_text(&name, from)),
                Err(error) => source.fail(world, error),
            }
        },
    );
    Ok(())
}

/// Only a start that really generates counts.
fn nearest_start(planner: &Planner, plots: &[&Plot], name: &str, from: BlockPos) -> Option<Found> {
    let (mut best, mut try_count) = (None::<(f64, Found)>, 0);
    for (remove, plot) in (0..=MAX_REMOVE).flat_map(|remove| plots.iter().map(move |&plot| (remove, plot))) {
        let least = f64::from((remove - 1) * plot.grid.spacing().unwrap_or(0) * 16);
        if try_count >= MAX_TRIES || best.as_ref().is_some_and(|best| best.0 <= least) {
            continue;
        }
        for chunk in plot.grid.at_remove(from.to_chunk_pos(), remove) {
            let position = floor_of(chunk).min + plot.grid.placement.locate_offset;
            let distance = distance(from, BlockPos { y: from.y, ..position });
            try_count += 1;
            if try_count <= MAX_TRIES
                && is_in_world(position)
                && best.as_ref().is_none_or(|best| distance < best.0)
                && planner.founding(plot, chunk).is_some_and(|own| own.structure.is(name))
            {
                // A layout that fails has taken all the work that it may.
                let Some(start) = planner.start(plot, chunk) else {
                    try_count += MAX_TRIES / 8;
                    continue;
                };
                best = Some((distance, Found { id: start.structure.id.clone(), position, has_y: false }));
            }
        }
    }
    best.map(|best| best.1)
}

fn nearest_biome(land: &Land, wanted: &[u16], from: BlockPos) -> Option<Found> {
    let (bottom, top) = (land.kind.min_y(), land.kind.min_y() + land.kind.height() - 1);
    let own = from.y.clamp(bottom, top);
    let mut heights: Vec<_> =
        (bottom + (own - bottom) % BIOME_Y_STEP as i32..=top).step_by(BIOME_Y_STEP).collect();
    heights.sort_by_key(|y| (y - own).abs());
    (0..=BIOME_RADIUS / BIOME_STEP).find_map(|remove| {
        let edge = ring_around(ChunkPos::new(0, 0), remove);
        let columns = edge.map(|at| from + BlockPos::new(at.x * BIOME_STEP, 0, at.z * BIOME_STEP));
        let cells = columns.filter(|&own| is_in_world(own)).filter_map(|column| {
            let mut cells = heights.iter().map(|&y| BlockPos { y, ..column });
            cells.find(|&cell| wanted.contains(&land.terrain.biome(cell)))
        });
        let position = cells.min_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b)))?;
        Some(Found { id: biomes()[usize::from(land.terrain.biome(position))].clone(), position, has_y: true })
    })
}

impl Found {
    fn to_text(&self, name: &str, from: BlockPos) -> Text {
        let BlockPos { x, z, .. } = self.position;
        let (y, to) = if self.has_y {
            (self.position.y.to_string(), self.position)
        } else {
            ("~".into(), BlockPos { y: from.y, ..self.position })
        };
        let what = if name == self.id { name.to_owned() } else { format!("{name} ({})", self.id) };
        let place = format!("[{x}, {y}, {z}]")
            .color(Color::GREEN)
            .on_click_suggest_command(format!("/tp @s {x} {y} {z}"));
        format!("The nearest {what} is at ").into_text()
            + place
            + format!(" ({} blocks away)", distance(from, to) as i64)
    }
}

fn distance(a: BlockPos, b: BlockPos) -> f64 {
    DVec3::from_array(<[i32; 3]>::from(a).map(f64::from))
        .distance(DVec3::from_array(<[i32; 3]>::from(b).map(f64::from)))
}

fn is_in_world(position: BlockPos) -> bool {
    [position.x, position.z].iter().all(|own| (-WORLD_EDGE..=WORLD_EDGE).contains(own))
}

fn never(name: &str) -> String {
    format!("Could not find {name}: it cannot generate in this dimension")
}

fn too_far(name: &str) -> String {
    format!("Could not find {name} within reasonable distance")
}
