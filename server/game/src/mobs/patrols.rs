//! Pillagers who come by under a captain's banner.

use skyholm_data::nbt::list_of;
use skyholm_data::tags;
use skyholm_data::{List, item};
use skyholm_host::level::Level;
use skyholm_host::player::Players;

use super::state::{self, keys};
use super::{MobCategory, SpawnReason, kind, spawn_mob, villages, wild};
use crate::prelude::*;
use crate::simulation::is_simulated;
use crate::{DAY, Spot};

/// Each player has a chance this often, so that a large server's islands are not passed over.
const PERIOD: i64 = 12_000;
const ODDS: i32 = 5;
const FIRST_DAY: i64 = 5;
const DISTANCES: std::ops::Range<i32> = 24..48;
const TRIES: u32 = 16;
const BRIGHTEST: u8 = 8;
const PATTERNS: [(&str, i32); 8] =
    [("mr", 9), ("bs", 8), ("cs", 7), ("bo", 8), ("ms", 15), ("hh", 8), ("mc", 8), ("bo", 15)];

/// Gives a raider's NBT the ominous banner, which it always drops.
pub fn make_captain(nbt: &mut Compound) {
    let patterns = PATTERNS.map(|(pattern, colour)| compound! { "Pattern" => pattern, "Color" => colour });
    let tag = compound! {
        "BlockEntityTag" => compound! { "Patterns" => list_of(patterns.into()), "id" => "minecraft:banner" },
        "HideFlags" => 32,
        "display" => compound! { "Name" => r#"{"color":"gold","translate":"block.minecraft.ominous_banner"}"# },
    };
    state::put_on(nbt, 5, Some(&ItemStack::new(ItemKind::WhiteBanner, 1, Some(tag))));
    nbt.extend(
        compound! { "PatrolLeader" => true, "ArmorDropChances" => List::Float(vec![0.0, 0.0, 0.0, 2.0]) },
    );
}

/// Whether a mob leads others, and wears a banner.
pub fn is_captain(nbt: &Compound) -> bool {
    let head = nbt.children("ArmorItems").get(3).and_then(item::from_nbt);
    nbt.is_set("PatrolLeader") && head.is_some_and(|stack| tags::has_item("banners", stack.item))
}

pub fn send_patrols(world: &mut World) {
    let (level, players) = (world.resource::<Level>(), world.resource::<Players>().all());
    let Some(&player) =
        players.get(level.age().rem_euclid(PERIOD) as usize).filter(|_| level.day_time() >= FIRST_DAY * DAY)
    else {
        return;
    };
    let is_wanted = ["doPatrolSpawning", "doMobSpawning"].iter().all(|rule| rules::is_on(world, rule))
        && wild::ban_on(world, MobCategory::Monster).is_none()
        && world.get(player) != Some(&GameMode::Spectator);
    if let Some(&at) = world.get::<Location>(player).filter(|_| is_wanted) {
        Land::run(world, at.dimension, |land| land.one_in(ODDS).then(|| send_patrol(land, at)));
    }
}

/// By day, and not near a village. It makes for where the player was.
fn send_patrol(land: &mut Land, toward: Location) -> Option<()> {
    let (spot, here) = (Spot::at(land.world, toward), BlockPos::from_pos(toward.position));
    let is_fit = spot.time_of_day() < DAY / 2
        && land.chunks().kind().has_sky_light()
        && spot.biome() != "mushroom_fields";
    (is_fit && villages::claimed_near(land.world, land.dimension, here, 48).is_empty()).then_some(())?;
    let count = spot.local_difficulty().ceil() as usize + 1;
    let start = (0..TRIES).find_map(|_| {
        let [x, z] = [(); 2].map(|()| land.rng().gen_range(DISTANCES) * if land.one_in(2) { 1 } else { -1 });
        ground_at(land, here + BlockPos::new(x, 0, z))
    })?;
    for index in 0..count {
        let column = land.near(start, [3, 0, 3]);
        let mut nbt = compound! { "Patrolling" => true, keys::HOME => vec![here.x, here.y, here.z] };
        (index == 0).then(|| make_captain(&mut nbt));
        let at = Location::at_block(land.dimension, ground_at(land, column).unwrap_or(start), 0.0);
        spawn_mob(land.world, "pillager", at, nbt, SpawnReason::Natural).ok()?;
    }
    Some(())
}

fn ground_at(land: &Land, column: BlockPos) -> Option<BlockPos> {
    let spot = Spot { world: land.world, dimension: land.dimension, cell: column };
    let cell = BlockPos { y: spot.roof(), ..column };
    (is_simulated(land.world, land.dimension, cell.to_chunk_pos())
        && land.block(cell.down()).physics().is_sturdy(Direction::Up)
        && land.light(Layer::Block, cell) <= BRIGHTEST
        && super::habitats::fits(land, kind::find("pillager")?, middle_of(cell) - DVec3::Y * 0.5))
    .then_some(cell)
}
