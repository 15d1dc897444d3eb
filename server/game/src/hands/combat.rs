//! A player hitting a mob, or another player.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::protocol::packets::play::EntityAnimationS2c;
use skyholm_data::{BlockPos, Hand, enchantment, gear};
use skyholm_host::Settings;
use skyholm_host::entity::{Location, Tracked, send_to_viewers};
use skyholm_host::player::players_nearby;

use super::Actor;
use crate::entities::entities_near;
use crate::inventory::wear_out;
use crate::mobs::{self, Mob, Trait};
use crate::places::chance;
use crate::plugin_items::acts_as;
use crate::vitals::{Attributes, add_effect, exhaust, hurt, is_grounded, knock_back, prick, set_on_fire};
use crate::{Inventory, Vitals};

const CRITICAL_ANIMATION: u8 = 4;

pub fn attack(actor: &mut Actor, target: Entity) -> Option<()> {
    let (player, weapon, attributes) =
        (actor.player, actor.held(Hand::Main).cloned(), actor.world.get::<Attributes>(actor.player)?.clone());
    let level = |name| enchantment::level(weapon.as_ref(), name);
    let mut vitals = actor.world.get_mut::<Vitals>(player)?;
    let charge = ((std::mem::take(&mut vitals.attack_ticks) as f32 + 0.5)
        * attributes.get("attack_speed") as f32
        / 20.0)
        .min(1.0);
    let (is_falling, is_charged) = (vitals.fall_distance > 0.0, charge > 0.9 && !actor.stance.is_sprinting);
    let is_critical = is_charged && is_falling;
    let extra = mobs::extra_damage(actor.world, weapon.as_ref(), target);
    let base = attributes.get("attack_damage") as f32 * (0.2 + 0.8 * charge * charge);
    let amount = base * if is_critical { 1.5 } else { 1.0 } + extra * charge;
    // Meat comes cooked even from what dies of the first blow.
    if level("fire_aspect") > 0 && actor.world.get::<Mob>(target).is_some() {
        set_on_fire(actor.world, target, 1);
    }
    strike(actor, target, amount)?;

    let (world, kind) = (&mut *actor.world, gear::parts(acts_as(weapon.as_ref())).1);
    let extra_knockback = level("knockback") + i32::from(charge > 0.9 && actor.stance.is_sprinting);
    if extra_knockback > 0 {
        knock_back(world, target, Location { pitch: 0.0, ..actor.location }.direction(), extra_knockback);
    }
    if is_critical {
        send_to_viewers(
            world,
            target,
            &EntityAnimationS2c {
                entity_id: world.get::<Tracked>(target)?.id().into(),
                animation: CRITICAL_ANIMATION,
            },
        );
    }
    set_on_fire(world, target, 80 * level("fire_aspect"));
    if level("bane_of_arthropods") > 0 && mobs::has_trait(world, target, Trait::Arthropod) {
        let ticks = 20 + chance(world).gen_range(0..10 * level("bane_of_arthropods"));
        add_effect(world, target, "slowness", 3, ticks, true);
    }
    let wear = if matches!(kind, "sword" | "trident") {
        1
    } else {
        2 * i32::from(gear::is_digger(acts_as(weapon.as_ref())))
    };
    if wear > 0 {
        wear_out(world, player, world.get::<Inventory>(player)?.slot_of(Hand::Main), wear);
    }
    exhaust(world, player, 0.1);
    if kind == "sword" && is_charged && !is_critical && is_grounded(world, player) {
        sweep(actor, target, 1.0 + amount * (1.0 - 1.0 / (level("sweeping") as f32 + 1.0)));
    }
    prick(actor.world, target, player)
}

fn strike(actor: &mut Actor, target: Entity, amount: f32) -> Option<()> {
    let is_fair =
        actor.world.resource::<Settings>().properties.pvp || actor.world.get::<Mob>(target).is_some();
    (is_fair && target != actor.player).then_some(())?;
    hurt(actor.world, target, "player_attack", amount, Some(actor.player))
}

fn sweep(actor: &mut Actor, target: Entity, amount: f32) -> Option<()> {
    let centre = actor.world.get::<Location>(target)?.position;
    let is_swept = |at: &Location| {
        (at.position - centre).abs().max_element() <= 1.6
            && at.position.distance(actor.location.position) < 3.0
    };
    let (dimension, own) = (actor.location.dimension, actor.world.get(actor.player).map(Tracked::uuid));
    let is_wild = |&other: &Entity| actor.world.get::<Mob>(other).is_some_and(|mob| mob.facts.owner != own);
    let mobs = entities_near(actor.world, dimension, centre, 1.6).into_iter().filter(is_wild);
    let nearby = players_nearby(actor.world, dimension, BlockPos::from_pos(centre)).chain(mobs);
    for other in nearby
        .filter(|&other| other != target && actor.world.get(other).is_some_and(is_swept))
        .collect::<Vec<_>>()
    {
        strike(actor, other, amount);
    }
    Some(())
}
