//! The terrain: a floor, if there is one, and each chunk's parts of the spheres.

use std::any::Any;
use std::sync::OnceLock;

use skyholm_data::registry;
use skyholm_world::Chunk;
use skyholm_world::chunk::Heightmap;
use skyholm_world::generation::{
    Bare, Canvas, Decorations, Decorator, Land, Memo, Recipe, Selection, Step, Terrain, Worldgen,
};

use crate::catalogue::Catalogue;
use crate::prelude::*;
use crate::settings::Settings;
use crate::shelf::Shelf;
use crate::system::{Sphere, System};

/// The name of each terrain, which is also that of its dimension and of its biome.
pub const TERRAINS: [(&str, DimensionKind); 3] = [
    ("starry_skies:overworld", DimensionKind::Overworld),
    ("starry_skies:nether", DimensionKind::Nether),
    ("starry_skies:end", DimensionKind::End),
];
/// What clients see in each, and what decides which mobs spawn.
const SHOWN_BIOMES: [&str; 3] = ["plains", "nether_wastes", "the_end"];
const REMEMBERED_SYSTEMS: usize = 16;

/// The spheres of one dimension of one world.
pub struct Sky {
    /// The files as they were when the server started.
    pub catalogue: Arc<Catalogue>,
    /// Whose spheres and settings it has.
    pub kind: DimensionKind,
    seed: i64,
    biome: u16,
    /// The floor alone, with no light.
    floor: Chunk,
    lit_floor: OnceLock<Arc<Chunk>>,
    systems: Memo<System>,
    shelf: Shelf,
}

/// What spheres have beside block states: block entities, mobs, and fluids that flow.
struct Contents;

struct ContentsOf(Arc<Sky>);

/// The recipe of one of the three dimensions.
///
/// Its biome is no vanilla one, so it has only the features that a pack lists for it.
pub fn recipe(kind: DimensionKind) -> Recipe {
    let (name, mut recipe) = (TERRAINS[kind as usize].0, Recipe::natural(kind));
    (recipe.terrain, recipe.biome, recipe.has_caves) = (name.into(), Some(name.into()), false);
    recipe.structures = Selection::new(false, ["minecraft:*"]);
    recipe
}

/// Adds the three terrains to generation.
pub fn add_terrains(worldgen: &mut Worldgen, catalogue: &Arc<Catalogue>) {
    for (name, kind) in TERRAINS {
        let catalogue = catalogue.clone();
        let make = move |recipe: &Recipe, shown, seed| {
            Arc::new(Sky::new(catalogue.clone(), kind, recipe, shown, seed)) as Arc<dyn Terrain>
        };
        worldgen.terrains.push((name, Arc::new(make)));
    }
    // First, so that a structure is built over a sphere's chest as it is over its other blocks.
    worldgen.decorations.insert(0, Arc::new(Contents));
}

impl Sky {
    /// A land's, if it is one of spheres.
    pub fn of(land: &Land) -> Option<Arc<Self>> {
        (land.terrain.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    /// How it is filled.
    pub fn settings(&self) -> &Settings {
        &self.catalogue.options.dimensions[self.kind as usize]
    }

    /// The index of the system that a chunk is in.
    pub fn system_index(&self, chunk: ChunkPos) -> ChunkPos {
        let size = self.settings().system_size;
        ChunkPos::new(chunk.x.div_euclid(size), chunk.z.div_euclid(size))
    }

    /// The system with an index. One that is not remembered takes about a millisecond at the usual density.
    pub fn system(&self, index: ChunkPos) -> Arc<System> {
        self.systems.get(index, || System::new(&self.catalogue, self.kind, self.seed, index))
    }

    /// The sphere at the origin, if a pack defines it.
    pub fn spawn_sphere(&self) -> Option<Sphere> {
        Sphere::fixed(&self.catalogue, self.kind, self.seed)
    }

    fn new(
        catalogue: Arc<Catalogue>,
        kind: DimensionKind,
        recipe: &Recipe,
        shown: DimensionKind,
        seed: i64,
    ) -> Self {
        let names = recipe.biome.as_deref().into_iter().chain([SHOWN_BIOMES[kind as usize]]);
        let biome = names.filter_map(registry::biome_id).next().unwrap_or_else(registry::plains);
        let mut sky = Self {
            catalogue,
            kind,
            seed,
            biome,
            floor: Chunk::empty(shown, biome),
            lit_floor: OnceLock::new(),
            systems: Memo::new(REMEMBERED_SYSTEMS),
            shelf: Shelf::default(),
        };
        for (index, bottom) in sections_of(shown) {
            sky.floor.set_section(index, &sky.floor_cells(bottom));
        }
        sky
    }

    fn floor_at(&self, y: i32) -> BlockState {
        let settings = self.settings();
        match y {
            0 if settings.floor_height > 0 => settings.bottom_block,
            1.. if y <= settings.floor_height => settings.floor_block,
            _ => BlockState::AIR,
        }
    }

    fn floor_cells(&self, bottom: i32) -> [BlockState; 4096] {
        let mut cells = [BlockState::AIR; 4096];
        if (0..=self.settings().floor_height).contains(&bottom) {
            cells.chunks_mut(256).zip(bottom..).for_each(|(layer, y)| layer.fill(self.floor_at(y)));
        }
        cells
    }

    /// Where two overlap, the later one's blocks count.
    fn models_in(&self, chunk: ChunkPos) -> Vec<Arc<Model>> {
        self.system(self.system_index(chunk)).in_chunk(chunk).map(|own| self.shelf.model_of(own)).collect()
    }
}

impl Terrain for Sky {
    fn biome(&self, _: BlockPos) -> u16 {
        self.biome
    }

    fn biomes(&self) -> Vec<u16> {
        vec![self.biome]
    }

    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        let (models, shown) = (self.models_in(ChunkPos::new(x >> 4, z >> 4)), self.floor.kind());
        let block_at = |y| {
            let mut blocks =
                models.iter().rev().map(|model| model.block(BlockPos::new(x, y, z) - model.centre));
            blocks.find(|&state| state != BlockState::AIR).unwrap_or_else(|| self.floor_at(y))
        };
        let top = (shown.min_y()..shown.min_y() + shown.height()).rfind(|&y| map.counts(block_at(y)));
        top.map_or(shown.min_y(), |y| y + 1)
    }

    fn sea_level(&self) -> i32 {
        self.settings().floor_height + 1
    }

    fn fill(&self, position: ChunkPos) -> Bare {
        let (models, mut own) = (self.models_in(position), None);
        for (index, bottom) in sections_of(self.floor.kind()) {
            let min = BlockPos::new(position.x * 16, bottom, position.z * 16);
            let section = Area { min, max: min + BlockPos::new(15, 15, 15) };
            let mut cells = None;
            for model in &models {
                model.copy(section, &mut cells, || self.floor_cells(bottom));
            }
            if let Some(cells) = &cells {
                own.get_or_insert_with(|| self.floor.clone()).set_section(index, cells);
            }
        }
        let shared = || Bare::Shared(self.lit_floor.get_or_init(|| self.floor.clone().into_lit()).clone());
        own.map_or_else(shared, Bare::Own)
    }

    fn rest(&self) {
        self.systems.clear();
        self.shelf.clear();
    }
}

impl Decorations for Contents {
    fn for_land(&self, land: &Arc<Land>) -> Option<Box<dyn Decorator>> {
        Some(Box::new(ContentsOf(Sky::of(land)?)))
    }
}

impl Decorator for ContentsOf {
    fn build(&self, step: Step, canvas: &mut Canvas) {
        if step == Step::RawGeneration {
            self.0.models_in(canvas.centre()).iter().for_each(|model| model.furnish(canvas));
        }
    }

    fn reach(&self) -> i32 {
        0
    }
}

/// The index and the lowest y of each section.
fn sections_of(kind: DimensionKind) -> impl Iterator<Item = (usize, i32)> {
    (kind.min_y()..kind.min_y() + kind.height()).step_by(16).enumerate()
}
