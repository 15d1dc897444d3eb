//! Writing a server's files, and finding the corpus.

use std::io::Write;
use std::path::{Path, PathBuf};

use skyholm_formats::pack::Report;
use skyholm_host::packs;

use super::{TestServer, files_under};

impl TestServer {
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        self.0.write(name, contents);
        self
    }

    /// Copies a folder's files into one of the server's.
    pub fn copy(&self, from: &Path, to: &str) {
        for (name, bytes) in files_under(from) {
            self.write(Path::new(to).join(name).to_str().unwrap(), bytes);
        }
    }

    /// A skyblock server, not started, with the default set-up and then these files of `config/skyblockbuilder/`.
    pub fn with_islands(files: &[(&str, &str)]) -> Self {
        let server = Self::stopped("");
        server.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("config"), "config");
        files
            .iter()
            .for_each(|(name, text)| _ = server.write(&format!("config/skyblockbuilder/{name}"), text));
        server
    }

    /// What `skyholm check` would find.
    pub fn check(&self) -> Report {
        let settings = self.settings().unwrap();
        packs::load(
            &settings,
            &packs::loaders(&settings, skyholm_game::GAME.load, &skyholm_app::built_in_plugins()),
            true,
        )
        .report
    }

    /// The same, as lines.
    pub fn problems(&self) -> Vec<String> {
        self.check().problems.iter().map(|problem| format!("{:?} {problem}", problem.level)).collect()
    }
}

/// The text of a structure with these blocks. A state may be followed by a space and its NBT.
pub fn structure(size: [i32; 3], blocks: &[([i32; 3], &str)], entities: &str) -> String {
    let blocks = blocks.iter().map(|(position, block)| match block.split_once(' ') {
        Some((state, nbt)) => format!("{{pos: {position:?}, state: '{state}', nbt: {nbt}}}"),
        None => format!("{{pos: {position:?}, state: '{block}'}}"),
    });
    format!(
        "{{DataVersion: 3465, size: {size:?}, data: [{}], entities: [{entities}]}}",
        blocks.collect::<Vec<_>>().join(",\n")
    )
}

/// A folder of `../shared/corpus`, or of wherever `SKYHOLM_CORPUS` points. Without it the test says that it skips.
pub fn corpus(name: &str) -> Option<PathBuf> {
    let corpus = std::env::var_os("SKYHOLM_CORPUS")
        .map_or_else(|| Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus"), PathBuf::from);
    let folder = corpus.join(name);
    if !folder.is_dir() {
        // Straight to the stream, since the test runner hides what a passing test prints.
        writeln!(std::io::stderr(), "skipped: there is no corpus folder at {}", folder.display()).ok();
    }
    folder.is_dir().then_some(folder)
}
