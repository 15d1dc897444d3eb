//! Internal to Skyholm: the command line, the console, and the list of built-in plugins.

mod check;
mod cli;
mod console;
mod folder;
mod health;
mod import;
mod inspect;
mod logging;
mod monitoring;
mod network;
mod remote;
mod render;
mod restore;
mod serve;
mod watchdog;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use skyholm_host::plugin::Plugin;

use crate::cli::Task;
pub use crate::folder::Preset;
use crate::logging::Log;

/// The plugins that every server has, in the order in which their hooks run.
pub fn built_in_plugins() -> Vec<Box<dyn Plugin>> {
    vec![
        Box::new(skyholm_teams::TeamsPlugin),
        Box::new(skyholm_structures::StructuresPlugin),
        Box::new(skyholm_starter_structure::StarterStructurePlugin),
        Box::new(skyholm_skyblock::SkyblockPlugin),
        Box::new(skyholm_team_bases::TeamBasesPlugin),
        Box::new(skyholm_capsule::CapsulePlugin),
        Box::new(skyholm_spawners::SpawnersPlugin),
        Box::new(skyholm_mob_events::MobEventsPlugin),
        Box::new(skyholm_spawn_rules::SpawnRulesPlugin),
        Box::new(skyholm_raids::RaidsPlugin),
        Box::new(skyholm_features::FeaturesPlugin),
        Box::new(skyholm_spheres::SpheresPlugin),
        Box::new(skyholm_deposits::DepositsPlugin),
        Box::new(skyholm_origins::OriginsPlugin),
    ]
}

/// Does what the process's arguments ask. The first of the presets is the default.
pub fn main(presets: &[Preset], extra_plugins: Vec<Box<dyn Plugin>>) -> ExitCode {
    let task = cli::parse(presets);
    let log = Log::start();
    let plugins: Vec<_> = built_in_plugins().into_iter().chain(extra_plugins).collect();
    let outcome = catch_unwind(AssertUnwindSafe(|| match task {
        Task::Init(options) => {
            let preset =
                presets.iter().find(|own| own.name == options.preset).expect("the parser knows the names");
            folder::init(&options.dir, preset).map(|()| true)
        }
        Task::Check(options) => check::check(&options.dir, options.json, &plugins),
        Task::Inspect(options) => inspect::inspect(&options.file, options.json).map(|()| true),
        Task::Render(options) => render::render(&options, &plugins).map(|()| true),
        Task::Import(options) => import::run(&options).map(|()| true),
        Task::Restore(options) => restore::run(&options).map(|()| true),
        Task::Health(options) => health::health(&options).map(|()| true),
        Task::Completions { shell } => {
            print(|out| out.write_all(&cli::completions(presets, shell))).map(|()| true)
        }
        Task::Run(options) => {
            serve::run(&options.dir, &options.overrides, &presets[0], &plugins, &log).map(|()| true)
        }
    }));
    log.finish();
    let failure = match outcome {
        Ok(Ok(is_fine)) => return if is_fine { ExitCode::SUCCESS } else { ExitCode::FAILURE },
        Ok(Err(error)) => format!("{error:#}"),
        Err(_) => {
            "Skyholm has hit a bug, and stopped without saving. The world is as at its last checkpoint".into()
        }
    };
    // If even this cannot be written, the exit status still tells.
    writeln!(std::io::stderr(), "error: {}", logging::on_one_line(&failure)).ok();
    ExitCode::FAILURE
}

/// Writes a task's result. A reader that stops early, as `head` does, is no failure.
fn print(write: impl FnOnce(&mut std::io::StdoutLock) -> std::io::Result<()>) -> anyhow::Result<()> {
    match write(&mut std::io::stdout().lock()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        other => Ok(other?),
    }
}
