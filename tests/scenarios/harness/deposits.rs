//! Writing deposits' files, and looking at what they make of plain rock.

use std::collections::BTreeMap;

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, ChunkPos};
use skyholm_world::Area;
use skyholm_world::area::chunks_around;
use skyholm_world::generation::{Realm, Recipe};

use super::{Built, TestServer};

/// Where the blocks of each name are.
pub type Finds = BTreeMap<&'static str, Vec<BlockPos>>;

impl TestServer {
    /// A stopped, flat server with deepslate from y -64 to -49 and stone from there to -17. Its strata are
    /// `minecraft_stone`, `deep`, `air` and a mod's `shale`, and it has the material `iron`.
    pub fn quarry() -> Self {
        let layers = r#"{"layers":[{"block":"deepslate","height":16},{"block":"stone","height":32}]}"#;
        let server =
            Self::stopped(&format!("level-type=flat\nspawn-protection=0\ngenerator-settings={layers}"));
        server.stratum("minecraft_stone", "stone").stratum("deep", "deepslate").stratum("air", "air");
        server.stratum("shale", "quark:shale").material("iron", "source: 'vanilla'");
        server
    }

    /// Its suffix is its block's name.
    pub fn stratum(&self, id: &str, block: &str) -> &Self {
        let suffix = block.rsplit(':').next().unwrap();
        self.emendatus(
            &format!("strata/{id}"),
            &format!("id: '{id}', fillerType: '{block}', suffix: '{suffix}'"),
        )
    }

    /// A mod's material with every kind of block, unless `keys` say otherwise.
    pub fn material(&self, id: &str, keys: &str) -> &Self {
        let forms = "['ore', 'raw', 'storage_block', 'cluster']";
        self.emendatus(
            &format!("material/{id}"),
            &format!("id: '{id}', source: 'modded', processedTypes: {forms}, {keys}"),
        )
    }

    /// One of the overworld that replaces stone and deepslate at y -32 in every chunk, unless `config` says otherwise.
    pub fn deposit(&self, name: &str, kind: &str, config: &str) -> &Self {
        self.deposit_with(name, kind, "", config)
    }

    /// The same with more keys beside `config`.
    pub fn deposit_with(&self, name: &str, kind: &str, keys: &str, config: &str) -> &Self {
        let usual = "fillerTypes: ['minecraft_stone', 'deep'], chance: 100, rarity: 'rare', minYLevel: -32, maxYLevel: -32";
        let head = format!(
            "type: 'emendatusenigmatica:{kind}_deposit', registryName: '{name}', dimension: 'overworld'"
        );
        self.emendatus(&format!("deposit/{name}"), &format!("{head}, config: {{{usual}, {config}}}, {keys}"))
    }

    pub fn emendatus(&self, name: &str, keys: &str) -> &Self {
        self.write(&format!("config/emendatusenigmatica/{name}.json"), format!("{{{keys}}}"))
    }

    /// What generates in plains of these layers, of which the first begins at y -64.
    pub fn realm_of_layers(&self, layers: &[(BlockState, u32)]) -> Realm {
        Built::realm(self.worldgen(), &Recipe::flat(layers, "plains"), DimensionKind::Overworld)
    }

    /// What is new in the quarry's land, as far as so many chunks from chunk 0, 0.
    pub fn survey(&self, radius: i32) -> Finds {
        finds(
            &self.realm_of_layers(&[(BlockState::DEEPSLATE, 16), (BlockState::STONE, 32)]),
            radius,
            [-64, 319],
            is_new,
        )
    }

    /// Places a deposit at 8, -32, 8 of a running quarry, and gives what is new. Then the rock is as it was.
    pub fn placed(&mut self, name: &str) -> Finds {
        let log = self.run(&format!("place feature emendatusenigmatica:{name} 8 -32 8"));
        assert!(log.contains("Placed") || log.contains("no room"), "{log}");
        let (chunks, mut all) = (self.chunks(), Finds::new());
        for at in Area::between([-4, -64, -4].into(), [23, -10, 23].into()).positions() {
            let state = chunks.block(at);
            if is_new(state) || (state == BlockState::AIR && at.y <= -17) {
                all.entry(state.to_kind().to_str()).or_default().push(at);
            }
        }
        self.build(&["-4 -48 -4 23 -17 23 stone"]);
        all
    }

    /// Runs `locate deposit`, and waits for its answer.
    pub fn prospect(&mut self, line: &str) -> Result<BlockPos, String> {
        let mut log = self.run(line);
        self.ticks_until(|server| {
            log += &server.log();
            !log.is_empty()
        });
        let place = log.split_once(" is at [").and_then(|own| own.1.split_once(']')).ok_or(log.as_str())?.0;
        let numbers: Vec<i32> = place.split(", ").map(|own| own.parse().unwrap()).collect();
        Ok(BlockPos::new(numbers[0], numbers[1], numbers[2]))
    }
}

/// The blocks between two heights that pass a test, as far as so many chunks from chunk 0, 0.
pub fn finds(
    realm: &Realm,
    radius: i32,
    [bottom, top]: [i32; 2],
    test: impl Fn(BlockState) -> bool,
) -> Finds {
    let mut all = Finds::new();
    for at in chunks_around(ChunkPos::new(0, 0), radius) {
        let chunk = realm.make(at).chunk;
        for y in chunk.sections_that_may_hold(&test).flat_map(|y| y.max(bottom)..=top.min(y + 15)) {
            for cell in 0..256 {
                let position = BlockPos::new(at.x * 16 + (cell & 15), y, at.z * 16 + (cell >> 4));
                let state = chunk.block(position);
                if test(state) {
                    all.entry(state.to_kind().to_str()).or_default().push(position);
                }
            }
        }
    }
    all
}

/// Whether a block is none of the quarry's own.
pub fn is_new(state: BlockState) -> bool {
    state != BlockState::STONE && state != BlockState::DEEPSLATE && state != BlockState::AIR
}

/// How many blocks of each name there are, as text.
pub fn tally(finds: &Finds) -> String {
    finds.iter().map(|(name, all)| format!("{} {name}", all.len())).collect::<Vec<_>>().join(", ")
}
