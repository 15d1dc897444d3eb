//! `place feature`.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use skyholm_formats::pack::did_you_mean;
use skyholm_game::templates::paint;
use skyholm_host::command::{Argument, Reader, Syntax};
use skyholm_host::generation::LatestWorldgen;
use skyholm_host::run_job;
use skyholm_plugin::*;
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::generation::{Canvas, MAX_REACH};

use crate::library::Features;
use crate::prelude::{Site, full_id};

const NO_ROOM: &str = "That feature found no room or no footing there";

struct FeatureId(String);

impl Argument for FeatureId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(full_id(&reader.token().to_lowercase())))
    }

    fn suggest(world: &World) -> Vec<String> {
        [world.resource::<Features>().0.ids(), ids_of_plugins(world)].concat()
    }
}

/// The features that other plugins have.
fn ids_of_plugins(world: &World) -> Vec<String> {
    world.resource::<LatestWorldgen>().0.decorations.iter().flat_map(|own| own.own_feature_ids()).collect()
}

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    let parts = form("feature").arg::<FeatureId>("feature").optional::<BlockCoordinates>("position");
    vec![Command::new("place", 2, "Places a feature.").on(parts, place)]
}

fn place(call: &mut Call) -> CommandResult {
    let (source, id) = (call.source.clone(), call.arg::<FeatureId>("feature").0.clone());
    let (dimension, origin) = (source.location.dimension, call.block("position"));
    if !skyholm_game::chunks(call.world, dimension).is_inside_world(origin) {
        return Err(Unchangeable::OutsideWorld.to_string().into());
    }
    let (library, seed) =
        (call.world.resource::<Features>().0.clone(), skyholm_game::own_chance(call.world).r#gen::<i64>());
    let placed = format!("Placed {id} at {}, {}, {}", origin.x, origin.y, origin.z);
    let others = ids_of_plugins(call.world);
    if others.contains(&id) {
        paint_and_tell(call.world, source, origin, MAX_REACH, move |canvas| {
            let outcome = canvas.place_feature(&id, origin, &mut StdRng::seed_from_u64(seed as u64));
            if outcome == Some(true) { Ok(placed) } else { Err(NO_ROOM.to_owned()) }
        });
        return Ok(());
    }
    let find = move || {
        let catalogue = library.catalogue();
        catalogue.configured.get(&id).cloned().ok_or_else(|| {
            if catalogue.unusable.contains(&id) {
                return format!("The feature `{id}` cannot be used: `skyholm check` says why");
            }
            let help = did_you_mean(&id, catalogue.configured.keys().chain(&others));
            format!(
                "There is no configured feature `{id}`{}",
                help.map_or(String::new(), |help| format!(": {help}"))
            )
        })
    };
    run_job(call.world, find, move |world, found| {
        let feature = match found {
            Ok(feature) => feature,
            Err(error) => return source.fail(world, error),
        };
        let radius = (feature.reach / 16 + 1).min(MAX_REACH);
        let work = move |canvas: &mut Canvas| {
            let mut site = Site::new(canvas, seed);
            match (feature.place(&mut site, origin), site.is_spent()) {
                (_, true) => Ok(placed + ", as far as the limit of work allows"),
                (true, false) => Ok(placed),
                (false, false) => Err(NO_ROOM.to_owned()),
            }
        };
        paint_and_tell(world, source, origin, radius, work);
    });
    Ok(())
}

fn paint_and_tell(
    world: &mut World,
    source: Source,
    origin: BlockPos,
    radius: i32,
    work: impl FnOnce(&mut Canvas) -> Result<String, String> + Send + Sync + 'static,
) {
    paint(world, source.location.dimension, origin, radius, work, move |world, outcome| {
        source.conclude(world, outcome.map_err(|error| error.to_string()).and_then(|outcome| outcome));
    });
}
