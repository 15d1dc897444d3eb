//! Fishing: the cast, the wait, the bite and the catch.

use skyholm_data::enchantment;
use skyholm_data::protocol::VarInt;
use skyholm_host::entity::{FieldType, Tracked};

use super::{Impact, fly, is_target, owner_of, scattered};
use crate::advancements::{Fact, trigger};
use crate::entities::{self, Body, DroppedItem};
use crate::loot::{self, LootContext};
use crate::places::own_chance;
use crate::prelude::*;
use crate::{Inventory, fluids, show_particle, vitals, weather};

const LINE_LENGTH: f64 = 32.0;
const HOOKED_FIELD: u8 = 8;
const BITING_FIELD: u8 = 9;

/// On a player: their bobber, which may have gone.
#[derive(Component)]
struct Angling(Entity);

#[derive(Clone, Copy, Default, Component)]
struct Bobber {
    lure: i32,
    /// Ticks until a fish bites, once that is rolled.
    wait: i32,
    /// Ticks for which it stays on the hook.
    bite: i32,
    hooked: Option<Entity>,
    is_grounded: bool,
}

pub fn use_rod(actor: &mut Actor, hand: Hand) -> Option<()> {
    let cast = actor.world.entity_mut(actor.player).take::<Angling>();
    let Some((entity, &bobber)) =
        cast.and_then(|Angling(entity)| Some((entity, actor.world.get::<Bobber>(entity)?)))
    else {
        return throw(actor, hand);
    };
    let (at, rod) = (*actor.world.get::<Location>(entity)?, actor.held(hand)?.clone());
    entities::remove(actor.world, entity);
    if let Some(hooked) = bobber.hooked {
        let item = actor.world.get::<DroppedItem>(hooked).map(|own| own.stack.clone());
        report_catch(actor.world, actor.player, &rod, Some(hooked), item.as_ref());
    }
    let (player, line) = (actor.player, actor.location.position - at.position);
    let wear = Land::run(actor.world, at.dimension, |land| match bobber.hooked {
        Some(hooked) => pull(land, player, hooked, line * 0.1),
        None if bobber.bite > 0 => land_catch(land, player, &rod, at.position),
        None => 2 * i32::from(bobber.is_grounded),
    });
    actor.wear(hand, wear);
    actor.play_to_all(Sound::EntityFishingBobberRetrieve);
    Some(())
}

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    let (owner, mut bobber) = (owner_of(land, body)?, *land.world.get::<Bobber>(body.entity)?);
    let (at, inventory) = (land.world.get::<Location>(owner)?, land.world.get::<Inventory>(owner)?);
    let holds_rod =
        [Hand::Main, Hand::Off].into_iter().any(|hand| acts_as(inventory.held(hand)) == ItemKind::FishingRod);
    (holds_rod && at.dimension == land.dimension && at.position.distance(body.position) <= LINE_LENGTH)
        .then_some(())?;
    let cell = BlockPos::from_pos(body.position);
    let hooked = bobber.hooked.and_then(|hooked| entities::body_of(land.world, hooked));
    if let Some(space) = hooked {
        body.position = (space.min() + space.max()) / 2.0;
    } else if let Some(surface) =
        fluids::surface(land.chunks(), cell).filter(|_| fluids::is_water(land.block(cell)))
    {
        body.velocity =
            DVec3 { y: (surface - 0.1 - body.position.y).clamp(-0.1, 0.1), ..body.velocity * 0.7 };
        body.slide(land);
        wait_for_fish(land, body, &mut bobber, owner);
    } else {
        let can_hook = |land: &Land, other| {
            other != owner && (is_target(land, other) || land.world.get::<DroppedItem>(other).is_some())
        };
        let impact = fly(land, body, 0.03, 0.3, can_hook);
        (bobber.is_grounded, bobber.hooked) = (matches!(impact, Some(Impact::Block(_))), None);
        match impact {
            Some(Impact::Body(other)) => bobber.hooked = Some(other),
            Some(Impact::Block(hit)) => {
                (body.position, body.velocity) = (hit.point + hit.face.vector() * 0.01, DVec3::Y * -0.03)
            }
            None => body.velocity *= 0.93,
        }
    }
    let hooked_id = bobber
        .hooked
        .and_then(|hooked| land.world.get::<Tracked>(hooked))
        .map_or(0, |own| own.id().wrapping_add(1));
    body.show(land, HOOKED_FIELD, FieldType::Int, VarInt(hooked_id));
    body.show(land, BITING_FIELD, FieldType::Bool, bobber.bite > 0);
    *land.world.get_mut::<Bobber>(body.entity)? = bobber;
    Some(())
}

fn throw(actor: &mut Actor, hand: Hand) -> Option<()> {
    let (player, eyes, aim, lure) = (
        actor.player,
        actor.eyes(),
        actor.location.direction(),
        enchantment::level(actor.held(hand), "lure"),
    );
    let bobber = actor.on_land(|land| {
        let velocity = scattered(land, aim, 0.6) * 1.1;
        land.launch("fishing_bobber", Cause::Player(player), eyes + aim * 0.3, velocity, Compound::new())
    })?;
    actor.world.entity_mut(bobber).insert(Bobber { lure, ..Bobber::default() });
    actor.world.entity_mut(player).insert(Angling(bobber));
    actor.play_to_all(Sound::EntityFishingBobberThrow);
    Some(())
}

/// Rain shortens the wait by a quarter, and a roof doubles it.
fn wait_for_fish(land: &mut Land, body: &Body, bobber: &mut Bobber, owner: Entity) {
    let above = BlockPos::from_pos(body.position).up();
    if bobber.bite > 0 {
        bobber.bite -= 1;
    } else if bobber.wait <= 0 {
        bobber.wait = (land.rng().gen_range(100..=600) - 100 * bobber.lure.min(6)).max(0)
            + land.rng().gen_range(20..=80);
    } else {
        let is_roofed = land.light(Layer::Sky, above) < 15;
        bobber.wait -= 1 + i32::from(weather::rains_on(land, above) && land.one_in(4))
            - i32::from(is_roofed && land.one_in(2));
        if bobber.wait <= 0 {
            bobber.bite = land.rng().gen_range(20..=40);
            land.sound(above.down(), Sound::EntityFishingBobberSplash);
            show_particle(land.world, owner, "fishing", body.position + DVec3::Y * 0.5);
        }
    }
}

/// Gives the rod's wear.
fn pull(land: &mut Land, player: Entity, hooked: Entity, velocity: DVec3) -> i32 {
    if land.may_hurt(Cause::Player(player), hooked) {
        entities::push(land.world, hooked, velocity);
        vitals::throw(land.world, hooked, velocity);
    }
    if land.world.get::<DroppedItem>(hooked).is_some() { 3 } else { 5 }
}

/// Gives the rod's wear. A visitor who may take nothing here catches nothing.
fn land_catch(land: &mut Land, player: Entity, rod: &ItemStack, point: DVec3) -> i32 {
    let cell = BlockPos::from_pos(point);
    let Some(&angler) = land
        .world
        .get::<Location>(player)
        .filter(|_| land.allows(Cause::Player(player), ActionKind::Take, cell))
    else {
        return 0;
    };
    let luck =
        f64::from(enchantment::level(Some(rod), "luck_of_the_sea")) + vitals::luck_of(land.world, player);
    let context = LootContext {
        tool: Some(rod),
        luck,
        entity: Some(player),
        origin: Some(Location { position: point, ..angler }),
        is_in_open_water: is_open_water(land, cell),
        ..Default::default()
    };
    let (mut rng, line) = (own_chance(land.world), angler.position - point);
    for stack in loot::roll(land.world, "gameplay/fishing", &context, &mut rng).unwrap_or_default() {
        report_catch(land.world, player, rod, None, Some(&stack));
        let velocity = line * 0.1 + DVec3::Y * (line.length().sqrt() * 0.08 + 0.1);
        entities::toss(land.world, land.dimension, point + DVec3::Y * 0.3, velocity, &stack);
        entities::drop_experience(
            land.world,
            angler.dimension,
            angler.position + DVec3::Y * 0.5,
            rng.gen_range(1..=6),
        );
    }
    land.report(cell, Some(player), crate::Deed::Fished);
    1
}

fn report_catch(
    world: &mut World,
    player: Entity,
    rod: &ItemStack,
    hooked: Option<Entity>,
    item: Option<&ItemStack>,
) {
    let facts =
        [("rod", Fact::Item(Some(rod))), ("entity", Fact::Entity(hooked)), ("item", Fact::Item(item))];
    trigger(world, player, "fishing_rod_hooked", &facts);
}

/// Treasure needs five by five of still water two deep, with nothing but air or lily pads over it.
fn is_open_water(land: &Land, bobber: BlockPos) -> bool {
    Area::between(bobber - BlockPos::new(2, 1, 2), bobber + BlockPos::new(2, 2, 2)).positions().all(|at| {
        match land.block(at) {
            there if at.y <= bobber.y => there.has_water_source() && there.collision_shapes().len() == 0,
            there => there.is_air() || there.is(BlockKind::LilyPad),
        }
    })
}
