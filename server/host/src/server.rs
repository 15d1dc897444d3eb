//! The running server: start-up, one tick, and shutdown.

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use anyhow::Context;
use bevy_ecs::prelude::*;
use skyholm_data::Difficulty;
use skyholm_net::{Login, OnlinePlayers};

use crate::clock::Clock;
use crate::command::{Completions, Grammar, Source};
use crate::guard::Guards;
use crate::metrics::{Metrics, Recorder};
use crate::packs::Loader;
use crate::permissions::{self, Rights};
use crate::player::intents::IntentHandlers;
use crate::plugin::{Owner, Phase, Plugin, PluginList, Schedule, Setup};
use crate::pulse::Pulse;
use crate::{
    Settings, Workers, access, block_counts, command, commands, entity, level, loading, opening, packs,
    player, profile, prompt, regions, saving, workers,
};

/// How long a tick should last.
pub const TICK: Duration = Duration::from_millis(50);
/// How often, between ticks, finished jobs are looked for.
const JOB_POLL: Duration = Duration::from_millis(8);
/// The names of the phases, as the watchdog and the metrics show them.
const PHASE_NAMES: [&str; 6] = ["receive", "act", "simulate", "edit", "send", "save"];

/// Present once something has asked the server to stop.
#[derive(Resource)]
pub(crate) struct StopRequested;

/// The game's rules, which the host does not know.
#[derive(Clone, Copy)]
pub struct Game {
    /// Reads the data packs.
    pub load: Loader,
    /// Registers the hooks.
    pub build: fn(&mut Setup),
}

/// The ECS world and its systems. Dropping it without [`Self::shut_down`] is a crash.
pub struct Server {
    world: World,
    schedule: Schedule,
    /// What console commands and finished jobs have taken since the last tick. It counts as part of the next.
    time_between_ticks: Duration,
    pulse: Pulse,
    /// `None` until metrics are asked for.
    recorder: Option<Recorder>,
}

impl Server {
    /// Opens or makes the world, builds the game and the plugins, and finishes the edits that they ask for.
    pub fn open(
        mut settings: Settings,
        workers: Workers,
        game: Game,
        plugins: &[Box<dyn Plugin>],
    ) -> anyhow::Result<Self> {
        if settings.properties.hardcore {
            settings.properties.difficulty = Difficulty::Hard;
        }
        let (schedule, time_between_ticks, pulse, recorder) = Default::default();
        let mut server = Self { world: World::new(), schedule, time_between_ticks, pulse, recorder };
        let world = &mut server.world;
        crate::backups::finish_restore(&settings)?;
        let loaders = packs::loaders(&settings, game.load, plugins);
        let loaded = packs::load(&settings, &loaders, false);
        permissions::check_usable(&loaded.report)?;
        world.insert_resource(settings);
        world.insert_resource(server.pulse.clone());
        world.insert_non_send_resource(workers);
        world.init_resource::<Clock>();
        world.init_resource::<Owner>();
        world.init_resource::<Guards>();
        world.init_resource::<Grammar>();
        world.init_resource::<IntentHandlers>();
        let is_new = opening::open_world(world, plugins, &loaded)?;
        packs::start(world, loaded, loaders);

        let setup = &mut server.setup(Owner::default());
        setup.system(Phase::Receive, workers::finish_jobs);
        regions::build(setup)?;
        for build in [
            access::build,
            level::build,
            loading::build,
            crate::files::build,
            player::build,
            entity::build,
            command::build,
            commands::build,
            crate::proxy::build,
            crate::functions::build,
            prompt::build,
            packs::build,
            block_counts::build,
            crate::backups::build,
            game.build,
        ] {
            build(setup);
        }
        crate::generation::build(setup)?;
        crate::scoreboard::build(setup)?;
        server.build_plugins(plugins)?;

        loading::settle(&mut server.world);
        if is_new {
            opening::put_ground_under_spawn(&mut server.world);
            server.save_now()?;
        }
        Ok(server)
    }

    /// Where the listener sends its logins, and where it reads who is online.
    pub fn network_ends(&self) -> (Sender<Login>, OnlinePlayers) {
        player::network_ends(&self.world)
    }

    /// The ECS world.
    pub fn world(&mut self) -> &mut World {
        &mut self.world
    }

    /// What another thread can see of the tick's.
    pub fn pulse(&self) -> Pulse {
        self.pulse.clone()
    }

    /// The figures for monitoring. They are gathered from the first call on.
    pub fn metrics(&mut self) -> Metrics {
        self.recorder.get_or_insert_with(|| Recorder::new(&mut self.world)).metrics()
    }

    /// Runs one tick, which begins at this much real time since the start.
    pub fn tick(&mut self, elapsed: Duration) {
        let (started, world) = (Instant::now(), &mut self.world);
        let mut clock = world.resource_mut::<Clock>();
        (clock.tick, clock.elapsed) = (clock.tick + 1, elapsed);
        profile::begin_tick(world);
        self.recorder.iter_mut().for_each(|recorder| recorder.begin_tick(self.time_between_ticks));
        for (phase, name) in self.schedule.phases.iter_mut().zip(PHASE_NAMES) {
            self.pulse.enter_stage(name);
            phase.run(world);
            self.recorder.iter_mut().for_each(|recorder| recorder.end_phase(name));
        }

        self.pulse.enter_stage("checkpoint");
        let is_checkpoint_due = saving::advance(world);
        if is_checkpoint_due || player::is_anyone_leaving(world) {
            self.schedule.record_players.run(world);
            player::remove_leavers(world);
        }
        if is_checkpoint_due {
            self.schedule.snapshot.run(world);
            saving::start_checkpoint(world);
            access::write_names(world);
        }
        self.recorder.iter_mut().for_each(|recorder| recorder.end_phase("checkpoint"));
        self.pulse.enter_stage("upkeep");
        player::flush_clients(world);
        loading::load_and_unload(world);

        world.check_change_ticks();
        world.clear_trackers();
        profile::end_tick(world);
        let cost = started.elapsed() + std::mem::take(&mut self.time_between_ticks);
        world.resource_mut::<Clock>().record_tick(cost);
        if let Some(recorder) = &mut self.recorder {
            recorder.end_phase("upkeep");
            recorder.end_tick(world, cost);
        }
        self.pulse.enter_stage("between");
    }

    /// Waits for the next tick, and meanwhile takes in the jobs that finish, as that tick would at its start. So a
    /// chain of them, such as a login's file and then its chunks, does not take a tick for each link.
    pub fn wait_until(&mut self, due: Instant) {
        // A profile times only what is inside a tick.
        while workers::is_busy(&self.world)
            && Instant::now() + JOB_POLL < due
            && !self.world.contains_resource::<profile::Profile>()
        {
            self.pulse.sleep(JOB_POLL);
            let started = Instant::now();
            workers::finish_jobs_until(&mut self.world, due);
            loading::load(&mut self.world);
            self.time_between_ticks += started.elapsed();
        }
        self.pulse.sleep(due.saturating_duration_since(Instant::now()));
    }

    /// Runs a command from the console. What it says goes to the log.
    pub fn run_command(&mut self, line: &str) {
        self.run_command_as(Source::console(&self.world), line);
    }

    /// Runs a command between two ticks.
    pub fn run_command_as(&mut self, source: Source, line: &str) {
        let started = Instant::now();
        command::run(&mut self.world, source, line);
        self.time_between_ticks += started.elapsed();
    }

    /// How a line that is being typed at the console can go on.
    pub fn complete(&self, line: &str) -> Completions {
        command::complete(&self.world, Rights::of_level(Source::CONSOLE_LEVEL), line)
    }

    /// Whether `stop` has been run.
    pub fn wants_to_stop(&self) -> bool {
        self.world.contains_resource::<StopRequested>()
    }

    /// Kicks everyone, finishes what is under way, and leaves the world as plain Anvil.
    pub fn shut_down(mut self) -> anyhow::Result<()> {
        crate::backups::abandon(&mut self.world);
        player::close_doors(&mut self.world);
        access::write_names(&mut self.world);
        loading::settle(&mut self.world);
        self.save_now()
    }

    fn save_now(&mut self) -> anyhow::Result<()> {
        self.schedule.record_players.run(&mut self.world);
        player::remove_leavers(&mut self.world);
        self.schedule.snapshot.run(&mut self.world);
        saving::save_now(&mut self.world).context("the world could not be saved")?;
        regions::settle(&mut self.world)
    }

    fn build_plugins(&mut self, plugins: &[Box<dyn Plugin>]) -> anyhow::Result<()> {
        let config = self.world.resource::<Settings>().config.clone();
        let names: Vec<_> = plugins.iter().map(|plugin| plugin.name()).collect();
        for unknown in config.plugins.keys().filter(|name| !names.contains(&name.as_str())) {
            tracing::warn!(
                "config/skyholm.toml: there is no plugin named `{unknown}`. There are: {}",
                names.join(", ")
            );
        }
        let mut list = PluginList::default();
        for plugin in plugins {
            let name = plugin.name();
            let owner = config.is_on(name).then(|| Owner::plugin(name));
            if let Some(owner) = &owner {
                let schedule = &mut self.schedule;
                // A plugin that did not finish has not set its guards, so starting without it is not safe.
                let built = owner.run(&mut self.world, |world| {
                    plugin.build(&mut Setup { world, schedule, owner: owner.clone() })
                });
                built
                    .unwrap_or_else(|| Err(anyhow::anyhow!("it panicked")))
                    .with_context(|| format!("the plugin {name} cannot start"))?;
            }
            list.0.push((name, owner));
        }
        self.world.insert_resource(list);
        Ok(())
    }

    fn setup(&mut self, owner: Owner) -> Setup<'_> {
        Setup { world: &mut self.world, schedule: &mut self.schedule, owner }
    }
}
