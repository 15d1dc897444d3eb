//! What bursts on the first thing that it hits: snowballs, eggs, pearls, bottles, potions and fireballs.

use skyholm_data::List;
use skyholm_data::nbt::uuid_value;
use skyholm_host::entity::Tracked;
use skyholm_host::player::{Stance, teleport};

use super::{Impact, fly, hit_block, is_target, owner_of, stack_of, strike};
use crate::entities::{self, Body, drop_experience};
use crate::explosions::{Blast, explode};
use crate::places::show_status;
use crate::prelude::*;
use crate::{fire, mobs, portals, potions, vitals};

/// In the NBT of an ender pearl that does not hurt whom it carries.
pub const HARMLESS_KEY: &str = "skyholm:harmless";
const BURST_STATUS: u8 = 3;
const PEARL_DAMAGE: f32 = 5.0;
const BOTTLE_COLOUR: i32 = 0x385dc6;
/// A fire charge does not fall, so over the void nothing else would end it.
const FIREBALL_TICKS: u32 = 200;
const MAX_FIREBALL_POWER: i32 = 16;

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    let gravity = match body.kind {
        "experience_bottle" => 0.07,
        "potion" => 0.05,
        "dragon_fireball" | "fireball" | "small_fireball" | "wither_skull" if body.age > FIREBALL_TICKS => {
            return None;
        }
        "dragon_fireball" | "fireball" | "small_fireball" | "wither_skull" => 0.0,
        _ => 0.03,
    };
    // A summoned fireball is driven by its `power`, against a drag of 5 percent. Its flight takes 1 of those.
    if let Some(power) =
        skyholm_data::nbt::vector(land.saved(body.entity).get("power")).filter(|_| gravity == 0.0)
    {
        let power = power.clamp_length_max(entities::MAX_SPEED);
        body.velocity = ((body.velocity + power) * 0.96).clamp_length_max(entities::MAX_SPEED);
    }
    let start = body.position;
    let impact = fly(land, body, gravity, 0.8, is_target);
    if body.kind == "ender_pearl" && take_gateway(land, body, start).is_some() {
        return None;
    }
    let Some(impact) = impact else { return Some(()) };
    let (cause, attacker) = (land.cause_of(body.entity, Force::Projectile), land.shooter_of(body.entity));
    let fiery = if attacker.is_some() { "fireball" } else { "unattributed_fireball" };
    if let Impact::Block(hit) = impact {
        body.position += hit.face.vector() * 0.01;
        hit_block(land, body, hit, 8);
    }
    match (body.kind, impact) {
        ("ender_pearl", _) => _ = carry_owner(land, body),
        ("experience_bottle", _) => {
            let points = 3 + land.rng().gen_range(0..5) + land.rng().gen_range(0..5);
            land.effect(BlockPos::from_pos(body.position), Effect::Splash, BOTTLE_COLOUR);
            drop_experience(land.world, land.dimension, body.position, points);
        }
        ("potion", impact) => {
            let target = if let Impact::Body(target) = impact { Some(target) } else { None };
            potions::burst(land, cause, &stack_of(land, body)?, body.position, target);
        }
        ("dragon_fireball", _) => {
            let harm = compound! { "Id" => 7, "Amplifier" => 1i8, "Duration" => 1 };
            let breath = compound! {
                "Radius" => 3f32, "RadiusPerTick" => 4f32 / 600.0, "Duration" => 600, "WaitTime" => 20,
                "ReapplicationDelay" => 20, "Particle" => "dragon_breath", "Effects" => List::Compound(vec![harm]),
            };
            land.launch("area_effect_cloud", cause, body.position, DVec3::ZERO, breath);
        }
        ("small_fireball", Impact::Block(hit)) => _ = fire::start(land, cause, hit.position.step(hit.face)),
        ("small_fireball", Impact::Body(target)) => {
            let damage = land.saved(body.entity).float("damage").unwrap_or(5.0);
            strike(land, body, target, fiery, damage)
                .and_then(|()| vitals::set_on_fire(land.world, target, 100));
        }
        ("wither_skull", impact) => {
            let (damage, power) =
                (land.saved(body.entity).float("damage"), land.saved(body.entity).is_set("ExplosionPower"));
            if let Impact::Body(target) = impact {
                strike(land, body, target, "wither_skull", damage.unwrap_or(8.0));
            }
            let decay_rule = "mobExplosionDropDecay";
            power.then(|| {
                explode(
                    land,
                    &Blast {
                        cause,
                        attacker,
                        centre: body.position,
                        power: 1.0,
                        starts_fires: false,
                        decay_rule,
                    },
                )
            });
        }
        ("fireball", impact) => {
            match impact {
                // Its own fireball is the one fire that a ghast does not survive.
                Impact::Body(target)
                    if land.world.get(target) == Some(&EntityKind("ghast")) && cause.player().is_some() =>
                {
                    strike(land, body, target, "thrown", 1000.0)
                }
                Impact::Body(target) => strike(land, body, target, fiery, 6.0),
                Impact::Block(_) => None,
            };
            let power = land
                .saved(body.entity)
                .int("ExplosionPower")
                .unwrap_or(1)
                .clamp(0, MAX_FIREBALL_POWER)
                .into();
            let decay_rule = "mobExplosionDropDecay";
            explode(
                land,
                &Blast { cause, attacker, centre: body.position, power, starts_fires: true, decay_rule },
            );
        }
        (kind, impact) => {
            show_status(land.world, body.entity, BURST_STATUS);
            if let Impact::Body(target) = impact {
                let is_quenched = kind == "snowball" && land.world.get(target) == Some(&EntityKind("blaze"));
                let damage = land.saved(body.entity).float("damage").unwrap_or(0.0);
                strike(land, body, target, "thrown", if is_quenched { 3.0 } else { damage });
            }
            if kind == "egg" {
                mobs::hatch(land, cause, body.position);
            }
        }
    }
    None
}

/// A player's blow sends a ghast's fireball the way that they look, as theirs. `None` for any other entity.
pub fn hit_back(actor: &mut Actor, fireball: Entity) -> Option<()> {
    (actor.world.get(fireball) == Some(&EntityKind("fireball"))).then_some(())?;
    let (mut nbt, player) =
        (entities::to_nbt(actor.world, fireball)?, actor.world.get::<Tracked>(actor.player)?.uuid());
    nbt.extend(compound! { "Owner" => uuid_value(player), "Motion" => List::Double(actor.location.direction().to_array().into()) });
    nbt.remove("UUID");
    entities::rewrite(actor.world, fireball, &nbt).then_some(())
}

/// Sends a pearl's owner through the gateway that it has just flown into, if there is one.
fn take_gateway(land: &mut Land, pearl: &Body, start: DVec3) -> Option<()> {
    let mut cells = (0..=8).map(|step| BlockPos::from_pos(start.lerp(pearl.position, f64::from(step) / 8.0)));
    let cell = cells.find(|&cell| land.block(cell).is(BlockKind::EndGateway))?;
    let owner =
        owner_of(land, pearl).filter(|&owner| land.allows(Cause::Player(owner), ActionKind::Step, cell))?;
    portals::pass_gateway(land.world, owner, land.dimension, cell)
}

/// To where the pearl is, or as near to that as a body fits.
fn carry_owner(land: &mut Land, pearl: &Body) -> Option<()> {
    let owner = owner_of(land, pearl).filter(|&owner| vitals::has_body(land.world, owner))?;
    let from = *land.world.get::<Location>(owner).filter(|at| at.dimension == land.dimension)?;
    let back = -pearl.velocity.normalize_or_zero();
    let mut nearby = (0..8).map(|steps| pearl.position + back * 0.3 * f64::from(steps));
    let position = nearby
        .find(|&feet| collision::is_clear(land.chunks(), Stance::default().body(feet)))
        .unwrap_or(pearl.position);
    teleport(land.world, owner, Location { position, ..from });
    (!land.saved(pearl.entity).is_set(HARMLESS_KEY)).then_some(())?;
    vitals::hurt(land.world, owner, "fall", PEARL_DAMAGE, None)
}
