//! Telling plugins how many blocks of each kind a chunk has gained or lost, in the checkpoint that holds the change.

use bevy_ecs::prelude::*;
use skyholm_data::{BlockKind, ChunkPos};

use crate::dimension::{DimensionId, Dimensions};
use crate::plugin::{CoreSetup, Owner, Phase, Setup};

/// How the number of one kind of block in one chunk has changed. Air is not counted.
#[expect(missing_docs, reason = "the type's doc says it all")]
pub struct CountChange {
    pub dimension: DimensionId,
    pub chunk: ChunkPos,
    pub kind: BlockKind,
    pub change: i32,
}

#[derive(Clone, Default, Resource)]
struct Listeners(Vec<(Owner, fn(&mut World, &[CountChange]))>);

/// Has a function called with the changes of each tick that has any.
pub fn on_block_counts(setup: &mut Setup, listener: fn(&mut World, &[CountChange])) {
    setup.world.resource_mut::<Listeners>().0.push((setup.owner.clone(), listener));
}

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<Listeners>();
    // Start-up and shutdown change blocks with no tick.
    setup.system(Phase::Save, tell_listeners).before_checkpoint(tell_listeners);
}

fn tell_listeners(world: &mut World) {
    let mut changes = Vec::new();
    world.resource_mut::<Dimensions>().for_each_active(|dimension, own| {
        let counts = own.chunks.take_counts().into_iter().filter(|&(_, change)| change != 0);
        changes.extend(counts.map(|((chunk, kind), change)| CountChange { dimension, chunk, kind, change }));
    });
    if !changes.is_empty() {
        for (owner, listener) in world.resource::<Listeners>().clone().0 {
            owner.run(world, |world| listener(world, &changes));
        }
    }
}
