//! All of a world that is not in regions: its players, and the files that are copied to where 1.20.1 keeps them.

use std::fs::File;
use std::io;
use std::path::Path;

use skyholm_data::nbt::{self, list_of};
use skyholm_data::{Compound, CompoundExt, DATA_VERSION};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::upgrade::Upgrade;
use skyholm_formats::{disk, file, player};

use super::layout::check_depth;
use super::{Report, failed_at, known_version_of, read_nbt, version_of, write_nbt};

/// Converts the players' files in a folder, if their version is wanted. One that cannot be read stays as it is.
pub fn convert_players(
    folder: &Path,
    is_wanted: impl Fn(i32) -> bool,
    stand_ins: &StandIns,
    report: &mut Report,
) -> io::Result<()> {
    for path in file::list(folder)?.iter().filter(|path| file::has_extension(path, &["dat"])) {
        let convert = || -> io::Result<_> {
            let Some(root) = read_nbt(path)?.filter(|root| is_wanted(version_of(root))) else {
                return Ok(None);
            };
            let mut upgrade = Upgrade::new(known_version_of(&root)?, stand_ins);
            let root = if upgrade.version() == DATA_VERSION { root } else { upgrade.player(root) };
            player::check(&root)?;
            Ok(Some((root, upgrade.substitutions)))
        };
        match convert() {
            Ok(Some((root, substitutions))) => {
                write_nbt(path, &root)?;
                report.player_count += 1;
                report.substitutions.merge(substitutions);
            }
            Ok(None) => {}
            Err(cause) => {
                let name = path.file_name().unwrap_or_default();
                report.add_damage(format_args!("the player's file {}", name.display()), cause);
            }
        }
    }
    Ok(())
}

/// Gives the player in a single-player world's `level.dat` a file, if they have none: servers read only those.
pub fn give_owner_a_file(world: &Path, data: &Compound) -> io::Result<()> {
    let Some(owner) = data.child("Player") else { return Ok(()) };
    let Some(uuid) = nbt::uuid(owner.get("UUID")) else { return Ok(()) };
    let path = world.join(crate::storage::Key::player(uuid).path());
    if path.exists() { Ok(()) } else { write_nbt(&path, owner) }
}

/// Rewrites the text of a newer game's scoreboard as JSON. One that cannot be read stays as it is.
pub fn convert_scoreboard(world: &Path, stand_ins: &StandIns) -> io::Result<()> {
    let path = world.join("data/scoreboard.dat");
    let Some(mut root) = read_nbt(&path).ok().flatten().filter(|root| version_of(root) > DATA_VERSION) else {
        return Ok(());
    };
    let (upgrade, data) = (Upgrade::new(version_of(&root), stand_ins), root.child_mut("data"));
    for list in ["Objectives", "Teams"] {
        let mut entries = data.take_children(list);
        for entry in &mut entries {
            for key in ["DisplayName", "MemberNamePrefix", "MemberNameSuffix"] {
                upgrade.upgrade_text(entry, key);
            }
        }
        data.insert(list, list_of(entries));
    }
    root.insert("DataVersion", DATA_VERSION);
    write_nbt(&path, &root)
}

/// Copies the files of a dimension's folder, which for the overworld may be the world's, but for its regions,
/// other dimensions, and what is converted or belongs to the server that ran it.
pub fn copy_rest(source: &Path, target: &Path, others: &[&Path]) -> io::Result<()> {
    let mut waiting = vec![(source.to_owned(), 0)];
    while let Some((folder, depth)) = waiting.pop() {
        check_depth(&folder, depth)?;
        for path in file::list(&folder).map_err(failed_at(&folder))? {
            let within = path.strip_prefix(source).unwrap_or(&path);
            if is_left_behind(within) || others.contains(&path.as_path()) {
                continue;
            }
            if path.is_dir() {
                waiting.push((path, depth + 1));
            } else if path.is_file() {
                let older = within.to_str().and_then(|name| older_name(&name.replace('\\', "/")));
                let to = older.map_or_else(|| target.join(within), |name| target.join(name));
                copy(&path, &to).map_err(failed_at(&path))?;
            }
        }
    }
    Ok(())
}

fn is_left_behind(within: &Path) -> bool {
    const NAMES: [&str; 9] =
        ["region", "entities", "poi", "dimensions", "DIM-1", "DIM1", "level.dat", "session.lock", "uid.dat"];
    NAMES.iter().any(|name| within == Path::new(name)) || file::has_extension(within, &["dat_old"])
}

/// Where 1.20.1 keeps a file that 26.1 has moved.
fn older_name(name: &str) -> Option<String> {
    Some(match name.split('/').collect::<Vec<_>>()[..] {
        ["players", "data", own] => format!("playerdata/{own}"),
        ["players", folder @ ("advancements" | "stats"), own] => format!("{folder}/{own}"),
        ["data", "minecraft", "scoreboard.dat"] => "data/scoreboard.dat".into(),
        ["data", "minecraft", "maps", "last_id.dat"] => "data/idcounts.dat".into(),
        ["data", "minecraft", "maps", own] => format!("data/map_{own}"),
        ["data", namespace, "command_storage.dat"] => format!("data/command_storage_{namespace}.dat"),
        _ => return None,
    })
}

/// Unlike `fs::copy`, it does not carry over that the source is read-only.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    file::create_folder(file::folder_of(to))?;
    let mut written = File::create(to)?;
    io::copy(&mut File::open(from)?, &mut written)?;
    written.sync_data()?;
    disk::sync_folder(file::folder_of(to))
}
