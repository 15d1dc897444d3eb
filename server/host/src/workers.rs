//! Slow work, done off the tick. Each job's result comes back between two ticks, or at the start of one.

use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use skyholm_data::tags::Tags;

use crate::generation;
use crate::plugin::Owner;

/// How long a tick spends on the results of jobs. The others wait, so that a burst of chunks cannot make it late.
const INTAKE_PER_TICK: Duration = Duration::from_millis(10);

/// Where a job runs. All but the pool and generation run their jobs one at a time, in order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Lane {
    /// Reading, lighting and finding ways.
    Pool,
    /// Checkpoints and folds.
    Saving,
    /// The small files beside `server.properties`, which should not wait behind a fold.
    Lists,
    /// Questions to the profile service, which may take seconds.
    Accounts,
    /// Large edits and plugins' files, which should not keep chunks from loading.
    Bulk,
    /// Copies of whole regions, which take seconds.
    Regions,
    /// New terrain. It gives way to all others.
    Generation,
}

type Outcome = Box<dyn FnOnce(&mut World) + Send>;
type Job = Box<dyn FnOnce() -> Outcome + Send>;

/// The threads beside the tick. It is a non-send resource.
pub struct Workers {
    /// Those of the lanes that have been used. `None` if jobs run on the tick.
    pools: Option<HashMap<Lane, ThreadPool>>,
    deferred: VecDeque<Job>,
    outcomes: (Sender<Outcome>, Receiver<Outcome>),
    unfinished_count: usize,
}

impl Workers {
    /// Workers on threads of their own, which start when they are first needed.
    pub fn threaded() -> Self {
        Self { pools: Some(HashMap::new()), ..Self::stepped() }
    }

    /// No threads: each job runs at the start of the next tick, so that a test always sees the same game.
    pub fn stepped() -> Self {
        Self { pools: None, deferred: VecDeque::new(), outcomes: channel(), unfinished_count: 0 }
    }
}

impl Lane {
    fn start(self, world: &World) -> ThreadPool {
        // Those that can have every core are nice, since the tick comes first.
        let (name, count, niceness) = match self {
            Self::Pool => ("Worker", core_count(), 5),
            Self::Saving => ("Saving", 1, 0),
            Self::Lists => ("Lists", 1, 0),
            Self::Accounts => ("Accounts", 1, 0),
            Self::Bulk => ("Bulk", 1, 0),
            Self::Regions => ("Regions", 1, 0),
            Self::Generation => ("Generation", generation::thread_count(world.resource()), 10),
        };
        let builder = ThreadPoolBuilder::new().num_threads(count).thread_name(move |_| name.into());
        builder
            .start_handler(move |_| give_way(niceness))
            .build()
            .expect("the system allows a few more threads")
    }
}

/// Runs a plugin's slow `work` off the tick, and then `finish` on it. Such jobs run one at a time, in order.
pub fn run_job<T: Send + 'static>(
    world: &mut World,
    work: impl FnOnce() -> T + Send + 'static,
    finish: impl FnOnce(&mut World, T) + Send + 'static,
) {
    let (owner, worker) = (Owner::current(world), Owner::current(world));
    spawn(
        world,
        Lane::Bulk,
        move || worker.catch(work),
        move |world, result| {
            result.and_then(|result| owner.run(world, |world| finish(world, result)));
        },
    );
}

/// Runs short `work` of the game's own beside the loading of chunks, and then `finish` on the tick.
pub fn run_on_pool<T: Send + 'static>(
    world: &mut World,
    work: impl FnOnce() -> T + Send + 'static,
    finish: impl FnOnce(&mut World, T) + Send + 'static,
) {
    spawn(world, Lane::Pool, work, finish);
}

/// Runs `work` on a lane, and then `finish` on the tick.
pub(crate) fn spawn<T: Send + 'static>(
    world: &mut World,
    lane: Lane,
    work: impl FnOnce() -> T + Send + 'static,
    finish: impl FnOnce(&mut World, T) + Send + 'static,
) {
    // A panic is carried to the tick, where it ends the server as one of the tick's own would.
    let tags = Tags::current();
    let job = move || -> Outcome {
        tags.install();
        let result = catch_unwind(AssertUnwindSafe(work));
        Box::new(move |world| finish(world, result.unwrap_or_else(|panic| resume_unwind(panic))))
    };
    let is_new =
        world.non_send_resource::<Workers>().pools.as_ref().is_some_and(|all| !all.contains_key(&lane));
    let started = is_new.then(|| (lane, lane.start(world)));
    let workers = world.non_send_resource_mut::<Workers>().into_inner();
    workers.unfinished_count += 1;
    match &mut workers.pools {
        Some(pools) => {
            pools.extend(started);
            let outcomes = workers.outcomes.0.clone();
            pools[&lane].spawn_fifo(move || drop(outcomes.send(job())));
        }
        None => workers.deferred.push_back(Box::new(job)),
    }
}

/// How many threads a pool has.
pub(crate) fn core_count() -> usize {
    // Finding out takes several reads of system files.
    static COUNT: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8)));
    *COUNT
}

#[cfg(target_os = "linux")]
fn give_way(niceness: i32) {
    rustix::process::nice(niceness).ok();
}

/// Only Linux has a priority for each thread.
#[cfg(not(target_os = "linux"))]
fn give_way(_niceness: i32) {}

pub(crate) fn is_busy(world: &World) -> bool {
    unfinished_count(world) > 0
}

/// How many jobs wait, are running, or have results that have not been taken in.
pub(crate) fn unfinished_count(world: &World) -> usize {
    world.non_send_resource::<Workers>().unfinished_count
}

/// Takes in a tick's share of the results that are ready.
pub(crate) fn finish_jobs(world: &mut World) {
    finish_jobs_until(world, Instant::now() + INTAKE_PER_TICK);
}

/// Takes in results until a deadline, and at least one if any is ready. Jobs that run on the tick know no deadline.
pub(crate) fn finish_jobs_until(world: &mut World, deadline: Instant) {
    let mut workers = world.non_send_resource_mut::<Workers>();
    let outcomes: Vec<_> = workers.deferred.drain(..).map(|job| job()).collect();
    workers.unfinished_count -= outcomes.len();
    outcomes.into_iter().for_each(|outcome| outcome(world));
    while let Ok(outcome) = world.non_send_resource::<Workers>().outcomes.1.try_recv() {
        world.non_send_resource_mut::<Workers>().unfinished_count -= 1;
        outcome(world);
        if Instant::now() >= deadline {
            break;
        }
    }
}

/// Blocks until a job is done, and takes it in. Says whether there was one to wait for.
pub(crate) fn wait_for_a_job(world: &mut World) -> bool {
    let mut workers = world.non_send_resource_mut::<Workers>();
    if workers.unfinished_count == 0 {
        return false;
    }
    workers.unfinished_count -= 1;
    let outcome = match workers.deferred.pop_front() {
        Some(job) => job(),
        None => workers.outcomes.1.recv().expect("the workers hold a sender"),
    };
    outcome(world);
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default, Resource)]
    struct Finished(Vec<u32>);

    #[test]
    fn only_a_used_lane_has_threads_and_results_past_the_deadline_wait_their_turn() {
        let world = &mut World::new();
        world.insert_non_send_resource(Workers::threaded());
        world.init_resource::<Finished>();
        for number in 0..3 {
            let finish = |world: &mut World, number| world.resource_mut::<Finished>().0.push(number);
            spawn(world, Lane::Lists, move || number, finish);
        }
        // The lane keeps its order, so the other results are ready once this job has run.
        let (signal, has_run) = channel();
        spawn(world, Lane::Lists, move || signal.send(()).unwrap(), |_, ()| {});
        has_run.recv().unwrap();
        assert_eq!(world.non_send_resource::<Workers>().pools.as_ref().unwrap().len(), 1);

        finish_jobs_until(world, Instant::now());
        assert_eq!(world.resource::<Finished>().0, [0]);
        finish_jobs_until(world, Instant::now() + Duration::from_secs(3600));
        assert_eq!(world.resource::<Finished>().0, [0, 1, 2]);
    }
}
