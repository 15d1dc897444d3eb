//! Bringing an older world up to date as it is opened, after a backup.

use anyhow::Context;
use skyholm_formats::pack::Pack;
use skyholm_world::convert::{Pending, split_folders};
use skyholm_world::storage::{Storage, back_up_closed};

use crate::Settings;
use crate::backups::Shelf;

/// Does nothing to a world that is up to date. One that `is_foreign` may hold old chunks under a new `level.dat`.
pub fn upgrade_if_old(storage: &Storage, settings: &Settings, is_foreign: bool) -> anyhow::Result<()> {
    let world = storage.folder();
    for folder in split_folders(world) {
        tracing::warn!(
            "{} is not served, since it is outside the world. `skyholm import` joins Paper's folders into one",
            folder.display()
        );
    }
    let Some(pending) = Pending::find(storage, is_foreign)? else { return Ok(()) };
    let backup = match pending.earlier_backup() {
        Some(backup) => backup.to_owned(),
        None => {
            let backup = Shelf::new(&settings.folder, world).new_path(Some("before-upgrade"));
            tracing::info!("The world is from an older game. Backing it up to {}", backup.display());
            back_up_closed(world, &backup).context("it is not upgraded, because its backup failed")?;
            backup
        }
    };
    let mut told_tenths = 0;
    let mut tell = |done: usize, total: usize| {
        let tenths = done * 10 / total.max(1);
        if tenths > std::mem::replace(&mut told_tenths, tenths) {
            tracing::info!("Upgrading the world: {done} of {total} regions");
        }
    };
    let report = pending
        .run(&backup, &Pack::open(&settings.folder, world).stand_ins, &mut tell)
        .context("its upgrade was cut short, and goes on at the next start")?;
    tracing::info!("Upgraded the world. The old one is in {}", backup.display());
    report.lines().iter().for_each(|line| tracing::info!("{line}"));
    report.warnings().iter().for_each(|line| tracing::warn!("{line}"));
    Ok(())
}
