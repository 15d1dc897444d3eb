//! The command line. Wrong usage exits with status 2.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use skyholm_formats::config::{ServerProperties, SettingError};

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
    #[arg(long = "preset", value_name = "NAME", default_value = "skyblock")]
    _preset: Preset,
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

#[derive(Clone, ValueEnum)]
enum Preset {
    Skyblock,
}

pub fn parse() -> Task {
    let arguments = Arguments::parse();
    arguments.task.unwrap_or(Task::Run(arguments.run))
}

fn parse_override(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    match ServerProperties::default().set(key, value) {
        Err(error @ SettingError::BadValue { .. }) => Err(error.to_string()),
        _ => Ok((key.to_owned(), value.to_owned())),
    }
}
