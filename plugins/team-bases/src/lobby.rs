//! The lobby: building it once, and having new players arrive in it.

mod rules;

use skyholm_game::templates::{Paste, Piece, paste};
use skyholm_host::arrival::override_spawn;
use skyholm_host::packs::ReloadedEvent;
use skyholm_host::{regions, when_loaded};
use skyholm_world::jigsaw::processors::Processor;

use crate::config::construction::spawn_marker;
use crate::prelude::*;
use crate::records::Lobby;

pub fn build(setup: &mut Setup) {
    rules::build(setup);
    setup.system(Phase::Simulate, |mut reloads: EventReader<ReloadedEvent>, mut commands: Commands| {
        reloads.iter().for_each(|_| commands.add(apply_spawn));
    });
    let (config, world) = (Config::of(setup.world()), setup.world());
    if world.resource::<Ledger>().lobby.as_ref().is_some_and(|own| own.dimension == config.lobby.dimension) {
        return apply_spawn(world);
    }
    copy_pregens(world, config, 0, false);
}

/// Where players arrive in the lobby.
pub fn arrival(world: &World) -> Arrival {
    let found = world.resource::<Ledger>().lobby.as_ref().and_then(|lobby| {
        let dimension = world.resource::<Dimensions>().find(&lobby.dimension)?;
        Some(Location::at_block(dimension, lobby.spawn.into(), Config::of(world).lobby.yaw))
    });
    Arrival::from(found.unwrap_or_else(|| spawn_location(world))).never_in_void()
}

/// Moves the lobby's spawn, and if that is in the overworld the world's too.
pub fn set_spawn(world: &mut World, dimension: String, spawn: BlockPos) {
    let yaw = Config::of(world).lobby.yaw;
    if world.resource::<Dimensions>().find(&dimension) == Some(DimensionId::OVERWORLD) {
        world.resource_mut::<Level>().set_spawn(spawn, yaw);
    }
    let world_spawn = world.resource::<Level>().spawn().0.into();
    world.resource_mut::<Ledger>().lobby = Some(Lobby { dimension, spawn: spawn.into(), world_spawn });
    apply_spawn(world);
}

fn apply_spawn(world: &mut World) {
    if let Some(anchor) = world.resource::<Ledger>().lobby.as_ref().map(|lobby| lobby.world_spawn) {
        override_spawn(world, anchor.into(), arrival(world));
    }
}

/// Copies the initial regions from the one at `index` on, and then pastes the lobby.
fn copy_pregens(world: &mut World, config: Arc<Config>, index: usize, is_pregenerated: bool) {
    let next = config
        .lobby
        .pregens
        .get(index)
        .and_then(|own| Some((world.resource::<Dimensions>().find(&own.0)?, own.clone())));
    let Some((dimension, (name, set))) = next else { return paste_lobby(world, config, is_pregenerated) };
    regions::import(world, dimension, set, [0; 2], move |world, imported| {
        match &imported {
            Ok(()) => tracing::info!("Copied the pregenerated regions of {name}"),
            Err(error) => tracing::error!("The pregenerated regions of {name} were not copied: {error}"),
        }
        let is_pregenerated = is_pregenerated || (imported.is_ok() && name == config.lobby.dimension);
        copy_pregens(world, config, index + 1, is_pregenerated);
    });
}

fn paste_lobby(world: &mut World, config: Arc<Config>, is_pregenerated: bool) {
    let (name, given) = (config.lobby.dimension.clone(), config.lobby.spawn);
    let found = world.resource::<Dimensions>().find(&name).zip(config.lobby.template.clone());
    let Some((dimension, template)) = found else { return set_spawn(world, name, given) };
    let corner = BlockPos::new(-template.size()[0] / 2, config.lobby.y, -template.size()[2] / 2);
    let spawn = if is_pregenerated { given } else { corner + spawn_marker(&template).unwrap_or_default() };
    let piece = Piece {
        has_entities: config.terrain.has_entities,
        processors: Processor::clearing_markers(),
        ..Piece::new(template, corner)
    };
    let fail = |world: &mut World, error: &str| {
        tracing::error!("The lobby was not built, so players arrive at the world spawn: {error}");
        apply_spawn(world);
    };
    when_loaded(world, dimension, piece.area(), None, move |world| {
        let (own, area) = (chunks(world, dimension), piece.area());
        let is_built_on =
            || own.find(area, |state| !state.is_air()).any(|at| !own.is_untouched(at.to_chunk_pos()));
        if !world.resource::<Level>().is_new() && !is_pregenerated && is_built_on() {
            return fail(
                world,
                "there are blocks in its place. Change `lobby_y_pos`, or run /ftbteambases setlobbypos",
            );
        }
        paste(world, dimension, Paste { pieces: vec![piece], ..Paste::default() }, move |world, placed| {
            match placed {
                Ok(()) => set_spawn(world, name, spawn),
                Err(error) => fail(world, &error.to_string()),
            }
        });
    });
}
