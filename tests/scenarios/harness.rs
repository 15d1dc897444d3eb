//! A server in a temporary folder. A warning that a test has not claimed fails it.

mod bases;
mod capsules;
mod client;
mod deposits;
mod features;
mod files;
mod lands;
mod living;
mod log;
mod mobs;
mod origins;
mod sites;
mod skies;
mod wilds;

use std::path::{Path, PathBuf};
use std::time::Duration;

use skyholm::plugin::Plugin;
use skyholm_data::block::parse_state;
use skyholm_data::{BlockPos, BlockState, Compound};
use skyholm_formats::config::{ServerProperties, SkyholmConfig};
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::{Server, Settings, TICK, Workers, world_folder};
use skyholm_net::{Login, Profile, link};
use skyholm_world::ChunkMap;
use tempfile::TempDir;

pub use self::capsules::{capsule, grid};
pub use self::client::{Bot, Seen};
pub use self::deposits::{Finds, finds, is_new, tally};
pub use self::features::{Outcome, Plot, census, feature, one_block, placed_block, state};
pub use self::files::{corpus, structure};
use self::log::CapturedLog;

/// Enough for a job to be sent, to come back, and for what follows from it to reach clients.
const SETTLE_TICKS: u32 = 4;

pub use self::mobs::ROOTED;
pub use self::sites::{Built, meadow};
pub use self::wilds::{landmark, spawner};

pub struct TestServer {
    server: Option<Server>,
    pub folder: TempDir,
    pub properties: String,
    pub config: String,
    pub plugins: fn() -> Vec<Box<dyn Plugin>>,
    elapsed: Duration,
    clients: Vec<client::MockClient>,
    log: CapturedLog,
}

impl TestServer {
    pub fn skyblock() -> Self {
        Self::with_islands(&[]).started()
    }

    /// Grass at y -61, so feet are at -60. Everyone is in creative mode.
    pub fn flat() -> Self {
        Self::stopped("level-type=flat\ngamemode=creative\nspawn-protection=0").started()
    }

    /// The same ground, with everyone in survival mode.
    pub fn survival() -> Self {
        Self::stopped("level-type=flat").started()
    }

    pub fn stopped(properties: &str) -> Self {
        Self {
            server: None,
            folder: tempfile::tempdir().unwrap(),
            properties: format!(
                "online-mode=false\nview-distance=2\nlevel-seed=1\nspawn-monsters=false\nspawn-animals=false\n{properties}\n"
            ),
            config: String::new(),
            plugins: Vec::new,
            elapsed: Duration::ZERO,
            clients: Vec::new(),
            log: CapturedLog::start(),
        }
    }

    pub fn started(mut self) -> Self {
        self.try_start().unwrap();
        self
    }

    fn settings(&self) -> anyhow::Result<Settings> {
        let (properties, problems) = ServerProperties::parse(&self.properties);
        assert_eq!(problems, []);
        Ok(Settings {
            folder: self.folder.path().into(),
            properties,
            config: SkyholmConfig::parse(&self.config)?,
        })
    }

    pub fn try_start(&mut self) -> anyhow::Result<()> {
        let plugins: Vec<_> = skyholm_app::built_in_plugins().into_iter().chain((self.plugins)()).collect();
        self.server = Some(Server::open(self.settings()?, Workers::stepped(), skyholm_game::GAME, &plugins)?);
        self.elapsed = Duration::ZERO;
        Ok(())
    }

    pub fn try_stop(&mut self) -> anyhow::Result<()> {
        self.server.take().unwrap().shut_down()
    }

    pub fn stop(&mut self) {
        self.try_stop().unwrap();
    }

    pub fn restart(&mut self) {
        self.stop();
        self.try_start().unwrap();
    }

    /// Loses everything that is only in memory, and starts again.
    pub fn crash(&mut self) {
        self.crash_with(|| {});
    }

    /// The same, with something done while it is down.
    pub fn crash_with(&mut self, meanwhile: impl FnOnce()) {
        self.server = None;
        meanwhile();
        self.try_start().unwrap();
    }

    pub fn server(&mut self) -> &mut Server {
        self.server.as_mut().unwrap()
    }

    pub fn world(&mut self) -> &mut skyholm::plugin::World {
        self.server().world()
    }

    pub fn ticks(&mut self, count: u32) {
        for _ in 0..count {
            self.elapsed += TICK;
            let elapsed = self.elapsed;
            self.server().tick(elapsed);
            self.clients.iter_mut().for_each(client::MockClient::receive);
        }
    }

    pub fn settle(&mut self) {
        self.ticks(SETTLE_TICKS);
    }

    /// Runs a console command, and gives what was logged until it settled.
    pub fn run(&mut self, line: &str) -> String {
        self.log.take_lines();
        self.server().run_command(line);
        self.settle();
        self.log()
    }

    /// What has been logged since this was last asked, or a command was run.
    pub fn log(&mut self) -> String {
        self.log.take_lines().join("\n")
    }

    /// Claims the warnings and errors that hold this text, and counts them.
    pub fn claim_warnings(&mut self, text: &str) -> usize {
        self.log.claim_warnings(text)
    }

    /// Starts a login, without ticking.
    pub fn connect(&mut self, name: &str) -> Bot {
        self.connect_as(Profile::offline(name))
    }

    pub fn connect_as(&mut self, profile: Profile) -> Bot {
        let (connection, wire) = link();
        self.clients.push(client::MockClient::new(wire, profile.uuid));
        let address = ([127, 0, 0, self.clients.len() as u8], 1000).into();
        self.server().network_ends().0.send(Login { profile, address, connection }).unwrap();
        Bot(self.clients.len() - 1)
    }

    /// Logs in and waits for the chunks, or for the refusal.
    pub fn join(&mut self, name: &str) -> Bot {
        let bot = self.connect(name);
        self.ticks(2 * SETTLE_TICKS);
        bot
    }

    pub fn chunks(&mut self) -> &ChunkMap {
        self.world().resource::<Dimensions>()[DimensionId::OVERWORLD].chunks()
    }

    /// A block of the overworld, which must be loaded.
    pub fn block(&mut self, position: impl Into<BlockPos>) -> BlockState {
        let position = position.into();
        self.chunks().chunk(position.to_chunk_pos()).expect("the chunk is loaded").block(position)
    }

    #[track_caller]
    pub fn assert_block(&mut self, position: [i32; 3], expected: &str) {
        assert_eq!(self.block(position), parse_state(expected).unwrap(), "at {position:?}");
    }

    /// Claims the one warning or error that holds this text.
    #[track_caller]
    pub fn expect_warning(&mut self, text: &str) {
        assert_eq!(self.log.claim_warnings(text), 1, "warnings with `{text}`");
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn world_path(&self, name: &str) -> PathBuf {
        world_folder(self.folder.path(), "world").join(name)
    }
}

pub fn read_nbt(path: &Path) -> Compound {
    skyholm_formats::nbt_file::decode_file(&std::fs::read(path).unwrap()).unwrap()
}

pub fn snbt(text: &str) -> Compound {
    skyholm_data::nbt::snbt::parse(text).unwrap()
}

/// Every file under a folder, by its path within it.
pub fn files_under(folder: &Path) -> std::collections::BTreeMap<PathBuf, Vec<u8>> {
    let entries = folder.read_dir().into_iter().flatten().map(Result::unwrap);
    let files = entries.flat_map(|entry| match (PathBuf::from(entry.file_name()), entry.path()) {
        (name, path) if path.is_dir() => {
            files_under(&path).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)).collect()
        }
        (name, path) => vec![(name, std::fs::read(path).unwrap())],
    });
    files.collect()
}

/// An item's tag with one enchantment, as text.
pub fn enchantment(name: &str, level: u8) -> String {
    format!(r#"{{Enchantments:[{{id:"minecraft:{name}",lvl:{level}s}}]}}"#)
}
