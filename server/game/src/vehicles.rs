//! What boats and minecarts share: being placed, ridden, opened and broken.

pub mod boats;
pub mod minecarts;

use skyholm_data::protocol::VarInt;
use skyholm_data::{List, item};
use skyholm_host::arrival::footing_at;
use skyholm_host::entity::{FieldType, Metadata, Riding, dismount, mount, riders_of};
use skyholm_host::guard::ask_guards_about;
use skyholm_host::player::{Player, teleport};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use crate::entities::{self, Body};
use crate::mobs::{Mob, Trait};
use crate::prelude::*;
use crate::{menus, vitals};

/// Ten times the damage that it takes to break one. It mends by one in a tick.
const STRENGTH: f32 = 40.0;
const SHAKE_FIELD: u8 = 8;
const DAMAGE_FIELD: u8 = 10;

#[derive(Component)]
struct Dented {
    damage: f32,
    shake_ticks: i32,
}

pub fn build(setup: &mut Setup) {
    setup.on_intent(handle_riders).system(Phase::Edit, carry_riders);
}

pub fn is_vehicle(item: ItemKind) -> bool {
    entity_of(item).is_some()
}

/// Puts a minecart on the rail here, or a boat on the water.
pub fn dispense(
    land: &mut Land,
    cause: Cause,
    stack: &ItemStack,
    position: BlockPos,
    facing: Direction,
) -> Option<Entity> {
    let (there, floor) = (land.block(position), middle_of(position) - DVec3::Y * 0.5);
    let point = match entity_of(stack.item)?.0.ends_with("boat") {
        true => crate::fluids::is_water(there).then(|| floor + DVec3::Y + facing.vector() * 0.25)?,
        false => there.is_in(BlockTag::Rails).then(|| floor + DVec3::Y * minecarts::RAIL_HEIGHT)?,
    };
    let yaw = Direction::HORIZONTAL.into_iter().position(|side| side == facing).unwrap_or(0) as f32 * 90.0;
    place(land, cause, stack, point, yaw)
}

/// A right click on a vehicle. `None` if the entity is not one.
pub fn use_vehicle(actor: &mut Actor, vehicle: Entity, hand: Hand) -> Option<Outcome> {
    let kind = kind_of(actor.world, vehicle)?;
    let has_seat = has_seat(actor.world, vehicle, kind) && !actor.stance.is_sneaking;
    if !has_seat && menus::kind_of_vehicle(actor.world, vehicle).is_some() {
        return Some(menus::open_vehicle(actor, vehicle));
    }
    if let Err(refusal) = ask_guards_about(actor.world, Cause::Player(actor.player), ActionKind::Use, vehicle)
    {
        return Some(Err(refusal.into()));
    }
    if has_seat && actor.world.get::<Riding>(actor.player).is_none() {
        mount(actor.world, actor.player, vehicle);
    } else if kind == "furnace_minecart" {
        minecarts::stoke(actor, vehicle, hand);
    }
    Some(Ok(()))
}

/// A player's blow. `None` if the entity is not a vehicle.
pub fn hit_vehicle(actor: &mut Actor, vehicle: Entity) -> Option<Outcome> {
    kind_of(actor.world, vehicle)?;
    let (cause, strength) = (
        Cause::Player(actor.player),
        actor.world.get::<vitals::Attributes>(actor.player)?.get("attack_damage"),
    );
    if let Err(refusal) = ask_guards_about(actor.world, cause, ActionKind::Break, vehicle) {
        return Some(Err(refusal.into()));
    }
    let done = match actor.mode {
        GameMode::Creative => actor.on_land(|land| wreck(land, vehicle, false)),
        _ => actor.on_land(|land| land.strike(cause, vehicle, "player_attack", strength as f32, None)),
    };
    Some(done.ok_or(Refusal::Silent))
}

/// `None` if the entity is not a vehicle.
pub fn damage(land: &mut Land, vehicle: Entity, amount: f32, is_blast: bool) -> Option<()> {
    if kind_of(land.world, vehicle)? == "tnt_minecart" && is_blast {
        let fuse = land.rng().gen_range(0..40);
        minecarts::light_fuse(land, vehicle, fuse);
        return Some(());
    }
    let damage = land.world.get::<Dented>(vehicle).map_or(0.0, |own| own.damage) + 10.0 * amount;
    land.world.entity_mut(vehicle).insert(Dented { damage, shake_ticks: 10 });
    if damage > STRENGTH { wreck(land, vehicle, true) } else { Some(()) }
}

fn has_seat(world: &World, vehicle: Entity, kind: &str) -> bool {
    let seat_count = match kind {
        "boat" => 2,
        "chest_boat" | "minecart" => 1,
        _ => 0,
    };
    riders_of(world, vehicle).len() < seat_count
}

/// Seats a mob that a boat, or a minecart on its way, has run into.
fn pick_up(land: &mut Land, body: &Body, other: Entity) -> Option<()> {
    let mob = land.world.get::<Mob>(other).filter(|mob| mob.facts.has_ai && mob.facts.size[0] < 1.375)?;
    let is_free = !mob.breed.has(Trait::Flops)
        && [other, body.entity].iter().all(|&own| land.world.get::<Riding>(own).is_none())
        && (body.kind != "minecart" || body.velocity.length() > 0.1);
    let driver = riders_of(land.world, body.entity).first().copied().unwrap_or(body.entity);
    (is_free && has_seat(land.world, body.entity, body.kind)).then_some(())?;
    ask_guards_about(land.world, land.cause_of(driver, Force::Machine), ActionKind::Take, other).ok()?;
    mount(land.world, other, body.entity);
    Some(())
}

/// The entity that an item makes, and the wood of a boat.
fn entity_of(item: ItemKind) -> Option<(&'static str, &'static str)> {
    let name = item.to_str();
    let Some(wood) = name.strip_suffix("_boat").or_else(|| name.strip_suffix("_raft")) else {
        return (name.ends_with("minecart") && item != ItemKind::CommandBlockMinecart).then_some((name, ""));
    };
    Some(wood.strip_suffix("_chest").map_or(("boat", wood), |wood| ("chest_boat", wood)))
}

fn kind_of(world: &World, entity: Entity) -> Option<&'static str> {
    world
        .get::<EntityKind>(entity)
        .map(|kind| kind.0)
        .filter(|kind| kind.ends_with("boat") || kind.ends_with("minecart"))
}

/// For the guards it belongs to the place where it is put, whoever puts it there.
fn place(land: &mut Land, cause: Cause, stack: &ItemStack, point: DVec3, yaw: f32) -> Option<Entity> {
    let ((kind, wood), cell) = (entity_of(acts_as(stack))?, BlockPos::from_pos(point));
    land.allows(cause, ActionKind::Place, cell).then_some(())?;
    let mut nbt = compound! { "Rotation" => List::Float(vec![yaw, 0.0]) };
    nbt.extend((!wood.is_empty()).then(|| ("Type".to_owned(), wood.into())));
    nbt.extend(stack.custom_name().map(|name| ("CustomName".to_owned(), name.into())));
    land.launch(kind, Cause::Force(Force::Machine, Some(cell)), point, DVec3::ZERO, nbt)
}

/// Drops what it carries, and if asked its own item. In a chunk that can take no drops it stays whole.
fn wreck(land: &mut Land, vehicle: Entity, drops_itself: bool) -> Option<()> {
    menus::kind_of_vehicle(land.world, vehicle)
        .and_then(|kind| entities::unpack_cargo(land.world, vehicle, kind.own_count()));
    let (at, kind, nbt) =
        (*land.world.get::<Location>(vehicle)?, kind_of(land.world, vehicle)?, land.saved(vehicle).clone());
    land.chunks().check_chunk(at.chunk()).ok()?;
    let wood = if kind.ends_with("boat") { boats::WOODS[boats::wood_of(&nbt)] } else { "" };
    let mut own = ItemKind::ALL
        .into_iter()
        .find(|&item| entity_of(item) == Some((kind, wood)))
        .map(|item| ItemStack::new(item, 1, None));
    if let Some((stack, name)) = own.as_mut().zip(nbt.string("CustomName")) {
        stack.tag_mut().child_mut("display").insert("Name", name);
    }
    riders_of(land.world, vehicle).into_iter().for_each(|rider| _ = get_off(land.world, rider));
    entities::remove(land.world, vehicle);
    let own = own.filter(|_| drops_itself && rules::is_on(land.world, "doEntityDrops"));
    for stack in nbt.children("Items").iter().filter_map(item::from_nbt).chain(own) {
        entities::drop_at(land.world, land.dimension, at.position + DVec3::Y * 0.3, &stack);
    }
    Some(())
}

/// What each does in every tick: it mends, and it is pushed by those who walk or run into it.
fn upkeep(land: &mut Land, body: &mut Body) -> Option<()> {
    if land.block(BlockPos::from_pos(body.position)).is(BlockKind::Lava) {
        return wreck(land, body.entity, true).is_none().then_some(());
    }
    if let Some(dented) = land.world.get_mut::<Dented>(body.entity).map(Mut::into_inner) {
        (dented.damage, dented.shake_ticks) =
            ((dented.damage - 1.0).max(0.0), (dented.shake_ticks - 1).max(0));
        let (damage, shake_ticks) = (dented.damage, dented.shake_ticks);
        let mut metadata = land.world.get_mut::<Metadata>(body.entity)?;
        metadata.set(SHAKE_FIELD, FieldType::Int, VarInt(shake_ticks));
        metadata.set(DAMAGE_FIELD, FieldType::Float, damage);
    }
    for other in land.bodies_in(body.bounds()) {
        pick_up(land, body, other);
        let is_walker = land.is_player(other) && land.world.get::<Riding>(other).is_none();
        let pushes = match is_walker {
            true => ask_guards_about(land.world, Cause::Player(other), ActionKind::Use, body.entity).is_ok(),
            false => other != body.entity && kind_of(land.world, other).is_some(),
        };
        let away = (body.position - land.world.get::<Location>(other)?.position) * DVec3::new(1.0, 0.0, 1.0);
        if let Some(away) = away.try_normalize().filter(|_| pushes) {
            // Half of the speed toward another vehicle goes over to it.
            let shared = if is_walker { DVec3::ZERO } else { away * body.velocity.dot(away).min(0.0) / 2.0 };
            body.velocity += away * 0.025 - shared;
            entities::push(land.world, other, shared);
        }
    }
    Some(())
}

fn handle_riders(world: &mut World, player: Entity, intent: &Intent) {
    let Some(&Riding(vehicle)) = world.get(player) else { return };
    let is_steering = kind_of(world, vehicle).is_some() && riders_of(world, vehicle).first() == Some(&player);
    match *intent {
        Intent::Steer { wants_off: true, .. } | Intent::Stance(ClientCommand::StartSneaking) => {
            _ = get_off(world, player)
        }
        Intent::Steer { ahead, .. } => minecarts::lean(world, player, vehicle, ahead),
        Intent::MoveVehicle { position, yaw } if is_steering => {
            _ = boats::steer(world, player, vehicle, position, yaw)
        }
        Intent::Row(oars) if is_steering => boats::row(world, vehicle, oars),
        Intent::Stance(ClientCommand::OpenHorseInventory) => {
            Actor::run(world, player, None, |actor| menus::open_vehicle(actor, vehicle))
        }
        _ => {}
    }
}

/// Takes a rider off, and says what they rode.
pub fn stop_riding(world: &mut World, rider: Entity) -> Option<Entity> {
    let Riding(vehicle) = *world.get(rider)?;
    get_off(world, rider);
    Some(vehicle)
}

/// Onto ground beside the vehicle, or else on top of it.
fn get_off(world: &mut World, rider: Entity) -> Option<()> {
    let at = *world.get::<Location>(rider)?;
    let (chunks, cell) = (crate::places::chunks(world, at.dimension), BlockPos::from_pos(at.position));
    let beside = cell
        .beside()
        .into_iter()
        .flat_map(|side| [side, side.up()])
        .find_map(|feet| footing_at(chunks, feet));
    let to = Location { position: beside.unwrap_or(at.position + DVec3::Y * 0.6), ..at };
    teleport(world, rider, to)
        .then_some(())
        .or_else(|| dismount(world, rider).and_then(|_| entities::relocate(world, rider, to)))
}

/// A player is kept at the vehicle's own height, so that one who leaves the game comes back above the ground.
fn carry_riders(world: &mut World, riders: &mut QueryState<(Entity, &Riding), With<Player>>) {
    for (rider, vehicle) in riders.iter(world).map(|(rider, seat)| (rider, seat.0)).collect::<Vec<_>>() {
        match (world.get::<Location>(vehicle).copied(), world.get_mut::<Location>(rider)) {
            (Some(own), Some(mut at)) if own.dimension == at.dimension => {
                at.set_if_neq(Location { position: own.position, ..*at })
            }
            _ => _ = get_off(world, rider),
        }
    }
}
