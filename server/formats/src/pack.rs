//! The pack loader: finds a server's configs and data packs, reads them leniently, and collects their problems.

mod biome_tags;
mod data_packs;
mod document;
mod forge_cfg;
mod ftb_snbt;
mod id_tags;
mod json_text;
mod load_conditions;
mod modifiers;
mod report;
mod tags;
mod toml_text;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use skyholm_data::tags::Tags;

pub use self::biome_tags::BiomeTags;
pub use self::data_packs::{BuiltInFile, BuiltInPack, DataFile, DataPacks, Underlay};
pub use self::document::{Document, Node};
pub use self::forge_cfg::set_in_cfg;
pub use self::id_tags::IdTags;
pub(crate) use self::json_text::nests_too_deep;
pub use self::json_text::{append_in_json, set_in_json};
pub use self::load_conditions::load_condition_holds;
pub use self::modifiers::Modifier;
pub use self::report::{Level, Problem, Report, did_you_mean};
pub use self::toml_text::set_in_toml;
use crate::nbt_file::MAX_NBT_BYTES;
use crate::stand_in::StandIns;
use crate::template::Template;
use crate::{file, text_file};

/// The operator's table of stand-ins, within `config/`.
const STAND_INS_FILE: &str = "stand-ins.json5";

/// The files of one server. Nothing here fails: a fault goes into the report, and costs only its own file.
pub struct Pack {
    /// Every data pack's files.
    pub data: Arc<DataPacks>,
    /// Vanilla's block and item tags, with the data packs' changes.
    pub tags: Arc<Tags>,
    /// What stands in for modded blocks and items.
    pub stand_ins: Arc<StandIns>,
    biome_tags: OnceCell<BiomeTags>,
    folder: PathBuf,
    world: PathBuf,
    report: RefCell<Report>,
    reported_ids: RefCell<BTreeSet<String>>,
    said: RefCell<BTreeSet<String>>,
    templates: RefCell<HashMap<String, Option<Arc<Template>>>>,
}

impl Pack {
    /// Lists the data packs of a server's folder and of its world, and reads their tags.
    pub fn open(folder: &Path, world: &Path) -> Self {
        Self::open_over(folder, world, &[], &[])
    }

    /// The same, with mods' own files beneath the packs that build on them, and without the packs of some names.
    pub fn open_over(folder: &Path, world: &Path, underlays: &[Underlay], disabled: &[String]) -> Self {
        let blank = Self::over(Arc::default(), Tags::vanilla(), Arc::default());
        let mut pack = Self { folder: folder.into(), world: world.into(), ..blank };
        pack.data = Arc::new(DataPacks::open(&pack, underlays, disabled));
        pack.tags = tags::merge(&pack);
        let stand_ins = StandIns::read(&pack.config(STAND_INS_FILE));
        Self { stand_ins: Arc::new(stand_ins), ..pack }
    }

    /// Data packs that have been listed already, for reading more of their files. It has no configs.
    pub fn over(data: Arc<DataPacks>, tags: Arc<Tags>, stand_ins: Arc<StandIns>) -> Self {
        let (biome_tags, folder, world, report, reported_ids, said, templates) = Default::default();
        Self { data, tags, stand_ins, biome_tags, folder, world, report, reported_ids, said, templates }
    }

    /// Vanilla's and the mod loaders' biome tags, with the data packs' changes.
    pub fn biome_tags(&self) -> &BiomeTags {
        self.biome_tags.get_or_init(|| BiomeTags::read(self))
    }

    /// Whether nothing has been reported about this id yet. From now on something counts as having been.
    pub fn is_first_mention(&self, id: &str) -> bool {
        self.reported_ids.borrow_mut().insert(id.to_owned())
    }

    /// Where a config file or folder is: in the world's `serverconfig/`, in `config/`, or in `defaultconfigs/`.
    pub fn find_config(&self, name: &str) -> Option<PathBuf> {
        find_config(&self.folder, &self.world, name)
    }

    /// A config file. One that is missing or broken has no keys. Keys that are never asked for are reported.
    pub fn config(&self, name: &str) -> Document<'_> {
        let path = self.find_config(name);
        let text = path.as_deref().map_or(Ok(None), text_file::read);
        Document::new(
            self,
            self.shown(&path.unwrap_or_else(|| self.folder.join("config").join(name))),
            text,
            true,
        )
    }

    /// The same for a mod that does much else, so that its other keys are not worth reporting.
    pub fn part_of_config(&self, name: &str) -> Document<'_> {
        self.json_file(&self.find_config(name).unwrap_or_else(|| self.folder.join("config").join(name)))
    }

    /// The JSON files in a folder of the configs, and in the folders within it.
    pub fn config_files(&self, name: &str) -> Vec<PathBuf> {
        let Some(folder) = self.find_config(name) else { return Vec::new() };
        let found = data_packs::walk(&folder).map_err(|error| self.fail(&folder, &error)).unwrap_or_default();
        // macOS leaves a hidden twin beside each file.
        let visible = found.into_iter().filter(|own| !own.0.split('/').any(|part| part.starts_with('.')));
        let mut paths: Vec<_> = visible.map(|own| folder.join(own.0)).collect();
        paths.retain(|path| file::has_extension(path, &["json"]));
        paths.sort();
        paths
    }

    /// JSON that is part of the program, for what a missing file would have said.
    pub fn built_in(&self, name: &str, text: &str) -> Document<'_> {
        Document::new(self, name.into(), Ok(Some(text.into())), false)
    }

    /// A file whose other keys are not worth reporting.
    pub fn json_file(&self, path: &Path) -> Document<'_> {
        Document::new(self, self.shown(path), text_file::read(path), false)
    }

    /// A JSON file of a data pack.
    pub fn data_json(&self, file: &DataFile) -> Document<'_> {
        let text =
            self.data.read(file, text_file::MAX_TEXT_BYTES).map(|bytes| Some(text_file::decode(&bytes)));
        Document::new(self, file.shown.clone(), text, false)
    }

    /// A template. Each file is read once, and each stand-in is reported once.
    pub fn template(&self, path: &Path) -> Option<Arc<Template>> {
        self.read_template(self.shown(path), || Ok(file::read(path, MAX_NBT_BYTES)?.unwrap_or_default()))
    }

    /// The same for a template of a data pack.
    pub fn data_template(&self, file: &DataFile) -> Option<Arc<Template>> {
        if let Some(make) = file.maker() {
            let mut templates = self.templates.borrow_mut();
            return templates.entry(file.shown.clone()).or_insert_with(|| Some(make().into())).clone();
        }
        self.read_template(file.shown.clone(), || self.data.read(file, MAX_NBT_BYTES))
    }

    /// The files and folders in a folder, in order. A missing folder has none.
    pub fn list(&self, folder: &Path) -> Vec<PathBuf> {
        file::list(folder).unwrap_or_else(|error| {
            self.fail(folder, &error);
            Vec::new()
        })
    }

    /// A path as a report shows it: from the server's folder.
    pub fn shown(&self, path: &Path) -> String {
        path.strip_prefix(&self.folder).unwrap_or(path).to_string_lossy().replace('\\', "/")
    }

    /// Reports a problem.
    pub fn add(&self, problem: Problem) {
        // Two plugins may read one file.
        if self.said.borrow_mut().insert(problem.to_string()) {
            self.report.borrow_mut().problems.push(problem);
        }
    }

    /// Reports that a whole file or folder is used with a change, or passed over.
    pub fn warn(&self, path: &Path, message: &str) {
        self.add(Problem::new(Level::Warning, self.shown(path), message));
    }

    /// Takes back what an earlier loader said of something that a plugin understands.
    pub fn withdraw(&self, is_mistaken: impl Fn(&Problem) -> bool) {
        self.report.borrow_mut().problems.retain(|problem| !is_mistaken(problem));
    }

    /// The server's folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Says how many things of a kind a plugin has loaded.
    pub fn count(&self, plugin: &'static str, kind: &'static str, count: usize) {
        self.report.borrow_mut().loaded.entry(plugin).or_default().insert(kind, count);
    }

    /// Takes what has been reported so far.
    pub fn take_report(&self) -> Report {
        self.report.take()
    }

    fn read_template(
        &self,
        shown: String,
        read: impl FnOnce() -> io::Result<Vec<u8>>,
    ) -> Option<Arc<Template>> {
        let parse = |shown: &String| {
            let cannot_read =
                |error| Problem::new(Level::Error, shown.clone(), format!("it cannot be read: {error}"));
            let bytes = read().map_err(|error| self.add(cannot_read(error))).ok()?;
            let template = Template::read(&bytes, &self.stand_ins).map_err(|error| {
                let text = error.line.map(|_| text_file::decode(&bytes));
                self.add(Problem::unreadable(shown.clone(), &error, text.as_deref()));
            });
            let template = template.ok()?;
            for (id, name) in &template.replaced {
                self.report_stand_in(id, name, |message| {
                    Problem::new(Level::Warning, shown.clone(), message)
                });
            }
            Some(Arc::new(template))
        };
        self.templates.borrow_mut().entry(shown).or_insert_with_key(parse).clone()
    }

    /// Reports that a file or folder cannot be read.
    pub fn fail(&self, path: &Path, error: &io::Error) {
        self.add(Problem::new(Level::Error, self.shown(path), format!("it cannot be read: {error}")));
    }

    fn report_stand_in(&self, id: &str, name: &str, problem: impl FnOnce(String) -> Problem) {
        if self.is_first_mention(id) {
            let help = format!("to choose another, list it in config/{STAND_INS_FILE}");
            self.add(
                problem(format!("1.20.1 has no `{id}`, so {name} stands in for it")).with_help(Some(help)),
            );
        }
    }
}

/// What [`Pack::find_config`] does, given a server's folder and its world's.
pub fn find_config(folder: &Path, world: &Path, name: &str) -> Option<PathBuf> {
    [world.join("serverconfig"), folder.join("config"), folder.join("defaultconfigs")]
        .iter()
        .find_map(|folder| file::find(folder, name))
}

/// Whether text fits a pattern in which `*` stands for anything.
pub fn matches_wildcard(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    between
        .and_then(|text| middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1)))
        .is_some()
}
