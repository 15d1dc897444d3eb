//! `/place structure`.

use std::collections::BTreeSet;

use skyholm_game::chunks;
use skyholm_game::templates::paint;
use skyholm_host::{generation, run_job};
use skyholm_world::chunk_map::Unchangeable;

use super::{StructureName, unknown_structure};
use crate::catalog::{Definitions, Latest};
use crate::prelude::*;
use crate::start::Founding;
use crate::{adaptation, building};

const SHOWN_GAP_COUNT: usize = 5;

pub fn structure(call: &mut Call) -> CommandResult {
    let (source, id) = (call.source.clone(), call.arg::<StructureName>("structure").0.clone());
    let (dimension, position) = (source.location.dimension, call.block("position"));
    if id.starts_with('#') {
        return Err("That takes one structure, not a tag".into());
    }
    if !chunks(call.world, dimension).is_inside_world(position) {
        return Err(Unchangeable::OutsideWorld.to_string().into());
    }
    let (catalog, land) =
        (call.world.resource::<Latest>().0.clone(), generation::land(call.world, dimension));
    let lay_out = move || {
        let all = &catalog.definitions().structures;
        let structure = all.get(&id).ok_or_else(|| unknown_structure(&id, all.values()))?;
        let pools = catalog.pools_for([structure].into_iter());
        let start = Founding::by_hand(structure, &pools, &land, position)?.grow(&pools, &land);
        Ok::<_, String>((start.map_err(|error| error.to_string())?, catalog.definitions().clone()))
    };
    run_job(call.world, lay_out, move |world, laid_out| match laid_out {
        Ok((start, definitions)) => build(world, source, start, definitions),
        Err(error) => source.fail(world, error),
    });
    Ok(())
}

fn build(world: &mut World, source: Source, start: Start, definitions: Arc<Definitions>) {
    let (Area { min, max }, first) = (start.presence, start.pieces[0].middle());
    let middle = BlockPos::new(min.x.midpoint(max.x), first.y, min.z.midpoint(max.z));
    // The last ring is for features.
    let radius = (max.x - min.x).max(max.z - min.z) / 32 + 2;
    let message = format!(
        "Placed {} at {}, {}, {}, in {} piece(s)",
        start.structure.id,
        first.x,
        first.y,
        first.z,
        start.pieces.len()
    );
    let work = move |canvas: &mut Canvas| {
        for chunk in start.presence.chunks() {
            adaptation::adapt(canvas, chunk, [&start].into_iter());
            building::build(canvas, chunk, [&start].into_iter(), &definitions.markers);
        }
        let faults: BTreeSet<_> =
            start.area.chunks().flat_map(|at| building::grow_features(canvas, at, &start)).collect();
        let mut reasons = BTreeSet::new();
        let gaps = start.gaps.iter().filter(|gap| reasons.insert(gap.to_string())).take(SHOWN_GAP_COUNT).map(
            |gap| {
                let BlockPos { x, y, z } = gap.position;
                format!("Nothing was joined at {x}, {y}, {z}: {gap}")
            },
        );
        faults.into_iter().chain(gaps).collect::<Vec<_>>()
    };
    paint(world, source.location.dimension, middle, radius, work, move |world, notes| {
        notes.iter().flatten().for_each(|note| source.reply(world, note.clone()));
        source.conclude(world, notes.map(|_| message));
    });
}
