//! Reading the mod's three folders, and what the deposits are to generation.

use rand::Rng;
use rand::rngs::StdRng;
use skyholm_game::loot::StandInTables;
use skyholm_host::packs::Loaded;
use skyholm_plugin::generation::{Decorations, Decorator};

use crate::decorator::Schedule;
use crate::geology::Geology;
use crate::materials::Material;
use crate::prelude::*;
use crate::site::Site;

/// The deposits of the last reload, in the order of their files.
#[derive(Clone, Resource)]
pub struct Deposits(pub Vec<Arc<Deposit>>);

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let geology = Geology {
        strata: read_folder(pack, "strata", Stratum::read),
        materials: read_folder(pack, "material", Material::read),
    };
    let terrains: Vec<_> = loaded.worldgen.terrains.iter().map(|own| own.0).collect();
    let mut ids = Vec::new();
    let all = read_folder(pack, "deposit", |root| {
        let deposit = Deposit::read(root, &geology, &terrains)?;
        if ids.contains(&deposit.id) {
            root.get("registryName").warn("another deposit has this name. Both generate");
        }
        ids.push(deposit.id.clone());
        Some(Arc::new(deposit))
    });
    pack.count(crate::NAME, "deposits", all.len());
    loaded.worldgen.removed_features.extend(geology.materials.iter().flat_map(Material::removed_features));
    if !all.is_empty() {
        loaded.worldgen.decorations.push(Arc::new(Deposits(all.clone())));
    }
    loaded.provide(Deposits(all));
    loaded.provide(StandInTables(geology.drops()));
}

/// Packs switch a file off by making it `{}`.
fn read_folder<T>(pack: &Pack, name: &str, mut read: impl FnMut(Node) -> Option<T>) -> Vec<T> {
    let paths = pack.config_files(&format!("emendatusenigmatica/{name}"));
    let all = paths.iter().filter_map(|path| {
        let document = pack.json_file(path);
        document.root().entries().next()?;
        read(document.root())
    });
    all.collect()
}

impl Decorations for Deposits {
    fn for_land(&self, land: &Arc<Land>) -> Option<Box<dyn Decorator>> {
        Some(Box::new(Schedule::new(&self.0, land)?))
    }

    fn changes_plain_land(&self, generator: &Generator) -> bool {
        generator.recipe().is_some_and(|recipe| {
            self.0.iter().any(|own| own.range.has_biome(generator.biome()) && own.finds_rock_in(&recipe))
        })
    }

    fn own_feature_ids(&self) -> Vec<String> {
        self.0.iter().map(|own| own.id.clone()).collect()
    }

    fn place_feature(
        &self,
        id: &str,
        canvas: &mut Canvas,
        origin: BlockPos,
        rng: &mut StdRng,
    ) -> Option<bool> {
        let deposit = self.0.iter().find(|own| own.id == id)?;
        Some(Site::new(canvas, deposit, rng.r#gen()).build_by_hand(origin))
    }
}
