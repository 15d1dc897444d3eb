//! The real server in a test: a temporary folder, mock players, and ticks that the test steps.
//!
//! No socket is opened and nothing sleeps, so the same test always plays out in the same way. The methods panic
//! where a test should fail. So does a warning or error in the log that the test has not
//! [expected](TestServer::expect_warning), which is how a plugin's panic shows.
//!
//! ```no_run
//! use skyholm::plugin::testing::TestServer;
//!
//! let mut server = TestServer::new("level-type=flat", Vec::new).started();
//! let ada = server.join("Ada");
//! server.dig(ada, [2, -61, 0]);
//! assert!(server.block([2, -61, 0]).is_air());
//! ```

// What is hidden from the docs here is for Skyholm's own scenarios, and is not promised.

mod bots;
mod client;
mod log;

use std::path::PathBuf;
use std::time::Duration;

use skyholm_formats::config::{ServerProperties, SkyholmConfig};
use skyholm_host::{Server, Settings, TICK, Workers};
use tempfile::TempDir;

pub use self::bots::Bot;
use self::client::MockClient;
#[doc(hidden)]
pub use self::client::Seen;
use self::log::CapturedLog;
use super::{BlockPos, BlockState, DimensionId, Dimensions, Plugin, World};

/// Enough for a job to be sent, to come back, and for what follows from it to reach clients.
const SETTLE_TICKS: u32 = 4;
const DEFAULT_PROPERTIES: &str =
    "online-mode=false\nview-distance=2\nlevel-seed=1\nspawn-monsters=false\nspawn-animals=false";

/// A server with the built-in plugins and yours. It hears the log of the thread that made it.
pub struct TestServer {
    server: Option<Server>,
    #[doc(hidden)]
    pub folder: TempDir,
    /// The text that the next start takes as `server.properties`.
    pub properties: String,
    /// The text that the next start takes as `config/skyholm.toml`.
    pub config: String,
    /// Makes the plugins that the next start adds to the built-in ones.
    pub plugins: fn() -> Vec<Box<dyn Plugin>>,
    elapsed: Duration,
    clients: Vec<MockClient>,
    log: CapturedLog,
}

impl TestServer {
    /// A server in an empty folder, not yet started.
    ///
    /// `properties` are lines of `server.properties`. Unless they say otherwise the seed is 1, the view distance is 2,
    /// and no mob spawns by itself. With `level-type=flat` there is grass at y -61, and players start at 0, -60, 0.
    pub fn new(properties: &str, plugins: fn() -> Vec<Box<dyn Plugin>>) -> Self {
        Self {
            server: None,
            folder: tempfile::tempdir().expect("a temporary folder can be made"),
            properties: format!("{DEFAULT_PROPERTIES}\n{properties}\n"),
            config: String::new(),
            plugins,
            elapsed: Duration::ZERO,
            clients: Vec::new(),
            log: CapturedLog::start(),
        }
    }

    /// Starts it.
    #[track_caller]
    pub fn started(mut self) -> Self {
        self.try_start().unwrap();
        self
    }

    /// Starts it, or says why it would not start.
    pub fn try_start(&mut self) -> anyhow::Result<()> {
        let plugins: Vec<_> = skyholm_app::built_in_plugins().into_iter().chain((self.plugins)()).collect();
        self.server = Some(Server::open(self.settings()?, Workers::stepped(), skyholm_game::GAME, &plugins)?);
        self.elapsed = Duration::ZERO;
        Ok(())
    }

    /// Kicks everyone, saves and stops.
    #[track_caller]
    pub fn stop(&mut self) {
        self.try_stop().unwrap();
    }

    /// Stops and starts again. Players have to join anew.
    #[track_caller]
    pub fn restart(&mut self) {
        self.stop();
        self.try_start().unwrap();
    }

    /// Loses all that the last checkpoint does not hold, and starts again. 100 ticks are sure to include a checkpoint.
    pub fn crash(&mut self) {
        self.crash_with(|| {});
    }

    /// Runs some ticks.
    pub fn ticks(&mut self, count: u32) {
        for _ in 0..count {
            self.elapsed += TICK;
            let elapsed = self.elapsed;
            self.server().tick(elapsed);
            self.clients.iter_mut().for_each(MockClient::receive);
        }
    }

    /// Runs a console command and a few ticks, and gives what was logged meanwhile.
    pub fn run(&mut self, line: &str) -> String {
        self.log.take_lines();
        self.server().run_command(line);
        self.settle();
        self.log()
    }

    /// What has been logged, warnings aside, since this was last asked or a console command was run.
    pub fn log(&mut self) -> String {
        self.log.take_lines().join("\n")
    }

    /// Checks that exactly one warning or error with this text has been logged, which then does not fail the test.
    #[track_caller]
    pub fn expect_warning(&mut self, text: &str) {
        assert_eq!(self.claim_warnings(text), 1, "warnings with `{text}`");
    }

    /// The ECS world, as a plugin sees it.
    pub fn world(&mut self) -> &mut World {
        self.server().world()
    }

    /// A block of the overworld, which must be loaded.
    #[track_caller]
    pub fn block(&mut self, position: impl Into<BlockPos>) -> BlockState {
        let overworld = &self.world().resource::<Dimensions>()[DimensionId::OVERWORLD];
        overworld.block(position.into()).expect("the chunk is loaded")
    }

    /// A path within the server's folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a file there, such as one of a data pack, and makes its folders.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().expect("it is within the folder")).unwrap();
        std::fs::write(path, contents).unwrap();
    }
}

#[doc(hidden)]
impl TestServer {
    pub fn settings(&self) -> anyhow::Result<Settings> {
        let (properties, problems) = ServerProperties::parse(&self.properties);
        anyhow::ensure!(problems.is_empty(), "server.properties: {problems:?}");
        let config = SkyholmConfig::parse(&self.config)?;
        Ok(Settings { folder: self.folder.path().into(), properties, config })
    }

    pub fn server(&mut self) -> &mut Server {
        self.server.as_mut().expect("the server has been started")
    }

    pub fn try_stop(&mut self) -> anyhow::Result<()> {
        self.server.take().expect("the server has been started").shut_down()
    }

    /// Like [`Self::crash`], with something done while it is down.
    pub fn crash_with(&mut self, meanwhile: impl FnOnce()) {
        self.server = None;
        meanwhile();
        self.try_start().unwrap();
    }

    pub fn settle(&mut self) {
        self.ticks(SETTLE_TICKS);
    }

    /// Claims the warnings and errors that hold this text, and counts them.
    pub fn claim_warnings(&mut self, text: &str) -> usize {
        self.log.claim_warnings(text)
    }
}
