//! What plugins can hear of, or step in on, among the things that happen in the world.

use skyholm_host::plugin::Owner;

use crate::prelude::*;

/// Something has happened at a block.
#[derive(Clone, Event)]
pub struct DeedEvent {
    /// What.
    pub deed: Deed,
    /// In which dimension.
    pub dimension: DimensionId,
    /// Where.
    pub position: BlockPos,
    /// The player who did it, or set it going.
    pub player: Option<Entity>,
}

/// The things that are reported.
#[derive(Clone)]
pub enum Deed {
    /// A block was broken.
    Broke {
        /// What it was.
        state: BlockState,
        /// What it was broken with.
        tool: Option<ItemStack>,
        /// Whether it could drop anything.
        is_harvested: bool,
    },
    /// A player placed a block.
    Placed(BlockState),
    /// Lava became obsidian.
    Mixed,
    /// Something blew up, with the mob that did.
    Exploded(f64, Option<&'static str>),
    /// A player rang a bell.
    Rang,
    /// A player caught something with a rod.
    Fished,
}

/// A player has broken a block.
#[derive(Event)]
#[non_exhaustive]
pub struct BlockBrokenEvent {
    /// The player. They may have left by the time that this is read.
    pub player: Entity,
    /// In which dimension.
    pub dimension: DimensionId,
    /// Where.
    pub position: BlockPos,
    /// What it was.
    pub state: BlockState,
}

/// A player has placed a block.
#[derive(Event)]
#[non_exhaustive]
pub struct BlockPlacedEvent {
    /// The player. They may have left by the time that this is read.
    pub player: Entity,
    /// In which dimension.
    pub dimension: DimensionId,
    /// Where.
    pub position: BlockPos,
    /// What it is.
    pub state: BlockState,
}

/// What a player is about to do.
#[derive(Clone, Copy)]
pub enum Attempt {
    /// To lie down in this bed, for which nothing else is wanting.
    Sleep(BlockPos),
    /// To right-click this block, which is within reach.
    Click(BlockPos, Hand),
}

/// Says whether it has dealt with an attempt, so that the game does nothing about it.
pub type Interceptor = fn(&mut World, Entity, Attempt) -> bool;

#[derive(Default, Resource)]
struct Interceptors(Vec<(Owner, Interceptor)>);

pub fn build(setup: &mut Setup) {
    setup.event::<BlockBrokenEvent>().event::<BlockPlacedEvent>();
    setup.event::<DeedEvent>().world().init_resource::<Interceptors>();
}

/// Lets a plugin take over some of what players attempt.
pub fn intercept(setup: &mut Setup, interceptor: Interceptor) {
    let owner = Owner::current(setup.world());
    setup.world().resource_mut::<Interceptors>().0.push((owner, interceptor));
}

pub fn is_intercepted(world: &mut World, player: Entity, attempt: Attempt) -> bool {
    let all = world.resource::<Interceptors>().0.clone();
    all.iter().any(|(owner, take)| owner.run(world, |world| take(world, player, attempt)) == Some(true))
}

impl Land<'_> {
    pub fn report(&mut self, position: BlockPos, player: Option<Entity>, deed: Deed) {
        let dimension = self.dimension;
        // Outside plugins are offered these two, so that `Deed` is free to change.
        match (player, &deed) {
            (Some(player), &Deed::Broke { state, .. }) => {
                self.world.send_event(BlockBrokenEvent { player, dimension, position, state });
            }
            (Some(player), &Deed::Placed(state)) => {
                self.world.send_event(BlockPlacedEvent { player, dimension, position, state });
            }
            _ => {}
        }
        self.world.send_event(DeedEvent { deed, dimension, position, player });
    }
}
