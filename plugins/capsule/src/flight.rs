//! A thrown capsule, from the hand to the ground, and Recall, which brings it back.

use bevy_ecs::prelude::Added;
use skyholm_data::Aabb;
use skyholm_game::{DroppedItem, let_go, return_to_thrower};
use skyholm_host::player::Stance;
use skyholm_world::collision;

use crate::cube::Anchor;
use crate::item::RECALL_KEY;
use crate::job::{Holder, Job};
use crate::prelude::*;
use crate::{base, capture, deploy, hands, records};

/// Of a dropped item, in a tick.
const DRAG: f64 = 0.98;
const GRAVITY: f64 = 0.04;
const LEAST_TICKS: u32 = 2;

/// It is not saved. A capsule that is in the air at a stop comes down as any item does.
#[derive(Component)]
struct Flight {
    ticks: u32,
    /// `None` for an item that is only to be recalled.
    errand: Option<Errand>,
}

#[derive(Clone, Copy)]
struct Errand {
    thrower: Entity,
    target: Option<(DimensionId, BlockPos)>,
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, follow_recalled).system(Phase::Simulate, fly);
}

/// Throws the capsule that a player holds, so that it comes down where they aim.
pub fn throw(world: &mut World, thrower: Entity, capsule: &Capsule) -> Option<()> {
    let (at, stance) = (*world.get::<Location>(thrower)?, *world.get::<Stance>(thrower)?);
    let velocity = hands::aim(world, thrower, capsule).map_or(at.direction() * 0.5, |hit| {
        let way = hit.point - (stance.eyes(at.position) - DVec3::Y * 0.3);
        let ticks = 6.0 + way.length().min(40.0) / 2.0;
        // Drag shrinks the gap between an item's speed and the speed at which it would fall for ever.
        let (span, fall) = ((1.0 - DRAG.powf(ticks)) / (1.0 - DRAG), DVec3::NEG_Y * GRAVITY / (1.0 - DRAG));
        (way - fall * ticks) / span + fall + DVec3::Y * GRAVITY
    });
    let target = hands::target(world, thrower, capsule).map(|floor| (at.dimension, floor));
    let mut inventory = world.get_mut::<Inventory>(thrower)?;
    let slot = inventory.held_mut(Hand::Main);
    let stack = slot.take()?;
    *slot = stack.counted(stack.count() - 1);
    let item = let_go(world, thrower, stack.with_count(1), velocity)?;
    world.entity_mut(item).insert(Flight { ticks: 0, errand: Some(Errand { thrower, target }) });
    Some(())
}

/// Once its work is done, a capsule comes back if it has Recall, or if it lies inside a block.
pub fn end(world: &mut World, item: Entity) -> Option<()> {
    let (at, stack) = (world.get::<Location>(item)?, &world.get::<DroppedItem>(item)?.stack);
    let is_buried = !collision::is_clear(chunks(world, at.dimension), body_at(at.position, 0.0));
    (is_buried || has_recall(stack)).then(|| return_to_thrower(world, item))?
}

pub fn has_recall(stack: &ItemStack) -> bool {
    stack.number(RECALL_KEY) != 0
}

fn body_at(feet: DVec3, margin: f64) -> Aabb {
    Aabb::from_bottom_size(feet - DVec3::Y * margin, DVec3::splat(0.25 + 2.0 * margin))
}

/// A capsule is recalled only when it is thrown, so that it can still be dropped for a friend.
fn follow_recalled(items: Query<(Entity, &DroppedItem), Added<DroppedItem>>, mut commands: Commands) {
    for (item, _) in
        items.iter().filter(|(_, own)| has_recall(&own.stack) && Capsule::of(&own.stack).is_none())
    {
        commands.entity(item).insert(Flight { ticks: 0, errand: None });
    }
}

fn fly(
    mut flights: Query<(Entity, &mut Flight, &Location)>,
    dimensions: Res<Dimensions>,
    mut commands: Commands,
) {
    for (item, mut flight, &at) in &mut flights {
        flight.ticks = flight.ticks.saturating_add(1);
        let chunks = skyholm_host::dimension::ChunkAccess::chunks(&dimensions[at.dimension]);
        let has_hit = !collision::is_clear(chunks, body_at(at.position, 0.02))
            || chunks.block(BlockPos::from_pos(at.position)).is_liquid();
        if has_hit && flight.ticks > LEAST_TICKS {
            let errand = flight.errand;
            commands.entity(item).remove::<Flight>();
            commands.add(move |world: &mut World| _ = land(world, item, at, errand));
        }
    }
}

fn land(world: &mut World, item: Entity, at: Location, errand: Option<Errand>) -> Option<()> {
    let Some(Errand { thrower, target }) = errand else { return end(world, item) };
    let (capsule, holder) =
        (Capsule::of(&world.get::<DroppedItem>(item)?.stack)?, Holder::Thrown { item, thrower });
    let job = match Job::start(world, &capsule, holder) {
        Ok(job) => job,
        Err(error) => {
            holder.complain(world, &error);
            holder.change_slots(world, |world, slot| _ = records::refresh(world, slot, None));
            return end(world, item);
        }
    };
    let here = BlockPos::from_pos(at.position + DVec3::Y * 0.125);
    match job.record.state {
        State::Full if capsule.state() == State::Full => {
            let (dimension, floor) =
                target.unwrap_or((at.dimension, here + BlockPos::new(0, capsule.y_offset(), 0)));
            deploy::deploy(world, job, dimension, Anchor::Floor(floor));
        }
        State::Empty if capsule.state() == State::Empty => {
            match base::near(world, at.dimension, here, capsule.size()) {
                Some(base) => capture::capture(world, job, Cube::new(at.dimension, base, capsule.size())),
                None => job.finish(
                    world,
                    Err(anyhow!("There is no capture base within {} blocks of it", capsule.size() + 1)),
                ),
            }
        }
        _ => job.finish(world, Err(anyhow!("That capsule's content has been moved by another"))),
    }
    Some(())
}
