//! A villager's life: claiming, working, gathering food, raising children, and calling for a golem.

use skyholm_data::nbt::list_of;
use skyholm_data::{full_id, item};
use skyholm_host::guard::{ask_guards, ask_guards_about};

use super::roaming::approach;
use crate::Spot;
use crate::containers::{Slot, spread};
use crate::entities::{DroppedItem, entities_near, set_stack};
use crate::mobs::eggs::BABY_AGE;
use crate::mobs::husbandry::HEARTS_STATUS;
use crate::mobs::villages::{self, Resident, Site};
use crate::mobs::{Mob, MobTurn, SpawnReason, Trait, spawn_mob, state, trades};
use crate::prelude::*;

const SEARCH_PERIOD: u64 = 100;
const SEARCH_REACH: BlockPos = BlockPos::new(48, 12, 48);
/// It forgets a block that is further off than this.
const MEMORY_RANGE: f64 = 100.0;
const WORK_RANGE: f64 = 2.5;
const PATIENCE_TICKS: u32 = 600;
const WORK_HOURS: std::ops::Range<i64> = 2000..9000;
const MEETING_HOURS: std::ops::Range<i64> = 9000..11_000;
const BEDTIME: i64 = 12_000;
const FOOD_FOR_A_CHILD: i32 = 12;
const POCKET_COUNT: usize = 8;
const COURTSHIP_TICKS: u32 = 200;
const PARENT_AGE: i32 = 6000;
const GOLEM_REST_TICKS: u64 = 600;
const ANGRY_STATUS: u8 = 13;
const HAPPY_STATUS: u8 = 14;

/// It stands and looks at its customer, and rises in its trade once they have gone.
pub fn trade(turn: &mut MobTurn) -> Option<()> {
    let Some(customer) = crate::menus::customer_of(turn.land.world, turn.entity) else {
        return turn.every(40).then(|| trades::promote(turn.land.world, turn.entity)).and(None);
    };
    turn.stop();
    turn.face(customer);
    Some(())
}

/// It keeps its claims true, looks for what it lacks, and works when it is at its job site.
pub fn settle(turn: &mut MobTurn) -> Option<()> {
    turn.every(20).then_some(())?;
    for site in [Site::Home, Site::Job, Site::Meeting] {
        let claimed = resident(turn)?.sites[site as usize];
        match claimed {
            Some(cell) if !is_still_its(turn, site, cell) => {
                _ = villages::set_claim(turn.land.world, turn.entity, site, None)
            }
            Some(cell) if site == Site::Job => _ = work(turn, cell),
            None if turn.every(SEARCH_PERIOD)
                && let Some(cell) = free_site(turn, site) =>
            {
                villages::set_claim(turn.land.world, turn.entity, site, Some(cell));
                turn.show_status(HAPPY_STATUS);
            }
            None if site == Site::Job => _ = trades::resign(turn.land.world, turn.entity),
            _ => {}
        }
    }
    None
}

/// To work, to the bell and to bed, by the hour. One with no profession goes to its new job site at once.
pub fn commute(turn: &mut MobTurn) -> Option<()> {
    let (time, sites) = (Spot::at(turn.land.world, turn.at).time_of_day(), resident(turn)?.sites);
    let (site, range) = match time {
        _ if sites[Site::Job as usize].is_some() && trades::profession(turn.nbt()) == "none" => {
            (Site::Job, WORK_RANGE)
        }
        _ if WORK_HOURS.contains(&time) => (Site::Job, WORK_RANGE),
        _ if MEETING_HOURS.contains(&time) => (Site::Meeting, 6.0),
        BEDTIME.. => (Site::Home, 2.0),
        _ => return None,
    };
    let point = middle_of(sites[site as usize]?) - DVec3::Y * 0.5;
    match point.distance(turn.at.position) < range - 0.5 {
        true => turn.stop(),
        false if turn.every(40) => turn.go_to(point, 1.0),
        false => {}
    }
    Some(())
}

/// It picks up as much food as a child takes, and no more.
pub fn gather(turn: &mut MobTurn) -> Option<()> {
    (turn.every(20) && !turn.mob().facts.is_baby && rules::is_on(turn.land.world, "mobGriefing"))
        .then_some(())?;
    let (lack, world) =
        (Some(FOOD_FOR_A_CHILD - food_of(turn.nbt())).filter(|&lack| lack > 0)?, &*turn.land.world);
    let (entity, stack) =
        entities_near(world, turn.at.dimension, turn.at.position, 6.0).into_iter().find_map(|entity| {
            let stack = world
                .get::<DroppedItem>(entity)
                .map(|own| &own.stack)
                .filter(|stack| points_of(stack) > 0)?;
            ask_guards_about(world, turn.cause(), ActionKind::Take, entity)
                .ok()
                .map(|()| (entity, stack.clone()))
        })?;
    if turn.distance_to(entity) > 1.5 {
        return approach(turn, entity, 1.0, 1.0);
    }
    let wanted = stack.count().min((lack as u32).div_ceil(points_of(&stack) as u32) as u8);
    let (mut pockets, mut moving) = (pockets_of(turn.nbt())?, stack.counted(wanted));
    spread(&mut moving, &mut pockets, 0..POCKET_COUNT);
    let left = stack.count() - wanted + moving.map_or(0, |own| own.count());
    set_stack(turn.land.world, entity, stack.counted(left));
    set_pockets(turn.land.world, turn.entity, &pockets).and(None)
}

/// Two who have the food stay together for a while. They have a child if a bed is free for it.
pub fn court(turn: &mut MobTurn) -> Option<()> {
    if !turn.every(20) {
        return (turn.mob().courtship > 0).then_some(());
    }
    let is_willing = |turn: &MobTurn, own, mob: &Mob| {
        mob.breed.id == "villager" && mob.age == 0 && food_of(turn.land.saved(own)) >= FOOD_FOR_A_CHILD
    };
    let mate = is_willing(turn, turn.entity, turn.mob()).then(|| turn.nearest_mob(8.0, is_willing)).flatten();
    turn.mob_mut().courtship = if mate.is_some() { turn.mob().courtship + 20 } else { 0 };
    approach(turn, mate?, 1.5, 1.0);
    if turn.mob().courtship < COURTSHIP_TICKS {
        return Some(());
    }
    turn.mob_mut().courtship = 0;
    let homeland = turn.nbt().child("VillagerData").map(|data| data.with_keys_renamed(&[("type", "type")]));
    let nbt = compound! { "Age" => BABY_AGE, "VillagerData" => homeland.unwrap_or_default() };
    let born = free_site(turn, Site::Home).and_then(|bed| {
        Some((bed, spawn_mob(turn.land.world, "villager", turn.at, nbt, SpawnReason::Breeding).ok()?))
    });
    turn.show_status(if born.is_some() { HEARTS_STATUS } else { ANGRY_STATUS });
    let (bed, child) = born?;
    villages::set_claim(turn.land.world, child, Site::Home, Some(bed));
    for parent in [mate?, turn.entity] {
        eat(turn.land.world, parent);
        turn.land.world.get_mut::<Mob>(parent)?.age = PARENT_AGE;
    }
    Some(())
}

/// Three with beds who see an enemy, or five who do not, call a golem if they have seen none for a while.
pub fn call_golem(turn: &mut MobTurn) -> Option<()> {
    let now = turn.land.now();
    (turn.every(100) && resident(turn)?.sites[Site::Home as usize].is_some()).then_some(())?;
    let (near, world) = (turn.mobs_near(16.0), &*turn.land.world);
    let mut mobs = near.iter().filter_map(|&other| world.get::<Mob>(other));
    let is_guarded = mobs.clone().any(|mob| mob.breed.id == "iron_golem");
    let is_afraid = mobs.any(|mob| mob.breed.has(Trait::Raider) || mob.breed.has(Trait::Senses));
    let callers = near.iter().chain([&turn.entity]).copied().filter(|&own| {
        world
            .get::<Resident>(own)
            .is_some_and(|own| own.sites[Site::Home as usize].is_some() && own.guarded_until <= now)
    });
    let callers: Vec<_> = callers.collect();
    if !is_guarded {
        (callers.len() >= if is_afraid { 3 } else { 5 }).then_some(())?;
        let (here, walker) =
            (turn.cell(), skyholm_world::path::Walker { width: 1.4, height: 2.7, ..turn.mob().walker() });
        let position = (0..32).find_map(|_| {
            let cell = turn.land.near(here, [8, 3, 8]);
            Some(DVec3 { y: walker.floor_at(turn.land.chunks(), cell)?, ..middle_of(cell) })
        })?;
        let nbt = compound! { state::keys::HOME => vec![here.x, here.y, here.z] };
        spawn_mob(turn.land.world, "iron_golem", Location { position, ..turn.at }, nbt, SpawnReason::Other)
            .ok()?;
    }
    for caller in callers.into_iter().chain([turn.entity]) {
        turn.land.world.get_mut::<Resident>(caller)?.guarded_until = now + GOLEM_REST_TICKS;
    }
    None
}

fn resident<'a>(turn: &'a MobTurn) -> Option<&'a Resident> {
    turn.land.world.get(turn.entity)
}

/// One who has a profession takes only its own kind of job site. Children and nitwits take none.
fn suits(turn: &MobTurn, site: Site) -> impl Fn(BlockState) -> bool + Copy {
    let (profession, is_baby) = (trades::profession(turn.nbt()), turn.mob().facts.is_baby);
    move |state| {
        villages::site_of(state).is_some_and(|(own, name)| {
            own == site && (site != Site::Job || (!is_baby && (profession == "none" || profession == name)))
        })
    }
}

fn is_still_its(turn: &MobTurn, site: Site, cell: BlockPos) -> bool {
    let is_loaded = turn.land.chunks().chunk(cell.to_chunk_pos()).is_some();
    middle_of(cell).distance(turn.at.position) <= MEMORY_RANGE
        && (!is_loaded || suits(turn, site)(turn.land.block(cell)))
        && villages::room_at(turn.land.world, turn.at.dimension, cell, site) >= 0
}

/// The nearest.
fn free_site(turn: &mut MobTurn, site: Site) -> Option<BlockPos> {
    let (here, world, dimension, abandoned) =
        (turn.cell(), &*turn.land.world, turn.at.dimension, resident(turn)?.abandoned);
    let all =
        turn.land.chunks().find(Area::between(here - SEARCH_REACH, here + SEARCH_REACH), suits(turn, site));
    let mut found: Vec<_> = all.take(1024).collect();
    found.sort_by_key(|&cell| {
        (Some(cell) == abandoned, middle_of(cell).distance_squared(turn.at.position) as i64)
    });
    let is_free = |&&cell: &&BlockPos| {
        villages::room_at(world, dimension, cell, site) > 0
            && ask_guards(world, turn.cause(), ActionKind::Use, dimension, cell).is_ok()
    };
    let chosen = found.iter().find(is_free).copied();
    turn.land.spend(8 + 16 * found.len().min(16) as u32);
    chosen
}

fn work(turn: &mut MobTurn, cell: BlockPos) -> Option<()> {
    let (is_there, is_hired) =
        (middle_of(cell).distance(turn.at.position) <= WORK_RANGE, trades::profession(turn.nbt()) != "none");
    let (_, profession) = villages::site_of(turn.land.block(cell))?;
    let mut own = turn.land.world.get_mut::<Resident>(turn.entity)?;
    own.walked_ticks = if is_there || is_hired { 0 } else { own.walked_ticks + 20 };
    if own.walked_ticks > PATIENCE_TICKS {
        (own.walked_ticks, own.abandoned) = (0, Some(cell));
        return villages::set_claim(turn.land.world, turn.entity, Site::Job, None);
    }
    is_there.then_some(())?;
    if !is_hired {
        return state::change(turn.land.world, turn.entity, |nbt| {
            _ = nbt.child_mut("VillagerData").insert("profession", full_id(profession))
        });
    }
    WORK_HOURS.contains(&Spot::at(turn.land.world, turn.at).time_of_day()).then_some(())?;
    trades::restock(turn.land.world, turn.entity).map(|()| turn.say(&format!("work_{profession}")))
}

fn points_of(stack: &ItemStack) -> i32 {
    match acts_as(stack) {
        ItemKind::Bread => 4,
        ItemKind::Beetroot | ItemKind::Carrot | ItemKind::Potato => 1,
        _ => 0,
    }
}

/// `None` if they hold something that could not be written back.
fn pockets_of(nbt: &Compound) -> Option<Vec<Slot>> {
    let mut pockets: Vec<_> =
        nbt.children("Inventory").iter().map(|own| item::from_nbt(own).map(Some)).collect::<Option<_>>()?;
    pockets.resize(pockets.len().max(POCKET_COUNT), None);
    Some(pockets)
}

fn set_pockets(world: &mut World, villager: Entity, pockets: &[Slot]) -> Option<()> {
    state::change(world, villager, |nbt| {
        _ = nbt.insert("Inventory", list_of(pockets.iter().flatten().map(item::to_nbt).collect()))
    })
}

fn food_of(nbt: &Compound) -> i32 {
    pockets_of(nbt).iter().flatten().flatten().map(|stack| points_of(stack) * i32::from(stack.count())).sum()
}

fn eat(world: &mut World, villager: Entity) -> Option<()> {
    let (mut pockets, mut hunger) = (pockets_of(crate::entities::saved(world, villager))?, FOOD_FOR_A_CHILD);
    for slot in &mut pockets {
        while let Some(points @ 1..) = slot.as_ref().map(points_of).filter(|_| hunger > 0) {
            hunger -= points;
            crate::containers::take_from(slot, 1);
        }
    }
    set_pockets(world, villager, &pockets)
}
