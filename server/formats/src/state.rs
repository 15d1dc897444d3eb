//! Typed, versioned data that plugins keep on the world, a dimension, a chunk or a player.

use serde::Serialize;
use serde::de::DeserializeOwned;
use skyholm_data::nbt::{self, compound};
use skyholm_data::{Compound, CompoundExt};

use crate::nbt_file::MAX_NBT_BYTES;

/// The key, in a chunk or player file, of its [`SavedStates`].
pub const STATES_KEY: &str = "skyholm";

/// Data that is saved in the same checkpoint as everything else.
///
/// It is stored as NBT, so it must be a struct, its maps need string keys, and its enums cannot hold data.
pub trait SavedState: Serialize + DeserializeOwned {
    /// A unique name of lower-case letters, digits and `_`. Start it with the plugin's name.
    const KEY: &'static str;
    /// The version of this layout. Raise it when the layout changes, and extend [`Self::upgrade`].
    const VERSION: i32;

    /// Rewrites data of `version` into the layout of `version + 1`.
    fn upgrade(version: i32, _data: &mut Compound) -> Result<(), String> {
        Err(format!("there is no upgrade from version {version}"))
    }
}

/// Why a [`SavedState`] could not be read or written. What is stored stays as it is.
#[derive(Debug, thiserror::Error)]
#[error("saved state `{key}`: {cause}")]
pub struct StateError {
    key: &'static str,
    cause: String,
}

/// The saved states of one thing. Those of a plugin that is off or gone are kept untouched.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SavedStates(Compound);

impl SavedStates {
    /// Reads one state, if it was ever set.
    pub fn get<S: SavedState>(&self) -> Result<Option<S>, StateError> {
        self.0.child(S::KEY).map(decode).transpose()
    }

    /// Replaces one state.
    pub fn set<S: SavedState>(&mut self, state: &S) -> Result<(), StateError> {
        self.0.insert(S::KEY, encode(state)?);
        Ok(())
    }

    /// Forgets one state.
    pub fn remove<S: SavedState>(&mut self) {
        self.0.remove(S::KEY);
    }
}

/// Takes the states out of a file's root.
pub fn take_states(root: &mut Compound) -> SavedStates {
    SavedStates(root.take_child(STATES_KEY).unwrap_or_default())
}

/// Puts back what [`take_states`] takes.
pub fn put_states(root: &mut Compound, states: &SavedStates) {
    if !states.0.is_empty() {
        root.insert(STATES_KEY, states.0.clone());
    }
}

/// Writes a state as `{version, data}`.
pub fn encode<S: SavedState>(state: &S) -> Result<Compound, StateError> {
    // The two NBT crates agree through bytes. Through serde, arrays would turn into lists.
    let bytes = fastnbt::to_bytes(state).map_err(error::<S>)?;
    let mut rest = bytes.as_slice();
    match nbt::read(&mut rest, MAX_NBT_BYTES) {
        Ok(data) if rest.is_empty() => Ok(compound! { "version" => S::VERSION, "data" => data }),
        _ => Err(error::<S>("NBT cannot hold it: look for a string over 65,535 bytes, or a mixed list")),
    }
}

/// Reads what [`encode`] wrote, in this version or an earlier one.
pub fn decode<S: SavedState>(stored: &Compound) -> Result<S, StateError> {
    let (version, data) = stored
        .int("version")
        .zip(stored.child("data"))
        .ok_or_else(|| error::<S>("it has no version or no data"))?;
    if version > S::VERSION {
        return Err(error::<S>(format!("it has version {version}, from a newer Skyholm than this one")));
    }
    let mut data = data.clone();
    (version..S::VERSION).try_for_each(|version| S::upgrade(version, &mut data)).map_err(error::<S>)?;
    let mut bytes = Vec::new();
    data.to_binary(&mut bytes, "").map_err(error::<S>)?;
    fastnbt::from_bytes(&bytes).map_err(error::<S>)
}

fn error<S: SavedState>(cause: impl ToString) -> StateError {
    StateError { key: S::KEY, cause: cause.to_string() }
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Note {
        text: String,
        pinned: Option<bool>,
    }

    impl SavedState for Note {
        const KEY: &'static str = "test_note";
        const VERSION: i32 = 2;

        fn upgrade(_version: i32, data: &mut Compound) -> Result<(), String> {
            let text = data.remove("words").ok_or("no words")?;
            data.insert("text", text);
            Ok(())
        }
    }

    #[test]
    fn an_older_version_is_upgraded_and_a_newer_one_refused() {
        let stored =
            |version: i32| compound! { "version" => version, "data" => compound! { "words" => "hi" } };
        assert_eq!(decode::<Note>(&stored(1)).unwrap(), Note { text: "hi".into(), pinned: None });
        assert!(decode::<Note>(&stored(3)).unwrap_err().to_string().contains("newer Skyholm"));
    }

    #[test]
    fn a_state_that_nbt_cannot_hold_is_refused_and_the_old_one_stays() {
        let mut states = SavedStates::default();
        let short = Note { text: "é\0😀".into(), pinned: None };
        states.set(&short).unwrap();
        assert!(states.set(&Note { text: "x".repeat(70_000), pinned: Some(true) }).is_err());
        assert_eq!(states.get().unwrap(), Some(short));
    }
}
