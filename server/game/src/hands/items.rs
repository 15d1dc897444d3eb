//! What a held item does to the block that is clicked: bone meal, fire, a rocket, water and shears.

use skyholm_net::intent::BlockClick;

use crate::growth::bone_meal;
use crate::prelude::*;
use crate::projectiles::fireworks;
use crate::vehicles::minecarts;
use crate::{fire, portals, potions};

/// `None` if the held item does nothing to that block.
pub fn use_on_block(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    let (position, state, cause) =
        (click.position, actor.chunks().block(click.position), Cause::Player(actor.player));
    let (held, in_front) = (actor.held(click.hand)?.clone(), position.step(click.face));
    Some(match acts_as(&held) {
        ItemKind::BoneMeal => actor.check_allowed(ActionKind::Fertilise, position).map(|()| {
            actor
                .on_land(|land| bone_meal::fertilise(land, cause, position))
                .then(|| actor.pay(click.hand, None));
        }),
        item @ (ItemKind::FlintAndSteel | ItemKind::FireCharge) => {
            actor.check_allowed(ActionKind::Place, in_front).map(|()| {
                if actor.on_land(|land| fire::ignite(land, cause, position, in_front)) {
                    actor.play_to_others(in_front, Sound::ItemFlintandsteelUse);
                    if item == ItemKind::FireCharge {
                        actor.pay(click.hand, None)
                    } else {
                        actor.wear(click.hand, 1)
                    }
                }
            })
        }
        ItemKind::FireworkRocket => fireworks::place(actor, click),
        ItemKind::Potion if potions::is_water(&held) && state.is_in(BlockTag::ConvertableToMud) => {
            actor.check_allowed(ActionKind::Place, position).map(|()| {
                actor.pay(click.hand, Some(ItemKind::GlassBottle));
                actor.set_blocks([(position, BlockState::MUD)]);
            })
        }
        ItemKind::Shears if state.is(BlockKind::Pumpkin) => {
            actor.check_allowed(ActionKind::Place, position).map(|()| {
                let face = Some(click.face)
                    .filter(|face| face.is_horizontal())
                    .unwrap_or(Direction::from_yaw(actor.location.yaw).opposite());
                actor.set_blocks([(position, BlockState::CARVED_PUMPKIN.with_facing(face))]);
                actor.on_land(|land| land.pop(position, ItemKind::PumpkinSeeds, 4));
                actor.wear(click.hand, 1);
            })
        }
        _ => return portals::insert_eye(actor, click).or_else(|| minecarts::place(actor, click)),
    })
}
