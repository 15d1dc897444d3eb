//! All that the packs say of structures. What is built in is not read until some land may have it.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use skyholm_data::tags::Tags;
use skyholm_formats::pack::{DataPacks, IdTags};
use skyholm_formats::stand_in::StandIns;
use skyholm_host::packs::Loaded;
use skyholm_world::generation::{Decorations, Decorator};
use skyholm_world::jigsaw::{PoolReader, Pools};

use crate::markers::{self, Markers};
use crate::planner::Planner;
use crate::prelude::*;
use crate::sets::{self, Set};
use crate::{NAME, built_in, structure};

/// A pack with a file in one of these is read at once, so that its problems are reported.
const FOLDERS: [&str; 6] = [
    structure::FOLDER,
    sets::FOLDER,
    markers::FOLDER,
    "worldgen/template_pool",
    "worldgen/processor_list",
    "tags/worldgen/structure",
];

/// The catalog of the last reload.
#[derive(Resource)]
pub struct Latest(pub Arc<Catalog>);

pub struct Catalog {
    pub data: Arc<DataPacks>,
    tags: Arc<Tags>,
    stand_ins: Arc<StandIns>,
    definitions: OnceLock<Arc<Definitions>>,
    /// Every pool, if the packs have been read at once.
    pools: Option<Arc<Pools>>,
}

pub struct Definitions {
    pub structures: BTreeMap<String, Arc<Structure>>,
    pub sets: BTreeMap<String, Set>,
    pub markers: Markers,
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    pack.data.set_built_in(built_in::PACK);
    let (data, tags, stand_ins) = (pack.data.clone(), pack.tags.clone(), pack.stand_ins.clone());
    let mut catalog = Catalog { data, tags, stand_ins, definitions: OnceLock::new(), pools: None };
    let is_ours = |kind: &str| ["structure", "pool", "processor"].iter().any(|word| kind.contains(word));
    let mut counts = [0; 3];
    if FOLDERS.iter().any(|folder| !pack.data.all(folder, &["json"]).is_empty())
        || pack.modifiers().iter().any(|own| is_ours(&own.kind))
    {
        let (definitions, mut reader) = (Definitions::read(pack), PoolReader::new(pack));
        read_pools(&mut reader, definitions.structures.values());
        definitions.structures.values().for_each(|own| own.check_start(pack, reader.pools()));
        let own = |folder| pack.data.all(folder, &["json"]).into_keys();
        counts = [
            own(structure::FOLDER).filter(|id| definitions.structures.contains_key(id)).count(),
            own(sets::FOLDER).filter(|id| definitions.sets.contains_key(id)).count(),
            reader.add_all(),
        ];
        (catalog.definitions, catalog.pools) = (Arc::new(definitions).into(), Some(reader.finish().into()));
    }
    for (kind, count) in ["structures", "structure_sets", "template_pools"].into_iter().zip(counts) {
        pack.count(NAME, kind, count);
    }
    let catalog = Arc::new(catalog);
    loaded.worldgen.decorations.push(catalog.clone());
    loaded.provide(Latest(catalog));
}

impl Catalog {
    pub fn definitions(&self) -> &Arc<Definitions> {
        self.definitions.get_or_init(|| self.reading(Definitions::read).into())
    }

    /// At least the pools that some structures lead to.
    pub fn pools_for<'a>(&self, structures: impl Iterator<Item = &'a Arc<Structure>> + Clone) -> Arc<Pools> {
        self.pools.clone().unwrap_or_else(|| {
            self.reading(|pack| {
                let mut reader = PoolReader::new(pack);
                read_pools(&mut reader, structures);
                reader.finish().into()
            })
        })
    }

    /// A pack can still be at fault here, through a template or biome tag with one of vanilla's ids.
    fn reading<T>(&self, read: impl FnOnce(&Pack) -> T) -> T {
        let pack = Pack::over(self.data.clone(), self.tags.clone(), self.stand_ins.clone());
        let value = read(&pack);
        let problems = pack.take_report().problems;
        problems.iter().filter(|own| !own.file.contains("/tags/")).for_each(|own| tracing::warn!("{own}"));
        value
    }
}

impl Decorations for Catalog {
    fn for_land(&self, land: &Arc<Land>) -> Option<Box<dyn Decorator>> {
        let is_untouched = self.pools.is_none() && self.data.all("tags/worldgen/biome", &["json"]).is_empty();
        let may_have_any = land.recipe.structures.allows_any()
            && land.recipe.structure_sets.allows_any()
            && (!is_untouched || built_in::may_be_in(land));
        Some(Box::new(may_have_any.then(|| Planner::new(self, land))??))
    }
}

impl Definitions {
    fn read(pack: &Pack) -> Self {
        let tags = IdTags::read(pack, structure::FOLDER);
        let files = pack.data.all_with_built_in(structure::FOLDER, &["json"]).into_iter();
        let structures = files.filter_map(|(id, files)| {
            let structure = Structure::read(&id, pack.data_json(files.last()?).root(), &tags)?;
            Some((id, Arc::new(structure)))
        });
        Self {
            structures: structures.collect(),
            sets: sets::read_all(pack, &tags),
            markers: Markers::read(pack),
        }
    }
}

fn read_pools<'a>(reader: &mut PoolReader, structures: impl Iterator<Item = &'a Arc<Structure>> + Clone) {
    let bindings = structures.clone().flat_map(|own| own.aliases.pairs());
    reader.aliases.extend(bindings.clone().map(|pair| pair.0.clone()));
    let starts = structures.map(|own| &own.start_pool);
    starts.chain(bindings.map(|pair| pair.1)).for_each(|id| _ = reader.add(id));
}
