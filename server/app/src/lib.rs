//! Internal to Skyholm: the command line, the console, and the list of built-in plugins.

mod cli;
mod console;
mod folder;
mod logging;
mod network;
mod serve;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use skyholm_host::plugin::Plugin;

use crate::cli::Task;
use crate::logging::Log;

/// The plugins that every server has, in the order in which their hooks run.
pub fn built_in_plugins() -> Vec<Box<dyn Plugin>> {
    vec![Box::new(skyholm_skyblock::SkyblockPlugin)]
}

/// Does what the process's arguments ask. `default_files` is the set-up that a new server starts with.
pub fn main(default_files: &[(&str, &str)], extra_plugins: Vec<Box<dyn Plugin>>) -> ExitCode {
    let task = cli::parse();
    let log = Log::start();
    let outcome = catch_unwind(AssertUnwindSafe(|| match task {
        Task::Init(options) => folder::init(&options.dir, default_files),
        Task::Run(options) => {
            folder::add_missing_files(&options.dir, default_files)?;
            let plugins: Vec<_> = built_in_plugins().into_iter().chain(extra_plugins).collect();
            serve::serve(folder::read_settings(&options.dir, &options.overrides)?, &plugins, &log)
        }
    }));
    log.finish();
    let failure = match outcome {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(error)) => format!("{error:#}"),
        Err(_) => {
            "Skyholm has hit a bug, and stopped without saving. The world is as at its last checkpoint".into()
        }
    };
    // If even this cannot be written, the exit status still tells.
    writeln!(std::io::stderr(), "error: {}", logging::on_one_line(&failure)).ok();
    ExitCode::FAILURE
}
