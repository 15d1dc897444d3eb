//! A right click on a mob: feeding, taming, shearing, milking, dyeing and naming.

use skyholm_data::nbt::uuid_value;
use skyholm_data::{COLOURS, Value, tags};
use skyholm_host::entity::Tracked;
use skyholm_host::guard::ask_guards_about;

use super::eggs::{self, BABY_AGE};
use super::{Mob, SpawnReason, Trait, buckets, harm, leads, spawn, spawn_mob, state};
use crate::advancements::{Fact, trigger};
use crate::entities::{can_hold_entities, drop_at, saved};
use crate::places::{chance, show_status};
use crate::prelude::*;
use crate::vitals::{self, Attributes, Vitals};

const LOVE_TICKS: i32 = 600;
pub const HEARTS_STATUS: u8 = 18;
const SPURNED_STATUS: u8 = 6;
const TAMED_STATUS: u8 = 7;

/// Whether an item is among some names, and tags that begin with `#`.
pub fn is_among(list: &[&str], item: ItemKind) -> bool {
    list.iter()
        .any(|entry| entry.strip_prefix('#').map_or(*entry == item.to_str(), |tag| tags::has_item(tag, item)))
}

/// `None` if the entity is not a living mob.
pub fn use_mob(actor: &mut Actor, entity: Entity, hand: Hand) -> Option<Outcome> {
    let mob = actor.world.get::<Mob>(entity).filter(|_| vitals::has_body(actor.world, entity))?;
    let at = actor.world.get::<Location>(entity)?;
    can_hold_entities(actor.world, at.dimension, at.position).then_some(())?;
    let is_owner =
        mob.facts.owner.is_some() && mob.facts.owner == actor.world.get(actor.player).map(Tracked::uuid);
    let is_tool = matches!(acts_as(actor.held(hand)), ItemKind::NameTag | ItemKind::VillagerSpawnEgg);
    if hand == Hand::Main
        && !is_tool
        && let Some(outcome) = crate::menus::open_trades(actor, entity)
    {
        return Some(outcome);
    }
    let verdict = ask_guards_about(actor.world, Cause::Player(actor.player), ActionKind::Take, entity);
    if let Some(refusal) = verdict.err().filter(|_| !is_owner) {
        return Some(Err(refusal.into()));
    }
    let done = leads::use_lead(actor, entity, hand).or_else(|| use_item(actor, entity, hand, is_owner));
    let outcome = done.or_else(|| tame(actor, entity, hand)).map(Ok).or_else(|| feed(actor, entity, hand));
    // A client tries its off hand next, which must not undo this.
    if outcome.is_none() && is_owner && hand == Hand::Main {
        let is_sitting = saved(actor.world, entity).is_set("Sitting");
        set(actor.world, entity, "Sitting", !is_sitting);
        actor.world.get_mut::<Mob>(entity)?.target = None;
    }
    outcome.or(Some(if is_owner { Ok(()) } else { Err(Refusal::Silent) }))
}

/// Shears one mob in a cell, as a dispenser does.
pub fn shear_within(land: &mut Land, cell: BlockPos) -> Option<()> {
    let bodies = land.bodies_in(Aabb::new(middle_of(cell) - 0.5, middle_of(cell) + 0.5));
    bodies.into_iter().find_map(|entity| shear(land.world, entity))
}

fn use_item(actor: &mut Actor, entity: Entity, hand: Hand, is_owner: bool) -> Option<()> {
    let (held, mob) = (actor.held(hand)?.clone(), actor.world.get::<Mob>(entity)?);
    let (id, is_adult, nbt) = (mob.breed.lasting_id, !mob.facts.is_baby, saved(actor.world, entity));
    let dye = acts_as(&held)
        .to_str()
        .strip_suffix("_dye")
        .and_then(|name| COLOURS.iter().position(|&own| own == name));
    let differs = |key| dye.map(|dye| dye as i8).filter(|&dye| nbt.int(key) != Some(dye.into()));
    match (acts_as(&held), id) {
        (ItemKind::NameTag, _) => set(actor.world, entity, "CustomName", held.custom_name()?),
        (ItemKind::GoldenApple, "zombie_villager") => {
            super::curing::begin(actor.world, entity, actor.player)?
        }
        (ItemKind::IronIngot, "iron_golem") => {
            let most = actor.world.get::<Attributes>(entity)?.get("max_health") as f32;
            (actor.world.get::<Vitals>(entity)?.health < most)
                .then(|| vitals::heal(actor.world, entity, 25.0))?;
        }
        (ItemKind::WaterBucket, _) => return buckets::catch(actor, entity, hand),
        (ItemKind::Shears, _) => return shear(actor.world, entity).map(|()| actor.wear(hand, 1)),
        (ItemKind::Bucket, "cow" | "goat" | "mooshroom") if is_adult => {
            harm::say(actor.world, entity, "milk");
            actor.exchange(hand, ItemStack::new(ItemKind::MilkBucket, 1, None));
            return Some(());
        }
        (ItemKind::Bowl, "mooshroom") if is_adult => {
            actor.exchange(hand, ItemStack::new(ItemKind::MushroomStew, 1, None));
            return Some(());
        }
        (ItemKind::FlintAndSteel, "creeper") => {
            set(actor.world, entity, "ignited", true);
            actor.wear(hand, 1);
            return Some(());
        }
        (_, "sheep") if let Some(dye) = differs("Color") => set(actor.world, entity, "Color", dye),
        (_, "cat" | "wolf") if let Some(dye) = differs("CollarColor").filter(|_| is_owner) => {
            set(actor.world, entity, "CollarColor", dye)
        }
        _ if eggs::mob_of(&held) == Some(id) && mob.breed.look.baby_field.is_some() => {
            let (at, young) =
                (*actor.world.get::<Location>(entity)?, compound! { "Age" => BABY_AGE, "IsBaby" => true });
            spawn_mob(actor.world, id, at, young, SpawnReason::SpawnEgg).ok()?;
        }
        _ => return None,
    }
    actor.pay(hand, None);
    Some(())
}

fn shear(world: &mut World, entity: Entity) -> Option<()> {
    let (mob, nbt, at) = (world.get::<Mob>(entity)?, saved(world, entity), *world.get::<Location>(entity)?);
    let (name, count) = match mob.breed.lasting_id {
        _ if mob.facts.is_baby => return None,
        "sheep" if !nbt.is_set("Sheared") => {
            (format!("{}_wool", COLOURS[nbt.int("Color").unwrap_or(0) as usize & 15]), 1..=3)
        }
        "mooshroom" => (format!("{}_mushroom", nbt.string("Type").unwrap_or("red")), 5..=5),
        _ => return None,
    };
    let stack = ItemStack::new(ItemKind::from_str(&name)?, chance(world).gen_range(count), None);
    harm::say(world, entity, "shear");
    if name.ends_with("wool") {
        set(world, entity, "Sheared", true)
    } else {
        spawn::convert(world, entity, "cow")?
    }
    drop_at(world, at.dimension, at.position + DVec3::Y, &stack);
    Some(())
}

/// One gift in three tames.
fn tame(actor: &mut Actor, entity: Entity, hand: Hand) -> Option<()> {
    let mob = actor
        .world
        .get::<Mob>(entity)
        .filter(|mob| mob.facts.owner.is_none() && mob.target != Some(actor.player))?;
    is_among(&mob.breed.nature.tamed_by, acts_as(actor.held(hand))).then(|| actor.pay(hand, None))?;
    let is_tamed = chance(actor.world).gen_ratio(1, 3);
    if is_tamed {
        make_pet(actor.world, entity, actor.player)
    } else {
        show_status(actor.world, entity, SPURNED_STATUS)
    };
    Some(())
}

/// Tames a mob. `None` if it cannot be tamed, or has an owner.
pub fn make_pet(world: &mut World, entity: Entity, player: Entity) -> Option<()> {
    world
        .get::<Mob>(entity)
        .filter(|mob| mob.facts.owner.is_none() && !mob.breed.nature.tamed_by.is_empty())?;
    let owner = uuid_value(world.get::<Tracked>(player)?.uuid());
    show_status(world, entity, TAMED_STATUS);
    state::change(world, entity, |nbt| {
        nbt.extend(compound! { "Owner" => owner, "Sitting" => true, "AngerTime" => 0 });
        nbt.remove("Attributes");
    });
    world.get_mut::<Mob>(entity)?.target = None;
    vitals::heal(world, entity, f32::MAX);
    trigger(world, player, "tame_animal", &[("entity", Fact::Entity(Some(entity)))]);
    Some(())
}

/// Makes an adult animal look for a mate. `None` if it does not breed, or is not ready to.
pub fn put_in_love(world: &mut World, entity: Entity) -> Option<()> {
    let mut mob =
        world.get_mut::<Mob>(entity).filter(|mob| mob.age == 0 && !mob.breed.nature.food.is_empty())?;
    mob.love = LOVE_TICKS;
    show_status(world, entity, HEARTS_STATUS)
}

/// Food heals a pet, makes a baby grow, and makes an adult look for a mate.
fn feed(actor: &mut Actor, entity: Entity, hand: Hand) -> Option<Outcome> {
    let (item, mob) = (acts_as(actor.held(hand)), actor.world.get::<Mob>(entity)?);
    let (breed, age, love, is_pet) = (mob.breed.clone(), mob.age, mob.love, mob.facts.owner.is_some());
    (is_among(&breed.nature.food, item) && (is_pet || breed.nature.tamed_by.is_empty())).then_some(())?;
    let most = actor.world.get::<Attributes>(entity)?.get("max_health") as f32;
    if is_pet && actor.world.get::<Vitals>(entity)?.health < most {
        vitals::heal(actor.world, entity, 4.0);
    } else if age < 0 && breed.has(Trait::Ages) {
        actor.world.get_mut::<Mob>(entity)?.age = (age - age / 10).min(-1);
    } else {
        (age == 0 && love == 0).then_some(())?;
        let at = *actor.world.get::<Location>(entity)?;
        if let Err(error) = spawn::admit(actor.world, &breed, at, SpawnReason::Breeding, 1) {
            return Some(Err(error.to_string().into()));
        }
        let feeder = uuid_value(actor.world.get::<Tracked>(actor.player)?.uuid());
        set(actor.world, entity, "LoveCause", feeder);
        put_in_love(actor.world, entity);
    }
    actor.pay(hand, buckets::is_fish_bucket(item).then_some(ItemKind::WaterBucket));
    Some(Ok(()))
}

fn set(world: &mut World, entity: Entity, key: &str, value: impl Into<Value>) {
    state::change(world, entity, |nbt| _ = nbt.insert(key, value));
}
