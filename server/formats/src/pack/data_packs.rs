//! The files of every data pack, folder or zip, by id.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use skyholm_data::ItemStack;
use zip::ZipArchive;

use super::Pack;
use crate::file::{self, invalid};
use crate::template::Template;

const MAX_PACK_BYTES: u64 = 2 << 30;
const MAX_PACK_ENTRIES: usize = 200_000;
/// It also ends a loop of links.
const MAX_FOLDER_DEPTH: usize = 32;

/// An index of the data packs. Files are read when they are asked for.
#[derive(Default)]
pub struct DataPacks {
    files: Index,
    /// Each `assets/<namespace>/lang/en_us.json`, the lowest pack's first.
    languages: Vec<DataFile>,
    underlays: Vec<Underlay>,
    zips: Vec<Mutex<ZipArchive<BufReader<File>>>>,
    built_in: OnceLock<(BuiltInPack, OnceLock<Index>)>,
}

/// By path within a namespace, without the extension, and then namespace. The lowest pack's file is first.
type Index = BTreeMap<(String, String), Vec<DataFile>>;

/// Files in vanilla's namespace that lie beneath every pack. They are not listed until one may be wanted.
#[derive(Clone, Copy)]
pub struct BuiltInPack {
    /// The folders that it has files in, in the singular.
    pub folders: &'static [&'static str],
    /// Its files, each with its path and no extension.
    pub list: fn() -> Vec<(String, BuiltInFile)>,
}

/// What a mod has in its own data pack, which other packs count on.
#[derive(Clone, Copy)]
pub struct Underlay {
    /// It is laid only if a pack has a file in one of these folders.
    pub folders: &'static [&'static str],
    /// Its JSON files, each with its path from the namespace on.
    pub list: fn() -> Vec<(String, String)>,
    /// What its plugin makes of the id of one of the mod's items.
    pub item: fn(&str) -> Option<ItemStack>,
}

/// A file that is part of the program.
#[derive(Clone)]
pub enum BuiltInFile {
    /// JSON.
    Text(Arc<str>),
    /// What makes a template.
    Template(Arc<dyn Fn() -> Template + Send + Sync>),
}

/// One file of one pack.
#[derive(Clone)]
pub struct DataFile {
    /// Its path, as a report shows it.
    pub shown: String,
    /// In lower case.
    extension: String,
    place: Place,
}

#[derive(Clone)]
pub(super) enum Place {
    Disk(PathBuf),
    Zip { zip: usize, entry: usize },
    BuiltIn(BuiltInFile),
}

impl Underlay {
    /// Whether these packs build on it.
    pub fn is_wanted(&self, packs: &DataPacks) -> bool {
        self.folders.iter().any(|folder| !packs.all(folder, &["json"]).is_empty())
    }
}

impl DataFile {
    /// Whether it is part of the program.
    pub fn is_built_in(&self) -> bool {
        matches!(self.place, Place::BuiltIn(_))
    }

    pub(super) fn maker(&self) -> Option<&(dyn Fn() -> Template + Send + Sync)> {
        let Place::BuiltIn(BuiltInFile::Template(make)) = &self.place else { return None };
        Some(&**make)
    }
}

impl DataPacks {
    /// The files in a folder of every namespace, such as `recipes`, by id. The lowest pack's comes first.
    ///
    /// The singular name that the folder has had since 1.21 is read too.
    pub fn all(&self, folder: &str, extensions: &[&str]) -> BTreeMap<String, Vec<&DataFile>> {
        within(&self.files, folder, extensions)
    }

    /// The same, with the built-in files too.
    pub fn all_with_built_in(&self, folder: &str, extensions: &[&str]) -> BTreeMap<String, Vec<&DataFile>> {
        let mut all = self.built_in(folder).map_or(BTreeMap::new(), |own| within(own, folder, extensions));
        self.all(folder, extensions)
            .into_iter()
            .for_each(|(id, files)| all.entry(id).or_default().extend(files));
        all
    }

    /// The packs' English language files, the lowest first. Authors put them among the assets, or the data.
    pub fn languages(&self) -> impl Iterator<Item = &DataFile> {
        let among_data = self.all("lang", &["json"]).into_iter().filter(|own| own.0.ends_with(":en_us"));
        among_data.flat_map(|own| own.1).chain(&self.languages)
    }

    /// The item that a plugin has for a mod's id.
    pub fn plugin_item(&self, id: &str) -> Option<ItemStack> {
        self.underlays.iter().find_map(|underlay| (underlay.item)(id))
    }

    /// Lays a pack beneath the others. There is room for one.
    pub fn set_built_in(&self, pack: BuiltInPack) {
        self.built_in.get_or_init(|| (pack, OnceLock::new()));
    }

    /// The highest pack's file with an id, in such a folder.
    pub fn find(&self, folder: &str, id: &str, extensions: &[&str]) -> Option<&DataFile> {
        let (namespace, path) = id.split_once(':').unwrap_or(("minecraft", id));
        let key = (format!("{}/{path}", indexed(folder)).to_lowercase(), namespace.to_lowercase());
        let mut own = self.files.get(&key).into_iter().flatten();
        own.rfind(|file| extensions.contains(&file.extension.as_str()))
            .or_else(|| (key.1 == "minecraft").then(|| self.built_in(folder)?.get(&key)?.first())?)
    }

    /// The file of the template with an id.
    pub fn template(&self, id: &str) -> Option<&DataFile> {
        self.find("structures", id, &crate::template::EXTENSIONS)
    }

    /// Reads a file of at most `limit` bytes.
    pub fn read(&self, file: &DataFile, limit: usize) -> io::Result<Vec<u8>> {
        match file.place {
            Place::Disk(ref path) => file::read_limited(File::open(path)?, limit),
            Place::Zip { zip, entry } => {
                let mut zip = self.zips[zip].lock().unwrap_or_else(PoisonError::into_inner);
                let entry = zip.by_index(entry)?;
                // The limit on a zip was checked against the sizes that it declares.
                let size = entry.size();
                file::read_limited(io::Read::take(entry, size), limit)
            }
            Place::BuiltIn(BuiltInFile::Text(ref text)) => Ok(text.as_bytes().to_vec()),
            Place::BuiltIn(BuiltInFile::Template(ref make)) => make().to_structure().to_nbt(),
        }
    }

    pub(super) fn open(pack: &Pack, underlays: &[Underlay], disabled: &[String]) -> Self {
        let mut packs = Self::default();
        let holders = [
            pack.folder.join("config/pokecube/datapacks"),
            pack.folder.join("datapacks"),
            pack.world.join("datapacks"),
        ];
        let is_enabled = |path: &PathBuf| {
            !path.file_name().is_some_and(|own| disabled.iter().any(|name| own.eq_ignore_ascii_case(name)))
        };
        let listed = holders.iter().flat_map(|holder| pack.list(holder)).filter(is_enabled);
        let all = [pack.folder.join("kubejs/data")]
            .into_iter()
            .map(|data| (data, true))
            .chain(listed.map(|path| (path, false)));
        packs.find_languages(pack, &pack.folder.join("kubejs"));
        // Structure blocks save into the world's `generated` folder, which outranks every pack.
        for (path, is_bare) in all.chain([(pack.world.join("generated"), true)]) {
            let has_languages = !is_bare && packs.find_languages(pack, &path);
            let found = match file::find(&path, "data") {
                _ if is_bare => walk(&path),
                Some(data) => walk(&data),
                None if file::has_extension(&path, &["zip"]) && path.is_file() => packs.open_zip(pack, &path),
                None => {
                    if path.is_dir() && !has_languages {
                        pack.warn(&path, "this pack has no `data` folder, so it is passed over");
                    }
                    continue;
                }
            };
            match found {
                Ok(files) => {
                    files.into_iter().for_each(|(name, place)| _ = packs.add(pack, &path, &name, place))
                }
                Err(error) => pack.fail(&path, &error),
            }
        }
        for underlay in underlays {
            if underlay.is_wanted(&packs) {
                packs.lay_beneath(pack, (underlay.list)());
                packs.underlays.push(*underlay);
            }
        }
        packs
    }

    fn lay_beneath(&mut self, pack: &Pack, files: Vec<(String, String)>) {
        let above = std::mem::take(&mut self.files);
        for (name, text) in files {
            self.add(pack, Path::new("built-in"), &name, Place::BuiltIn(BuiltInFile::Text(text.into())));
        }
        above.into_iter().for_each(|(key, files)| self.files.entry(key).or_default().extend(files));
    }

    /// Says whether a pack's folder has any.
    fn find_languages(&mut self, pack: &Pack, folder: &Path) -> bool {
        let namespaces = file::find(folder, "assets").into_iter().flat_map(|assets| pack.list(&assets));
        let found = namespaces.filter_map(|namespace| file::find(&namespace, "lang/en_us.json"));
        let known_count = self.languages.len();
        self.languages.extend(found.map(|path| language_file(pack.shown(&path), Place::Disk(path))));
        self.languages.len() > known_count
    }

    fn built_in(&self, folder: &str) -> Option<&Index> {
        let (pack, files) = self.built_in.get().filter(|own| own.0.folders.contains(&&*indexed(folder)))?;
        let entry = |(path, file): (String, BuiltInFile)| {
            let extension = if matches!(file, BuiltInFile::Text(_)) { "json" } else { "nbt" };
            let shown = format!("built-in minecraft/{path}.{extension}");
            let file = DataFile { shown, extension: extension.into(), place: Place::BuiltIn(file) };
            ((path, "minecraft".into()), vec![file])
        };
        Some(files.get_or_init(|| (pack.list)().into_iter().map(entry).collect()))
    }

    fn add(&mut self, pack: &Pack, holder: &Path, name: &str, place: Place) -> Option<()> {
        let (stem, extension) = name.rsplit_once('.')?;
        let mut parts: Vec<_> = stem.split('/').collect();
        // macOS leaves a hidden twin beside each file.
        (parts.len() >= 3 && !parts.iter().any(|part| part.starts_with('.'))).then_some(())?;
        let kind = if parts[1] == "tags" && parts.len() > 3 { 2 } else { 1 };
        parts[kind] = parts[kind].trim_end_matches('s');
        let shown = match &place {
            Place::Disk(path) => pack.shown(path),
            _ => format!("{}/data/{name}", pack.shown(holder)),
        };
        let key = (parts[1..].join("/").to_lowercase(), parts[0].to_lowercase());
        self.files.entry(key).or_default().push(DataFile {
            shown,
            extension: extension.to_lowercase(),
            place,
        });
        Some(())
    }

    fn open_zip(&mut self, pack: &Pack, path: &Path) -> io::Result<Vec<(String, Place)>> {
        let file = File::open(path)?;
        let too_large = || invalid(format!("it is past the limit of 2 GiB or {MAX_PACK_ENTRIES} entries"));
        if file.metadata()?.len() > MAX_PACK_BYTES {
            return Err(too_large());
        }
        let zip = ZipArchive::new(BufReader::new(file))?;
        if zip.len() > MAX_PACK_ENTRIES
            || zip.decompressed_size().is_some_and(|size| size > MAX_PACK_BYTES.into())
        {
            return Err(too_large());
        }
        let files = (0..zip.len()).filter_map(|entry| {
            let name = zip.name_for_index(entry)?.ok()?.replace('\\', "/");
            let place = Place::Zip { zip: self.zips.len(), entry };
            if name.to_lowercase().ends_with("/lang/en_us.json")
                && name.split('/').take(2).any(|own| own == "assets")
            {
                self.languages.push(language_file(format!("{}/{name}", pack.shown(path)), place.clone()));
            }
            // People often zip the pack's folder, not its contents.
            let inner =
                name.strip_prefix("data/").or_else(|| name.split_once('/')?.1.strip_prefix("data/"))?;
            Some((inner.to_owned(), place))
        });
        let files = files.collect();
        self.zips.push(Mutex::new(zip));
        Ok(files)
    }
}

fn language_file(shown: String, place: Place) -> DataFile {
    DataFile { shown, extension: "json".into(), place }
}

fn within<'a>(index: &'a Index, folder: &str, extensions: &[&str]) -> BTreeMap<String, Vec<&'a DataFile>> {
    let prefix = format!("{}/", indexed(folder));
    let within = index.range((prefix.clone(), String::new())..).map_while(|((path, namespace), files)| {
        let files = files.iter().filter(|file| extensions.contains(&file.extension.as_str()));
        Some((format!("{namespace}:{}", path.strip_prefix(&prefix)?), files.collect::<Vec<_>>()))
    });
    within.filter(|(_, files)| !files.is_empty()).collect()
}

/// A path below a namespace as the index has it. Only the kind at the top, or that of a tag, loses its plural.
fn indexed(path: &str) -> String {
    let mut parts: Vec<_> = path.split('/').collect();
    let kind = usize::from(parts[0] == "tags" && parts.len() > 1);
    parts[kind] = parts[kind].trim_end_matches('s');
    parts.join("/")
}

pub(super) fn walk(root: &Path) -> io::Result<Vec<(String, Place)>> {
    let (mut files, mut folders, mut entry_count) = (Vec::new(), vec![(root.to_owned(), 0)], 0);
    while let Some((folder, depth)) = folders.pop() {
        for path in file::list(&folder)? {
            entry_count += 1;
            if entry_count > MAX_PACK_ENTRIES || depth > MAX_FOLDER_DEPTH {
                return Err(invalid(format!(
                    "it is past the limit of {MAX_PACK_ENTRIES} entries or {MAX_FOLDER_DEPTH} levels of folders"
                )));
            }
            if path.is_dir() {
                folders.push((path, depth + 1));
            } else if let Ok(name) = path.strip_prefix(root) {
                files.push((name.to_string_lossy().replace('\\', "/"), Place::Disk(path.clone())));
            }
        }
    }
    Ok(files)
}
