//! The features that are in force. Without a pack that changes them, they are read when they are first needed.

use std::sync::OnceLock;

use rand::Rng;
use rand::rngs::StdRng;
use skyholm_formats::pack::DataPacks;
use skyholm_formats::stand_in::StandIns;
use skyholm_host::packs::Loaded;
use skyholm_plugin::{Resource, bevy_ecs};
use skyholm_world::generation::{Canvas, Decorations, Decorator, Land};
use skyholm_world::jigsaw::visit_written_features;

use crate::built_in::BuiltIn;
use crate::catalogue::{self, Catalogue};
use crate::decorator::{Schedule, biomes_of};
use crate::prelude::*;

#[derive(Clone, Resource)]
pub struct Features(pub Arc<Library>);

pub struct Library {
    catalogue: OnceLock<Catalogue>,
    /// Whether no pack has a say, so that the built-in lists are all there is.
    is_built_in: bool,
    data: Arc<DataPacks>,
    tags: Arc<skyholm_data::tags::Tags>,
    stand_ins: Arc<StandIns>,
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let modifiers = pack.modifiers();
    let mut has_files = catalogue::FOLDERS.iter().any(|folder| !pack.data.all(folder, &["json"]).is_empty());
    if !has_files {
        visit_written_features(pack, &modifiers, &mut |_, _| has_files = true);
    }
    let is_built_in = !has_files && !modifiers.iter().any(|own| catalogue::MODIFIERS.contains(&&*own.kind));
    let catalogue = if is_built_in { OnceLock::new() } else { Catalogue::read(pack, &modifiers).into() };
    let [configured, placed] = catalogue.get().map_or([0, 0], |own| own.file_counts);
    for (kind, count) in [("configured", configured), ("placed", placed), ("modifiers", modifiers.len())] {
        pack.count(crate::NAME, kind, count);
    }
    let (data, tags, stand_ins) = (pack.data.clone(), pack.tags.clone(), pack.stand_ins.clone());
    let library = Arc::new(Library { catalogue, is_built_in, data, tags, stand_ins });
    loaded.worldgen.decorations.push(library.clone());
    loaded.provide(Features(library));
}

impl Library {
    /// It may have to be read first, so this is not for the tick.
    pub fn catalogue(&self) -> &Catalogue {
        self.catalogue.get_or_init(|| {
            Catalogue::read(&Pack::over(self.data.clone(), self.tags.clone(), self.stand_ins.clone()), &[])
        })
    }

    /// The id of every configured feature, without reading any.
    pub fn ids(&self) -> Vec<String> {
        match self.catalogue.get() {
            Some(catalogue) => catalogue.configured.keys().cloned().collect(),
            None => BuiltIn::index().ids(catalogue::Kind::Configured).collect(),
        }
    }
}

impl Decorations for Library {
    fn for_land(&self, land: &Arc<Land>) -> Option<Box<dyn Decorator>> {
        let (selection, biomes) = (&land.recipe.features, biomes_of(land));
        let is_bare =
            !selection.allows_any() || (self.is_built_in && !BuiltIn::index().lists_any(&biomes, selection));
        (!is_bare).then(|| Box::new(Schedule::new(self.catalogue(), land)) as _)
    }

    fn place_feature(
        &self,
        id: &str,
        canvas: &mut Canvas,
        origin: BlockPos,
        rng: &mut StdRng,
    ) -> Option<bool> {
        let Catalogue { placed, in_pools, .. } = self.catalogue();
        let placed = placed.get(&full_id(id)).map(Some).or_else(|| in_pools.get(id).map(Option::as_ref))?;
        Some(placed.is_some_and(|own| own.place(&mut Site::new(canvas, rng.r#gen()), origin)))
    }
}
