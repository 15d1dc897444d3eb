//! `templates.json5`: the islands that can be built.

mod sets;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use skyholm_data::BlockKind;
use skyholm_formats::file;
use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::template::structure::{Structure, StructureBlock};
use skyholm_formats::template::{EXTENSIONS, Template};
use skyholm_plugin::*;

pub use self::sets::{FACINGS, Spread, Surroundings};
use super::{MAX_DISTANCE, file, find};
use crate::islands::SpawnPoint;

const DEFAULT_SPAWN: [i32; 3] = [6, 3, 5];
const NO_PORTAL: &str = "this template has no nether portal in it, so plain portals are made";
const PLATFORM_SPAWN: SpawnPoint = SpawnPoint { position: [2, 2, 2], yaw: 0.0 };

pub struct Templates {
    pub listed: Vec<Arc<IslandTemplate>>,
    pub spawn: Option<Arc<IslandTemplate>>,
    /// The files in `templates/spreads/`, by name without the extension.
    pub spread_files: BTreeMap<String, Arc<Template>>,
    /// A shift on x and z for every island.
    pub default_offset: i32,
    /// Where the file is, if there is one.
    pub path: Option<PathBuf>,
    /// Its keys for the list and for the sets of spawn points, which 1.21 renamed.
    pub list_key: &'static str,
    pub spawns_key: &'static str,
    /// Whether it has no list, so that the mod's default entry counts.
    pub is_implied: bool,
    pub is_1_16: bool,
    pub portal: Option<PortalTemplate>,
}

pub struct IslandTemplate {
    pub name: String,
    pub description: String,
    pub icon: ItemKind,
    pub template: Arc<Template>,
    /// From its lowest corner. There is at least one.
    pub spawns: Vec<SpawnPoint>,
    /// Where in the file those are.
    pub spawns_path: Vec<String>,
    /// From its cell of the grid, with the default offset counted in.
    pub offset: BlockPos,
    pub spreads: Vec<Spread>,
    pub surroundings: Surroundings,
}

/// What is built in place of a new portal in the Nether.
pub struct PortalTemplate {
    pub template: Arc<Template>,
    /// Its lowest portal block.
    pub anchor: BlockPos,
    /// What is placed around it on a team's first visit.
    pub spreads: Vec<Spread>,
}

struct Reader<'a> {
    pack: &'a Pack,
    root: Node<'a>,
    templates: &'a Templates,
}

impl Templates {
    pub fn load(pack: &Pack, world_offset: i32, old_direction: Node, named_portal: Node) -> Self {
        let document = file(pack, "templates.json5");
        let root = document.root();
        let is_1_21 = root.get("templateList").exists();
        let [list_key, spawns_key] =
            if is_1_21 { ["templateList", "spawnPointReferences"] } else { ["templates", "spawns"] };
        let (list, spawn) = (root.get(list_key), root.any(&["spawn", "mainSpawnIsland"]));
        let spread_files = find(pack, "templates/spreads").map_or(Vec::new(), |folder| pack.list(&folder));
        let spread_files = spread_files.iter().filter(|path| file::has_extension(path, &EXTENSIONS));
        let templates = Self {
            listed: Vec::new(),
            spawn: None,
            spread_files: spread_files
                .filter_map(|path| {
                    Some((path.file_stem()?.to_string_lossy().to_lowercase(), pack.template(path)?))
                })
                .collect(),
            default_offset: root
                .get("defaultOffset")
                .int(-MAX_DISTANCE..=MAX_DISTANCE)
                .unwrap_or(world_offset),
            path: find(pack, "templates.json5"),
            list_key,
            spawns_key,
            portal: None,
            is_implied: !list.exists(),
            is_1_16: !root.exists() && find(pack, "template.nbt").is_some(),
        };
        root.any(&[
            spawns_key,
            "spreads",
            "spreadReferences",
            "surroundingBlocks",
            "surroundingBlockReferences",
        ]);

        let (reader, mut listed) =
            (Reader { pack, root, templates: &templates }, Vec::<Arc<IslandTemplate>>::new());
        for (index, entry) in list.items().enumerate() {
            match reader.entry(entry, vec![list_key.into(), index.to_string()]) {
                Some(own)
                    if listed.iter().any(|other| other.name.to_lowercase() == own.name.to_lowercase()) =>
                {
                    entry.get("name").error(format!("an earlier template is named `{}`", own.name));
                }
                own => listed.extend(own.map(Arc::new)),
            }
        }
        listed.extend(templates.is_implied.then(|| reader.implied(old_direction)).flatten().map(Arc::new));
        if list.exists() && listed.is_empty() {
            list.error("no template can be used, so each island is a plain platform");
        }
        let spawn_key = if root.get("spawn").exists() { "spawn" } else { "mainSpawnIsland" };
        let (spawn, portal) =
            (reader.entry(spawn, vec![spawn_key.into()]).map(Arc::new), reader.portal(named_portal));
        Self { listed, spawn, portal, ..templates }
    }

    pub fn named(&self, name: &str) -> Option<Arc<IslandTemplate>> {
        self.listed.iter().find(|own| own.name.to_lowercase() == name.to_lowercase()).cloned()
    }

    /// The chosen template, or else the first, or else a platform.
    pub fn current(&self, chosen: Option<&str>) -> Arc<IslandTemplate> {
        let listed = chosen.and_then(|name| self.named(name)).or_else(|| self.listed.first().cloned());
        listed.unwrap_or_else(|| Arc::new(self.plain("platform", Arc::new(platform()), vec![PLATFORM_SPAWN])))
    }

    fn plain(&self, name: &str, template: Arc<Template>, spawns: Vec<SpawnPoint>) -> IslandTemplate {
        let (description, spreads, surroundings) = Default::default();
        let (offset, spawns_path) = (
            BlockPos::new(self.default_offset, 0, self.default_offset),
            vec![self.spawns_key.into(), "default".into()],
        );
        IslandTemplate {
            name: name.into(),
            description,
            icon: ItemKind::GrassBlock,
            template,
            spawns,
            spawns_path,
            offset,
            spreads,
            surroundings,
        }
    }
}

impl<'a> Reader<'a> {
    fn entry(&self, entry: Node<'a>, mut path: Vec<String>) -> Option<IslandTemplate> {
        let (name, named_file, named_spawns) =
            (entry.require("name"), entry.require("file"), entry.require("spawns"));
        let (description, icon) =
            (entry.get("desc").text().map_or(String::new(), in_english), entry.get("icon").vanilla_item());
        let mut spawns =
            self.spawns(self.set(named_spawns, &[self.templates.spawns_key]), entry.get("direction"));
        let spreads = sets::spreads(
            self.set(entry.get("spreads"), &["spreads", "spreadReferences"]),
            &self.templates.spread_files,
        );
        let border =
            self.set(entry.get("surroundingBlocks"), &["surroundingBlocks", "surroundingBlockReferences"]);
        let surroundings = sets::surroundings(border, entry.get("surroundingMargin"));
        let offset = self.offset(entry);
        let mut template = self.file(named_file)?;
        if template.blocks().all(|(_, entry, _)| template.palette(0)[entry].state.is_air()) {
            named_file.warn("this file has no blocks, so a plain platform is built");
            (template, spawns) = (Arc::new(platform()), vec![PLATFORM_SPAWN]);
        }

        let [width, height, length] = template.size();
        let is_near = |point: &SpawnPoint| {
            (0..3).all(|axis| (-1..=template.size()[axis] + 1).contains(&point.position[axis]))
        };
        if !spawns.iter().any(is_near) {
            named_spawns.warn(format!("no spawn point lies on this template of {width} by {height} by {length}, so the nearest footing is used"));
        }
        spawns.extend(
            spawns.is_empty().then_some(SpawnPoint { position: [width / 2, height, length / 2], yaw: 0.0 }),
        );
        match named_spawns.json().and_then(|json| json.as_str()) {
            Some(set) => path = vec![self.templates.spawns_key.into(), set.into()],
            None => path.push("spawns".into()),
        }
        let (name, icon) = (in_english(name.text()?), icon.unwrap_or(ItemKind::GrassBlock));
        Some(IslandTemplate {
            name,
            description,
            icon,
            template,
            spawns,
            spawns_path: path,
            offset,
            spreads,
            surroundings,
        })
    }

    /// What the mod builds when nothing is listed: `default.nbt`, or in 1.16 `template.nbt` with `spawns.json`.
    fn implied(&self, direction: Node) -> Option<IslandTemplate> {
        let path = ["templates/islands/default.nbt", "templates/default.nbt", "template.nbt"]
            .into_iter()
            .find_map(|name| find(self.pack, name))?;
        let old_spawns = file(self.pack, "spawns.json");
        let set = self
            .root
            .get(self.templates.spawns_key)
            .entries()
            .find(|set| set.0 == "default")
            .map(|set| set.1);
        let mut spawns = sets::spawns(set.unwrap_or(old_spawns.root().get("islandSpawns")), direction);
        spawns.extend(
            spawns.is_empty().then(|| SpawnPoint {
                position: DEFAULT_SPAWN,
                yaw: direction.choice(&FACINGS).unwrap_or(0.0),
            }),
        );
        Some(self.templates.plain("default", self.pack.template(&path)?, spawns))
    }

    /// Up to 1.20 a key names its file. Since then the file has a fixed name.
    fn portal(&self, named: Node) -> Option<PortalTemplate> {
        let listed = self.root.get("netherSpreads");
        let spreads = sets::spreads(listed, &self.templates.spread_files);
        let fixed = ["nbt", "snbt"]
            .into_iter()
            .find_map(|extension| find(self.pack, &format!("templates/portals/to_nether.{extension}")));
        let template = match &fixed {
            Some(path) => self.pack.template(path),
            None => self.file(named),
        };
        if template.is_none() && !spreads.is_empty() {
            listed.warn("this has no effect without templates/portals/to_nether.nbt");
        }
        let template = template?;
        let portals = template
            .blocks()
            .filter(|&(_, entry, _)| template.palette(0)[entry].state.to_kind() == BlockKind::NetherPortal);
        let anchor = portals.map(|block| block.0).min_by_key(|at| (at.y, at.x, at.z));
        match (anchor, fixed) {
            (None, Some(path)) => self.pack.warn(&path, NO_PORTAL),
            (None, None) => named.warn(NO_PORTAL),
            _ => {}
        }
        Some(PortalTemplate { anchor: anchor?, template, spreads })
    }

    fn spawns(&self, set: Node, direction: Node) -> Vec<SpawnPoint> {
        let spawns = sets::spawns(set, direction);
        let is_default = !set.exists() && !self.root.get(self.templates.spawns_key).exists();
        if is_default { vec![SpawnPoint { position: DEFAULT_SPAWN, yaw: 0.0 }] } else { spawns }
    }

    /// A set that a template names, or since 1.21 holds. The mod supplies `default` if the file has no such table.
    fn set(&self, named: Node<'a>, tables: &[&str]) -> Node<'a> {
        let (table, Some(name)) = (self.root.any(tables), named.json().and_then(|json| json.as_str())) else {
            return named;
        };
        let set = table.entries().find(|set| set.0 == name).map(|set| set.1);
        let is_supplied = name.is_empty() || (name == "default" && !table.exists());
        set.or_else(|| {
            (!is_supplied).then(|| named.unknown("set", name, table.entries().map(|set| set.0)))?
        })
        .unwrap_or(named.nothing())
    }

    fn offset(&self, entry: Node) -> BlockPos {
        let (node, default) = (entry.get("offset"), self.templates.default_offset);
        let lift = entry.get("offsetY").int(-4096..=4096).unwrap_or(0);
        match node
            .items()
            .map(|number| number.int(-MAX_DISTANCE..=MAX_DISTANCE).unwrap_or(0))
            .collect::<Vec<_>>()[..]
        {
            // Up to 1.19 it took the place of the default.
            [x, z] => BlockPos::new(x, lift, z),
            [x, y, z] => BlockPos::new(default + x, lift + y, default + z),
            ref other => {
                other.first().into_iter().for_each(|_| node.error("this must be three numbers"));
                BlockPos::new(default, lift, default)
            }
        }
    }

    fn file(&self, node: Node) -> Option<Arc<Template>> {
        let (name, folders) = (node.text()?, ["templates/islands", "templates"]);
        let path = folders
            .into_iter()
            .find_map(|folder| find(self.pack, &format!("{folder}/{name}")))
            .or_else(|| {
                let files = folders
                    .into_iter()
                    .filter_map(|folder| find(self.pack, folder))
                    .flat_map(|folder| self.pack.list(&folder));
                node.unknown(
                    "file in templates/",
                    name,
                    files.filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned())),
                )
            });
        self.pack.template(&path?)
    }
}

/// A vanilla client lacks a pack's language keys, so `{pack.island.old_farm}` is shown as `old farm`.
fn in_english(text: &str) -> String {
    let key = text.strip_prefix('{').and_then(|text| text.strip_suffix('}'));
    let word =
        key.and_then(|key| key.rsplit('.').find(|word| !["name", "desc", "description"].contains(word)));
    word.map_or(text.into(), |word| word.replace('_', " ")).chars().take(256).collect()
}

/// What is built if a pack has no template that can be read.
fn platform() -> Template {
    let cells = skyholm_world::Area::between([0; 3].into(), [4, 1, 4].into()).positions();
    let blocks =
        cells.map(|cell| StructureBlock { position: cell.into(), state: cell.y as u32, nbt: None }).collect();
    let rest =
        skyholm_data::nbt::compound! { "size" => vec![5, 2, 5], "DataVersion" => skyholm_data::DATA_VERSION };
    let structure = Structure { rest, palettes: vec![vec!["dirt".into(), "grass_block".into()]], blocks };
    Template::from_structure(structure, "structure-nbt", &Default::default())
        .expect("its blocks are within its size")
}
