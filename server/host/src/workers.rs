//! Slow work, done off the tick. Each job's result comes back before a later tick does anything else.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, Sender, channel};

use bevy_ecs::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use skyholm_data::tags::Tags;

use crate::generation;
use crate::plugin::Owner;

/// Where a job runs. All but the pool and generation run their jobs one at a time, in order.
#[derive(Clone, Copy)]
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
    /// New terrain. Its threads start when they are first needed, and give way to all others.
    Generation,
}

type Outcome = Box<dyn FnOnce(&mut World) + Send>;
type Job = Box<dyn FnOnce() -> Outcome + Send>;

/// The threads beside the tick. It is a non-send resource.
pub struct Workers {
    /// By [`Lane`], or empty if jobs run on the tick.
    pools: Vec<ThreadPool>,
    deferred: VecDeque<Job>,
    outcomes: (Sender<Outcome>, Receiver<Outcome>),
    unfinished_count: usize,
}

impl Workers {
    /// Workers on threads of their own.
    pub fn threaded() -> anyhow::Result<Self> {
        let single = ["Saving", "Lists", "Accounts", "Bulk", "Regions"]
            .map(|name| ThreadPoolBuilder::new().num_threads(1).thread_name(move |_| name.into()).build());
        let pools = [pool_that_gives_way("Worker", core_count(), 5)].into_iter().chain(single);
        Ok(Self { pools: pools.collect::<Result<_, _>>()?, ..Self::stepped() })
    }

    /// No threads: each job runs at the start of the next tick, so that a test always sees the same game.
    pub fn stepped() -> Self {
        Self { pools: Vec::new(), deferred: VecDeque::new(), outcomes: channel(), unfinished_count: 0 }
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
    if matches!(lane, Lane::Generation) && world.non_send_resource::<Workers>().pools.len() == lane as usize {
        let pool = pool_that_gives_way("Generation", generation::thread_count(world.resource()), 10);
        world
            .non_send_resource_mut::<Workers>()
            .pools
            .push(pool.expect("the system allows a few more threads"));
    }
    let mut workers = world.non_send_resource_mut::<Workers>();
    workers.unfinished_count += 1;
    match workers.pools.get(lane as usize) {
        Some(pool) => {
            let outcomes = workers.outcomes.0.clone();
            pool.spawn_fifo(move || drop(outcomes.send(job())));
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

/// It can have every core, since the tick comes first. Only Linux has a priority for each thread.
fn pool_that_gives_way(
    name: &'static str,
    count: usize,
    niceness: i32,
) -> Result<ThreadPool, ThreadPoolBuildError> {
    let give_way = move |_| {
        #[cfg(target_os = "linux")]
        rustix::process::nice(niceness).ok();
    };
    ThreadPoolBuilder::new()
        .num_threads(count)
        .thread_name(move |_| name.into())
        .start_handler(give_way)
        .build()
}

pub(crate) fn is_busy(world: &World) -> bool {
    world.non_send_resource::<Workers>().unfinished_count > 0
}

/// Takes in the results that are ready.
pub(crate) fn finish_jobs(world: &mut World) {
    let mut workers = world.non_send_resource_mut::<Workers>();
    let mut outcomes: Vec<_> = workers.deferred.drain(..).map(|job| job()).collect();
    outcomes.extend(workers.outcomes.1.try_iter());
    workers.unfinished_count -= outcomes.len();
    outcomes.into_iter().for_each(|outcome| outcome(world));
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
