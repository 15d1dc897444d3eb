//! `/locate`. It asks the generator off the tick, and loads no chunk.

use skyholm_data::registry::{biome_id, biomes};
use skyholm_host::command::unknown_message;
use skyholm_host::generation::search::{Found, Search, distance, is_in_world};
use skyholm_host::packs::Packs;
use skyholm_host::run_job;
use skyholm_world::area::ring_around;
use skyholm_world::generation::Realm;

use super::{BiomeName, StructureName, unknown_structure};
use crate::catalog::Latest;
use crate::planner::{Planner, Plot};
use crate::prelude::*;
use crate::start::floor_of;

/// How many regions outward a structure is looked for, and how many candidates are tried in all.
const MAX_REMOVE: i32 = 100;
const MAX_TRIES: usize = 50_000;
const BIOME_RADIUS: i32 = 6400;
const BIOME_STEP: i32 = 32;
const BIOME_Y_STEP: usize = 64;

pub fn structure(call: &mut Call) -> CommandResult {
    let (name, catalog) =
        (call.arg::<StructureName>("structure").0.clone(), call.world.resource::<Latest>().0.clone());
    search(call, name.clone(), move |search| {
        let (realm, from) = (&search.realm, search.from);
        let all = catalog.definitions().structures.values();
        if !all.clone().any(|own| own.is(&name)) {
            return Err(unknown_structure(&name, all));
        }
        let (planner, plots) = plots_with(realm, &name).ok_or_else(|| search.never())?;
        nearest_start(planner, &plots, &name, from).ok_or_else(|| search.too_far())
    })
}

pub fn biome(call: &mut Call) -> CommandResult {
    let (name, open) = (call.arg::<BiomeName>("biome").0.clone(), call.world.resource::<Packs>().opener());
    search(call, name.clone(), move |search| {
        let (realm, from) = (&search.realm, search.from);
        let mut wanted: Vec<_> = match name.strip_prefix('#') {
            Some(tag) => {
                let pack = open();
                let missing = || unknown_message("biome tag", short_id(tag), pack.biome_tags().names());
                pack.biome_tags()
                    .get(tag)
                    .ok_or_else(missing)?
                    .iter()
                    .filter_map(|own| biome_id(own))
                    .collect()
            }
            None => vec![biome_id(&name).ok_or_else(|| unknown_message("biome", &name, biomes()))?],
        };
        let possible = realm.land().terrain.biomes();
        wanted.retain(|own| possible.contains(own));
        if wanted.is_empty() {
            return Err(search.never());
        }
        nearest_biome(realm.land(), &wanted, from).ok_or_else(|| search.too_far())
    })
}

/// The same two searches, for other plugins.
pub fn nearest(realm: &Realm, kind: &str, id: &str, from: BlockPos) -> Option<BlockPos> {
    let found = if kind == "biome" {
        let biome = biome_id(id).filter(|own| realm.land().terrain.biomes().contains(own))?;
        nearest_biome(realm.land(), &[biome], from)
    } else {
        plots_with(realm, id).and_then(|(planner, plots)| nearest_start(planner, &plots, id, from))
    };
    found.map(|found| found.position)
}

/// The structure sets that can start a structure, if any can.
fn plots_with<'a>(realm: &'a Realm, name: &str) -> Option<(&'a Planner, Vec<&'a Plot>)> {
    let planner = realm.decorator::<Planner>()?;
    let holds_it =
        |plot: &&Plot| plot.choices.iter().filter_map(|own| own.0.as_ref()).any(|own| own.is(name));
    Some((planner, planner.plots.iter().filter(holds_it).collect::<Vec<_>>())).filter(|own| !own.1.is_empty())
}

fn search(
    call: &mut Call,
    name: String,
    work: impl FnOnce(&Search) -> Result<Found, String> + Send + 'static,
) -> CommandResult {
    let search = Search::begin(call, name)?;
    run_job(
        call.world,
        move || (work(&search), search),
        |world, (found, search)| search.conclude(world, found),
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
