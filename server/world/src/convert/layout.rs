//! Where a world keeps its dimensions: as vanilla does, as 26.1 and later do, or in Paper's split folders.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use skyholm_formats::file::{self, invalid};
use skyholm_formats::region::FOLDERS;

use super::failed_at;

pub const OVERWORLD: &str = "minecraft:overworld";
pub const END: &str = "minecraft:the_end";
/// Each with its folder, and the ending of the name of the world that Paper keeps it in.
const OTHER_TWO: [(&str, &str, &str); 2] =
    [("minecraft:the_nether", "DIM-1", "_nether"), (END, "DIM1", "_the_end")];
/// How deep folders may nest. It also ends a loop of links.
pub const MAX_FOLDER_DEPTH: usize = 32;

/// Each dimension's name, with the folder that holds its `region` and `data`.
pub type Dimensions = BTreeMap<String, PathBuf>;

/// Those that 1.20.1 would find in a world's folder.
pub fn native(world: &Path) -> io::Result<Dimensions> {
    let mut found = under_dimensions(world)?;
    found.insert(OVERWORLD.into(), world.into());
    found.extend(OTHER_TWO.map(|(name, folder, _)| (name.to_owned(), world.join(folder))));
    Ok(found)
}

/// Those of any layout. Paper's folder comes before a leftover within the world.
pub fn any(world: &Path) -> io::Result<Dimensions> {
    let mut found = native(world)?;
    found.extend(beside(world));
    // Some mods keep data of vanilla's three under `dimensions` in older worlds too, so regions decide.
    for (name, folder) in under_dimensions(world)? {
        if found.get(&name).is_none_or(|older| !older.join("region").is_dir()) {
            found.insert(name, folder);
        }
    }
    Ok(found)
}

/// Those that Paper keeps in folders of their own, next to the world's.
pub fn beside(world: &Path) -> Dimensions {
    let mut found = Dimensions::new();
    for (name, folder, ending) in OTHER_TWO {
        let folder = file::with_suffix(world, ending).join(folder);
        found.extend(folder.join("region").is_dir().then(|| (name.to_owned(), folder)));
    }
    // A data pack's dimension `a:b` is in `world_a_b`.
    let start = format!("{}_", world.file_name().unwrap_or_default().to_string_lossy());
    for sibling in file::list(file::folder_of(world)).unwrap_or_default() {
        let own_name = sibling.file_name().unwrap_or_default().to_string_lossy();
        let Some(ending) = own_name.strip_prefix(&start) else { continue };
        let held = under_dimensions(&sibling).unwrap_or_default();
        found.extend(held.into_iter().filter(|(name, _)| name.replace([':', '/'], "_") == ending));
    }
    found
}

fn under_dimensions(world: &Path) -> io::Result<Dimensions> {
    let (root, mut found) = (world.join("dimensions"), Dimensions::new());
    let mut waiting = vec![(root.clone(), 0)];
    while let Some((folder, depth)) = waiting.pop() {
        check_depth(&folder, depth)?;
        let within = folder.strip_prefix(&root).unwrap_or(&folder).to_string_lossy().replace('\\', "/");
        let is_own = |name: &str| depth >= 2 && (FOLDERS.contains(&name) || name == "data");
        for path in file::list(&folder).map_err(failed_at(&folder))?.into_iter().filter(|path| path.is_dir())
        {
            if is_own(&path.file_name().unwrap_or_default().to_string_lossy()) {
                found.insert(within.replacen('/', ":", 1), folder.clone());
            } else {
                waiting.push((path, depth + 1));
            }
        }
    }
    Ok(found)
}

pub fn check_depth(folder: &Path, depth: usize) -> io::Result<()> {
    if depth > MAX_FOLDER_DEPTH {
        return Err(failed_at(folder)(invalid(format!(
            "folders nest deeper than the limit of {MAX_FOLDER_DEPTH}"
        ))));
    }
    Ok(())
}
