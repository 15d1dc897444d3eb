//! A lobby server, and the bases of its players.

use std::path::Path;

use skyholm::plugin::Dimensions;
use skyholm_data::{BlockState, GameMode};
use skyholm_host::dimension::ChunkAccess;
use skyholm_world::ChunkMap;

use super::{Bot, TestServer};

impl TestServer {
    /// The lobby preset, not started, with this text of FTB's server config in place of its own.
    pub fn with_lobby(config: Option<&str>) -> Self {
        let server = Self::stopped("level-type=skyholm:void\nspawn-protection=0");
        server.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("worlds/presets/lobby"), "");
        config.into_iter().for_each(|text| _ = server.write("config/ftbteambases-server.snbt", text));
        server
    }

    pub fn lobby() -> Self {
        Self::with_lobby(None).started()
    }

    /// Adds the definition `test:<name>`. `rest` is its keys after the id and description.
    pub fn define(&self, name: &str, rest: &str) -> &Self {
        let text = format!("{{id: 'test:{name}', description: 'A {name}',\n{rest}}}");
        self.write(&format!("datapacks/test/data/test/ftb_base_definitions/{name}.json"), text)
    }

    /// Has a player choose a base, and gives what they were told until they are there.
    pub fn choose(&mut self, bot: Bot, definition: &str) -> String {
        self.command(bot, &format!("ftbteambases choose {definition}"));
        self.ticks(16);
        self.seen(bot).messages().join("\n")
    }

    /// Lets a new player join and found a base.
    #[track_caller]
    pub fn found(&mut self, name: &str, definition: &str) -> Bot {
        let bot = self.join(name);
        let told = self.choose(bot, definition);
        assert!(told.contains("Your base is ready"), "{told}");
        bot
    }

    /// The name of a player's dimension, and the block that their feet are in.
    pub fn whereabouts(&mut self, bot: Bot) -> (String, [i32; 3]) {
        let at = self.location(bot);
        (
            self.world().resource::<Dimensions>()[at.dimension].name().into(),
            at.position.floor().as_ivec3().into(),
        )
    }

    /// The loaded chunks of a player's dimension.
    pub fn chunks_at(&mut self, bot: Bot) -> &ChunkMap {
        let dimension = self.location(bot).dimension;
        self.world().resource::<Dimensions>()[dimension].chunks()
    }

    pub fn block_at(&mut self, bot: Bot, position: [i32; 3]) -> BlockState {
        self.chunks_at(bot).block(position.into())
    }

    pub fn game_mode(&mut self, bot: Bot) -> GameMode {
        let entity = self.entity(bot);
        *self.world().get(entity).unwrap()
    }

    /// Runs a console command as a player, where they are.
    pub fn run_at(&mut self, name: &str, line: &str) -> String {
        let log = self.run(&format!("execute as {name} at @s run {line}"));
        self.ticks(8);
        log + &self.log()
    }
}
