//! Vanilla's points of interest, in `poi/`. They are written for the game's sake, and never read back.

use skyholm_data::nbt::{compound, ints, list_of};
use skyholm_data::{BlockPos, Compound, CompoundExt, DATA_VERSION};

use crate::chunk_map::ChunkSnapshot;

/// A bed, job site or bell whose claims have changed.
#[derive(Clone)]
pub struct Point {
    /// The block.
    pub position: BlockPos,
    /// Its type's id, and how many more villagers it has room for. `None` if it has gone.
    pub tickets: Option<(String, i32)>,
}

/// Its section is marked as not valid, so vanilla looks for the points that we do not list and keeps ours.
pub(super) fn record(root: &mut Compound, Point { position, tickets }: &Point) {
    root.entry("DataVersion").or_insert(DATA_VERSION);
    let (section, place) =
        (root.child_mut("Sections").child_mut(&(position.y >> 4).to_string()), <[i32; 3]>::from(*position));
    let mut records = section.take_children("Records");
    records.retain(|own| ints(own.get("pos")) != Some(place));
    records.extend(
        tickets.clone().map(
            |(kind, free)| compound! { "pos" => place.to_vec(), "type" => kind, "free_tickets" => free },
        ),
    );
    section.extend(compound! { "Valid" => false, "Records" => list_of(records) });
}

/// Vanilla trusts a valid section's list of beds and job sites over the blocks. Says whether any was valid.
pub(super) fn invalidate_edited_sections(points: &mut Compound, snapshot: &ChunkSnapshot) -> bool {
    let lowest = snapshot.chunk.kind().min_y() / 16;
    let sections = points.child_mut("Sections");
    let mut has_changed = false;
    for y in (0..32)
        .filter(|index| snapshot.edited_sections >> index & 1 == 1)
        .map(|index| (lowest + index).to_string())
    {
        if sections.child(&y).is_some_and(|section| section.is_set("Valid")) {
            sections.child_mut(&y).insert("Valid", false);
            has_changed = true;
        }
    }
    has_changed
}
