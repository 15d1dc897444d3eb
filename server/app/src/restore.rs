//! `skyholm restore`: replacing the whole world by a backup.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::Args;
use skyholm_host::backups::{Shelf, finish_restore};
use skyholm_host::world_folder;
use skyholm_world::storage::{Archive, restore_world};

use crate::folder;

#[derive(Args)]
pub struct Options {
    /// A zip of a world, or the name of one in the server's backups folder
    archive: PathBuf,
    /// The server's folder
    #[arg(long, default_value = ".")]
    dir: PathBuf,
}

pub fn run(options: &Options) -> anyhow::Result<()> {
    let settings = folder::read_settings(&options.dir, &[])?;
    finish_restore(&settings)?;
    let world = world_folder(&options.dir, &settings.properties.level_name);
    ensure!(
        !holds(&world, &options.dir),
        "the server's folder is inside the world's, so that cannot be replaced"
    );

    let shelf = Shelf::new(&options.dir, &world);
    let on_shelf = || shelf.find(options.archive.to_str()?);
    let path = Some(options.archive.clone()).filter(|path| path.is_file()).or_else(on_shelf);
    let path = path.with_context(|| format!("there is no file named {}", options.archive.display()))?;
    let aside = shelf.new_path(Some("before-restore"));
    let had_world = Archive::open(&path)
        .and_then(|mut archive| restore_world(&mut archive, &world, &aside))
        .with_context(|| format!("cannot restore {}", path.display()))?;
    tracing::info!("Restored {} from {}", world.display(), path.display());
    if had_world {
        tracing::info!("The world that it replaced is in {}. Restore that to undo this", aside.display());
    }
    Ok(())
}

fn holds(outer: &Path, inner: &Path) -> bool {
    outer.canonicalize().is_ok_and(|outer| inner.canonicalize().is_ok_and(|inner| inner.starts_with(outer)))
}
