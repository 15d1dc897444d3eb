//! How a player holds themselves, which decides their size and what others see.

use bevy_ecs::prelude::*;
use skyholm_data::{Aabb, BlockPos, BlockStateExt, DVec3, GameMode, ItemKind, ItemStack, ItemStackExt};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;
use skyholm_world::{ChunkMap, collision};

use super::game_mode::Abilities;
use crate::dimension::Dimensions;
use crate::entity::{FLAGS_FIELD, Location, Metadata, Tracked};
use crate::plugin::{CoreSetup, Phase, Setup};

const POSE_FIELD: u8 = 6;
const SKIN_PARTS_FIELD: u8 = 17;
const MAIN_ARM_FIELD: u8 = 18;

/// What a player's body is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Component)]
pub struct Stance {
    /// Whether the sneak key is held.
    pub is_sneaking: bool,
    /// Whether the client says that it stands on something.
    pub on_ground: bool,
    /// Whether the client says that it sprints.
    pub is_sprinting: bool,
    /// Whether they glide on an elytra.
    pub is_gliding: bool,
    pub(super) pose: Pose,
}

/// What the game's rules add to a player's look.
#[derive(Default, PartialEq, Component)]
pub struct Condition {
    /// Bits of the entity's flags, such as burning or glowing.
    pub flags: u8,
    /// Whether they lie in a bed.
    pub is_asleep: bool,
}

/// Whether the game lets a player start to glide.
#[derive(Component)]
pub struct Winged(pub bool);

/// The values are the protocol's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Pose {
    #[default]
    Standing = 0,
    Gliding = 1,
    Sleeping = 2,
    /// Crawling too.
    Swimming = 3,
    Crouching = 5,
}

impl Stance {
    /// A player's width, in any pose.
    pub const WIDTH: f64 = 0.6;

    /// The space that the player fills.
    pub fn body(&self, feet: DVec3) -> Aabb {
        Aabb::from_bottom_size(feet, DVec3::new(Self::WIDTH, self.heights().0, Self::WIDTH))
    }

    /// Whether what is worn on the chest is an elytra with some wear left. Its last point is never used.
    pub fn can_glide_on(worn: &ItemStack) -> bool {
        worn.item == ItemKind::Elytra && worn.damage() < i32::from(worn.item.max_durability()) - 1
    }

    /// Where the player's eyes are.
    pub fn eyes(&self, feet: DVec3) -> DVec3 {
        feet + DVec3::Y * self.heights().1
    }

    /// With the pose that the client takes here: the one it wants, or the tallest that fits.
    pub(super) fn fitted(self, chunks: &ChunkMap, feet: DVec3, open: &[BlockPos]) -> Self {
        let is_in_water = || chunks.block(BlockPos::from_pos(feet)).has_fluid();
        let wanted = match self {
            Self { is_gliding: true, .. } => Pose::Gliding,
            Self { is_sprinting: true, .. } if is_in_water() => Pose::Swimming,
            Self { is_sneaking: true, .. } => Pose::Crouching,
            _ => Pose::Standing,
        };
        let mut poses =
            [wanted, Pose::Crouching, Pose::Swimming].into_iter().map(|pose| Self { pose, ..self });
        poses
            .find(|stance| collision::obstacles_but(chunks, stance.body(feet), open).next().is_none())
            .unwrap_or(Self { pose: wanted, ..self })
    }

    /// Of the body, and of the eyes.
    fn heights(&self) -> (f64, f64) {
        match self.pose {
            Pose::Standing => (1.8, 1.62),
            Pose::Crouching => (1.5, 1.27),
            Pose::Gliding | Pose::Sleeping | Pose::Swimming => (0.6, 0.4),
        }
    }
}

pub fn build(setup: &mut Setup) {
    setup.on_intent(handle_stance).system(Phase::Simulate, show_stances);
}

fn handle_stance(world: &mut World, player: Entity, intent: &Intent) {
    match *intent {
        Intent::Stance(command) => change_stance(world, player, command).unwrap_or_default(),
        Intent::Swing(hand) => {
            world.get_mut::<Tracked>(player).iter_mut().for_each(|tracked| tracked.swing(hand))
        }
        Intent::Settings { skin_parts, is_right_handed, .. } => {
            if let Some(mut metadata) = world.get_mut::<Metadata>(player) {
                metadata.set_byte(SKIN_PARTS_FIELD, skin_parts);
                metadata.set_byte(MAIN_ARM_FIELD, is_right_handed.into());
            }
        }
        _ => {}
    }
}

fn change_stance(world: &mut World, player: Entity, command: ClientCommand) -> Option<()> {
    let (mut stance, at) = (*world.get::<Stance>(player)?, *world.get::<Location>(player)?);
    match command {
        ClientCommand::StartSneaking | ClientCommand::StopSneaking => {
            stance.is_sneaking = command == ClientCommand::StartSneaking
        }
        ClientCommand::StartSprinting | ClientCommand::StopSprinting => {
            stance.is_sprinting = command == ClientCommand::StartSprinting
        }
        ClientCommand::StartFlyingWithElytra => {
            stance.is_gliding = !stance.on_ground && world.get::<Winged>(player)?.0;
            // The client has not waited for leave.
            world.get_mut::<Metadata>(player)?.repeat(FLAGS_FIELD);
        }
        _ => {}
    }
    let stance = stance.fitted(
        &world.resource::<Dimensions>()[at.dimension].chunks,
        at.position,
        super::passage_of(world, player),
    );
    world.get_mut::<Stance>(player)?.set_if_neq(stance);
    Some(())
}

fn show_stances(
    mut players: Query<
        (&Stance, &GameMode, &Abilities, &Condition, &mut Metadata),
        Or<(Changed<Stance>, Changed<Abilities>, Changed<Condition>)>,
    >,
) {
    for (stance, mode, abilities, condition, mut metadata) in &mut players {
        let flags = [
            (stance.is_sneaking, 0x02),
            (stance.is_sprinting, 0x08),
            (*mode == GameMode::Spectator, 0x20),
            (stance.is_gliding, 0x80),
        ];
        let is_swimming = stance.pose == Pose::Swimming && stance.is_sprinting;
        metadata.set_byte(
            FLAGS_FIELD,
            flags
                .into_iter()
                .chain([(is_swimming, 0x10)])
                .map(|(is_set, bit)| u8::from(is_set) * bit)
                .fold(condition.flags, |all, bit| all | bit),
        );
        // In flight the sneak key means down, not crouch.
        let pose = if abilities.is_flying { Pose::Standing } else { stance.pose };
        metadata.set_pose(POSE_FIELD, if condition.is_asleep { Pose::Sleeping } else { pose } as i32);
    }
}
