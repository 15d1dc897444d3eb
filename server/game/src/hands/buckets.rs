//! Aiming a bucket or a bottle. A client sends no block for these, only where it looks.

use skyholm_world::collision::Hit;

use crate::fluids::{self, buckets};
use crate::hooks::{Act, announce};
use crate::potions;
use crate::prelude::*;

const REACH: f64 = 5.0;

pub fn use_bucket(actor: &mut Actor, hand: Hand) -> Outcome {
    match acts_as(actor.held(hand)) {
        item if buckets::contents(item) == Some(BlockState::WATER)
            && actor.chunks().kind() == DimensionKind::Nether =>
        {
            Err("Water boils away in the Nether".into())
        }
        item if let Some(fluid) = buckets::contents(item) => pour(actor, hand, fluid),
        ItemKind::Bucket => scoop(actor, hand),
        ItemKind::GlassBottle => {
            aim(actor, is_source)
                .filter(|hit| fluids::is_water(actor.chunks().block(hit.position)))
                .ok_or(Refusal::Silent)?;
            actor.exchange(hand, potions::water_bottle());
            Ok(())
        }
        _ => Ok(()),
    }
}

/// The first block that the player looks at, passing through the liquids that fail a test.
/// One with no collision counts as a whole cell.
pub fn aim(actor: &Actor, stops_at_liquid: fn(BlockState) -> bool) -> Option<Hit> {
    let is_whole = |state: BlockState| {
        !state.is_air()
            && state.collision_shapes().len() == 0
            && (!state.is_liquid() || stops_at_liquid(state))
    };
    collision::cast(actor.chunks(), actor.eyes(), actor.location.direction() * REACH, is_whole)
}

fn is_source(state: BlockState) -> bool {
    state.number(PropName::Level) == 0
}

fn pour(actor: &mut Actor, hand: Hand, fluid: BlockState) -> Outcome {
    let filled = |position| Some((position, buckets::filled(actor.chunks().block(position), fluid)?));
    let hit = aim(actor, |_| false).ok_or(Refusal::Silent)?;
    let into_hit = filled(hit.position).filter(|&(_, state)| state != fluid && !actor.stance.is_sneaking);
    let (position, state) =
        into_hit.or_else(|| filled(hit.position.step(hit.face))).ok_or(Refusal::Silent)?;
    actor.check_allowed(ActionKind::Place, position)?;
    let held = actor.held(hand).cloned().ok_or(Refusal::Silent)?;
    actor.on_land(|land| crate::mobs::release(land, &held, position))?;
    actor.pay(hand, Some(ItemKind::Bucket));
    actor.on_land(|land| buckets::pour(land, position, state));
    actor.play_to_others(
        position,
        if fluid == BlockState::LAVA { Sound::ItemBucketEmptyLava } else { Sound::ItemBucketEmpty },
    );
    Ok(())
}

fn scoop(actor: &mut Actor, hand: Hand) -> Outcome {
    let position = aim(actor, is_source).ok_or(Refusal::Silent)?.position;
    let (left, bucket) = buckets::scooped(actor.chunks().block(position)).ok_or(Refusal::Silent)?;
    actor.check_allowed(ActionKind::Break, position)?;
    actor.pay(hand, Some(bucket));
    actor.set_blocks([(position, left)]);
    announce(actor.world, actor.player, Act::FilledBucket(ItemStack::new(bucket, 1, None)));
    actor.play_to_others(
        position,
        if bucket == ItemKind::LavaBucket { Sound::ItemBucketFillLava } else { Sound::ItemBucketFill },
    );
    Ok(())
}
