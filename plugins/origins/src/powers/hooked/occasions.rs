//! Powers that have to do with going to bed, getting up and landing.

use skyholm_data::Direction;
use skyholm_game::hooks::{Act, Bedtime, add_hook};

use super::{active_where, block_near, later, message};
use crate::actions::BlockSide;
use crate::prelude::*;

struct SleepRefusal {
    bed: Condition<BlockAt>,
    message: Text,
    sets_spawn: bool,
}

struct OnWaking {
    bed: Condition<BlockAt>,
    block_action: Action<BlockSide>,
    entity_action: Action<Entity>,
}

struct OnLanding(Action<Entity>);

pub fn register(types: &mut Types) {
    types
        .power("prevent_sleep", |fields, power| {
            power.add(SleepRefusal {
                bed: fields.condition("block_condition"),
                message: message(fields, "message", "You cannot sleep here"),
                sets_spawn: fields.get("set_spawn_point").flag(false),
            });
            Some(())
        })
        .power("action_on_wake_up", |fields, power| {
            power.add(OnWaking {
                bed: fields.condition("block_condition"),
                block_action: fields.action("block_action"),
                entity_action: fields.action("entity_action"),
            });
            Some(())
        })
        .power("action_on_land", |fields, power| {
            power.add(OnLanding(fields.action("entity_action")));
            Some(())
        });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, player, bedtime: &mut Bedtime| {
        let Some(bed) = block_near(world, player, bedtime.bed) else { return };
        let all = active_where(world, player, |own: &SleepRefusal| own.bed.holds(world, &bed));
        if let Some((_, last)) = all.last() {
            bedtime.refusal = Some(last.message.clone());
            bedtime.sets_spawn = all.iter().any(|(_, own)| own.sets_spawn);
        }
    });
    add_hook(setup, |world, holder, act: &mut Act| match *act {
        Act::Woke { bed, is_rested: true } => _ = wake(world, holder, bed),
        Act::Landed { .. } => {
            for (power, own) in active_owned::<OnLanding>(world, holder) {
                later::run(world, holder, &power, &own.0, holder);
            }
        }
        _ => {}
    });
}

fn wake(world: &mut World, player: Entity, bed: BlockPos) -> Option<()> {
    let at = block_near(world, player, bed)?;
    for (power, own) in active_where(world, player, |own: &OnWaking| own.bed.holds(world, &at)) {
        later::run(world, player, &power, &own.block_action, BlockSide { at, face: Direction::Down });
        later::run(world, player, &power, &own.entity_action, player);
    }
    Some(())
}
