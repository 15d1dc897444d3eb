//! A pack's own portal in the Nether, and the spreads around a team's first one.

use skyholm_data::turn::Turn;
use skyholm_game::NewPortal;
use skyholm_game::templates::{Paste, Piece};
use skyholm_plugin::*;

use crate::building::add_spreads;
use crate::config::Config;
use crate::islands::{island_mut, team_of};

pub fn plan(world: &mut World, order: NewPortal) -> Option<Paste> {
    let config = Config::of(world);
    let portal = config.templates.portal.as_ref()?;
    let turn = Turn { quarter_count: order.is_along_z.into(), ..Turn::default() };
    let mut origin = order.position - turn.block(portal.anchor);
    origin.y = origin.y.min(DimensionKind::Nether.height() - portal.template.size()[1]).max(0);
    let piece = Piece { turn, ..Piece::new(portal.template.clone(), origin) };
    let mut all = Paste { lets_fall: config.world.lets_fall, ..Paste::default() };
    let island = team_of(world, order.player).and_then(|team| island_mut(world, team));
    if island.is_some_and(|island| !std::mem::replace(&mut island.has_nether_spreads, true)) {
        add_spreads(world, &mut all, &portal.spreads, piece.area());
    }
    all.pieces.push(piece);
    Some(all)
}
