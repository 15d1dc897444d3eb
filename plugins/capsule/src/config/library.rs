//! The folders of templates: starters, loot, prefabs and rewards. Only a summary of each file stays in memory.

use std::path::PathBuf;

use skyholm_formats::file;
use skyholm_formats::nbt_file::MAX_NBT_BYTES;
use skyholm_formats::pack::{Node, Pack};
use skyholm_host::packs::Packs;
use skyholm_host::{Settings, world_folder};

use super::Whitelist;
use crate::content::{self, Content};
use crate::cost::Cost;
use crate::cube::size_for;
use crate::prelude::*;
use crate::{NAME, base, blueprint, nested};

/// Of two files with one name, the earlier ending wins.
const EXTENSIONS: [&str; 4] = ["schematic", "nbt", "snbt", "schem"];
const MAX_FOLDER_DEPTH: usize = 16;

pub struct Library {
    pub starters: Vec<Listing>,
    /// Each folder with its weight.
    pub loot: Vec<(u32, Vec<Listing>)>,
    pub prefabs: Vec<Listing>,
    pub rewards: Folder,
    /// No name can lead anywhere but into these.
    folders: Vec<Folder>,
}

#[derive(Clone)]
pub struct Folder {
    /// From the server's folder, as the settings spell it.
    pub name: String,
    pub path: PathBuf,
}

/// A template that can be used.
pub struct Listing {
    /// Its path from the server's folder, without the ending.
    pub name: String,
    pub size: i32,
    pub author: Option<String>,
    /// Whether a blueprint of it would lose nothing.
    pub is_plain: bool,
    /// The sub-folder that it is in, which for a prefab names the mod that it needs.
    pub group: Option<String>,
    pub cost: Cost,
}

impl Library {
    pub(super) fn read(pack: &Pack, settings: Node, whitelist: &Whitelist, reads_rewards: bool) -> Self {
        let folder =
            |node: Node, default: &str| Folder::new(pack, node, &format!("config/capsule/{default}"));
        let [starters, prefabs, rewards] =
            [("starter", "starters"), ("prefabs", "prefabs"), ("reward", "rewards")]
                .map(|(key, default)| folder(settings.get(&format!("{key}TemplatesPath")), default));
        let listed = settings.get("lootTemplatesPaths");
        let defaults =
            [("common", 10), ("uncommon", 6), ("rare", 2)].into_iter().filter(|_| !listed.exists());
        let loot: Vec<_> = listed
            .items()
            .map(|own| {
                (
                    folder(own.require("path"), "loot/common"),
                    own.get("weight").int(0..=1_000_000).unwrap_or(1),
                )
            })
            .chain(defaults.map(|(name, weight)| (folder(listed, &format!("loot/{name}")), weight)))
            .collect();
        let mut counts = [0; 4];
        let mut list = |kind: usize, folder: &Folder| {
            let files = folder.files(pack).into_iter();
            let read: Vec<_> =
                files.filter_map(|(name, path)| Some((name, pack.template(&path)?, path))).collect();
            counts[kind] += read.len();
            let usable = read.iter().filter_map(|(name, template, path)| {
                let listing = folder.listing(name, template, whitelist);
                listing.map_err(|error| pack.warn(path, &format!("it is never given: {error:#}"))).ok()
            });
            usable.collect::<Vec<_>>()
        };
        let library = Self {
            starters: list(0, &starters),
            loot: loot.iter().map(|(folder, weight)| (*weight as u32, list(1, folder))).collect(),
            prefabs: list(2, &prefabs),
            folders: loot.into_iter().map(|own| own.0).chain([starters, prefabs, rewards.clone()]).collect(),
            rewards,
        };
        if reads_rewards {
            list(3, &library.rewards);
        } else {
            counts[3] = library.rewards.files(pack).len();
        }
        if counts != [0; 4] {
            ["starters", "loot", "prefabs", "rewards"]
                .into_iter()
                .zip(counts)
                .for_each(|(kind, count)| pack.count(NAME, kind, count));
        }
        library
    }

    /// What finds the file of a `structureName`, off the tick. One with no folder is from a world of the mod's.
    pub fn finder(
        &self,
        world: &World,
        name: &str,
    ) -> impl FnOnce() -> Result<PathBuf> + Send + Sync + use<> {
        let (settings, name) = (world.resource::<Settings>(), name.replace('\\', "/"));
        let within = |folder: &Folder| {
            let (start, rest) = name.split_at_checked(folder.name.len())?;
            Some((
                folder.path.clone(),
                rest.strip_prefix('/').filter(|_| start.eq_ignore_ascii_case(&folder.name))?.to_owned(),
            ))
        };
        let of_world = (!name.contains('/')).then(|| {
            (world_folder(&settings.folder, &settings.properties.level_name).join("capsules"), name.clone())
        });
        let places: Vec<_> = self.folders.iter().filter_map(within).chain(of_world).collect();
        move || {
            let mut all = places.iter().flat_map(|(folder, rest)| {
                EXTENSIONS.map(|ending| file::find(folder, &format!("{rest}.{ending}")))
            });
            all.find_map(|path| path).with_context(|| format!("There is no template `{name}`"))
        }
    }

    /// What reads that file. `depth` is that of the capsule which names it.
    pub fn reader(&self, world: &World, name: &str, depth: i32) -> content::Reader {
        let (find, stand_ins, name) =
            (self.finder(world, name), world.resource::<Packs>().stand_ins.clone(), name.to_owned());
        Box::new(move || {
            let path = find()?;
            let read = || {
                let template =
                    Template::read(&file::read(&path, MAX_NBT_BYTES)?.unwrap_or_default(), &stand_ins)?;
                let building = Some(as_building(&template, depth + 1)?);
                anyhow::Ok(Content { building, lacks_shapes: template.lacks_shapes(), ..Content::default() })
            };
            read().with_context(|| format!("The template `{name}` cannot be used"))
        })
    }
}

impl Folder {
    fn new(pack: &Pack, setting: Node, default: &str) -> Self {
        let given = setting
            .text()
            .map(|text| text.replace('\\', "/").trim_start_matches("./").trim_end_matches('/').to_owned());
        let is_plain = |name: &String| {
            name.split('/').all(|part| !matches!(part, "" | "." | "..") && !part.contains(':'))
        };
        if given.as_ref().is_some_and(|name| !is_plain(name)) {
            setting.error("this must be a folder within the server's");
        }
        let name = given.filter(is_plain).unwrap_or_else(|| default.into());
        let found = name
            .strip_prefix("config/")
            .map_or_else(|| file::find(pack.folder(), &name), |rest| pack.find_config(rest));
        Self { path: found.unwrap_or_else(|| pack.folder().join(&name)), name }
    }

    /// Each template under it, by its path from here without the ending.
    fn files(&self, pack: &Pack) -> Vec<(String, PathBuf)> {
        let (mut found, mut waiting) = (Vec::new(), vec![(self.path.clone(), String::new(), 0)]);
        while let Some((folder, prefix, depth)) = waiting.pop() {
            for path in pack.list(&folder) {
                let part = |part: Option<&std::ffi::OsStr>| {
                    format!("{prefix}{}", part.unwrap_or_default().to_string_lossy())
                };
                // A link may lead round in a circle.
                if path.is_dir() && !path.is_symlink() && depth < MAX_FOLDER_DEPTH {
                    waiting.push((path.clone(), part(path.file_name()) + "/", depth + 1));
                } else if let Some(rank) =
                    EXTENSIONS.iter().position(|ending| file::has_extension(&path, &[ending]))
                {
                    found.push((part(path.file_stem()), rank, path));
                }
            }
        }
        found.sort();
        found.dedup_by(|later, first| later.0 == first.0);
        found.into_iter().map(|(name, _, path)| (name, path)).collect()
    }

    fn listing(&self, name: &str, template: &Template, whitelist: &Whitelist) -> Result<Listing> {
        let building = as_building(template, 1)?;
        let (drawing, left_out) = blueprint::draw(&building, whitelist, false)?;
        Ok(Listing {
            name: format!("{}/{name}", self.name),
            size: size_for(&building)?,
            author: template.author.clone(),
            is_plain: left_out.is_empty()
                && building.entities(Turn::default()).next().is_none()
                && !building.blocks().any(|own| own.2.is_some_and(blueprint::holds_something)),
            group: name.split_once('/').map(|parts| parts.0.into()),
            cost: Cost::of(&drawing, whitelist),
        })
    }
}

/// A file's template as a capsule holds it, with the mod's own blocks and items turned into ours.
fn as_building(template: &Template, depth: i32) -> Result<Template> {
    size_for(template)?;
    let mut byte_count = 0;
    let mut convert = |mut nbt: Compound| {
        // Or every copy would hold the same loot.
        nbt.remove("LootTableSeed");
        nested::convert(&mut nbt, depth);
        byte_count += nbt.written_size("");
        nbt
    };
    let entities: Vec<_> =
        template.entities(Turn::default()).map(|(point, nbt)| (point, convert(nbt))).collect();
    let blocks = template.entries().filter(|own| own.1.state != BlockState::STRUCTURE_VOID).map(
        |(offset, entry, nbt)| {
            let (entry, nbt) = base::from_mod(&entry).unwrap_or((entry, nbt));
            (offset, entry, nbt.map(&mut convert))
        },
    );
    let mut building = Template::of_blocks(template.size(), blocks)?;
    let is_empty = entities.is_empty() && building.palette(0).iter().all(|entry| entry.state.is_air());
    ensure!(!is_empty, "it holds no block and no entity");
    ensure!(
        byte_count <= content::MAX_NBT_BYTES,
        "it holds more NBT than a capsule's limit of {} MiB",
        content::MAX_NBT_BYTES >> 20
    );
    building.author = template.author.clone();
    Ok(building.with_entities(entities))
}
