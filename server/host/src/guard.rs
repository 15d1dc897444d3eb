//! One question for everything that changes the world: may this cause do this here?

use bevy_ecs::prelude::*;
use skyholm_data::{BlockPos, Text};

use crate::dimension::DimensionId;
use crate::plugin::Owner;

/// Something that is about to happen.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Action {
    /// Who or what does it.
    pub cause: Cause,
    /// What is done.
    pub kind: ActionKind,
    /// In which dimension.
    pub dimension: DimensionId,
    /// To which block.
    pub position: BlockPos,
}

/// Who or what acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A player, by hand or with what they hold.
    Player(Entity),
}

/// What is done to a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActionKind {
    /// It is removed.
    Break,
    /// It is put there, or its text or water is changed.
    Place,
    /// It is worked, as a door is, or opened, as a chest is.
    Use,
    /// A player who stands there is hurt.
    Hurt,
}

/// A guard's answer. `Err` refuses, and says what the player is told.
pub type Verdict = Result<(), Text>;

#[derive(Default, Resource)]
pub(crate) struct Guards(pub Vec<(Owner, Box<dyn Fn(&World, &Action) -> Verdict + Send + Sync>)>);

/// Asks every guard. One refusal is enough, and a guard that panics has refused.
pub fn ask_guards(
    world: &World,
    cause: Cause,
    kind: ActionKind,
    dimension: DimensionId,
    position: BlockPos,
) -> Verdict {
    let action = Action { cause, kind, dimension, position };
    world.resource::<Guards>().0.iter().try_for_each(|(owner, guard)| {
        owner
            .catch(|| guard(world, &action))
            .unwrap_or_else(|| Err("The plugin that protects this place has failed".into()))
    })
}
