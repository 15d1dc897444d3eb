//! A mob's death. Its drops appear in the tick in which it stops being saved, so a crash gives one or the other.

use skyholm_data::{COLOURS, Difficulty, List, Value, block, enchantment, item};
use skyholm_host::clock::Clock;
use skyholm_host::entity::{FieldType, Metadata, dismount, riders_of};
use skyholm_host::player::{Players, tell};

use super::state::{self, size_of};
use super::{Mob, MobCategory, SpawnReason, Trait, appearance, extra_drops, harm, spawn, spawn_mob};
use crate::entities::{drop_at, drop_experience, remove, saved};
use crate::hooks::Hit;
use crate::loot::{self, LootContext};
use crate::places::{chance, own_chance, show_status};
use crate::prelude::*;
use crate::vitals::{self, CREDIT_TICKS, Dead, Vitals};

/// How long a client takes to show it falling over.
pub const DYING_TICKS: u64 = 20;
const USUAL_DROP_CHANCE: f32 = 0.085;
const DEATH_STATUS: u8 = 3;
const SMOKE_STATUS: u8 = 60;

/// Until this tick.
#[derive(Component)]
pub struct Corpse(pub u64);

pub fn die(world: &mut World, entity: Entity, hit: Hit) -> Option<()> {
    let Hit { kind, attacker: killer, .. } = hit;
    let (at, now) = (*world.get::<Location>(entity)?, world.resource::<Clock>().tick);
    let by_player = world
        .get::<Vitals>(entity)?
        .quarrels
        .hurt_by_player_at
        .is_some_and(|tick| now - tick <= CREDIT_TICKS);
    let weapon = killer.and_then(|killer| vitals::gear_of(world, killer)[0].cloned());
    let mob = world.get::<Mob>(entity)?;
    let (has_loot, owner) =
        (!mob.facts.is_baby || mob.is_monster() || mob.breed.has(Trait::Stunted), mob.facts.owner);
    let is_unearned = saved(world, entity).is_set(state::keys::LOOT_NEEDS_PLAYER)
        && world.get::<Vitals>(entity)?.quarrels.hurt_by_player_at.is_none();
    if has_loot && !is_unearned && rules::is_on(world, "doMobLoot") {
        let mut drops =
            loot_of(world, entity, Some(hit), killer, weapon.as_ref(), by_player).unwrap_or_default();
        let mut rng = own_chance(world);
        drops.extend(extra_drops::roll(
            &world.get::<Mob>(entity)?.breed.nature.drops,
            saved(world, entity),
            &mut rng,
        ));
        drops.extend(killer.and_then(|killer| head_of(world, entity, killer)));
        if by_player {
            drops.extend(
                worn_gear(world, entity, enchantment::level(weapon.as_ref(), "looting"))
                    .into_iter()
                    .flatten(),
            );
            let points = experience_of(world, entity)?;
            drop_experience(world, at.dimension, at.position, points);
        }
        drops.iter().for_each(|stack| _ = drop_at(world, at.dimension, at.position + DVec3::Y * 0.25, stack));
    }
    if let Some(owner) = owner.and_then(|owner| world.resource::<Players>().find(owner)) {
        let message = vitals::obituary(world, entity, kind, killer);
        message.into_iter().for_each(|message| tell(world, owner, message));
    }
    drop_belongings(world, entity);
    harm::say(world, entity, "death");
    appearance::show_condition(entity, world);
    world.get_mut::<Metadata>(entity)?.set(6, FieldType::Pose, skyholm_data::protocol::VarInt(7));
    show_status(world, entity, DEATH_STATUS);
    riders_of(world, entity).into_iter().chain([entity]).for_each(|rider| _ = dismount(world, rider));
    // With no kind, selectors pass it over.
    world.entity_mut(entity).insert((Dead, Corpse(now + DYING_TICKS))).remove::<EntityKind>();
    split(world, entity, at);
    rise_again(world, entity, at, killer?)
}

/// What a mob's loot table gives. `None` if there is no such table.
pub fn loot_of(
    world: &mut World,
    entity: Entity,
    hit: Option<Hit>,
    killer: Option<Entity>,
    tool: Option<&ItemStack>,
    by_player: bool,
) -> Option<Vec<ItemStack>> {
    let mut rng = own_chance(world);
    let (mob, nbt) = (world.get::<Mob>(entity)?, saved(world, entity));
    let table = match nbt.string("DeathLootTable") {
        Some(own) => own.to_owned(),
        None if mob.breed.id == "sheep" && !nbt.is_set("Sheared") => {
            format!("entities/sheep/{}", COLOURS[nbt.int("Color").unwrap_or(0) as usize & 15])
        }
        None => mob.breed.loot_table.clone(),
    };
    let (origin, entity) = (world.get::<Location>(entity).copied(), Some(entity));
    let context = LootContext { tool, by_player, entity, origin, killer, hit, ..Default::default() };
    loot::roll(world, &table, &context, &mut rng)
}

/// Drops what it was given or has taken, which is never lost with it: cargo, a saddle, a lead, a block, sure drops.
pub fn drop_belongings(world: &mut World, entity: Entity) -> Option<()> {
    super::villages::release_all(world, entity);
    let (at, nbt, mob) = (*world.get::<Location>(entity)?, saved(world, entity), world.get::<Mob>(entity)?);
    let pockets = if mob.breed.look.name == "villager" { &[][..] } else { nbt.children("Inventory") };
    let tack = ["SaddleItem", "ArmorItem", "DecorItem"].into_iter().filter_map(|key| nbt.child(key));
    let mut stacks: Vec<_> =
        nbt.children("Items").iter().chain(pockets).chain(tack).filter_map(item::from_nbt).collect();
    let carried =
        nbt.child("carriedBlockState").and_then(block::from_nbt).map(|state| state.to_kind().to_item_kind());
    let plain = [
        nbt.is_set("Saddle").then_some(ItemKind::Saddle),
        nbt.is_set("ChestedHorse").then_some(ItemKind::Chest),
        mob.facts.is_leashed.then_some(ItemKind::Lead),
        carried.filter(|&item| item != ItemKind::Air),
    ];
    stacks.extend(plain.into_iter().flatten().map(|item| ItemStack::new(item, 1, None)));
    let sure = mob.facts.gear.iter().enumerate().filter(|(place, _)| drop_chance(nbt, *place) > 1.0);
    stacks.extend(sure.filter_map(|(_, stack)| stack.clone()));
    stacks.iter().for_each(|stack| _ = drop_at(world, at.dimension, at.position + DVec3::Y * 0.25, stack));
    Some(())
}

pub fn clear_corpses(world: &mut World, corpses: &mut QueryState<(Entity, &Corpse)>) {
    let now = world.resource::<Clock>().tick;
    for entity in corpses.iter(world).filter(|own| own.1.0 <= now).map(|own| own.0).collect::<Vec<_>>() {
        show_status(world, entity, SMOKE_STATUS);
        remove(world, entity);
    }
}

fn drop_chance(nbt: &Compound, place: usize) -> f32 {
    let (key, index) = if place < 2 { ("HandDropChances", place) } else { ("ArmorDropChances", place - 2) };
    let Some(Value::List(List::Float(chances))) = nbt.get(key) else { return USUAL_DROP_CHANCE };
    chances.get(index).copied().unwrap_or(USUAL_DROP_CHANCE)
}

/// The pieces that drop by chance, well used.
fn worn_gear(world: &mut World, entity: Entity, looting: i32) -> Option<Vec<ItemStack>> {
    let mut rng = own_chance(world);
    let (gear, nbt) = (&world.get::<Mob>(entity)?.facts.gear, saved(world, entity));
    let pieces = gear.iter().enumerate().filter_map(|(place, stack)| {
        let (mut stack, odds) = (stack.clone()?, drop_chance(nbt, place));
        let is_lucky = odds > 0.0 && odds <= 1.0 && rng.r#gen::<f32>() < odds + 0.01 * looting as f32;
        (is_lucky && enchantment::level(Some(&stack), "vanishing_curse") == 0).then_some(())?;
        if let Some(limit) = stack.durability() {
            let damage = rng.gen_range(limit / 2..limit.max(1)).max(stack.damage());
            stack.tag_mut().insert("Damage", damage);
        }
        Some(stack)
    });
    Some(pieces.collect())
}

fn experience_of(world: &mut World, entity: Entity) -> Option<i32> {
    let few = chance(world).gen_range(1..=3);
    let mob = world.get::<Mob>(entity)?;
    Some(mob.breed.nature.experience.unwrap_or(match mob.breed.category {
        _ if mob.breed.has(Trait::Sized) => size_of(saved(world, entity)),
        MobCategory::Monster if mob.facts.is_baby => 12,
        MobCategory::Monster => 5,
        MobCategory::Ambient | MobCategory::Other => 0,
        _ => few,
    }))
}

/// A charged creeper's blast leaves one head.
fn head_of(world: &mut World, entity: Entity, killer: Entity) -> Option<ItemStack> {
    let (id, nbt) = (world.get::<Mob>(entity)?.breed.lasting_id, saved(world, killer));
    (nbt.is_set("powered") && !nbt.is_set("skyholm:took_head")).then_some(())?;
    let head = ["head", "skull"].into_iter().find_map(|end| ItemKind::from_str(&format!("{id}_{end}")))?;
    state::change(world, killer, |nbt| _ = nbt.insert("skyholm:took_head", true));
    Some(ItemStack::new(head, 1, None))
}

fn split(world: &mut World, entity: Entity, at: Location) -> Option<()> {
    let breed = world.get::<Mob>(entity).filter(|mob| mob.breed.has(Trait::Sized))?.breed.clone();
    let size = Some(size_of(saved(world, entity))).filter(|&size| size > 1)?;
    let kept = ["CustomName", "NoAI", "Invulnerable", "PersistenceRequired"].map(|key| (key, key));
    let mut nbt = saved(world, entity).with_keys_renamed(&kept);
    nbt.insert("Size", size / 2 - 1);
    for index in 0..chance(world).gen_range(2..=4) {
        let offset = DVec3::new(f64::from(index % 2) - 0.5, 0.0, f64::from(index / 2) - 0.5)
            * f64::from(size.min(8))
            / 4.0;
        spawn_mob(
            world,
            &breed.id,
            Location { position: at.position + offset, ..at },
            nbt.clone(),
            SpawnReason::Other,
        )
        .ok();
    }
    Some(())
}

/// A villager whom a zombie kills becomes one: always on Hard, and half of the time on Normal.
fn rise_again(world: &mut World, entity: Entity, at: Location, killer: Entity) -> Option<()> {
    let is_zombie =
        matches!(world.get::<EntityKind>(killer)?.0, "zombie" | "husk" | "drowned" | "zombie_villager");
    (is_zombie && world.get::<Mob>(entity)?.breed.id == "villager").then_some(())?;
    let difficulty = rules::difficulty(world);
    (difficulty == Difficulty::Hard || (difficulty == Difficulty::Normal && chance(world).gen_ratio(1, 2)))
        .then_some(())?;
    let mut nbt = spawn::inherited(world, entity)?;
    nbt.insert("PersistenceRequired", true);
    nbt.retain(|key, _| !key.ends_with("Items"));
    spawn_mob(world, "zombie_villager", at, nbt, SpawnReason::Other).ok().map(drop)
}
