//! TNT, and what a blast does to blocks and bodies.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_data::{Vec3, enchantment};
use skyholm_host::player::{Abilities, players_nearby};

use crate::blocks::both_halves;
use crate::entities::{self, Body};
use crate::places::send;
use crate::prelude::*;
use crate::redstone::signal;
use crate::vitals::Blow;
use crate::{Deed, Inventory, breaking, fire};

pub const FUSE_TICKS: i32 = 80;
pub const TNT_POWER: f64 = 4.0;
const RAY_STEP: f64 = 0.3;
/// What a ray loses in a step through air.
const RAY_LOSS: f32 = 0.225;
const FLUID_RESISTANCE: f32 = 100.0;

pub struct Blast {
    pub cause: Cause,
    /// The mob who is behind it.
    pub attacker: Option<Entity>,
    pub centre: DVec3,
    pub power: f64,
    pub starts_fires: bool,
    /// The game rule under which only some of the blocks drop.
    pub decay_rule: &'static str,
}

/// How a blast departs from vanilla's.
pub struct Manner<'a> {
    pub breaks_blocks: bool,
    /// Whether only some of the blocks drop.
    pub decays: bool,
    pub spared: Option<Entity>,
    /// Picks blocks that withstand it as a fluid does.
    pub is_proof: &'a dyn Fn(&World, BlockPos) -> bool,
}

/// The client is sent no blocks, since it hears of each anyway.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::EXPLOSION_S2C)]
struct ExplosionS2c {
    centre: DVec3,
    power: f32,
    block_count: VarInt,
    push: Vec3,
}

pub fn poke_tnt(land: &mut Land, position: BlockPos) {
    if signal::received(land, position) > 0 {
        prime(land, position, FUSE_TICKS);
    }
}

/// Turns a block of TNT into a burning one, and says whether it could.
pub fn prime(land: &mut Land, position: BlockPos, fuse: i32) -> bool {
    launch_tnt(land, Cause::Force(Force::Blast, Some(position)), position, fuse)
        && land.set(position, BlockState::AIR)
}

pub fn launch_tnt(land: &mut Land, cause: Cause, position: BlockPos, fuse: i32) -> bool {
    let (sine, cosine) = land.rng().gen_range(0.0..std::f64::consts::TAU).sin_cos();
    let (feet, velocity) =
        (middle_of(position) - DVec3::Y * 0.5, DVec3::new(sine * 0.02, 0.2, cosine * 0.02));
    land.sound(position, Sound::EntityTntPrimed);
    land.launch("tnt", cause, feet, velocity, compound! { "Fuse" => fuse as i16 }).is_some()
}

pub fn tick_tnt(land: &mut Land, body: &mut Body) -> Option<()> {
    body.velocity += crate::fluids::current(land.chunks(), body.position);
    if body.fall(land, 0.04) {
        body.velocity *= DVec3::new(0.7, 0.0, 0.7);
    }
    let fuse = land.saved(body.entity).int("Fuse").unwrap_or(FUSE_TICKS).saturating_sub(1);
    land.save(body.entity, "Fuse", fuse as i16);
    if fuse > 0 {
        return Some(());
    }
    detonate(land, body, TNT_POWER);
    None
}

/// Ends a body that holds TNT.
pub fn detonate(land: &mut Land, body: &Body, power: f64) {
    let (cause, centre) = (land.cause_of(body.entity, Force::Blast), body.position + DVec3::Y * 0.06125);
    entities::remove(land.world, body.entity);
    explode(
        land,
        &Blast {
            cause,
            attacker: None,
            centre,
            power,
            starts_fires: false,
            decay_rule: "tntExplosionDropDecay",
        },
    );
}

pub fn explode(land: &mut Land, blast: &Blast) {
    let decays = rules::is_on(land.world, blast.decay_rule);
    explode_in_manner(
        land,
        blast,
        &Manner { breaks_blocks: true, decays, spared: None, is_proof: &|_, _| false },
    );
}

/// Bodies are hit first, so that what the blocks drop is spared.
pub fn explode_in_manner(land: &mut Land, blast: &Blast, manner: &Manner) {
    let touches_blocks = manner.breaks_blocks || blast.starts_fires;
    let reached = if touches_blocks { reached_blocks(land, blast, manner) } else { BTreeSet::new() };
    let source = blast.attacker.and_then(|mob| land.world.get::<EntityKind>(mob)).map(|kind| kind.0);
    land.report(BlockPos::from_pos(blast.centre), blast.cause.player(), Deed::Exploded(blast.power, source));
    hit_bodies(land, blast, manner.spared);
    for &position in reached.iter().filter(|_| manner.breaks_blocks) {
        let state = land.block(position);
        let is_allowed =
            || both_halves(land.chunks(), position).all(|half| may_break(land, blast.cause, half));
        if state.is_air() || breaking::is_of_a_mod(land.chunks(), position) || !is_allowed() {
            continue;
        }
        if state.is(BlockKind::Tnt) {
            let fuse = land.rng().gen_range(10..30);
            prime(land, position, fuse);
        } else if manner.decays && land.rng().r#gen::<f64>() * blast.power > 1.0 {
            breaking::spill(land.world, land.dimension, position);
            land.set(position, BlockState::AIR);
        } else {
            land.destroy(position);
        }
    }
    for position in reached.into_iter().filter(|_| blast.starts_fires) {
        if land.one_in(3) {
            fire::start(land, blast.cause, position);
        }
    }
}

/// Sends a ray toward each outer cell of a cube of 16. A block that may not be broken stops it.
fn reached_blocks(land: &mut Land, blast: &Blast, manner: &Manner) -> BTreeSet<BlockPos> {
    let (mut reached, mut losses) = (BTreeSet::new(), FxHashMap::default());
    for cell in Area::between([0; 3].into(), [15; 3].into()).surface() {
        let step = (middle_of(cell) - 8.0).normalize() * RAY_STEP;
        let (mut point, mut strength) = (blast.centre, blast.power as f32 * land.rng().gen_range(0.7..1.3));
        while strength > 0.0 {
            let position = BlockPos::from_pos(point);
            let (loss, is_reached) = losses
                .entry(position)
                .or_insert_with(|| (loss_in(land, blast.cause, manner, position), false));
            strength -= *loss;
            if strength > 0.0 && !std::mem::replace(is_reached, true) {
                reached.insert(position);
            }
            (point, strength) = (point + step, strength - RAY_LOSS);
        }
    }
    land.spend(150 * blast.power as u32);
    reached
}

/// A mob's blast must be allowed both as griefing and as an explosion.
fn may_break(land: &Land, cause: Cause, position: BlockPos) -> bool {
    let is_by_mob = matches!(cause, Cause::Force(Force::Mob, _));
    land.allows(cause, ActionKind::Break, position)
        && (!is_by_mob || land.allows(Cause::Force(Force::Blast, None), ActionKind::Break, position))
}

fn loss_in(land: &Land, cause: Cause, manner: &Manner, position: BlockPos) -> f32 {
    let state = land.block(position);
    let resistance = if state.has_fluid() || (!state.is_air() && (manner.is_proof)(land.world, position)) {
        state.blast_resistance().max(FLUID_RESISTANCE)
    } else {
        state.blast_resistance()
    };
    match state.is_air() {
        true => 0.0,
        false if may_break(land, cause, position) => (resistance + 0.3) * 0.3,
        false => f32::INFINITY,
    }
}

fn hit_bodies(land: &mut Land, blast: &Blast, spared: Option<Entity>) {
    let (reach, mut pushes) = (2.0 * blast.power, FxHashMap::default());
    let space = Aabb::new(blast.centre - reach, blast.centre + reach);
    for entity in land.bodies_where(space, |entity| Some(entity.id()) != spared) {
        // A protected place's animals are spared a creeper, as its blocks are.
        let cause = match blast.cause {
            Cause::Force(Force::Mob, _) if !land.is_player(entity) => Cause::Force(Force::Mob, None),
            cause => cause,
        };
        let Some(body) = entities::body_of(land.world, entity).filter(|_| land.may_hurt(cause, entity))
        else {
            continue;
        };
        let (middle, is_player) = ((body.min() + body.max()) / 2.0, land.is_player(entity));
        let feet = DVec3 { y: body.min().y, ..middle };
        let impact = (1.0 - feet.distance(blast.centre) / reach) * exposure(land, blast.centre, body);
        if impact <= 0.0 {
            continue;
        }
        let pushed_at = if is_player { feet + DVec3::Y * 1.62 } else { feet };
        let push = (pushed_at - blast.centre).normalize_or_zero() * impact;
        let damage = ((impact * impact + impact) * 3.5 * reach + 1.0).floor();
        let kind = if blast.attacker.is_some() && is_player { "player_explosion" } else { "explosion" };
        let attacker = blast.attacker.or(cause.player());
        land.deal(entity, Blow { kind, amount: damage as f32, cause, attacker, from: Some(blast.centre) });
        entities::push(land.world, entity, push);
        pushes.insert(entity, push);
    }
    for player in
        players_nearby(land.world, land.dimension, BlockPos::from_pos(blast.centre)).collect::<Vec<_>>()
    {
        let worn = land.world.get::<Inventory>(player).into_iter().flat_map(Inventory::worn);
        let protection =
            worn.map(|piece| enchantment::level(Some(piece), "blast_protection")).max().unwrap_or(0);
        let push = pushes
            .get(&player)
            .filter(|_| land.world.get::<Abilities>(player).is_some_and(|own| !own.is_flying));
        let push =
            push.map_or(DVec3::ZERO, |&push| push * (1.0 - 0.15 * f64::from(protection)).max(0.0)).as_vec3();
        send(
            land.world,
            player,
            &ExplosionS2c { centre: blast.centre, power: blast.power as f32, block_count: VarInt(0), push },
        );
    }
}

/// The part of a body that the blast can see, by its corners.
fn exposure(land: &mut Land, centre: DVec3, body: Aabb) -> f64 {
    let corners = (0..8).map(|corner| {
        let far = DVec3::from_array([1, 2, 4].map(|bit| if corner & bit == 0 { 0.05 } else { 0.95 }));
        body.min() + (body.max() - body.min()) * far
    });
    land.spend(4);
    corners
        .filter(|&corner| collision::cast(land.chunks(), corner, centre - corner, |_| false).is_none())
        .count() as f64
        / 8.0
}
