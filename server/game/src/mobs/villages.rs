//! The beds, job sites and bells that villagers have claimed. A place with some is a village.
//!
//! A claim is a memory in its villager's NBT. It counts for as long as that villager is alive and loaded.

use rustc_hash::FxHashMap;
use skyholm_data::{ChunkPos, full_id, nbt};
use skyholm_host::clock::Clock;
use skyholm_host::dimension::Dimensions;
use skyholm_host::files::record_point;
use skyholm_host::landmarks::{Landmark, VILLAGE, add_finder};
use skyholm_world::storage::Point;

use crate::entities::{saved, saved_mut};
use crate::places::chunks;
use crate::prelude::*;
use crate::vitals::has_body;

/// By [`Site`].
const MEMORIES: [&str; 3] = ["minecraft:home", "minecraft:job_site", "minecraft:meeting_point"];
const BELL_CAPACITY: usize = 32;
const PURGE_PERIOD: u64 = 600;
/// Claims this near to one another are one landmark.
const CLUSTER_REACH: i32 = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Home,
    Job,
    Meeting,
}

/// On a villager.
#[derive(Default, Component)]
pub struct Resident {
    /// By [`Site`].
    pub sites: [Option<BlockPos>; 3],
    /// For how many ticks it has tried to reach its job site, and the last one that it gave up on.
    pub walked_ticks: u32,
    pub abandoned: Option<BlockPos>,
    /// The tick until which it calls for no golem.
    pub guarded_until: u64,
}

/// By the chunk of each block. Some may have lapsed.
#[derive(Default, Resource)]
pub struct Claims(FxHashMap<(DimensionId, ChunkPos), Vec<(BlockPos, Entity)>>);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Claims>();
    setup.system(Phase::Simulate, forget_lapsed);
    add_finder(setup, as_landmarks);
}

/// What a block is to villagers, with the name of its type: for a job site, that of the profession.
pub fn site_of(state: BlockState) -> Option<(Site, &'static str)> {
    use BlockKind::*;
    let profession = match state.to_kind() {
        Bell => return Some((Site::Meeting, "meeting")),
        Barrel => "fisherman",
        BlastFurnace => "armorer",
        BrewingStand => "cleric",
        CartographyTable => "cartographer",
        Cauldron | LavaCauldron | PowderSnowCauldron | WaterCauldron => "leatherworker",
        Composter => "farmer",
        FletchingTable => "fletcher",
        Grindstone => "weaponsmith",
        Lectern => "librarian",
        Loom => "shepherd",
        SmithingTable => "toolsmith",
        Smoker => "butcher",
        Stonecutter => "mason",
        _ => return (state.get(PropName::Part) == Some(PropValue::Head)).then_some((Site::Home, "home")),
    };
    Some((Site::Job, profession))
}

/// Takes in the claims of a villager that has just come alive.
pub fn enrol(world: &mut World, villager: Entity) -> Option<()> {
    let dimension = world.get::<Location>(villager)?.dimension;
    let (name, brain) =
        (world.resource::<Dimensions>().get(dimension)?.name(), saved(world, villager).child("Brain"));
    let sites = MEMORIES.map(|key| {
        let value = brain?
            .child("memories")?
            .child(key)?
            .child("value")
            .filter(|own| own.string("dimension") == Some(name))?;
        nbt::ints(value.get("pos")).map(BlockPos::from)
    });
    world.entity_mut(villager).insert(Resident { sites, ..Resident::default() });
    sites.into_iter().flatten().for_each(|cell| list(world, dimension, cell, villager));
    Some(())
}

/// Changes one of a villager's claims, in its memory and in `poi/`.
pub fn set_claim(world: &mut World, villager: Entity, site: Site, cell: Option<BlockPos>) -> Option<()> {
    let dimension = world.get::<Location>(villager)?.dimension;
    let old = std::mem::replace(&mut world.get_mut::<Resident>(villager)?.sites[site as usize], cell);
    let name = world.resource::<Dimensions>().get(dimension)?.name().to_owned();
    let memories = saved_mut(world, villager)?.child_mut("Brain").child_mut("memories");
    memories.remove(MEMORIES[site as usize]);
    if let Some(cell @ BlockPos { x, y, z }) = cell {
        let value = compound! { "pos" => vec![x, y, z], "dimension" => name };
        memories.insert(MEMORIES[site as usize], compound! { "value" => value });
        list(world, dimension, cell, villager);
    }
    for position in [old, cell].into_iter().flatten() {
        let known = site_of(chunks(world, dimension).block(position));
        let tickets =
            known.map(|(site, name)| (full_id(name), room_at(world, dimension, position, site).max(0)));
        record_point(world, dimension, Point { position, tickets });
    }
    Some(())
}

/// For a villager that is about to end.
pub fn release_all(world: &mut World, mob: Entity) {
    if world.get::<Resident>(mob).is_some() {
        [Site::Home, Site::Job, Site::Meeting]
            .into_iter()
            .for_each(|site| _ = set_claim(world, mob, site, None));
    }
}

/// How many more villagers may claim a block. It is negative if too many have, as can happen when chunks load apart.
pub fn room_at(world: &World, dimension: DimensionId, cell: BlockPos, site: Site) -> i32 {
    let taken = in_chunk(world, dimension, cell.to_chunk_pos()).filter(|&own| own == cell).count();
    (if site == Site::Meeting { BELL_CAPACITY } else { 1 }) as i32 - taken as i32
}

/// The claimed blocks within `reach` of a position on each axis.
pub fn claimed_near(world: &World, dimension: DimensionId, position: BlockPos, reach: i32) -> Vec<BlockPos> {
    if world.resource::<Claims>().0.is_empty() {
        return Vec::new();
    }
    let area = Area::around(position, reach);
    let all = area.chunks().flat_map(|chunk| in_chunk(world, dimension, chunk));
    let mut found: Vec<_> = all
        .filter(|&cell| area.contains(cell) && site_of(chunks(world, dimension).block(cell)).is_some())
        .collect();
    found.sort();
    found.dedup();
    found
}

/// Whether a block's section, or one that touches it, holds a claimed block.
pub fn is_in_village(world: &World, dimension: DimensionId, position: BlockPos) -> bool {
    claimed_near(world, dimension, position, 31)
        .into_iter()
        .any(|cell| sections_around(cell).contains(position))
}

fn list(world: &mut World, dimension: DimensionId, cell: BlockPos, villager: Entity) {
    let all =
        world.resource_mut::<Claims>().into_inner().0.entry((dimension, cell.to_chunk_pos())).or_default();
    if !all.contains(&(cell, villager)) {
        all.push((cell, villager));
    }
}

fn in_chunk(world: &World, dimension: DimensionId, chunk: ChunkPos) -> impl Iterator<Item = BlockPos> {
    let all = world.resource::<Claims>().0.get(&(dimension, chunk)).into_iter().flatten();
    all.filter(move |&&(cell, villager)| still_holds(world, dimension, cell, villager)).map(|own| own.0)
}

fn still_holds(world: &World, dimension: DimensionId, cell: BlockPos, villager: Entity) -> bool {
    world.get::<Resident>(villager).is_some_and(|own| own.sites.contains(&Some(cell)))
        && world.get::<Location>(villager).is_some_and(|at| at.dimension == dimension)
        && has_body(world, villager)
}

fn sections_around(cell: BlockPos) -> Area {
    let corner = BlockPos::from(<[i32; 3]>::from(cell).map(|axis| axis & !15));
    Area::between(corner, corner + BlockPos::new(15, 15, 15)).grown(16)
}

fn forget_lapsed(world: &mut World) {
    if world.resource::<Clock>().tick.is_multiple_of(PURGE_PERIOD) {
        let mut all = std::mem::take(&mut world.resource_mut::<Claims>().0);
        all.retain(|&(dimension, _), claims| {
            claims.retain(|&(cell, villager)| still_holds(world, dimension, cell, villager));
            !claims.is_empty()
        });
        world.resource_mut::<Claims>().0 = all;
    }
}

fn as_landmarks(world: &World, dimension: DimensionId, position: BlockPos, range: i32) -> Vec<Landmark> {
    let mut clusters: Vec<Area> = Vec::new();
    for cell in claimed_near(world, dimension, position, range + CLUSTER_REACH) {
        match clusters.iter_mut().find(|area| area.grown(CLUSTER_REACH).contains(cell)) {
            Some(area) => *area = area.union(Area::around(cell, 0)),
            None => clusters.push(Area::around(cell, 0)),
        }
    }
    clusters
        .into_iter()
        .map(|area| Landmark { id: VILLAGE.into(), tags: Vec::new(), area: area.grown(24) })
        .collect()
}
