//! Where each kind of mob may appear by itself.

use skyholm_data::registry::biomes;
use skyholm_data::short_id;
use skyholm_data::tags::{Registry, Tags};
use skyholm_host::level::Level;
use skyholm_world::java_random::JavaRandom;

use super::{Gait, MobCategory, MobKind, Trait};
use crate::fluids;
use crate::prelude::*;

/// The height under which squid and fish spawn, and over which phantoms come.
#[derive(Resource)]
pub struct SeaLevel(pub i32);

impl Default for SeaLevel {
    fn default() -> Self {
        Self(63)
    }
}

/// Whether a block is among some names, and tags that begin with `#`.
pub fn is_listed(list: &[&str], state: BlockState) -> bool {
    list.iter().any(|entry| match entry.strip_prefix('#') {
        Some(tag) => Tags::current()
            .members(Registry::Block, tag)
            .is_some_and(|all| all.contains(&state.to_kind().to_raw())),
        None => *entry == state.to_kind().to_str(),
    })
}

/// Whether a kind may spawn naturally with its feet in this cell.
pub fn suits(land: &mut Land, kind: &MobKind, cell: BlockPos) -> bool {
    let (here, ground, sea) =
        (land.block(cell), land.block(cell.down()), land.world.resource::<SeaLevel>().0);
    let biome =
        land.chunks().chunk(cell.to_chunk_pos()).and_then(|own| biomes().get(usize::from(own.biome(cell))));
    let biome = biome.map_or("", |name| short_id(name));
    let is_under_water = here.is(BlockKind::Water) && (fluids::is_water(ground) || kind.id == "axolotl");
    let is_right = match kind.id.as_str() {
        "axolotl" => is_under_water && is_listed(&kind.nature.spawns_on, ground),
        "glow_squid" => is_under_water && cell.y <= sea - 33 && land.brightness(cell) == 0,
        "drowned" => {
            is_under_water
                && is_dark(land, cell)
                && land.one_in(if biome.ends_with("river") { 15 } else { 40 })
        }
        _ if kind.has(Trait::Flops) => is_under_water && (sea - 13..=sea).contains(&cell.y),
        "strider" => ground.is(BlockKind::Lava) && here.is_air(),
        _ if !has_footing(kind, here, ground) => false,
        "bat" => {
            cell.y < sea
                && land.light(Layer::Sky, cell) == 0
                && land.brightness(cell) <= land.rng().gen_range(0..4)
        }
        "ghast" => land.one_in(20),
        // It guards its outpost by day too.
        "pillager" => land.light(Layer::Block, cell) <= 8,
        "slime" if biome.ends_with("swamp") && (51..70).contains(&cell.y) => {
            land.brightness_now(cell) <= land.rng().gen_range(0..8) && land.one_in(4)
        }
        "slime" => {
            cell.y < 40 && is_slime_chunk(land.world.resource::<Level>().seed(), cell) && land.one_in(10)
        }
        _ if kind.category == MobCategory::Monster => {
            !ground.is(BlockKind::NetherWartBlock)
                && (!kind.has(Trait::UnderSky) || land.light(Layer::Sky, cell) == 15)
        }
        _ if kind.nature.spawns_on.is_empty() => is_listed(&["#animals_spawnable_on"], ground),
        _ => is_listed(&kind.nature.spawns_on, ground),
    };
    let has_own_light_rule = matches!(kind.id.as_str(), "drowned" | "pillager" | "slime");
    is_right
        && (has_own_light_rule || has_right_light(land, kind, cell))
        && fits(land, kind, middle_of(cell) - DVec3::Y * 0.5)
}

/// Whether a cell has the water that a category spawns in, or else a floor.
pub fn has_medium(land: &Land, kind: &MobKind, category: MobCategory, cell: BlockPos) -> bool {
    match category {
        MobCategory::WaterCreature | MobCategory::WaterAmbient => land.block(cell).is(BlockKind::Water),
        _ => has_footing(kind, land.block(cell), land.block(cell.down())),
    }
}

/// Monsters need the dark, and animals of the land the light.
pub fn has_right_light(land: &mut Land, kind: &MobKind, cell: BlockPos) -> bool {
    match kind.category {
        _ if kind.has(Trait::AnyLight) => true,
        MobCategory::Monster => is_dark(land, cell),
        MobCategory::Creature => land.brightness(cell) > 8,
        _ => true,
    }
}

/// Whether its body has room, and is in no fluid that it does not belong in.
pub fn fits(land: &Land, kind: &MobKind, feet: DVec3) -> bool {
    let ([width, height], cell) = (kind.look.size, BlockPos::from_pos(feet));
    collision::is_clear(land.chunks(), Aabb::from_bottom_size(feet, DVec3::new(width, height, width)))
        && (kind.gait == Gait::Swim || !land.block(cell).has_fluid())
        && land.chunks().is_inside_world(cell)
}

/// Not on slabs, glass, leaves or bedrock, nor in rails, redstone or fire.
fn has_footing(kind: &MobKind, here: BlockState, ground: BlockState) -> bool {
    use BlockKind::*;
    let is_floor = match ground.to_kind() {
        SoulSand | Mud => true,
        Bedrock | Barrier => false,
        MagmaBlock => kind.has(Trait::Fireproof),
        _ if ground.is_in(BlockTag::Leaves) => matches!(kind.id.as_str(), "ocelot" | "parrot"),
        _ if ground.is_in(BlockTag::Impermeable) || ground.is_in(BlockTag::Trapdoors) => false,
        _ => ground.physics().is_sturdy(Direction::Up) && ground.physics().emission < 14,
    };
    let is_signal = here.get(PropName::Powered).or(here.get(PropName::Power)).is_some();
    let is_harmful =
        here.is_in(BlockTag::Fire) || matches!(here.to_kind(), WitherRose | SweetBerryBush | PowderSnow);
    is_floor
        && (here.is_air() || !(is_signal || is_harmful || here.has_fluid() || here.is_in(BlockTag::Rails)))
}

fn is_dark(land: &mut Land, cell: BlockPos) -> bool {
    if land.is_nether() {
        return land.brightness(cell) <= 7;
    }
    land.light(Layer::Block, cell) == 0
        && land.light(Layer::Sky, cell) <= land.rng().gen_range(0..32)
        && land.brightness_now(cell) <= land.rng().gen_range(0..8)
}

/// Vanilla's formula, so that chunk finders agree.
fn is_slime_chunk(seed: i64, cell: BlockPos) -> bool {
    let (x, z) = (cell.x >> 4, cell.z >> 4);
    let terms = [
        i64::from(x.wrapping_mul(x).wrapping_mul(4_987_142)),
        i64::from(x.wrapping_mul(5_947_611)),
        i64::from(z.wrapping_mul(z)) * 4_392_871,
        i64::from(z.wrapping_mul(389_711)),
    ];
    JavaRandom::new(terms.into_iter().fold(seed, i64::wrapping_add) ^ 987_234_911).below(10) == 0
}
