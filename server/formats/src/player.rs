//! A player's file. Like `level.dat`, it is changed key by key.

use std::io;

use skyholm_data::nbt::{compound, uuid_value};
use skyholm_data::{
    Compound, CompoundExt, DATA_VERSION, DVec3, GAME_MODES, GameMode, List, Uuid, Value, by_id,
};

use crate::file::invalid;
use crate::level::check_data_version;

/// Where a file says that its player is.
#[derive(Clone, Debug, PartialEq)]
pub struct SavedPlace {
    /// The dimension's name.
    pub dimension: String,
    /// The position of the feet.
    pub position: DVec3,
    /// Yaw and pitch, in degrees.
    pub look: [f32; 2],
}

/// The file of a player who has never joined. Vanilla fills in the rest.
pub fn new(uuid: Uuid) -> Compound {
    compound! { "DataVersion" => DATA_VERSION, "UUID" => uuid_value(uuid), "Health" => 20f32, "foodLevel" => 20 }
}

/// Refuses a file that could not be written back without loss.
pub fn check(root: &Compound) -> io::Result<()> {
    check_data_version(root)?;
    match root.get("Inventory") {
        None | Some(Value::List(List::Compound(_))) => Ok(()),
        Some(Value::List(list)) if list.is_empty() => Ok(()),
        Some(_) => Err(invalid("its `Inventory` is not a list of items")),
    }
}

/// Reads the player's place, unless it is missing or not a number.
pub fn place(root: &Compound) -> Option<SavedPlace> {
    let Value::List(List::Double(position)) = root.get("Pos")? else { return None };
    let position = DVec3::from_array(position.as_slice().try_into().ok()?);
    let look = match root.get("Rotation") {
        Some(Value::List(List::Float(look))) if look.iter().all(|angle| angle.is_finite()) => {
            look.as_slice().try_into().unwrap_or_default()
        }
        _ => [0.0; 2],
    };
    let dimension = root.string("Dimension").unwrap_or("minecraft:overworld").to_owned();
    position.is_finite().then_some(SavedPlace { dimension, position, look })
}

/// Writes what [`place`] reads.
pub fn set_place(root: &mut Compound, place: SavedPlace) {
    if root.string("Dimension") != Some(&place.dimension) {
        // Paper would believe these over `Dimension`.
        root.remove("WorldUUIDMost");
        root.remove("WorldUUIDLeast");
    }
    root.extend(compound! {
        "Dimension" => place.dimension,
        "Pos" => List::Double(place.position.to_array().to_vec()),
        "Rotation" => List::Float(place.look.to_vec()),
    });
}

/// Reads the player's game mode.
pub fn game_mode(root: &Compound) -> Option<GameMode> {
    by_id(&GAME_MODES, root.int("playerGameType")?)
}
