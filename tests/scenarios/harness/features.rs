//! Features on a canvas, with no server running.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::StdRng;
use skyholm_data::registry::{DimensionKind, plains};
use skyholm_data::{BlockPos, BlockState, ChunkPos, Compound, block};
use skyholm_host::packs;
use skyholm_world::area::chunks_around;
use skyholm_world::chunk_map::Origin;
use skyholm_world::generation::{Canvas, Leftovers, Realm, Recipe, Selection, Worldgen};
use skyholm_world::{Area, Chunk, ChunkMap};

use super::TestServer;

const HOME: ChunkPos = ChunkPos { x: 0, z: 0 };

/// What the features plugin has made of a server's packs, and some ground to try it on.
pub struct Plot {
    worldgen: Arc<Worldgen>,
    ground: BTreeMap<ChunkPos, Arc<Chunk>>,
    pub problems: Vec<String>,
}

/// What one placing did.
pub struct Outcome {
    pub has_succeeded: bool,
    pub changes: BTreeMap<[i32; 3], BlockState>,
    pub leftovers: Leftovers,
    chunks: ChunkMap,
}

impl Plot {
    /// The lowest free block of [`Self::field`], in the middle of chunk 0, 0.
    pub const ORIGIN: [i32; 3] = [8, 10, 8];

    /// With these configured features, or ids of them, as the placed features `test:0`, `test:1` and so on.
    pub fn of(features: &[impl AsRef<str>]) -> Self {
        let placed: Vec<_> =
            features.iter().map(|own| format!("{{feature: {}, placement: []}}", own.as_ref())).collect();
        let plot = Self::of_placed(&TestServer::stopped(""), &placed);
        assert_eq!(plot.problems, [""; 0]);
        plot
    }

    /// The same with whole placed features, beside a server's other files.
    pub fn of_placed(server: &TestServer, placed: &[impl AsRef<str>]) -> Self {
        for (index, text) in placed.iter().enumerate() {
            server.write(
                &format!("datapacks/test/data/test/worldgen/placed_feature/{index}.json"),
                text.as_ref(),
            );
        }
        Self::load(server)
    }

    pub fn load(server: &TestServer) -> Self {
        let settings = server.settings().unwrap();
        let mut loaders =
            packs::loaders(&settings, skyholm_game::GAME.load, &skyholm_app::built_in_plugins());
        loaders.retain(|loader| loader.0 == "features");
        let loaded = packs::load(&settings, &loaders, true);
        let problems = loaded.report.problems.iter().map(|own| format!("{:?} {own}", own.level)).collect();
        Self { worldgen: loaded.worldgen.into(), ground: BTreeMap::new(), problems }.field("grass_block")
    }

    /// Stone from y 0 under one layer of a block at y 9, for 12 blocks around the origin.
    pub fn field(self, top: &str) -> Self {
        self.void().fill([-4, 0, -4], [20, 8, 20], "stone").fill([-4, 9, -4], [20, 9, 20], top)
    }

    /// One block up to y 30, with a hall from y 10 up that reaches `radius` from the origin.
    pub fn cave(self, rock: &str, radius: i32, height: i32) -> Self {
        let rock = self.void().fill([-4, 0, -4], [20, 30, 20], rock);
        rock.fill([8 - radius, 10, 8 - radius], [8 + radius, 9 + height, 8 + radius], "air")
    }

    pub fn void(self) -> Self {
        let empty = Arc::new(Chunk::empty(DimensionKind::Overworld, plains()));
        Self { ground: chunks_around(HOME, 2).map(|at| (at, empty.clone())).collect(), ..self }
    }

    pub fn fill(mut self, from: [i32; 3], to: [i32; 3], state: &str) -> Self {
        let (area, state) = (Area::between(from.into(), to.into()), block::parse_state(state).unwrap());
        for at in area.chunks() {
            let chunk = Arc::make_mut(self.ground.get_mut(&at).unwrap());
            columns(at)
                .overlap(area)
                .unwrap()
                .positions()
                .for_each(|position| chunk.set_block(position, state));
        }
        self
    }

    /// Places `test:<index>` at the origin. The ground stays as it was.
    pub fn place(&self, index: usize) -> Outcome {
        self.place_at(index, Self::ORIGIN, 1)
    }

    pub fn place_at(&self, index: usize, origin: [i32; 3], seed: u64) -> Outcome {
        let mut chunks = ChunkMap::new(DimensionKind::Overworld);
        for (&at, chunk) in &self.ground {
            chunks.hold(at);
            chunks.insert(at, chunk.clone(), Origin::Stored);
        }
        let land = self.worldgen.land(&Recipe::flat(&[], "plains"), DimensionKind::Overworld, 1).unwrap();
        let (has_succeeded, leftovers) =
            Canvas::paint(&self.worldgen, &land, &mut chunks, HOME, 2, |canvas| {
                canvas.place_feature(
                    &format!("test:{index}"),
                    origin.into(),
                    &mut StdRng::seed_from_u64(seed),
                )
            });
        let mut changes = BTreeMap::new();
        for at in chunks.take_changes().into_keys() {
            let (old, new) = (&self.ground[&at], chunks.chunk(at).unwrap());
            let Area { min, max } = columns(at);
            for y in (min.y..max.y).step_by(16).filter(|&y| !(old.is_empty_at(y) && new.is_empty_at(y))) {
                let section = Area::between(BlockPos { y, ..min }, BlockPos { y: y + 15, ..max }).positions();
                let changed = section.filter(|&cell| old.block(cell) != new.block(cell));
                changes.extend(changed.map(|cell| (<[i32; 3]>::from(cell), new.block(cell))));
            }
        }
        Outcome { has_succeeded: has_succeeded == Some(true), changes, leftovers, chunks }
    }

    pub fn realm(&self, recipe: &Recipe, kind: DimensionKind) -> Realm {
        Realm::new(self.worldgen.clone(), self.worldgen.land(recipe, kind, 1).unwrap())
    }

    /// Layers from the bottom up in one biome, with the features that match some patterns.
    pub fn flat(&self, layers: &[(BlockState, u32)], biome: &str, features: &[&str]) -> Realm {
        let mut recipe = Recipe::flat(layers, biome);
        recipe.features = Selection::new(true, features.iter().copied());
        self.realm(&recipe, DimensionKind::Overworld)
    }
}

impl Outcome {
    /// Where it has put a block with a name, and with any properties that are given.
    pub fn all(&self, pattern: &str) -> Vec<[i32; 3]> {
        let (kind, properties) = block::split_state(pattern);
        let (kind, properties) = (block::by_name(kind).unwrap().to_kind(), properties.collect::<Vec<_>>());
        let fits = |state: BlockState| {
            state.to_kind() == kind
                && properties
                    .iter()
                    .all(|(name, value)| block::with_property(state, name, value) == Ok(state))
        };
        self.changes.iter().filter(|change| fits(*change.1)).map(|change| *change.0).collect()
    }

    pub fn count(&self, pattern: &str) -> usize {
        self.all(pattern).len()
    }

    /// The name of the block here, whether or not it was changed.
    pub fn name_at(&self, position: [i32; 3]) -> &'static str {
        self.chunks.block(position.into()).to_kind().to_str()
    }

    pub fn nbt(&self, position: [i32; 3]) -> &Compound {
        self.chunks.block_entity(position.into()).unwrap()
    }

    /// The names of the blocks that it has put, in order.
    pub fn names(&self) -> String {
        let names: std::collections::BTreeSet<_> =
            self.changes.values().map(|own| own.to_kind().to_str()).collect();
        Vec::from_iter(names).join(" ")
    }

    /// The lowest and highest corner of what it has changed.
    pub fn extent(&self) -> [[i32; 3]; 2] {
        let area = self.changes.keys().map(|&at| Area::around(at.into(), 0)).reduce(Area::union).unwrap();
        [area.min.into(), area.max.into()]
    }
}

fn columns(at: ChunkPos) -> Area {
    Area::between([at.x * 16, -64, at.z * 16].into(), [at.x * 16 + 15, 319, at.z * 16 + 15].into())
}

/// A `simple_state_provider`.
pub fn state(name: &str) -> String {
    format!("{{type: 'minecraft:simple_state_provider', state: {{Name: '{name}'}}}}")
}

/// A configured feature of one of vanilla's types.
pub fn feature(kind: &str, config: impl AsRef<str>) -> String {
    format!("{{type: 'minecraft:{kind}', config: {{{}}}}}", config.as_ref())
}

/// A feature that sets one block.
pub fn one_block(name: &str) -> String {
    format!("{{type: 'simple_block', config: {{to_place: {}}}}}", state(name))
}

/// The same as a placed feature, with these modifiers.
pub fn placed_block(name: &str, modifiers: &str) -> String {
    format!("{{feature: {}, placement: [{modifiers}]}}", one_block(name))
}

/// How many of each block some chunks have, and the lowest and highest y of each.
pub fn census(
    realm: &Realm,
    chunks: impl IntoIterator<Item = ChunkPos>,
) -> BTreeMap<&'static str, (usize, i32, i32)> {
    let mut all = vec![(0, i32::MAX, i32::MIN); usize::from(BlockState::max_raw()) + 1];
    for at in chunks {
        let chunk = realm.make(at).chunk;
        let (bottom, height) = (chunk.kind().min_y(), chunk.kind().height());
        for y in (bottom..bottom + height).filter(|&y| !chunk.is_empty_at(y)) {
            for cell in 0..256 {
                let own = &mut all[usize::from(chunk.block(BlockPos::new(cell & 15, y, cell >> 4)).to_raw())];
                *own = (own.0 + 1, own.1.min(y), own.2.max(y));
            }
        }
    }
    let mut kinds = BTreeMap::new();
    for (own, raw) in all.into_iter().zip(0..).filter(|own| own.0.0 > 0) {
        let sum =
            kinds.entry(BlockState::from_raw(raw).unwrap().to_kind().to_str()).or_insert((0, own.1, own.2));
        *sum = (sum.0 + own.0, sum.1.min(own.1), sum.2.max(own.2));
    }
    kinds
}
