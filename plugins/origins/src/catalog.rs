//! Every origin, layer and power of the packs.

use std::cell::RefCell;

use skyholm_formats::pack::{DataFile, Document};
use skyholm_host::packs::Loaded;

use crate::layer::Layer;
use crate::names::Names;
use crate::origin::Origin;
use crate::power_files::Library;
use crate::prelude::*;

/// What the packs define.
#[derive(Default)]
pub struct Catalog {
    /// Sub-powers too.
    pub powers: BTreeMap<PowerId, Arc<Power>>,
    pub(crate) origins: BTreeMap<String, Arc<Origin>>,
    /// Those that are enabled, in the order in which they are chosen.
    pub(crate) layers: Vec<Arc<Layer>>,
    /// The layers that are not.
    pub(crate) disabled_layers: Vec<String>,
}

/// The catalog that is in force.
#[derive(Resource)]
pub(crate) struct InForce(pub Arc<Catalog>);

impl Catalog {
    /// The one that is in force.
    pub fn of(world: &World) -> &Arc<Self> {
        &world.resource::<InForce>().0
    }

    /// Reads the packs' files, with these types.
    pub(crate) fn read(pack: &Pack, loaded: &Loaded, types: &Types, names: &Names) -> Self {
        let library = Library { pack, loaded, types, names, references: RefCell::default() };
        let powers = library.read_powers();
        let origins = winners(pack, "origins").filter_map(|(id, document)| {
            Some((id.clone(), Arc::new(Origin::read(id, document.root(), &library, &powers)?)))
        });
        let origins: BTreeMap<_, _> = origins.collect();
        let (layers, disabled): (Vec<_>, Vec<_>) =
            Layer::read_all(&library, &origins).into_iter().partition(|layer| layer.is_enabled);
        library.report_missing(&powers);
        Self {
            powers,
            origins,
            layers: layers.into_iter().map(Arc::new).collect(),
            disabled_layers: disabled.into_iter().map(|layer| layer.id).collect(),
        }
    }

    pub(crate) fn layer(&self, id: &str) -> Option<&Arc<Layer>> {
        self.layers.iter().find(|layer| layer.id == id)
    }

    /// The origin with an id, if a player can have it in this layer: by choice, or by an upgrade.
    pub(crate) fn origin_in(&self, layer: &Layer, id: &str) -> Option<&Arc<Origin>> {
        let is_upgrade = || self.origins.values().flat_map(|own| &own.upgrades).any(|own| own.origin == id);
        self.origins.get(id).filter(|_| layer.lists(id) || is_upgrade())
    }
}

/// Of the packs' files with one id, the first of those with the highest `loading_priority`.
pub(crate) fn winners<'a>(pack: &'a Pack, folder: &str) -> impl Iterator<Item = (String, Document<'a>)> {
    pack.data.all(folder, &["json"]).into_iter().filter_map(|(id, files)| {
        let copies = files.into_iter().filter_map(|file| readable(pack, file));
        Some((id, copies.min_by_key(|copy| -i64::from(priority(copy.root())))?))
    })
}

/// A file, unless it is broken or its load conditions fail.
pub(crate) fn readable<'a>(pack: &'a Pack, file: &DataFile) -> Option<Document<'a>> {
    let document = pack.data_json(file);
    let root = document.root();
    // Asking for a key reports a root that is no object.
    let is_wanted = root.get("fabric:load_conditions").items().all(holds);
    (is_wanted && root.json()?.is_object()).then_some(document)
}

pub(crate) fn priority(root: Node) -> i32 {
    root.get("loading_priority").clamped(i32::MIN..=i32::MAX).unwrap_or(0)
}

fn holds(condition: Node) -> bool {
    skyholm_formats::pack::load_condition_holds(condition, &["origins", "apoli", "calio"], &|_| false)
}
