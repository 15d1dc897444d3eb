//! Where portals lead from the three dimensions, and the portal into them.

use skyholm_game::{Gate, PortalLinks};
use skyholm_host::generation;
use skyholm_host::packs::ReloadedEvent;
use skyholm_plugin::*;

use crate::config::Config;
use crate::dimensions::{arrival_in, find};

/// What the blocks of the portal from the overworld are recorded as.
const PORTAL_BLOCK: &str = "starry_skies:portal";
/// On the end's spawn sphere, beside the exit.
const END_ARRIVAL: BlockPos = BlockPos::new(10, 64, 0);

pub fn build(setup: &mut Setup) {
    link(setup.world());
    setup.system(Phase::Act, link_after_reload);
}

fn link_after_reload(mut reloads: EventReader<ReloadedEvent>, mut commands: Commands) {
    if reloads.iter().count() > 0 {
        commands.add(link);
    }
}

fn link(world: &mut World) {
    let kinds = [DimensionKind::Overworld, DimensionKind::Nether, DimensionKind::End];
    let [Some(home), nether, end] = kinds.map(|kind| find(world, kind)) else { return };
    let (config, mut links) = (*world.resource::<Config>(), PortalLinks::default());

    // The ways out stay open whatever the config says, so that switching a portal off strands nobody there.
    let is_vanillas = |id| world.resource::<Dimensions>().find(DimensionKind::Nether.id()) == Some(id);
    if !config.has_nether_portals || home != DimensionId::OVERWORLD || !nether.is_some_and(is_vanillas) {
        links.nether.insert(home, nether.filter(|_| config.has_nether_portals));
        links.nether.extend(nether.map(|nether| (nether, Some(home))));
    }
    links.landings.extend(end.map(|end| (end, END_ARRIVAL)));
    if let Some(end) = end.filter(|_| config.has_end_portals) {
        links.end.extend(nether.into_iter().chain([home]).map(|from| (from, end)));
    }
    // In the main world the exit leads to a player's bed or the spawn, as ever, and there is no other overworld.
    if home != DimensionId::OVERWORLD {
        links.end.extend(end.map(|end| (end, home)));
        links.landings.extend(arrival_in(&generation::land(world, home)).map(|arrival| (home, arrival)));
        let ends = [DimensionId::OVERWORLD, home];
        links.gate = config.portal_frame.map(|frame| Gate { id: PORTAL_BLOCK, frame, ends });
    }
    world.insert_resource(links);
}
