//! Looking at what a dimension's generator makes.

use std::collections::BTreeSet;
use std::sync::Arc;

use skyholm::plugin::Dimensions;
use skyholm_data::{BlockPos, ChunkPos, registry, short_id};
use skyholm_host::generation;
use skyholm_world::generation::Realm;
use skyholm_world::{Area, Chunk};

use super::{TestServer, structure};

impl TestServer {
    /// Adds a pack with which every chunk gets, high in the air, a block for each of these:
    ///
    /// - the features `test:gold` and `test:iron`,
    /// - the structures `test:diamond` and `test:emerald`, which are in the sets `test:diamonds` and `test:emeralds`.
    pub fn add_markers(&self) -> &Self {
        let write =
            |path: String, text: String| self.write(&format!("datapacks/markers/data/test/{path}"), text);
        let biomes = format!("{:?}", registry::biomes());
        for (name, y) in [("gold", 240), ("iron", 242)] {
            let block = format!("{{type: 'simple_state_provider', state: {{Name: '{name}_block'}}}}");
            let height = format!("{{type: 'height_range', height: {{absolute: {y}}}}}");
            write(
                format!("worldgen/configured_feature/{name}.json"),
                format!("{{type: 'simple_block', config: {{to_place: {block}}}}}"),
            );
            write(
                format!("worldgen/placed_feature/{name}_high.json"),
                format!("{{feature: 'test:{name}', placement: [{height}]}}"),
            );
            write(
                format!("forge/biome_modifier/{name}.json"),
                format!(
                    "{{type: 'forge:add_features', biomes: {biomes}, features: 'test:{name}_high',
                    step: 'top_layer_modification'}}"
                ),
            );
        }
        for (name, y) in [("diamond", 246), ("emerald", 250)] {
            write(
                format!("structures/{name}.snbt"),
                structure([1; 3], &[([0; 3], &format!("{name}_block"))], ""),
            );
            write(
                format!("worldgen/template_pool/{name}.json"),
                format!(
                    "{{fallback: 'empty', elements: [{{weight: 1, element: {{element_type: 'single_pool_element',
                    location: 'test:{name}', projection: 'rigid', processors: 'empty'}}}}]}}"
                ),
            );
            write(
                format!("worldgen/structure/{name}.json"),
                format!(
                    "{{type: 'jigsaw', biomes: {biomes}, step: 'surface_structures', start_pool: 'test:{name}', size: 1,
                    start_height: {{absolute: {y}}}, max_distance_from_center: 1, spawn_overrides: {{}}}}"
                ),
            );
            write(
                format!("worldgen/structure_set/{name}s.json"),
                format!(
                    "{{structures: [{{structure: 'test:{name}', weight: 1}}],
                    placement: {{type: 'random_spread', spacing: 1, separation: 0, salt: {y}}}}}"
                ),
            );
        }
        self
    }

    /// The markers that a dimension's chunks get.
    pub fn markers_in(&mut self, dimension: &str) -> String {
        let names = self.generated_blocks(dimension, [3, 3], [236, 255]).into_iter();
        names.filter_map(|name| name.strip_suffix("_block")).collect::<Vec<_>>().join(" ")
    }

    /// The names of the blocks that are generated in a chunk, between two heights.
    pub fn generated_blocks(
        &mut self,
        dimension: &str,
        chunk: [i32; 2],
        [bottom, top]: [i32; 2],
    ) -> BTreeSet<&'static str> {
        let (chunk, area) =
            (self.generated(dimension, chunk), Area::between([0, bottom, 0].into(), [15, top, 15].into()));
        area.positions().map(|at| chunk.block(at).to_kind().to_str()).collect()
    }

    pub fn generated(&mut self, dimension: &str, [x, z]: [i32; 2]) -> Arc<Chunk> {
        self.realm_of(dimension).make(ChunkPos::new(x, z)).chunk
    }

    /// The biomes of a dimension's surface, within 3,000 blocks.
    pub fn biomes_of(&mut self, dimension: &str) -> Vec<&'static str> {
        let realm = self.realm_of(dimension);
        let columns =
            (0..900).map(|index| BlockPos::new(index % 30 * 200 - 3000, 255, index / 30 * 200 - 3000));
        let names =
            columns.map(|at| short_id(&registry::biomes()[usize::from(realm.land().terrain.biome(at))]));
        Vec::from_iter(names.collect::<BTreeSet<_>>())
    }

    fn realm_of(&mut self, dimension: &str) -> Arc<Realm> {
        let id = self.world().resource::<Dimensions>().find(dimension).unwrap();
        generation::realm(self.world(), id).unwrap()
    }
}
