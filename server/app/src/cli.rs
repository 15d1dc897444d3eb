//! The command line. Wrong usage exits with status 2.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;
use skyholm_formats::config::{ServerProperties, SettingError};

use crate::Preset;
use crate::render::RenderOptions;

/// A Minecraft server for lobby and island worlds. With no command, it serves.
#[derive(Parser)]
#[command(name = "skyholm", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    task: Option<Task>,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(Subcommand)]
pub enum Task {
    /// Serve the world, making it and any missing settings file first
    Run(RunOptions),
    /// Write a set-up to edit before the first start. Nothing is overwritten
    Init(InitOptions),
    /// Load every config and pack, and report their problems. Nothing is written
    Check(CheckOptions),
    /// Describe a template or schematic
    Inspect(InspectOptions),
    /// Draw a template, a saved world, or what a seed would make, as a PNG
    Render(RenderOptions),
    /// Convert a copy of a world of another version, or of Paper's split folders
    Import(crate::import::Options),
    /// Replace the world by a backup, after setting it aside
    Restore(crate::restore::Options),
    /// Succeed if the server that `run` starts with the same options is answering
    Health(RunOptions),
    /// Print the script that makes a shell complete this command line
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub struct RunOptions {
    /// The server's folder
    #[arg(long, default_value = ".")]
    pub dir: PathBuf,
    /// Override a key of server.properties for this run
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = parse_override)]
    pub overrides: Vec<(String, String)>,
    /// Accepted because launchers pass it
    #[arg(value_parser = ["nogui"], value_name = "nogui", hide_possible_values = true)]
    _nogui_word: Option<String>,
    #[arg(long = "nogui", hide = true)]
    _nogui_flag: bool,
}

#[derive(Args)]
pub struct InitOptions {
    /// The server's folder
    #[arg(long, default_value = ".")]
    pub dir: PathBuf,
    /// The set-up to write
    #[arg(long, value_name = "NAME", required = false)]
    pub preset: String,
}

#[derive(Args)]
pub struct CheckOptions {
    /// The server's folder
    #[arg(long, default_value = ".")]
    pub dir: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct InspectOptions {
    /// A .nbt, .snbt, .schem or .schematic file
    pub file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

pub fn parse(presets: &[Preset]) -> Task {
    let arguments =
        Arguments::from_arg_matches(&command(presets).get_matches()).unwrap_or_else(|error| error.exit());
    if let Some(Task::Render(options)) = &arguments.task
        && let Some(conflict) = options.conflict()
    {
        clap::Error::raw(ErrorKind::ArgumentConflict, format!("{conflict}\n")).exit();
    }
    arguments.task.unwrap_or(Task::Run(arguments.run))
}

/// The script that makes a shell complete the command line.
pub fn completions(presets: &[Preset], shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(presets), "skyholm", &mut script);
    script
}

fn command(presets: &[Preset]) -> clap::Command {
    let names = PossibleValuesParser::new(presets.iter().map(|preset| preset.name));
    let with_names = |argument: Arg| argument.value_parser(names).default_value(presets[0].name);
    Arguments::command().mut_subcommand("init", |init| init.mut_arg("preset", with_names))
}

fn parse_override(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    match ServerProperties::default().set(key, value) {
        Err(error @ SettingError::BadValue { .. }) => Err(error.to_string()),
        _ => Ok((key.to_owned(), value.to_owned())),
    }
}
