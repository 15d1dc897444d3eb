//! Actions that wait until the game has finished what it is doing. A hook can be called in the middle of a
//! mob's turn or of a block's breaking, where an action could remove what the game is working on.

use crate::prelude::*;
use crate::term::within_limits;

#[derive(Default, Resource)]
struct Waiting(Vec<(Entity, PowerId, Box<dyn FnOnce(&mut World) + Send + Sync>)>);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Waiting>();
    for phase in [Phase::Act, Phase::Simulate, Phase::Edit] {
        setup.system(phase, run_waiting);
    }
}

/// Runs a power's action before this phase of the tick ends.
pub fn run<S: Subject>(world: &mut World, holder: Entity, power: &Power, action: &Action<S>, subject: S) {
    if action.is_given() {
        let action = action.clone();
        let code = Box::new(move |world: &mut World| action.run_for(world, holder, &subject));
        world.resource_mut::<Waiting>().0.push((holder, power.id.clone(), code));
    }
}

fn run_waiting(world: &mut World) {
    for (holder, power, code) in std::mem::take(&mut world.resource_mut::<Waiting>().0) {
        // What an action sets off counts as a part of it, so one that calls itself meets the usual limits.
        within_limits(world, Some(holder), Some(&power), |world| {
            if world.get_entity(holder).is_some() {
                code(world);
                run_waiting(world);
            }
        });
    }
}
