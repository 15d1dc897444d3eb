//! Asking the guards about each cell of a cube. A large one takes several ticks.

use skyholm_host::guard::ask_guards;

use crate::prelude::*;

const CELLS_PER_TICK: usize = 8192;

/// The cells in which something is allowed.
pub struct Permits {
    cube: Cube,
    answers: Vec<bool>,
}

struct Question {
    cause: Cause,
    kind: ActionKind,
    permits: Permits,
    then: Box<dyn FnOnce(&mut World, Result<Permits>) + Send + Sync>,
}

#[derive(Default, Resource)]
struct Questions(Vec<Question>);

impl Permits {
    pub fn allows(&self, position: BlockPos) -> bool {
        self.cube.index_of(position).is_some_and(|index| self.answers[index])
    }

    fn unasked_count(&self) -> usize {
        self.cube.cell_count() - self.answers.len()
    }
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Questions>();
    setup.system(Phase::Simulate, answer);
}

pub fn ask(
    world: &mut World,
    cause: Cause,
    kind: ActionKind,
    cube: Cube,
    then: impl FnOnce(&mut World, Result<Permits>) + Send + Sync + 'static,
) {
    let permits = Permits { cube, answers: Vec::new() };
    world.resource_mut::<Questions>().0.push(Question { cause, kind, permits, then: Box::new(then) });
}

fn answer(world: &mut World) {
    let (mut questions, mut budget) =
        (std::mem::take(&mut world.resource_mut::<Questions>().0), CELLS_PER_TICK);
    // A small capsule does not wait for a large one.
    questions.sort_by_key(|question| question.permits.unasked_count());
    for mut question in questions {
        let Question { cause, kind, ref mut permits, .. } = question;
        let (cube, count) = (permits.cube, permits.unasked_count().min(budget));
        // No guard can tell the rights of a player who has left.
        if cause.player().is_some_and(|player| world.get::<Player>(player).is_none())
            || world.resource::<Dimensions>().get(cube.dimension).is_none()
        {
            (question.then)(world, Err(anyhow!("That place can no longer be reached")));
            continue;
        }
        let cells = (permits.answers.len()..).take(count).map(|index| cube.cell(index));
        permits
            .answers
            .extend(cells.map(|cell| ask_guards(world, cause, kind, cube.dimension, cell).is_ok()));
        budget -= count;
        match permits.unasked_count() {
            0 => (question.then)(world, Ok(question.permits)),
            _ => world.resource_mut::<Questions>().0.push(question),
        }
    }
}
