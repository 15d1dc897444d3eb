//! One question for whoever knows of villages and structures: which are near here?

use bevy_ecs::prelude::*;
use skyholm_data::{BlockPos, short_id};
use skyholm_world::Area;

use crate::dimension::DimensionId;
use crate::plugin::{Owner, Setup};

/// The id of a place where villagers live, whoever built it.
pub const VILLAGE: &str = "village";

/// A village or a structure.
#[derive(Clone, Debug)]
pub struct Landmark {
    /// [`VILLAGE`], or a structure's id.
    pub id: String,
    /// The tags that the structure has, without `#`.
    pub tags: Vec<String>,
    /// What it covers.
    pub area: Area,
}

/// Gives those in loaded chunks of which some part may lie within so many blocks of a position.
pub type Finder = fn(&World, DimensionId, BlockPos, i32) -> Vec<Landmark>;

#[derive(Default, Resource)]
struct Finders(Vec<(Owner, Finder)>);

impl Landmark {
    /// Whether it has this id or tag, with `#` or without. `village` means `village_plains` too.
    pub fn is(&self, name: &str) -> bool {
        let name = short_id(name.trim_start_matches('#'));
        let rest = short_id(&self.id).strip_prefix(name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
            || self.tags.iter().any(|tag| short_id(tag) == name)
    }

    /// Its middle.
    pub fn centre(&self) -> BlockPos {
        let Area { min, max } = self.area;
        BlockPos::new(min.x.midpoint(max.x), min.y.midpoint(max.y), min.z.midpoint(max.z))
    }
}

/// Adds a source of landmarks.
pub fn add_finder(setup: &mut Setup, finder: Finder) {
    let owner = Owner::current(setup.world());
    setup.world().get_resource_or_insert_with(Finders::default).0.push((owner, finder));
}

/// Those that reach to within `range` blocks of a position on each axis, nearest first.
pub fn landmarks_near(
    world: &World,
    dimension: DimensionId,
    position: BlockPos,
    range: i32,
) -> Vec<Landmark> {
    let finders = world.get_resource::<Finders>().into_iter().flat_map(|all| &all.0);
    let found = finders.filter_map(|(owner, find)| owner.catch(|| find(world, dimension, position, range)));
    let mut found: Vec<_> = found.flatten().filter(|own| own.area.grown(range).contains(position)).collect();
    found.sort_by_key(|own| {
        <[i32; 3]>::from(own.centre() - position).map(i64::from).map(|gap| gap * gap).iter().sum::<i64>()
    });
    found
}
