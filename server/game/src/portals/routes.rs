//! A plugin's say in where Nether portals can be lit, and where they lead.

use skyholm_host::arrival::Arrival;
use skyholm_host::plugin::Owner;

use crate::prelude::*;

/// Where one trip goes.
pub enum Route {
    /// To the portal that is nearest to this block of the Nether, or to a new one.
    NetherAt(BlockPos),
    /// Straight to a place, with no portal made.
    To(Arrival),
}

/// What a plugin decides.
#[derive(Clone, Copy)]
pub struct PortalRouter {
    /// Whether a frame can be lit in a dimension.
    pub may_light: fn(&World, DimensionId) -> bool,
    /// The route of an entity that sets out from a place, unless it is vanilla's.
    pub route: fn(&mut World, Entity, Location) -> Option<Route>,
}

#[derive(Clone, Resource)]
struct Installed(Owner, PortalRouter);

/// Puts a plugin's router in force.
pub fn route_portals(setup: &mut Setup, router: PortalRouter) {
    let owner = Owner::current(setup.world());
    setup.world().insert_resource(Installed(owner, router));
}

pub(super) fn may_light(world: &World, dimension: DimensionId) -> bool {
    let installed = world.get_resource::<Installed>();
    installed.is_none_or(|own| own.0.catch(|| (own.1.may_light)(world, dimension)) == Some(true))
}

pub(super) fn route_of(world: &mut World, entity: Entity, from: Location) -> Option<Route> {
    let Installed(owner, router) = world.get_resource::<Installed>()?.clone();
    owner.run(world, |world| (router.route)(world, entity, from))?
}
