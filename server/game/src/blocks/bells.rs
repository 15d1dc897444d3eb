//! Ringing a bell.

use skyholm_net::intent::BlockClick;

use crate::Deed;
use crate::prelude::*;

const RING_EVENT: u8 = 1;

pub fn ring(actor: &mut Actor, click: &BlockClick) -> Outcome {
    actor.check_allowed(ActionKind::Use, click.position)?;
    let (player, side) = (actor.player, if click.face.axis() == 1 { Direction::North } else { click.face });
    actor.on_land(|land| {
        land.block_event(click.position, RING_EVENT, side as u8);
        land.sound(click.position, Sound::BlockBellUse);
        land.report(click.position, Some(player), Deed::Rang);
    });
    Ok(())
}
