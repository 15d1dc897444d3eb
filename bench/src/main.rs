//! The benchmark: builds Skyholm and its peers, loads each from this process on loopback, and prints a table.

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "its table is its output")]

mod bases;
mod bot;
mod corpus;
mod crowd;
mod farms;
mod generation;
mod loads;
mod mobs;
mod origins;
mod own_loads;
mod server;
mod spawning;
mod table;
mod wire;

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::table::{HEADING, LOADS};

#[derive(Parser)]
#[command(about)]
struct Options {
    /// The loads to run, in place of all of them
    #[arg(value_parser = PossibleValuesParser::new(LOADS.map(|load| load.name)))]
    loads: Vec<String>,
    /// How many runs each median is taken from
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Use the servers as they were last built
    #[arg(long)]
    no_build: bool,
}

fn main() -> Result<()> {
    let options = Options::parse();
    ensure!(cfg!(target_os = "linux"), "the benchmark reads memory and CPU time from Linux's /proc");
    if !options.no_build {
        run(".", "cargo build --locked --release --target-dir target --package skyholm")?;
        run(
            "bench/peers/valence",
            "cargo build --locked --release --target-dir ../../../target/bench/valence",
        )?;
        run("bench/peers/flying-squid", "npm ci --ignore-scripts --no-audit --silent")?;
    }
    println!("{HEADING}");
    let mut failure_count = 0;
    for load in LOADS
        .iter()
        .filter(|load| options.loads.is_empty() || options.loads.iter().any(|name| name == load.name))
    {
        let started = Instant::now();
        match load.measure(options.runs) {
            Ok(lines) => println!("{}", lines.join("\n")),
            Err(error) => {
                progress(format_args!(
                    "{} failed after {} s: {error:#}",
                    load.name,
                    started.elapsed().as_secs()
                ));
                failure_count += 1;
            }
        }
    }
    ensure!(failure_count == 0, "{failure_count} of the loads could not be measured");
    Ok(())
}

/// Says something beside the table.
fn progress(line: std::fmt::Arguments) {
    eprintln!("{line}");
}

fn run(folder: &str, line: &str) -> Result<()> {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap_or_default());
    let status = command.args(words).current_dir(server::repository().join(folder)).status();
    ensure!(status.with_context(|| format!("cannot run `{line}`"))?.success(), "`{line}` failed");
    Ok(())
}
