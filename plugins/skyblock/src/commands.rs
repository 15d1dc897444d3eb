//! `/skyblock`.

use skyholm_plugin::*;

use crate::LEVEL_TYPE;
use crate::building::{build_island, is_under_way};
use crate::islands::{Island, Islands};
use crate::welcome::{button, create_button};

pub fn skyblock() -> Command {
    Command::new("skyblock", 0, "Makes your island, and takes you there or to the spawn.")
        .on(form("create"), create)
        .on(form("home"), go_home)
        .on(form("spawn"), go_to_spawn)
}

fn create(call: &mut Call) -> CommandResult {
    let (player, owner, island) = caller(call)?;
    if island.is_some() {
        return Err("You have an island already. ".add_child(button("Go home", "/skyblock home")).into());
    }
    if is_under_way(call.world, owner) {
        return Err("Your island is being built".into());
    }
    let source = call.source.clone();
    build_island(call.world, owner, move |world, built| match built {
        Ok(island) => {
            arrive(world, player, island.arrival());
            source.reply(
                world,
                "Your island is ready. /skyblock spawn and /skyblock home take you away and back",
            );
        }
        Err(error) => source.fail(world, format!("Your island could not be built: {error}")),
    });
    Ok(())
}

fn go_home(call: &mut Call) -> CommandResult {
    let (player, _, island) = caller(call)?;
    let island = island.ok_or_else(|| "You have no island yet. ".add_child(create_button()))?;
    arrive(call.world, player, island.arrival());
    call.reply("Taking you home")
}

fn go_to_spawn(call: &mut Call) -> CommandResult {
    let (player, ..) = caller(call)?;
    arrive(call.world, player, spawn_location(call.world));
    call.reply("Taking you to the spawn")
}

fn caller(call: &Call) -> Result<(Entity, Uuid, Option<Island>), CommandError> {
    let islands = call.world.get_resource::<Islands>();
    let islands = islands
        .ok_or_else(|| format!("This world has no islands: it was not made with level-type={LEVEL_TYPE}"))?;
    let player = call.player()?;
    let owner = call.world.get::<Player>(player).ok_or("That player has left")?.uuid();
    Ok((player, owner, islands.owned_by(owner)))
}
