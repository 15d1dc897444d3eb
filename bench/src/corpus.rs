//! The real packs that some loads run.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::server::repository;

pub fn folder(name: &str) -> Result<PathBuf> {
    let corpus = std::env::var_os("SKYHOLM_CORPUS")
        .map_or_else(|| repository().join("../shared/corpus"), PathBuf::from);
    ensure!(corpus.join(name).is_dir(), "SKYHOLM_CORPUS must be a folder that holds {name}");
    Ok(corpus.join(name))
}

pub fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let (path, name) = entry.map(|own| (own.path(), own.file_name()))?;
        if path.is_dir() { copy(&path, &to.join(name))? } else { fs::copy(&path, to.join(name)).map(drop)? }
    }
    Ok(())
}
