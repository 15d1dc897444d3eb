//! Where in a shared dimension the next base goes. No place is used twice.

use serde::{Deserialize, Serialize};
use skyholm_host::regions::{find_vacant, is_in_use};
use skyholm_teams::Claim;

use crate::prelude::*;

/// In regions. Past it a new row begins.
const ROW_LENGTH: i32 = 2000;
const MAX_SKIPPED_PLACES: usize = 100_000;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Cursor {
    next: [i32; 2],
    /// The most regions that any base has taken on z.
    depth: i32,
}

impl Cursor {
    fn place(self, size: [i32; 2]) -> Regions {
        Regions { min: [0; 2], max: size.map(|length| length - 1) }.shifted(self.next)
    }

    fn after(self, place: Regions, gap: i32) -> Self {
        let (x, z, depth) = (place.max[0] + 1 + gap, place.min[1], self.depth.max(place.size()[1]));
        Self { next: if x > ROW_LENGTH { [0, z + depth + gap] } else { [x, z] }, depth }
    }
}

/// Hands `then` the first free place from a cursor on, with the cursor that follows it. Nothing is used up yet.
pub fn allocate(
    world: &mut World,
    dimension: DimensionId,
    cursor: Cursor,
    size: [i32; 2],
    then: Box<dyn FnOnce(&mut World, Option<(Regions, Cursor)>) + Send>,
) {
    let gap = Config::of(world).gap;
    let cursors = std::iter::successors(Some(cursor), move |own| Some(own.after(own.place(size), gap)));
    let places = cursors.map(move |own| own.place(size)).take_while(|place| place.is_inside_world());
    find_vacant(world, dimension, places.take(MAX_SKIPPED_PLACES), move |world, found| {
        let name = world.resource::<Dimensions>().get(dimension).map(|own| own.name().to_owned());
        let Some((place, name)) = found.zip(name) else { return then(world, None) };
        let cursor = cursor.after(place, gap);
        if is_in_use(world, dimension, place) || teams::is_claimed(world, &claim_of(name, place)) {
            return allocate(world, dimension, cursor, size, then);
        }
        then(world, Some((place, cursor)));
    });
}

pub fn claim_of(dimension: String, regions: Regions) -> Claim {
    Claim { dimension, min: regions.min.map(|axis| axis * 32), max: regions.max.map(|axis| axis * 32 + 31) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_ends_past_region_2000_and_the_next_clears_its_deepest_base() {
        let deep = Cursor::default().after(Cursor::default().place([2, 3]), 4);
        assert_eq!(deep.place([1, 1]), Regions { min: [6, 0], max: [6, 0] });
        let last = Cursor { next: [1995, 0], ..deep };
        assert_eq!(last.after(last.place([1, 1]), 4).next, [2000, 0]);
        assert_eq!(last.after(last.place([2, 1]), 4).next, [0, 7]);
    }
}
