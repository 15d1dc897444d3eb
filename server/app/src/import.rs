//! `skyholm import`: a converted copy of another version's world.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use skyholm_formats::pack::Pack;
use skyholm_host::world_folder;
use skyholm_world::convert;

use crate::folder;
use crate::logging::on_one_line;

#[derive(Args)]
pub struct Options {
    /// The world's folder, which is only read. Paper's `_nether` and `_the_end` folders are found beside it
    pub world: PathBuf,
    /// The server's folder, which gets the copy
    #[arg(long, default_value = ".")]
    pub dir: PathBuf,
}

pub fn run(Options { world, dir }: &Options) -> anyhow::Result<()> {
    let target = world_folder(dir, &folder::read_settings(dir, &[])?.properties.level_name);
    let style = ProgressStyle::with_template("Importing [{wide_bar}] {pos} of {len} regions, {eta} left")?;
    // It stays hidden unless it is on a terminal.
    let bar = ProgressBar::new(0).with_style(style.progress_chars("=> "));
    let outcome = convert::import(world, &target, &Pack::open(dir, &target).stand_ins, &mut |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    let report = outcome.with_context(|| format!("cannot import {}", world.display()))?;
    crate::print(|out| {
        writeln!(out, "Imported {} into {}", world.display(), target.display())?;
        for line in report.lines().iter().chain(&report.warnings()) {
            writeln!(out, "{}", on_one_line(line))?;
        }
        writeln!(out, "To serve it: skyholm run --dir {}", dir.display())
    })
}
