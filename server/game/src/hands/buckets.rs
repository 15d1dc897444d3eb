//! Pouring and scooping fluid sources, in the open or in a waterloggable block.

use skyholm_data::protocol::Sound;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{
    Aabb, BlockPos, BlockState, BlockStateExt, Direction, DirectionExt, Hand, ItemKind, PropName,
};
use skyholm_host::guard::ActionKind;
use skyholm_world::{Area, collision};

use super::{Actor, Outcome, Refusal};
use crate::blocks::placement::soaked;
use crate::places::middle_of;
use crate::plugin_items::acts_as;

const BUCKET_REACH: f64 = 5.0;

pub fn use_bucket(actor: &mut Actor, hand: Hand) -> Outcome {
    let (change, leftover, sound) = match acts_as(actor.held(hand)) {
        ItemKind::WaterBucket if actor.chunks().kind() == DimensionKind::Nether => {
            return Err("Water boils away in the Nether".into());
        }
        ItemKind::WaterBucket => (pour(actor, BlockState::WATER), ItemKind::Bucket, Sound::ItemBucketEmpty),
        ItemKind::LavaBucket => (pour(actor, BlockState::LAVA), ItemKind::Bucket, Sound::ItemBucketEmptyLava),
        ItemKind::Bucket => match scoop(actor) {
            Some((position, _)) if actor.chunks().block(position) == BlockState::LAVA => {
                (Some((position, BlockState::AIR)), ItemKind::LavaBucket, Sound::ItemBucketFillLava)
            }
            change => (change, ItemKind::WaterBucket, Sound::ItemBucketFill),
        },
        _ => return Ok(()),
    };
    let (position, state) = change.ok_or(Refusal::Silent)?;
    actor.check_allowed(
        if leftover == ItemKind::Bucket { ActionKind::Place } else { ActionKind::Break },
        position,
    )?;
    actor.pay(hand, Some(leftover));
    actor.set_blocks([(position, state)]);
    actor.play_to_others(position, sound);
    Ok(())
}

fn pour(actor: &Actor, fluid: BlockState) -> Option<(BlockPos, BlockState)> {
    let filled = |position| {
        let there = actor.chunks().block(position);
        let wet = Some(soaked(there, fluid))
            .filter(|wet| fluid == BlockState::WATER && wet.flag(PropName::Waterlogged));
        wet.or(there.is_replaceable().then_some(fluid)).map(|state| (position, state))
    };
    let (hit, face) = aim(actor, |state| !state.is_liquid())?;
    let into_hit = filled(hit).filter(|&(_, state)| state != fluid && !actor.stance.is_sneaking);
    into_hit.or_else(|| filled(hit.get_in_direction(face)))
}

fn scoop(actor: &Actor) -> Option<(BlockPos, BlockState)> {
    let is_source = |state| [BlockState::WATER, BlockState::LAVA].contains(&state);
    let (hit, _) = aim(actor, |state| !state.is_liquid() || is_source(state))?;
    match actor.chunks().block(hit) {
        state if is_source(state) => Some((hit, BlockState::AIR)),
        state => {
            state.flag(PropName::Waterlogged).then(|| (hit, state.with_flag(PropName::Waterlogged, false)))
        }
    }
}

/// The first block that the player looks at, and its face. One with no collision counts as a whole cell.
fn aim(actor: &Actor, stops: impl Fn(BlockState) -> bool) -> Option<(BlockPos, Direction)> {
    let (eyes, look) = (actor.eyes(), actor.location.direction());
    let cells =
        Area::between(BlockPos::from_pos(eyes), BlockPos::from_pos(eyes + look * BUCKET_REACH)).positions();
    let blocks = cells
        .map(|position| (position, actor.chunks().block(position)))
        .filter(|&(_, state)| !state.is_air() && stops(state));
    let hits = blocks.flat_map(|(position, state)| {
        let cell = (state.collision_shapes().len() == 0)
            .then(|| Aabb::new(middle_of(position) - 0.5, middle_of(position) + 0.5));
        let shapes = collision::boxes_of(state, position).chain(cell);
        shapes.filter_map(move |shape| Some((shape.ray_intersection(eyes, look)?[0], position, shape)))
    });
    let (distance, position, shape) =
        hits.filter(|hit| hit.0 <= BUCKET_REACH).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let point = eyes + look * distance;
    let gap = |face: &Direction| {
        let side = if face.offset()[face.axis()] > 0 { shape.max() } else { shape.min() };
        (side - point)[face.axis()].abs()
    };
    Some((position, Direction::ALL.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?))
}
