//! The types of configured feature. Each reads its `config` into a function that builds at one position.

mod basalt;
mod buildings;
mod caves;
pub mod choices;
mod dripstone;
mod end;
mod fungi;
mod geode;
mod ground;
mod ice;
mod large_dripstone;
mod ore;
mod patches;
mod plants;
mod roots;
mod sea;
mod spring;
mod template;
mod tree;
mod vines;

use std::ops::RangeInclusive;

use crate::prelude::*;

/// It says whether it succeeded.
pub type Build = Box<dyn Fn(&mut Site, BlockPos) -> bool + Send + Sync>;

const TYPES: &[(&str, fn(Node, &mut Reader) -> Option<Build>)] = &[
    ("lithostitched:composite", choices::composite),
    ("lithostitched:dungeon", buildings::dungeon),
    ("lithostitched:large_dripstone", large_dripstone::of_any_block),
    ("lithostitched:ore", ore::by_predicates),
    ("lithostitched:placed", choices::placed),
    ("lithostitched:select", choices::select),
    ("lithostitched:structure_template", template::read),
    ("lithostitched:vines", vines::hanging),
    ("lithostitched:weighted_selector", choices::weighted),
    ("lithostitched:well", buildings::well),
    ("bamboo", plants::bamboo),
    ("basalt_columns", basalt::columns),
    ("basalt_pillar", basalt::pillar),
    ("block_column", plants::column),
    ("block_pile", ground::pile),
    ("blue_ice", ice::blue),
    ("chorus_plant", end::chorus),
    ("coral_claw", sea::coral_claw),
    ("coral_mushroom", sea::coral_mushroom),
    ("coral_tree", sea::coral_tree),
    ("delta_feature", basalt::delta),
    ("desert_well", |config, reader| buildings::well(config.nothing(), reader)),
    ("disk", ground::disk),
    ("dripstone_cluster", dripstone::cluster),
    ("end_gateway", end::gateway),
    ("end_island", end::island),
    ("end_spike", end::spikes),
    ("fill_layer", ground::layer),
    ("flower", patches::random),
    ("forest_rock", ground::rock),
    ("freeze_top_layer", ice::freeze),
    ("geode", geode::read),
    ("glowstone_blob", caves::glowstone),
    ("huge_brown_mushroom", |config, reader| fungi::mushroom(config, reader, false)),
    ("huge_fungus", fungi::fungus),
    ("huge_red_mushroom", |config, reader| fungi::mushroom(config, reader, true)),
    ("ice_spike", ice::spike),
    ("iceberg", ice::berg),
    ("kelp", sea::kelp),
    ("lake", caves::lake),
    ("large_dripstone", large_dripstone::read),
    ("monster_room", |config, reader| buildings::dungeon(config.nothing(), reader)),
    ("multiface_growth", vines::lichen),
    ("nether_forest_vegetation", fungi::undergrowth),
    ("netherrack_replace_blobs", basalt::blobs),
    ("no_bonemeal_flower", patches::random),
    ("no_op", |_, _| built(|_, _| true)),
    ("ore", ore::by_rules),
    ("pointed_dripstone", dripstone::pointed),
    ("random_boolean_selector", choices::either),
    ("random_patch", patches::random),
    ("random_selector", choices::by_chances),
    ("replace_single_block", ground::replace),
    ("root_system", roots::system),
    ("scattered_ore", ore::scattered),
    ("sea_pickle", sea::pickles),
    ("seagrass", sea::seagrass),
    ("simple_block", plants::simple),
    ("simple_random_selector", choices::any),
    ("spring_feature", spring::read),
    ("tree", tree::read),
    ("twisting_vines", vines::twisting),
    ("underwater_magma", sea::magma),
    ("vegetation_patch", |config, reader| patches::vegetation(config, reader, false)),
    ("vines", |config, reader| vines::hanging(config.nothing(), reader)),
    ("waterlogged_vegetation_patch", |config, reader| patches::vegetation(config, reader, true)),
    ("weeping_vines", vines::weeping),
];

pub struct Configured {
    /// Unless it was written in place.
    pub id: Option<String>,
    pub build: Build,
    /// How many blocks sideways it may build.
    pub reach: i32,
    /// How many features deep it goes, with itself.
    pub depth: usize,
}

impl Configured {
    pub fn place(&self, site: &mut Site, origin: BlockPos) -> bool {
        site.spend(1) && (self.build)(site, origin)
    }
}

/// Reads `{type, config}`.
pub fn read(node: Node, reader: &mut Reader) -> Option<Build> {
    let kind = node.require("type");
    let name = short_id(kind.text()?);
    let Some((_, read)) = TYPES.iter().find(|own| own.0 == name) else {
        return kind.unknown_type("type of feature", &TYPES.iter().map(|own| own.0).collect::<Vec<_>>());
    };
    read(node.require("config"), reader)
}

fn built(build: impl Fn(&mut Site, BlockPos) -> bool + Send + Sync + 'static) -> Option<Build> {
    Some(Box::new(build))
}

/// The cells at one height within so many blocks of a block, as offsets on x and z.
fn square(radius: i32) -> impl Iterator<Item = (i32, i32)> {
    (-radius..=radius).flat_map(move |x| (-radius..=radius).map(move |z| (x, z)))
}

/// How many blocks sideways from a block the canvas goes on, in the direction in which it ends first.
fn room_around(site: &Site, at: BlockPos) -> i32 {
    let Area { min, max } = site.canvas.area();
    (at.x - min.x).min(max.x - at.x).min(at.z - min.z).min(max.z - at.z)
}

fn is_hollow(state: BlockState) -> bool {
    state.is_air() || state.is_liquid()
}

/// Required fields that many types have.
pub trait Fields: Sized {
    fn ints_in(self, key: &str, range: RangeInclusive<i32>) -> Option<IntProvider>;
    fn chance(self, key: &str) -> Option<f32>;
    fn direction(self, key: &str) -> Option<Direction>;
    fn states(self, key: &str) -> Option<States>;
    /// This value under another spelling, or else the one that an object must have under the usual one.
    fn or_required(self, holder: Self, key: &str) -> Self;
}

impl Fields for Node<'_> {
    fn ints_in(self, key: &str, range: RangeInclusive<i32>) -> Option<IntProvider> {
        IntProvider::read(self.require(key), range)
    }

    fn chance(self, key: &str) -> Option<f32> {
        self.require(key).float(0.0..=1.0)
    }

    fn direction(self, key: &str) -> Option<Direction> {
        self.require(key).choice(&Direction::ALL.map(|own| (own.prop_value().to_str(), own)))
    }

    fn states(self, key: &str) -> Option<States> {
        States::read(self.require(key))
    }

    fn or_required(self, holder: Self, key: &str) -> Self {
        if self.exists() { self } else { holder.require(key) }
    }
}
