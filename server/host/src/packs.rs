//! Loading the configs and data packs for the game and every plugin: at the start, for `check`, and on `/reload`.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::registry::DimensionKind;
use skyholm_data::tags::Tags;
use skyholm_data::{BlockPos, full_id};
use skyholm_formats::pack::{DataPacks, Level, Pack, Problem, Report, Underlay, find_config};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::{file, text_file};
use skyholm_world::Generator;
use skyholm_world::generation::{Land, Worldgen};

use crate::command::{Call, Command, CommandResult, Grammar, Source, form};
use crate::dimension::Defined;
use crate::functions;
use crate::generation::Generation;
use crate::plugin::{Plugin, Setup};
use crate::workers::run_job;
use crate::{Settings, permissions, player, world_folder};

/// The log and chat name this many errors. `skyholm check` lists them all.
const SHOWN_ERROR_COUNT: usize = 5;

/// Reads one plugin's files. It runs off the tick, and may not touch the world.
pub type Loader = fn(&Pack, &mut Loaded);

/// What reads a server's files.
#[derive(Clone)]
pub struct Loaders {
    all: Vec<(&'static str, Loader)>,
    underlays: Vec<Underlay>,
    grammar: Arc<Grammar>,
    /// Whether the grammar is that of a running server, and so has the game's commands already.
    is_grammar_whole: bool,
}

/// What the loaders have made of the files. It takes effect whole, in one tick.
pub struct Loaded {
    /// The `level-type` of `server.properties`.
    pub level_type: String,
    /// Whether files that only a new world needs are wanted: for such a world, and for `check`.
    pub needs_everything: bool,
    /// The dimensions of the data packs. A plugin may add its own.
    pub dimensions: Defined,
    /// What the plugins add to generation.
    pub worldgen: Worldgen,
    /// Each knows where a new world's spawn goes in a plugin's terrain, and gives `None` for any other.
    pub spawn_finders: Vec<fn(&Land) -> Option<BlockPos>>,
    /// What was found.
    pub report: Report,
    /// Every command, for those that the files hold.
    pub grammar: Arc<Grammar>,
    is_grammar_whole: bool,
    /// Those of functions, and with `#` those of their tags.
    function_ids: BTreeSet<String>,
    plugin: &'static str,
    first_spawn: Option<(SpawnRank, &'static str)>,
    generators: Vec<(&'static str, DimensionKind, Generator)>,
    resources: Vec<Box<dyn FnOnce(&mut World) + Send>>,
}

/// How strong a claim to the first spawn is. The last is the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SpawnRank {
    /// It comes with the type of world.
    WorldType,
    /// The operator has supplied a building for it.
    Building,
    /// It is a lobby, from which players found their teams.
    Lobby,
}

/// The files that are in force.
#[derive(Resource)]
pub struct Packs {
    /// The data packs, for what is read only when it is used.
    pub data: Arc<DataPacks>,
    /// What stands in for modded blocks and items.
    pub stand_ins: Arc<StandIns>,
    tags: Arc<Tags>,
}

#[derive(Resource)]
struct Reloading {
    loaders: Loaders,
    /// The errors of the files that are in force, without their lines. They do not stop a reload.
    known_errors: Vec<(String, String)>,
    is_under_way: bool,
}

/// The plugin that decides where a new player appears, if any does.
#[derive(Resource)]
pub struct FirstSpawnOwner(pub Option<(SpawnRank, &'static str)>);

impl Loaders {
    /// Keeps those that pass a test, which is given each with its plugin's name.
    pub fn retain(&mut self, is_wanted: impl FnMut(&(&'static str, Loader)) -> bool) {
        self.all.retain(is_wanted);
    }
}

impl FirstSpawnOwner {
    /// Whether it is the plugin with this name.
    pub fn is(&self, plugin: &str) -> bool {
        self.0.is_some_and(|owner| owner.1 == plugin)
    }
}

/// The files have been loaded again, and the loaders' resources replaced.
#[derive(Event)]
pub struct ReloadedEvent;

impl Packs {
    /// What reads more of their files, to be called off the tick.
    pub fn opener(&self) -> impl FnOnce() -> Pack + Send + use<> {
        let (data, tags, stand_ins) = (self.data.clone(), self.tags.clone(), self.stand_ins.clone());
        move || Pack::over(data, tags, stand_ins)
    }
}

impl Loaded {
    /// Puts a resource in the world before the plugin is built, and again at each reload.
    pub fn provide(&mut self, resource: impl Resource) {
        self.resources.push(Box::new(|world| world.insert_resource(resource)));
    }

    /// Adds the game's commands to the grammar. Its loader is the first.
    pub fn declare(&mut self, commands: fn() -> Vec<Command>) {
        if !self.is_grammar_whole {
            Arc::make_mut(&mut self.grammar).extend(commands());
        }
    }

    /// Whether a pack has a function, or with `#` a tag of functions.
    pub fn has_function(&self, id: &str) -> bool {
        self.function_ids.contains(&functions::full_name(id))
    }

    /// Asks to decide where a new player appears.
    pub fn claim_first_spawn(&mut self, rank: SpawnRank) {
        self.first_spawn = self.first_spawn.max(Some((rank, self.plugin)));
    }

    /// Chooses the generator of one of vanilla's dimensions, in a new world of a `level-type`.
    pub fn set_generator(&mut self, level_type: &'static str, kind: DimensionKind, generator: Generator) {
        self.generators.push((level_type, kind, generator));
    }

    pub(crate) fn generator(&self, level_type: &str, kind: DimensionKind) -> Option<Generator> {
        self.generators.iter().find(|own| (own.0, own.1) == (level_type, kind)).map(|own| own.2.clone())
    }

    fn install(self, world: &mut World) {
        self.resources.into_iter().for_each(|insert| insert(world));
        world.resource::<Packs>().tags.clone().install();
        Generation::install(world, self.worldgen);
        self.dimensions.apply(world);
        world.resource_mut::<Reloading>().known_errors = self.report.at(Level::Error).map(identity).collect();
    }
}

/// The game's loader, and those of the plugins that are on.
pub fn loaders(settings: &Settings, game: Loader, plugins: &[Box<dyn Plugin>]) -> Loaders {
    let (mut all, mut underlays, mut grammar) = (vec![("game", game)], Vec::new(), Grammar::default());
    grammar.extend(crate::commands::all());
    for plugin in plugins.iter().filter(|plugin| settings.config.is_on(plugin.name())) {
        all.extend(plugin.loader().map(|loader| (plugin.name(), loader)));
        underlays.extend(plugin.underlay());
        plugin.commands().into_iter().for_each(|command| grammar.declare(command));
    }
    Loaders { all, underlays, grammar: Arc::new(grammar), is_grammar_whole: false }
}

/// Reads every file, and writes none.
pub fn load(settings: &Settings, loaders: &Loaders, is_check: bool) -> Loaded {
    let world = world_folder(&settings.folder, &settings.properties.level_name);
    let pack =
        Pack::open_over(&settings.folder, &world, &loaders.underlays, &settings.properties.disabled_packs);
    let (report, plugin, first_spawn, generators, resources) = Default::default();
    let level_type = full_id(&settings.properties.level_type.to_lowercase());
    let needs_everything = is_check || !world.join("level.dat").exists();
    let mut loaded = Loaded {
        level_type,
        needs_everything,
        dimensions: Defined::read(&pack),
        worldgen: Worldgen::default(),
        spawn_finders: Vec::new(),
        report,
        grammar: loaders.grammar.clone(),
        is_grammar_whole: loaders.is_grammar_whole,
        function_ids: functions::ids(&pack),
        plugin,
        first_spawn,
        generators,
        resources,
    };
    loaded.provide(Packs {
        data: pack.data.clone(),
        stand_ins: pack.stand_ins.clone(),
        tags: pack.tags.clone(),
    });
    for &(name, loader) in &loaders.all {
        loaded.plugin = name;
        if catch_unwind(AssertUnwindSafe(|| loader(&pack, &mut loaded))).is_err() {
            pack.add(Problem::new(
                Level::Error,
                "config".into(),
                format!("{name} has hit a bug while reading its files"),
            ));
        }
    }
    functions::load(&pack, &mut loaded, settings.properties.function_permission_level);
    permissions::load(&pack, &mut loaded);
    loaded.report = Report { first_spawn: loaded.first_spawn.map(|claim| claim.1), ..pack.take_report() };
    loaded
}

/// Puts the first load in force, and sums it up in the log.
pub(crate) fn start(world: &mut World, loaded: Loaded, loaders: Loaders) {
    loaded.report.at(Level::Error).take(SHOWN_ERROR_COUNT).for_each(|error| tracing::warn!("{error}"));
    tracing::info!("Loaded {}", summary(&loaded.report));
    world.insert_resource(FirstSpawnOwner(loaded.first_spawn));
    world.insert_resource(Reloading { loaders, known_errors: Vec::new(), is_under_way: false });
    loaded.install(world);
}

pub(crate) fn build(setup: &mut Setup) {
    setup.event::<ReloadedEvent>();
}

pub(crate) fn commands() -> Vec<Command> {
    vec![
        Command::new("reload", 2, "Reads the data packs and the plugins' files again.")
            .on(form(""), reload_command),
    ]
}

/// Loads the files off the tick. If any has a new error, nothing changes. `done` gets what to tell the operator.
pub fn reload(world: &mut World, done: impl FnOnce(&mut World, Result<String, String>) + Send + 'static) {
    let (settings, grammar) =
        (world.resource::<Settings>().clone(), world.resource::<Grammar>().clone().into());
    let loaders =
        Loaders { grammar, is_grammar_whole: true, ..world.resource::<Reloading>().loaders.clone() };
    run_job(
        world,
        move || load(&settings, &loaders, false),
        move |world, loaded| {
            let known = &world.resource::<Reloading>().known_errors;
            let new = loaded.report.at(Level::Error).filter(|error| !known.contains(&identity(error)));
            let new: Vec<_> = new.take(SHOWN_ERROR_COUNT).map(Problem::to_string).collect();
            if !new.is_empty() {
                return done(
                    world,
                    Err(format!("Nothing was reloaded, because of new errors: {}", new.join("; "))),
                );
            }
            let message = format!("Reloaded {}", summary(&loaded.report));
            loaded.install(world);
            player::resend_tags(world);
            permissions::reassign_all(world);
            world.send_event(ReloadedEvent);
            done(world, Ok(message));
        },
    );
}

/// Whether a file is among the configs.
pub fn has_config(world: &World, name: &str) -> bool {
    config_path(world.resource(), name).is_file()
}

/// Rewrites a config file off the tick, before any reload that is asked for later. A failure is told to `source`.
pub fn change_config(
    world: &mut World,
    source: &Source,
    name: String,
    change: impl FnOnce(&str) -> Option<String> + Send + 'static,
) {
    let (path, source) = (config_path(world.resource(), &name), source.clone());
    let rewrite = move || {
        let changed = change(&text_file::read(&path)?.unwrap_or_default());
        file::replace(
            &path,
            changed.ok_or_else(|| file::invalid("it has a fault, which `skyholm check` names"))?.as_bytes(),
        )
    };
    run_job(world, rewrite, move |world, outcome| {
        outcome.unwrap_or_else(|error| {
            source.fail(world, format!("That could not be written to {name}: {error}"))
        });
    });
}

fn config_path(settings: &Settings, name: &str) -> PathBuf {
    let world = world_folder(&settings.folder, &settings.properties.level_name);
    find_config(&settings.folder, &world, name).unwrap_or_else(|| settings.folder.join("config").join(name))
}

/// What `/reload` does.
pub fn reload_command(call: &mut Call) -> CommandResult {
    if std::mem::replace(&mut call.world.resource_mut::<Reloading>().is_under_way, true) {
        return Err("A reload is under way already".into());
    }
    let source = call.source.clone();
    reload(call.world, move |world, outcome| {
        world.resource_mut::<Reloading>().is_under_way = false;
        source.conclude(world, outcome);
    });
    Ok(())
}

fn summary(report: &Report) -> String {
    report.summary() + if report.problems.is_empty() { "" } else { ". `skyholm check` lists them" }
}

fn identity(problem: &Problem) -> (String, String) {
    (problem.file.clone(), problem.message.clone())
}
