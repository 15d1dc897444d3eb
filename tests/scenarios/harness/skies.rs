//! Servers with worlds of spheres.

use std::path::Path;

use skyholm_data::{BlockKind, BlockPos};
use skyholm_world::Area;

use super::{Bot, TestServer};

impl TestServer {
    /// The spheres preset, not started.
    pub fn with_spheres_preset() -> Self {
        let server = Self::stopped("level-type=starry_skies:overworld\nspawn-protection=0");
        server.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("worlds/presets/spheres"), "");
        server
    }

    /// A creative server, not started, with these keys in `StarrySky.json5`.
    ///
    /// Each dimension has a spawn sphere and `test:<dimension>/ball`, of radius 4: gold, iron and diamond in turn.
    pub fn with_balls(level_type: &str, config: &str) -> Self {
        let server =
            Self::stopped(&format!("level-type={level_type}\ngamemode=creative\nspawn-protection=0"));
        let simple = |size, block| {
            format!(
                "type: 'starry_skies:simple', min_size: {size}, max_size: {size}, type_data: {{block: '{block}'}}"
            )
        };
        let write =
            |path: String, text: String| _ = server.write(&format!("datapacks/balls/data/{path}.json"), text);
        for (name, block, size, rock) in [
            ("overworld", "gold_block", 9, "stone"),
            ("nether", "iron_block", 9, "netherrack"),
            ("end", "diamond_block", 34, "end_stone"),
        ] {
            write(
                format!("test/starry_skies/distributions/{name}"),
                format!("{{dimension: '{name}', weight: 1}}"),
            );
            write(
                format!("test/starry_skies/spheres/{name}/ball"),
                format!("{{generation_group: 'test:{name}', generation_weight: 1, {}}}", simple(4, block)),
            );
            write(
                format!("starry_skies/starry_skies/spheres/spawn/{name}"),
                format!("{{{}}}", simple(size, rock)),
            );
        }
        server.write("config/StarrySky.json5", format!("{{{config}}}"));
        server
    }

    /// The blocks of a kind within 32 of a player, in their dimension.
    pub fn blocks_near(&mut self, bot: Bot, kind: BlockKind) -> Vec<BlockPos> {
        let around = Area::around(self.whereabouts(bot).1.into(), 32);
        self.chunks_at(bot).find(around, |state| state.to_kind() == kind).collect()
    }

    /// The centre that a line of the console's is told.
    #[track_caller]
    pub fn told_centre(&mut self, line: &str) -> [i32; 3] {
        let answer = self.run(line);
        let numbers = answer.split_once(" at [").and_then(|own| own.1.split_once(']')).expect(&answer).0;
        Vec::from_iter(numbers.split(", ").map(|own| own.parse().unwrap())).try_into().unwrap()
    }

    /// Builds a frame that is wide along z where Ada is, with its sill at this block, and sets fire to it.
    pub fn light_frame(&mut self, block: &str, [x, y, z]: [i32; 3]) {
        for line in [
            format!("fill {x} {} {} {x} {} {} {block}", y - 1, z - 1, y + 3, z + 2),
            format!("fill {x} {y} {z} {x} {} {} air", y + 2, z + 1),
            format!("setblock {x} {y} {z} fire"),
        ] {
            self.run(&format!("execute at Ada run {line}"));
        }
    }

    /// Puts Ada in a block of her dimension, and gives where it takes her.
    #[track_caller]
    pub fn travel_by(&mut self, ada: Bot, [x, y, z]: [i32; 3]) -> (String, [i32; 3]) {
        self.ticks(8);
        self.run(&format!("execute at Ada run tp Ada {x} {} {z}", y + 5));
        let from = (self.whereabouts(ada).0, [x, y, z]);
        self.server().run_command(&format!("execute at Ada run tp Ada {x} {y} {z}"));
        self.ticks_until(|server| server.whereabouts(ada) == from);
        self.ticks_until(|server| server.whereabouts(ada) != from);
        self.ticks(8);
        self.whereabouts(ada)
    }
}
