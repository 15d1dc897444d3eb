//! Beds: the respawn point, and sleeping through the night.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::EntityAnimationS2c;
use skyholm_data::text::translated;
use skyholm_data::{BlockPos, BlockState, BlockStateExt, BlockTag, GameMode, PropName, PropValue};
use skyholm_host::dimension::{DimensionId, Dimensions};
use skyholm_host::entity::{FieldType, Location, Metadata, Tracked, send_to_viewers};
use skyholm_host::guard::{ActionKind, Cause, Force, Menace};
use skyholm_host::level::Level;
use skyholm_host::player::{Condition, players_nearby, teleport, tell};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use super::set_respawn_point;
use crate::blocks::both_halves;
use crate::deeds::{Attempt, is_intercepted};
use crate::entities::entities_near;
use crate::explosions::{Blast, explode};
use crate::hands::{Actor, Outcome, Refusal};
use crate::hooks::{Act, Bedtime, announce, ask};
use crate::places::{chunks, middle_of};
use crate::{DAY, mobs, rules, weather};

/// Nobody sleeps with a monster this near on every axis.
const MONSTER_DISTANCE: f64 = 6.0;

const NIGHT: std::ops::Range<i64> = 12_542..23_460;
const TICKS_TO_FALL_ASLEEP: u32 = 100;
const BED_FIELD: u8 = 14;
const WAKE_ANIMATION: u8 = 2;

#[derive(Component)]
pub(super) struct Sleeping {
    bed: BlockPos,
    ticks: u32,
}

pub fn use_bed(actor: &mut Actor, clicked: BlockPos) -> Outcome {
    let (dimension, player) = (actor.location.dimension, actor.player);
    actor.check_allowed(ActionKind::Use, clicked)?;
    let is_head = |half: &BlockPos| actor.chunks().block(*half).get(PropName::Part) == Some(PropValue::Head);
    let bed = both_halves(actor.chunks(), clicked).find(is_head).ok_or(Refusal::Silent)?;
    let bed_works = actor.world.resource::<Dimensions>()[dimension].rules().bed_works;
    if !bed_works.unwrap_or(actor.chunks().kind().has_sky_light()) {
        actor.check_allowed(ActionKind::Break, bed)?;
        actor.on_land(|land| {
            both_halves(land.chunks(), bed).for_each(|half| _ = land.set(half, BlockState::AIR));
            let cause = Cause::Force(Force::Blast, Some(bed));
            explode(
                land,
                &Blast {
                    cause,
                    attacker: None,
                    centre: middle_of(bed),
                    power: 5.0,
                    starts_fires: true,
                    decay_rule: "blockExplosionDropDecay",
                },
            );
        });
        return Ok(());
    }
    if players_nearby(actor.world, dimension, bed)
        .any(|other| actor.world.get::<Sleeping>(other).is_some_and(|sleeping| sleeping.bed == bed))
    {
        return Err(translated("block.minecraft.bed.occupied", &[]).into());
    }
    let mut on_bed = Location::at_block(dimension, bed, actor.location.yaw);
    let Bedtime { refusal, sets_spawn, .. } =
        ask(actor.world, player, Bedtime { bed, refusal: None, sets_spawn: true });
    if sets_spawn {
        set_respawn_point(actor.world, player, on_bed, false);
        tell(actor.world, player, translated("block.minecraft.set_spawn", &[]));
    }
    if let Some(refusal) = refusal {
        return Err(refusal.into());
    }
    if !is_night(actor.world) {
        return Err(translated("block.minecraft.bed.no_sleep", &[]).into());
    }
    let is_lurking =
        |entity: Entity| actor.world.get::<Menace>(entity).is_some() && super::has_body(actor.world, entity);
    let mut near = entities_near(actor.world, dimension, middle_of(bed), MONSTER_DISTANCE).into_iter();
    if (actor.mode != GameMode::Creative && near.any(is_lurking))
        || is_intercepted(actor.world, player, Attempt::Sleep(bed))
    {
        return Err(translated("block.minecraft.bed.not_safe", &[]).into());
    }
    mobs::rest(actor.world, player);
    on_bed.position.y += 0.6875;
    teleport(actor.world, player, on_bed);
    actor.world.entity_mut(player).insert(Sleeping { bed, ticks: 0 });
    show(actor.world, player, Some(bed));
    announce(actor.world, player, Act::Slept(bed));
    Ok(())
}

pub(super) fn wake_up(world: &mut World, player: Entity, is_rested: bool) -> Option<()> {
    let bed = world.entity_mut(player).take::<Sleeping>()?.bed;
    send_to_viewers(
        world,
        player,
        &EntityAnimationS2c {
            entity_id: world.get::<Tracked>(player)?.id().into(),
            animation: WAKE_ANIMATION,
        },
    );
    show(world, player, None)?;
    // A client picks a place to get up by itself, and must be told ours.
    teleport(world, player, *world.get(player)?);
    announce(world, player, Act::Woke { bed, is_rested });
    Some(())
}

pub(super) fn handle_leaving(world: &mut World, player: Entity, intent: &Intent) {
    if *intent == Intent::Stance(ClientCommand::LeaveBed) {
        wake_up(world, player, false);
    }
}

pub(super) fn pass_the_night(
    world: &mut World,
    sleepers: &mut QueryState<(Entity, &mut Sleeping, &Location)>,
    all: &mut QueryState<(&GameMode, &Location)>,
) {
    let asleep = sleepers.iter_mut(world).map(|(player, mut sleeping, &at)| {
        sleeping.ticks = sleeping.ticks.saturating_add(1);
        (player, sleeping.bed, at, sleeping.ticks >= TICKS_TO_FALL_ASLEEP)
    });
    let asleep: Vec<_> = asleep.collect();
    if asleep.is_empty() {
        return;
    }
    // Each dimension counts by itself, so that those who wait in a lobby keep nobody's night going.
    let mut counts: BTreeMap<DimensionId, [usize; 2]> = BTreeMap::new();
    asleep.iter().filter(|own| own.3).for_each(|own| counts.entry(own.2.dimension).or_default()[0] += 1);
    for (_, at) in all.iter(world).filter(|own| *own.0 != GameMode::Spectator) {
        counts.entry(at.dimension).and_modify(|count| count[1] += 1);
    }
    let percentage = rules::number(world, "playersSleepingPercentage").max(0) as usize;
    let is_over =
        counts.into_values().any(|[asleep, present]| asleep >= (present * percentage).div_ceil(100));
    if is_over && rules::is_on(world, "doDaylightCycle") {
        let mut level = world.resource_mut::<Level>();
        let morning = (level.day_time() / DAY * DAY).saturating_add(DAY);
        level.set_day_time(morning);
    }
    if is_over {
        weather::clear_up(world);
    }
    for (player, bed, at, _) in asleep {
        let is_in_bed = chunks(world, at.dimension).block(bed).is_in(BlockTag::Beds)
            && at.position.distance(middle_of(bed)) < 2.0;
        if is_over || !is_in_bed || !is_night(world) {
            wake_up(world, player, is_in_bed);
        }
    }
}

/// A storm is dark enough too.
fn is_night(world: &World) -> bool {
    weather::is_thundering(world) || NIGHT.contains(&world.resource::<Level>().day_time().rem_euclid(DAY))
}

fn show(world: &mut World, player: Entity, bed: Option<BlockPos>) -> Option<()> {
    world.get_mut::<Condition>(player)?.is_asleep = bed.is_some();
    world.get_mut::<Metadata>(player)?.set(BED_FIELD, FieldType::OptionalPosition, bed);
    Some(())
}
