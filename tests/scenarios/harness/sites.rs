//! Generated structures, with a server and without.

use std::collections::BTreeMap;
use std::sync::Arc;

use skyholm::plugin::*;
use skyholm_data::block::parse_state;
use skyholm_data::{BlockStateExt, CompoundExt, Value, full_id, short_id};
use skyholm_host::packs;
use skyholm_world::Area;
use skyholm_world::generation::{Made, Realm, Recipe, Selection, Worldgen};

use super::{TestServer, structure};

const DATA: &str = "datapacks/test/data/test";

/// Some finished chunks.
pub struct Built(pub BTreeMap<ChunkPos, Made>);

struct Meadow;

/// Flat plains with every structure. The first free y is -48.
pub fn meadow() -> Recipe {
    let layers = [(BlockState::STONE, 12), (BlockState::DIRT, 3), (BlockState::GRASS_BLOCK, 1)];
    let mut recipe = Recipe::flat(&layers, "plains");
    recipe.structures = Selection::ALL;
    recipe
}

impl Plugin for Meadow {
    fn name(&self) -> &'static str {
        "meadow"
    }

    fn level_types(&self) -> Vec<(&'static str, Generator)> {
        vec![("test:meadow", Generator::from_recipe(meadow()))]
    }

    fn build(&self, _: &mut Setup) -> anyhow::Result<()> {
        Ok(())
    }
}

impl TestServer {
    /// A stopped server whose overworld is a [`meadow`].
    pub fn on_meadow(properties: &str) -> Self {
        let mut server = Self::stopped(&format!("level-type=test:meadow\n{properties}"));
        server.plugins = || vec![Box::new(Meadow)];
        server
    }

    /// Writes a JSON file of the namespace `test`.
    pub fn data(&self, name: &str, text: &str) -> &Self {
        self.write(&format!("{DATA}/{name}.json"), text)
    }

    pub fn template(&self, name: &str, size: [i32; 3], blocks: &[([i32; 3], &str)], entities: &str) -> &Self {
        self.write(&format!("{DATA}/structures/{name}.snbt"), structure(size, blocks, entities))
    }

    /// Each element is the name of a template, which more keys may follow after a comma, or else is written out.
    pub fn pool_of(&self, name: &str, elements: &[&str]) -> &Self {
        let entry = |text: &&str| {
            let (name, rest) = text.split_once(',').unwrap_or((text, ""));
            let single = format!("{{element_type: 'single_pool_element', location: 'test:{name}', {rest}}}");
            format!("{{weight: 1, element: {}}}", if text.starts_with('{') { text } else { single.as_str() })
        };
        let elements = elements.iter().map(entry).collect::<Vec<_>>().join(",");
        self.data(
            &format!("worldgen/template_pool/{name}"),
            &format!("{{fallback: 'empty', elements: [{elements}]}}"),
        )
    }

    /// A structure on the ground, from the pool of its name, that starts in every 32nd chunk from 0, 0 on.
    /// `keys` are added to its file, and win.
    pub fn site(&self, name: &str, keys: &str) -> &Self {
        let mut file = serde_json::json!({
            "type": "jigsaw", "biomes": "plains", "step": "surface_structures", "start_pool": format!("test:{name}"),
            "size": 7, "start_height": {"absolute": 0}, "project_start_to_heightmap": "WORLD_SURFACE_WG",
        });
        let added: serde_json::Map<_, _> =
            skyholm_formats::text_file::parse_json(&format!("{{{keys}}}")).unwrap();
        file.as_object_mut().unwrap().extend(added);
        let placement = "{type: 'random_spread', spacing: 32, separation: 31, salt: 1}";
        self.data(&format!("worldgen/structure/{name}"), &file.to_string()).data(
            &format!("worldgen/structure_set/{name}"),
            &format!("{{structures: [{{structure: 'test:{name}', weight: 1}}], placement: {placement}}}"),
        )
    }

    /// What its packs add to generation.
    pub fn worldgen(&self) -> Worldgen {
        let settings = self.settings().unwrap();
        let loaders = packs::loaders(&settings, skyholm_game::GAME.load, &skyholm_app::built_in_plugins());
        packs::load(&settings, &loaders, false).worldgen
    }

    /// The structure `test:<name>` that starts in chunk 0, 0 of a [`meadow`], with the chunks around that.
    pub fn built(&self) -> Built {
        Built::around(&Built::realm(self.worldgen(), &meadow(), DimensionKind::Overworld), 2)
    }

    /// Runs `locate`, and gives the place that it names.
    #[track_caller]
    pub fn located(&mut self, line: &str) -> BlockPos {
        let log = self.run(line);
        let (_, rest) = log.split_once(" is at [").unwrap_or_else(|| panic!("{log}"));
        let numbers = rest.split_once(']').unwrap().0.split(", ").map(|own| own.parse().unwrap_or(0));
        <[i32; 3]>::try_from(numbers.collect::<Vec<_>>()).unwrap().into()
    }
}

impl Built {
    /// With the seed of every test server.
    pub fn realm(worldgen: Worldgen, recipe: &Recipe, kind: DimensionKind) -> Realm {
        let land = worldgen.land(recipe, kind, 1).unwrap();
        Realm::new(Arc::new(worldgen), land)
    }

    pub fn around(realm: &Realm, radius: i32) -> Self {
        Self(Area::around(BlockPos::default(), 16 * radius).chunks().map(|at| (at, realm.make(at))).collect())
    }

    /// Every chunk with a piece of the structure that starts in one.
    pub fn whole(realm: &Realm, id: &str, start: ChunkPos) -> Self {
        let mut built = Self([(start, realm.make(start))].into());
        for at in built.pieces(id).iter().flat_map(|piece| Self::area_of(piece).chunks()) {
            built.0.entry(at).or_insert_with(|| realm.make(at));
        }
        built
    }

    /// The saved pieces of the one start of a structure.
    #[track_caller]
    pub fn pieces(&self, id: &str) -> Vec<Compound> {
        let mut starts =
            self.0.values().filter_map(|own| own.chunk.structures()?.child("starts")?.child(&full_id(id)));
        starts.next().unwrap_or_else(|| panic!("{id} has no start")).children("Children").to_vec()
    }

    pub fn area_of(piece: &Compound) -> Area {
        let Some(Value::IntArray(all)) = piece.get("BB") else { panic!("{piece:?}") };
        Area::between([all[0], all[1], all[2]].into(), [all[3], all[4], all[5]].into())
    }

    pub fn block(&self, position: impl Into<BlockPos>) -> BlockState {
        let position = position.into();
        self.0[&position.to_chunk_pos()].chunk.block(position)
    }

    /// Where a block is, with any properties that are given.
    pub fn find(&self, pattern: &str) -> Vec<BlockPos> {
        let (wanted, mut found) = (parse_state(pattern).unwrap(), Vec::new());
        let named =
            wanted.to_kind().props().iter().filter(|name| pattern.contains(&format!("{}=", name.to_str())));
        let fits = |state: BlockState| {
            state.is(wanted.to_kind()) && named.clone().all(|&name| state.get(name) == wanted.get(name))
        };
        for (at, Made { chunk, .. }) in &self.0 {
            for y in chunk.sections_that_may_hold(fits) {
                let corner = BlockPos::new(at.x * 16, y, at.z * 16);
                let cells = Area::between(corner, corner + BlockPos::new(15, 15, 15)).positions();
                found.extend(cells.filter(|&cell| fits(chunk.block(cell))));
            }
        }
        found
    }

    pub fn count(&self, pattern: &str) -> usize {
        self.find(pattern).len()
    }

    pub fn block_entity(&self, position: BlockPos) -> &Compound {
        self.0[&position.to_chunk_pos()].chunk.block_entity(position).unwrap()
    }

    pub fn entities(&self, kind: &str) -> Vec<&Compound> {
        let all = self.0.values().flat_map(|own| &own.entities);
        all.filter(|nbt| nbt.string("id").map(short_id) == Some(kind)).collect()
    }
}
