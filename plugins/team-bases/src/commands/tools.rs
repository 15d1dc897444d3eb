//! An operator's tools for the lobby and for regions.

use skyholm_data::Direction;
use skyholm_formats::template::Template;
use skyholm_formats::upgrade::Upgraded;
use skyholm_game::portal_along;
use skyholm_game::templates::{Paste, Piece, paste};
use skyholm_host::clock::Clock;
use skyholm_host::edit::MAX_EDIT_VOLUME;
use skyholm_host::regions::{Progress, import};
use skyholm_host::{Settings, run_job};

use super::for_operators;
use crate::config::construction::find_pregen;
use crate::prelude::*;
use crate::{lobby, portal};

const PROGRESS_PERIOD: u64 = 5;

/// On an operator whose relocation is under way.
#[derive(Component)]
pub struct Relocating(Progress);

pub fn add(command: Command) -> Command {
    let relocation =
        for_operators("relocate").arg::<Word>("template").arg::<i32>("region_x").arg::<i32>("region_z");
    command
        .on(relocation.clone(), relocate)
        .on(relocation.clone().words("force"), relocate)
        .on(relocation.arg::<bool>("force"), relocate)
        .on(for_operators("setlobbypos").arg::<BlockCoordinates>("position"), set_lobby_spawn)
        .on(for_operators("redo_autoclaim"), describe_claim)
        .on(
            for_operators("portal").arg::<BlockCoordinates>("from").arg::<BlockCoordinates>("to"),
            fill_portal,
        )
}

pub fn show_relocations(clock: Res<Clock>, all: Query<(Entity, &Relocating)>, mut commands: Commands) {
    for (player, own) in all.iter().filter(|_| clock.tick.is_multiple_of(PROGRESS_PERIOD)) {
        let fraction = own.0.fraction();
        commands.add(move |world: &mut World| {
            show_progress(world, player, Some(("Relocating".into(), fraction)))
        });
    }
}

fn relocate(call: &mut Call) -> CommandResult {
    let (source, name) = (call.source.clone(), call.arg::<Word>("template").0.clone());
    let (shift, folder) = (
        ["region_x", "region_z"].map(|key| *call.arg(key)),
        call.world.resource::<Settings>().folder.clone(),
    );
    let player = call.player().ok();
    run_job(
        call.world,
        move || find_pregen(&folder, &name),
        move |world, found| {
            let set = match found {
                Ok(set) => set,
                Err(error) => return source.fail(world, format!("Nothing was relocated: {error}")),
            };
            let (Regions { min, max }, dimension) = (set.bounds.shifted(shift), source.location.dimension);
            player
                .and_then(|own| world.get_entity_mut(own))
                .into_iter()
                .for_each(|mut own| _ = own.insert(Relocating(Progress::default())));
            let progress = import(world, dimension, set, shift, move |world, imported| {
                if let Some(player) = player.filter(|&own| world.get_entity(own).is_some()) {
                    world.entity_mut(player).remove::<Relocating>();
                    show_progress(world, player, None);
                }
                let message =
                    format!("Relocated to the regions {}, {} to {}, {}", min[0], min[1], max[0], max[1]);
                let outcome = imported.map_err(|error| {
                    format!("Nothing was relocated, and nothing is ever overwritten: {error}")
                });
                source.conclude(world, outcome.map(|()| message));
            });
            // One that was refused at once has ended already.
            player
                .and_then(|own| world.get_mut::<Relocating>(own))
                .into_iter()
                .for_each(|mut own| own.0 = progress.clone());
        },
    );
    Ok(())
}

fn set_lobby_spawn(call: &mut Call) -> CommandResult {
    let (spawn, name) = (call.block("position"), Config::of(call.world).lobby.dimension.clone());
    let dimension =
        call.world.resource::<Dimensions>().find(&name).ok_or("The lobby's dimension is missing")?;
    if !chunks(call.world, dimension).is_inside_world(spawn) {
        return Err("That position is outside the world".into());
    }
    lobby::set_spawn(call.world, name.clone(), spawn);
    call.announce(format!("The lobby's spawn is now at {}, {}, {} in {name}", spawn.x, spawn.y, spawn.z))
}

/// The claim always follows the settings, so there is nothing to redo.
fn describe_claim(call: &mut Call) -> CommandResult {
    let claim = &Config::of(call.world).lobby.claim;
    let (shape, centre) = (if claim.is_round { "circle" } else { "square" }, claim.centre);
    call.reply(match claim.radius {
        0 => "The lobby has no claim. Set `lobby_radius`, and run /reload".into(),
        radius => format!(
            "The lobby's claim is a {shape} with a radius of {radius} around chunk {}, {}",
            centre.x, centre.z
        ),
    })
}

fn fill_portal(call: &mut Call) -> CommandResult {
    let (source, corners) = (call.source.clone(), ["from", "to"].map(|name| call.block(name)));
    if !corners.iter().all(|&corner| chunks(call.world, source.location.dimension).is_inside_world(corner)) {
        return Err("That position is outside the world".into());
    }
    let area = Area::between(corners[0], corners[1]);
    if area.volume() > MAX_EDIT_VOLUME {
        return Err(EditError::TooLarge { limit: MAX_EDIT_VOLUME, volume: area.volume() }.to_string().into());
    }
    let size = <[i32; 3]>::from(area.max - area.min).map(|length| length + 1);
    let state = portal_along(if size[2] > size[0] { Direction::South } else { Direction::East });
    let entry = Upgraded { state, original: Some(portal::ID.into()) };
    let blocks = area.positions().map(|position| (position - area.min, entry.clone(), None));
    let pieces = vec![Piece::new(
        Template::of_blocks(size, blocks).map_err(|error| error.to_string())?.into(),
        area.min,
    )];
    paste(
        call.world,
        source.location.dimension,
        Paste { pieces, ..Paste::default() },
        move |world, placed| {
            source.conclude(world, placed.map(|()| format!("Placed {} block(s) of portal", area.volume())));
        },
    );
    Ok(())
}
