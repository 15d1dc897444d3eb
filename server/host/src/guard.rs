//! One question for everything that changes the world: may this cause do this here?

use bevy_ecs::prelude::*;
use skyholm_data::{BlockPos, Text};

use crate::dimension::DimensionId;
use crate::entity::Location;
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
    /// The entity in that block that it is done to, if it is not done to the block itself.
    pub entity: Option<Entity>,
}

/// Who or what acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A player, by hand or with what they hold.
    Player(Entity),
    /// A fall, fire, hunger or the like.
    Surroundings,
    /// The world itself, or a machine, with the block that it comes from. That is `None` for what a player who
    /// has left set going.
    Force(Force, Option<BlockPos>),
}

/// Something that acts with no player's hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Force {
    /// Water or lava.
    Fluid,
    /// Fire or lightning.
    Fire,
    /// An explosion.
    Blast,
    /// A plant.
    Growth,
    /// Frost, snow, rain or a thaw.
    Weather,
    /// A falling block.
    Gravity,
    /// A piston, hopper, dispenser or minecart.
    Machine,
    /// An arrow, or something thrown.
    Projectile,
    /// A mob, or what it has shot. Where it would do lasting harm, it comes from no block.
    Mob,
}

/// Marks a monster that is nobody's.
#[derive(Component)]
pub struct Menace;

impl Action {
    /// Whether it is a blow at a monster with no name, which a guard of property has no reason to refuse.
    pub fn is_self_defence(&self, world: &World) -> bool {
        self.kind == ActionKind::Hurt
            && self.entity.is_some_and(|entity| world.get::<Menace>(entity).is_some())
    }
}

impl Cause {
    /// The player, if it is one.
    pub fn player(self) -> Option<Entity> {
        if let Self::Player(player) = self { Some(player) } else { None }
    }

    /// Whether it is a force that does not come from a block which passes a test.
    pub fn is_from_outside(self, is_inside: impl FnOnce(BlockPos) -> bool) -> bool {
        matches!(self, Self::Force(_, source) if !source.is_some_and(is_inside))
    }
}

/// What is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActionKind {
    /// A block, frame, painting or stand is removed.
    Break,
    /// One is put there, or a block's text or water is changed.
    Place,
    /// A door, bed, workbench, switch or vehicle is used.
    Use,
    /// A block that holds items is opened.
    Open,
    /// An item or orb is picked up, what a frame or stand holds is handled, or a mob is fed, milked or led.
    Take,
    /// Farmland is turned to dirt by a fall.
    Trample,
    /// A player or mob is hurt, or an entity is thrown about or destroyed.
    Hurt,
    /// A pressure plate, tripwire or portal is stepped into.
    Step,
    /// Bone meal is used.
    Fertilise,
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
    ask(world, Action { cause, kind, dimension, position, entity: None })
}

/// The same, for what is done to an entity.
pub fn ask_guards_about(world: &World, cause: Cause, kind: ActionKind, entity: Entity) -> Verdict {
    let at = world.get::<Location>(entity).ok_or("It has gone")?;
    ask(
        world,
        Action {
            cause,
            kind,
            dimension: at.dimension,
            position: BlockPos::from_pos(at.position),
            entity: Some(entity),
        },
    )
}

fn ask(world: &World, action: Action) -> Verdict {
    world.resource::<Guards>().0.iter().try_for_each(|(owner, guard)| {
        owner
            .catch(|| guard(world, &action))
            .unwrap_or_else(|| Err("The plugin that protects this place has failed".into()))
    })
}
