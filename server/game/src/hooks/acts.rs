//! What a body has just done.

use skyholm_host::player::Player;

use super::ask;
use crate::prelude::*;

/// A player has done something.
#[derive(Clone, Event)]
pub struct ActEvent {
    /// Who.
    pub player: Entity,
    /// What.
    pub act: Act,
}

/// Something that has been done. Each `stack` is as it was before.
#[derive(Clone)]
#[expect(missing_docs, reason = "the fields mean the same throughout")]
pub enum Act {
    /// They began to eat, drink, block or draw.
    StartedUsing { hand: Hand, stack: ItemStack },
    /// They ate or drank.
    FinishedUsing { hand: Hand, stack: ItemStack },
    /// They let go of what was in use.
    StoppedUsing { hand: Hand, stack: ItemStack },
    /// Any other right click with an item, at no block or entity.
    UsedItem { hand: Hand, stack: ItemStack },
    /// A right click at a block that was not refused.
    UsedOnBlock { position: BlockPos, hand: Hand, stack: Option<ItemStack> },
    /// The same at an entity.
    UsedEntity { target: Entity, hand: Hand, stack: Option<ItemStack> },
    /// They lay down in this bed.
    Slept(BlockPos),
    /// They got up, rested if the night has passed.
    Woke { bed: BlockPos, is_rested: bool },
    /// They left the ground.
    Jumped,
    /// They came down, after falling so many blocks.
    Landed { fallen: f32 },
    /// This totem saved them.
    UsedTotem(ItemStack),
    /// They filled a bucket, and got this.
    FilledBucket(ItemStack),
    /// They came back from death, with full health.
    Respawned,
}

/// Tells the hooks at once, and for a player sends an [`ActEvent`] too.
pub fn announce(world: &mut World, body: Entity, act: Act) {
    let act = ask(world, body, act);
    if world.get::<Player>(body).is_some() {
        crate::advancements::note_act(world, body, &act);
        world.send_event(ActEvent { player: body, act });
    }
}
