//! Packs in a scratch folder, and what is generated from them.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
pub use std::sync::Arc;

pub use serde_json::{Value, json};
pub use skyholm_data::registry::DimensionKind;
pub use skyholm_data::{
    BlockPos, BlockPosExt, BlockState, BlockStateExt, ChunkPos, Compound, CompoundExt, Direction,
    DirectionExt, PropName, PropValue,
};
use skyholm_formats::pack::{Pack, Report};
pub use skyholm_spheres::{Catalogue, Options, Sky, Sphere};
use skyholm_spheres::{add_terrains, recipe};
pub use skyholm_world::Area;
use skyholm_world::Chunk;
use skyholm_world::generation::{Realm, Worldgen};
use tempfile::TempDir;

pub const CENTRE: BlockPos = BlockPos::new(0, 0, 0);

pub struct Files(TempDir);

pub struct Loaded {
    pub catalogue: Arc<Catalogue>,
    pub report: Report,
}

/// The chunks of one sphere. Positions are offsets from its centre.
pub struct Scene {
    pub sphere: Sphere,
    /// Every block but plain air.
    pub blocks: BTreeMap<[i32; 3], BlockState>,
    pub entities: Vec<Compound>,
    pub chunks: HashMap<ChunkPos, Arc<Chunk>>,
}

/// The file of a sphere with one radius.
pub fn sphere(kind: &str, radius: i32, data: Value) -> Value {
    json!({
        "type": format!("starry_skies:{kind}"), "type_data": data,
        "min_size": radius, "max_size": radius, "decorators": {}, "spawns": [],
    })
}

pub fn simple(block: &str, radius: i32) -> Value {
    sphere("simple", radius, json!({ "block": block }))
}

/// An object with some keys added or replaced.
pub fn with(mut object: Value, keys: Value) -> Value {
    object.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    object
}

/// Some `type_data` with one size for its shell.
pub fn shelled(size: i32, data: Value) -> Value {
    with(data, json!({ "min_shell_size": size, "max_shell_size": size }))
}

pub fn cored(size: i32, data: Value) -> Value {
    with(data, json!({ "min_core_size": size, "max_core_size": size }))
}

pub fn distance(BlockPos { x, y, z }: BlockPos) -> i32 {
    f64::from(x).hypot(y.into()).hypot(z.into()).round() as i32
}

pub fn name_of(state: BlockState) -> &'static str {
    state.to_kind().to_str()
}

#[track_caller]
pub fn assert_share(count: usize, total: usize, expected: f64) {
    let (mean, total) = (total as f64 * expected, total as f64);
    let deviation = (total * expected * (1.0 - expected)).sqrt();
    assert!((count as f64 - mean).abs() <= 4.0 * deviation, "{count} of {total} is not about {expected}");
}

impl Files {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Adds a file to the namespace `starry_skies` of a pack.
    pub fn add_to(&self, pack: &str, name: &str, content: impl ToString) -> &Self {
        let path = self.0.path().join(format!("datapacks/{pack}/data/starry_skies/starry_skies/{name}.json"));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content.to_string()).unwrap();
        self
    }

    pub fn add(&self, name: &str, content: impl ToString) -> &Self {
        self.add_to("a", name, content)
    }

    pub fn group(&self, name: &str, dimension: &str, weight: f64) -> &Self {
        self.add(&format!("distributions/{name}"), json!({ "dimension": dimension, "weight": weight }))
    }

    pub fn member(&self, name: &str, group: &str, weight: f64, sphere: Value) -> &Self {
        let keys =
            json!({ "generation_group": format!("starry_skies:{group}"), "generation_weight": weight });
        self.add(&format!("spheres/{name}"), with(sphere, keys))
    }

    pub fn load(&self) -> Loaded {
        self.load_with(Options::default())
    }

    pub fn load_with(&self, options: Options) -> Loaded {
        Loaded::of(self.0.path(), options)
    }

    /// Loads a sphere as the End's first, where it lies across chunk borders and on both sides of 0.
    #[track_caller]
    pub fn alone(&self, sphere: Value) -> Loaded {
        let loaded = self.add("spheres/spawn/end", sphere).load();
        assert_eq!(loaded.problems(), [""; 0]);
        loaded
    }
}

impl Loaded {
    pub fn of(folder: &Path, options: Options) -> Self {
        let pack = Pack::open(folder, &folder.join("world"));
        Self { catalogue: Catalogue::read(&pack, options).into(), report: pack.take_report() }
    }

    /// Each as its level, its file's name and its message.
    pub fn problems(&self) -> Vec<String> {
        let all = self.report.problems.iter();
        all.map(|own| format!("{:?} {}: {}", own.level, own.file.rsplit('/').next().unwrap(), own.message))
            .collect()
    }

    /// How many spheres and decorators have loaded.
    pub fn counts(&self) -> [usize; 2] {
        ["spheres", "decorators"].map(|kind| self.report.loaded["spheres"][kind])
    }

    pub fn realm(&self, kind: DimensionKind, seed: i64) -> Realm {
        let mut worldgen = Worldgen::default();
        add_terrains(&mut worldgen, &self.catalogue);
        let land = worldgen.land(&recipe(kind), kind, seed).unwrap();
        Realm::new(worldgen.into(), land)
    }

    pub fn sky(&self, kind: DimensionKind, seed: i64) -> Arc<Sky> {
        Sky::of(self.realm(kind, seed).land()).unwrap()
    }

    /// The End's first sphere.
    pub fn scene(&self, seed: i64) -> Scene {
        let realm = self.realm(DimensionKind::End, seed);
        let sphere = Sky::of(realm.land()).unwrap().spawn_sphere().unwrap();
        let (mut blocks, mut entities, mut chunks) = (Vec::new(), Vec::new(), HashMap::new());
        let area = Area::around(sphere.centre, sphere.radius as i32 + 4);
        for position in area.chunks() {
            let made = realm.make(position);
            for bottom in made.chunk.sections_that_may_hold(|state| state != BlockState::AIR) {
                let min = BlockPos::new(position.x * 16, bottom, position.z * 16);
                for at in (Area { min, max: min + BlockPos::new(15, 15, 15) }).positions() {
                    let state = made.chunk.block(at);
                    if state != BlockState::AIR {
                        blocks.push(((at - sphere.centre).into(), state));
                    }
                }
            }
            entities.extend(made.entities);
            chunks.insert(position, made.chunk);
        }
        Scene { sphere, blocks: blocks.into_iter().collect(), entities, chunks }
    }
}

impl Scene {
    #[track_caller]
    pub fn of(sphere: Value) -> Self {
        Files::new().alone(sphere).scene(1)
    }

    pub fn block(&self, at: impl Into<BlockPos>) -> BlockState {
        let at = self.sphere.centre + at.into();
        self.chunks.get(&at.to_chunk_pos()).map_or(BlockState::AIR, |chunk| chunk.block(at))
    }

    pub fn name(&self, at: impl Into<BlockPos>) -> &'static str {
        name_of(self.block(at))
    }

    pub fn all(&self, name: &str) -> Vec<BlockPos> {
        let kind = skyholm_data::block::by_name(name).unwrap().to_kind();
        self.blocks.iter().filter(|own| own.1.is(kind)).map(|own| (*own.0).into()).collect()
    }

    pub fn count(&self, name: &str) -> usize {
        self.all(name).len()
    }

    pub fn nbt(&self, at: impl Into<BlockPos>) -> &Compound {
        let at = self.sphere.centre + at.into();
        self.chunks[&at.to_chunk_pos()].block_entity(at).unwrap()
    }

    pub fn loot(&self, at: impl Into<BlockPos>) -> &str {
        self.nbt(at).string("LootTable").unwrap_or("")
    }

    pub fn spawned_by(&self, at: impl Into<BlockPos>) -> &str {
        self.nbt(at).child("SpawnData").unwrap().child("entity").unwrap().string("id").unwrap()
    }

    /// The blocks in which the mobs of a kind stand.
    pub fn mobs(&self, kind: &str) -> Vec<BlockPos> {
        let own = self.entities.iter().filter(|own| own.string("id") == Some(&format!("minecraft:{kind}")));
        own.map(|own| {
            BlockPos::from_pos(skyholm_data::nbt::vector(own.get("Pos")).unwrap()) - self.sphere.centre
        })
        .collect()
    }

    /// `rule` is given each block within the radius and its distance, and names what may be there, with `|` between.
    #[track_caller]
    pub fn assert_follows(&self, rule: impl Fn(BlockPos, i32) -> &'static str) {
        let radius = self.sphere.radius as i32;
        for at in Area::around(CENTRE, radius + 1).positions() {
            let (distance, found) = (distance(at), self.name(at));
            let allowed = if distance <= radius { rule(at, distance) } else { "air" };
            assert!(allowed.split('|').any(|name| name == found), "{at:?} is {found}, not {allowed}");
        }
    }
}
