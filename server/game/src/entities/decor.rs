//! Placing, using and breaking frames, paintings and armour stands. Their NBT is all their state.

use bevy_ecs::prelude::*;
use rand::seq::SliceRandom;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{
    Aabb, BlockPos, Compound, CompoundExt, DVec3, Direction, DirectionExt, GameMode, Hand, ItemKind,
    ItemStack, ItemStackExt, List, gear, item, tags,
};
use skyholm_host::clock::Clock;
use skyholm_host::entity::{EntityKind, Location};
use skyholm_host::guard::{ActionKind, Cause, ask_guards_about};
use skyholm_net::intent::BlockClick;
use skyholm_world::collision;

use super::hanging::{self, PAINTINGS};
use super::{Saved, appearance, drop_at, entities_near, remove, summon};
use crate::containers::{CHUNK_IS_FULL, Slot, take_from};
use crate::hands::{Actor, Outcome, Refusal};
use crate::inventory::give;
use crate::land::Land;
use crate::places::{middle_of, own_chance};
use crate::plugin_items::acts_as;
use crate::redstone::readings;
use crate::rules;

/// A stand falls to two hits within this many ticks.
const DOUBLE_HIT_TICKS: u64 = 5;
pub const STAND_SIZE: DVec3 = DVec3::new(0.5, 1.975, 0.5);

/// A frame, painting, stand, display or marker.
#[derive(Component)]
pub struct Decor;

#[derive(Component)]
struct HitAt(u64);

/// A stand's hands, and then its armour from the feet up: the order of [`skyholm_host::entity::Equipment`].
pub fn stand_items(nbt: &Compound) -> [Slot; 6] {
    std::array::from_fn(|place| {
        let (key, index) = if place < 2 { ("HandItems", place) } else { ("ArmorItems", place - 2) };
        item::from_nbt(nbt.children(key).get(index)?)
    })
}

/// Whether a stand has weight.
pub(super) fn falls(nbt: &Compound) -> bool {
    !nbt.is_set("NoGravity") && !nbt.is_set("Marker")
}

/// Places what a hand holds, if it is a frame, painting or stand.
pub fn place_decor(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    let (item, cell) = (acts_as(actor.held(click.hand)), click.position.get_in_direction(click.face));
    let mut nbt = compound! { "id" => format!("minecraft:{}", item.to_str()) };
    hanging::anchor(&mut nbt, middle_of(cell));
    let feet = middle_of(cell) - DVec3::Y * 0.5;
    let chosen = match item {
        ItemKind::ItemFrame | ItemKind::GlowItemFrame => {
            nbt.insert("Facing", click.face as i8);
            Some(nbt).filter(|nbt| has_room(actor, nbt))
        }
        ItemKind::Painting => choose_painting(actor, &nbt, click.face),
        ItemKind::ArmorStand => {
            nbt.insert(
                "Rotation",
                List::Float(vec![((actor.location.yaw + 180.0) / 45.0).round() * 45.0, 0.0]),
            );
            let is_clear = collision::is_clear(actor.chunks(), Aabb::from_bottom_size(feet, STAND_SIZE));
            Some(nbt).filter(|_| is_clear && click.face != Direction::Down)
        }
        _ => return None,
    };
    Some(chosen.ok_or(Refusal::Silent).and_then(|nbt| {
        actor.check_allowed(ActionKind::Place, cell)?;
        summon(actor.world, actor.location.dimension, feet, nbt).ok_or(Refusal::Silent)?;
        actor.pay(click.hand, None);
        Ok(())
    }))
}

pub fn use_decor(actor: &mut Actor, entity: Entity, hand: Hand, height: f32) -> Outcome {
    let (kind, mut nbt) = changeable(actor, entity, ActionKind::Take)?;
    let (mut held, is_creative) = (actor.held(hand).cloned(), actor.mode == GameMode::Creative);
    let at = *actor.world.get::<Location>(entity).ok_or(Refusal::Silent)?;
    if !super::has_room_for_entity_nbt(actor.world, at, held.as_ref().map_or(0, ItemStack::nbt_size)) {
        return Err(CHUNK_IS_FULL.into());
    }
    let mut returned = None;
    match kind {
        "item_frame" | "glow_item_frame" if nbt.child("Item").is_some() => {
            nbt.insert("ItemRotation", (nbt.int("ItemRotation").unwrap_or(0).rem_euclid(8) as i8 + 1) % 8);
        }
        "item_frame" | "glow_item_frame" => {
            drop(nbt.insert("Item", item::to_nbt(&take_from(&mut held, 1).ok_or(Refusal::Silent)?)))
        }
        "armor_stand" => {
            let mut items = stand_items(&nbt);
            let place = stand_place(&nbt, &items, &held, height).ok_or(Refusal::Silent)?;
            returned = std::mem::replace(&mut items[place], take_from(&mut held, 1));
            let entries = items.map(|stack| stack.as_ref().map(item::to_nbt).unwrap_or_default());
            nbt.extend(compound! { "HandItems" => list_of(entries[..2].into()), "ArmorItems" => list_of(entries[2..].into()) });
        }
        _ => return Ok(()),
    }
    store(actor.world, entity, nbt);
    if !is_creative {
        *actor.inventory().held_mut(hand) = held;
    }
    match returned {
        Some(stack) if actor.held(hand).is_none() => *actor.inventory().held_mut(hand) = Some(stack),
        Some(stack) => _ = give(actor.world, actor.player, stack),
        None => {}
    }
    Ok(())
}

pub fn hit_decor(actor: &mut Actor, entity: Entity) -> Outcome {
    let ((kind, mut nbt), is_creative) =
        (changeable(actor, entity, ActionKind::Break)?, actor.mode == GameMode::Creative);
    if kind.ends_with("_display")
        || (nbt.is_set("Invulnerable") && !is_creative)
        || (kind == "armor_stand" && nbt.is_set("Invisible"))
    {
        return Err(Refusal::Silent);
    }
    let tick = actor.world.resource::<Clock>().tick;
    if let Some(framed) = nbt.child("Item").and_then(item::from_nbt) {
        nbt.remove("Item");
        store(actor.world, entity, nbt);
        drop_from(actor.world, entity, [framed].into_iter().filter(|_| !is_creative));
    } else if kind == "armor_stand"
        && !is_creative
        && actor.world.get::<HitAt>(entity).is_none_or(|hit| tick > hit.0 + DOUBLE_HIT_TICKS)
    {
        actor.world.entity_mut(entity).insert(HitAt(tick));
    } else {
        break_decor(actor.world, entity, !is_creative);
    }
    Ok(())
}

/// A hit by anything but a hand. Unless it is a blast, a frame loses only its item.
pub(super) fn strike(world: &mut World, entity: Entity, is_blast: bool) -> Option<()> {
    let (mut nbt, at) = (super::saved(world, entity).clone(), *world.get::<Location>(entity)?);
    (!nbt.is_set("Fixed")
        && !nbt.is_set("Invisible")
        && super::can_hold_entities(world, at.dimension, at.position))
    .then_some(())?;
    let Some(framed) = nbt.take_child("Item").filter(|_| !is_blast) else {
        return break_decor(world, entity, true);
    };
    store(world, entity, nbt);
    drop_from(world, entity, item::from_nbt(&framed));
    Some(())
}

/// Removes it and drops what it held, and if asked its own item too.
pub(super) fn break_decor(world: &mut World, entity: Entity, drops_itself: bool) -> Option<()> {
    let (Saved(nbt), EntityKind(kind)) = (world.get(entity)?, world.get(entity)?);
    let own = item::by_name(kind).filter(|_| drops_itself).map(|kind| ItemStack::new(kind, 1, None));
    let stacks: Vec<_> = stand_items(nbt)
        .into_iter()
        .chain([nbt.child("Item").and_then(item::from_nbt), own])
        .flatten()
        .collect();
    drop_from(world, entity, stacks);
    remove(world, entity);
    Some(())
}

fn drop_from(world: &mut World, entity: Entity, stacks: impl IntoIterator<Item = ItemStack>) {
    if let Some(&at) = world.get::<Location>(entity).filter(|_| rules::is_on(world, "doEntityDrops")) {
        for stack in stacks {
            drop_at(world, at.dimension, at.position + DVec3::Y * 0.2, &stack);
        }
    }
}

fn changeable(
    actor: &Actor,
    entity: Entity,
    action: ActionKind,
) -> Result<(&'static str, Compound), Refusal> {
    let entity = actor.world.entity(entity);
    let (Some(Decor), Some(&EntityKind(kind)), Some(Saved(nbt)), Some(at)) =
        (entity.get(), entity.get(), entity.get(), entity.get::<Location>())
    else {
        return Err(Refusal::Silent);
    };
    if kind == "marker" || nbt.is_set("Marker") || (nbt.is_set("Fixed") && actor.mode != GameMode::Creative) {
        return Err(Refusal::Silent);
    }
    if actor.mode == GameMode::Adventure || actor.chunks().check_chunk(at.chunk()).is_err() {
        return Err(Refusal::Silent);
    }
    ask_guards_about(actor.world, Cause::Player(actor.player), action, entity.id())?;
    Ok((kind, nbt.clone()))
}

pub(super) fn store(world: &mut World, entity: Entity, nbt: Compound) {
    world.entity_mut(entity).insert(Saved(nbt));
    super::rooms::recount(world, entity);
    if let Some(&at) = world.get::<Location>(entity) {
        readings::tell_comparators(
            &mut Land { world, dimension: at.dimension },
            BlockPos::from_pos(at.position),
        );
    }
    appearance::show(world, entity);
}

/// Where on a stand the held item goes, or for an empty hand what is at the clicked height.
fn stand_place(nbt: &Compound, items: &[Slot; 6], held: &Slot, height: f32) -> Option<usize> {
    let height = if nbt.is_set("Small") { height * 2.0 } else { height };
    let heights = [
        (2, 0.1..0.55),
        (4, 0.9..1.6),
        (3, 0.4..1.2),
        (5, 1.6..f32::MAX),
        (0, f32::MIN..f32::MAX),
        (1, f32::MIN..f32::MAX),
    ];
    let place = match held {
        Some(stack) => {
            gear::worn_place(acts_as(stack)).map(|place| place + 2).or(nbt.is_set("ShowArms").then_some(0))?
        }
        None => {
            heights.into_iter().find(|(place, range)| items[*place].is_some() && range.contains(&height))?.0
        }
    };
    // The mask has a bit for the main hand, the armour and the off hand, again for taking, and again for putting.
    let (disabled, bit) = (nbt.int("DisabledSlots").unwrap_or(0), [0, 5, 1, 2, 3, 4][place]);
    (disabled >> bit & (1 | if items[place].is_some() { 1 << 8 } else { 1 << 16 }) == 0).then_some(place)
}

fn has_room(actor: &Actor, nbt: &Compound) -> bool {
    let (cells, facing) = (hanging::cells(nbt), hanging::facing_of(nbt));
    let overlaps = |Saved(other): &Saved| {
        hanging::facing_of(other) == facing && hanging::cells(other).iter().any(|cell| cells.contains(cell))
    };
    let others = entities_near(actor.world, actor.location.dimension, middle_of(cells[0]), 6.0);
    hanging::is_held(actor.chunks(), nbt)
        && !others.into_iter().filter_map(|other| actor.world.get(other)).any(overlaps)
}

/// One of the largest that fit.
fn choose_painting(actor: &mut Actor, blank: &Compound, face: Direction) -> Option<Compound> {
    let facing = Direction::HORIZONTAL.into_iter().position(|side| side == face)? as i8;
    let placeable = tags::all().find(|tag| tag.registry == "painting_variant" && tag.name == "placeable")?;
    let mut paintings: Vec<_> = placeable.ids().map(|id| PAINTINGS[usize::from(id)]).collect();
    paintings.shuffle(&mut own_chance(actor.world));
    paintings.sort_by_key(|&(_, width, height)| -width * height);
    let mut all = paintings.into_iter().map(|(name, ..)| {
        let mut nbt = blank.clone();
        nbt.extend(compound! { "facing" => facing, "variant" => format!("minecraft:{name}") });
        nbt
    });
    all.find(|nbt| has_room(actor, nbt))
}
