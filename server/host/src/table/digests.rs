//! What a start needs of each record, kept so that the next start decodes only the files that have changed.
//!
//! It is a cache: each entry is found by the hash of its file's bytes, and one that is lost or damaged is made again.

use std::collections::HashMap;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use skyholm_formats::file;
use skyholm_formats::nbt_file::MAX_NBT_BYTES;

pub type Hash = [u8; 32];

/// Of one file of a table.
#[derive(Serialize, Deserialize)]
pub struct FileDigest<D> {
    pub next_id: u32,
    pub records: Vec<(u32, D)>,
}

pub fn hash_of(bytes: &[u8]) -> Hash {
    Sha256::digest(bytes).into()
}

/// Gives nothing if the file is damaged, or is another build's.
pub fn read<D: DeserializeOwned>(path: &Path) -> Option<HashMap<Hash, FileDigest<D>>> {
    let bytes = file::read(path, MAX_NBT_BYTES).ok()??;
    let (stored, body) = bytes.split_first_chunk()?;
    (*stored == seal::<D>(body)).then(|| postcard::from_bytes(body).ok())?
}

pub fn encode<D: Serialize>(all: &HashMap<Hash, FileDigest<D>>) -> Option<Vec<u8>> {
    let body = postcard::to_extend(all, Vec::new()).ok()?;
    Some([&seal::<D>(&body)[..], &body].concat())
}

/// Another release may read the same records otherwise, or refuse them.
fn seal<D>(body: &[u8]) -> Hash {
    let build = [env!("CARGO_PKG_VERSION"), std::any::type_name::<D>()].concat();
    Sha256::new().chain_update(build).chain_update(body).finalize().into()
}
