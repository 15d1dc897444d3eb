//! `kill`, `effect`, `xp`, `spawnpoint` and `summon`.

use skyholm_data::{BlockPos, Compound, full_id, short_id};
use skyholm_host::command::{
    Angle, BlockCoordinates, Call, Command, CommandResult, Coordinates, Selector, Word, form,
};
use skyholm_host::entity::Location;
use skyholm_host::player::name_of;

use super::arguments::{EffectName, EntityName};
use crate::containers::CHUNK_IS_FULL;
use crate::vitals::{add_effect, hurt, remove_effects, set_respawn_point};
use crate::{Experience, SpawnError, SpawnReason, Vitals, entities, mobs};

const MAX_EFFECT_SECONDS: i32 = 1_000_000;

pub fn commands() -> Vec<Command> {
    let effect = form("give").arg::<Selector>("targets").arg::<EffectName>("effect");
    let mut xp = Command::new("xp", 2, "Reads or changes experience.").alias("experience");
    for (unit, is_levels) in [("", false), ("points", false), ("levels", true)] {
        for (verb, is_set) in [("add", false), ("set", true)] {
            let parts = form(verb).arg::<Selector>("targets").arg::<i32>("amount").words(unit);
            xp = xp.on(parts, move |call| change_experience(call, is_set, is_levels));
        }
    }
    vec![
        Command::new("kill", 2, "Kills players and mobs, and removes other entities.")
            .on(form("").optional::<Selector>("targets"), kill),
        Command::new("effect", 2, "Gives or ends status effects.")
            .on(
                effect
                    .optional::<Word>("seconds")
                    .optional::<i32>("amplifier")
                    .optional::<bool>("hideParticles"),
                give_effect,
            )
            .on(
                form("clear").optional::<Selector>("targets").optional::<EffectName>("effect"),
                clear_effects,
            ),
        xp.on(form("query").arg::<Selector>("targets").optional::<Word>("unit"), query_experience),
        Command::new("spawnpoint", 2, "Sets where a player respawns.").on(
            form("")
                .optional::<Selector>("targets")
                .optional::<BlockCoordinates>("position")
                .optional::<Angle>("yaw"),
            spawn_point,
        ),
        Command::new("summon", 2, "Makes an entity.").on(
            form("").arg::<EntityName>("entity").optional::<Coordinates>("point").optional::<Compound>("nbt"),
            summon,
        ),
    ]
}

fn kill(call: &mut Call) -> CommandResult {
    let targets = call.entities("targets")?;
    let killed = match targets[..] {
        [target] => name_of(call.world, target),
        _ => format!("{} entities", targets.len()),
    };
    for &target in &targets {
        if call.world.get::<Vitals>(target).is_some() {
            hurt(call.world, target, "generic_kill", f32::MAX, None);
        } else {
            entities::remove(call.world, target);
        }
    }
    call.announce(format!("Killed {killed}"))
}

fn give_effect(call: &mut Call) -> CommandResult {
    let EffectName(name) = call.arg("effect");
    // The instant effects count in ticks, and act on each.
    let (default, unit) =
        if name.starts_with("instant") || *name == "saturation" { (1, 1) } else { (30, 20) };
    let ticks = match call.optional::<Word>("seconds").map(|word| word.0.as_str()) {
        Some("infinite") => -1,
        Some(text) => {
            text.parse()
                .ok()
                .filter(|seconds| (1..=MAX_EFFECT_SECONDS).contains(seconds))
                .ok_or("The length is 1 to 1000000, or infinite")?
                * unit
        }
        None => default * unit,
    };
    let amplifier = u8::try_from(call.optional::<i32>("amplifier").copied().unwrap_or(0))
        .map_err(|_| "The amplifier is 0 to 255")?;
    let is_hidden = call.optional("hideParticles").copied().unwrap_or(false);
    let targets = call.entities("targets")?;
    let count = targets
        .into_iter()
        .filter_map(|player| add_effect(call.world, player, name, amplifier, ticks, !is_hidden))
        .count();
    call.announce(format!("Gave {name} to {count} target(s)"))
}

fn clear_effects(call: &mut Call) -> CommandResult {
    let (only, targets) = (call.optional::<EffectName>("effect"), call.entities("targets")?);
    let count: usize = targets
        .into_iter()
        .map(|player| remove_effects(call.world, player, |name| only.is_none_or(|only| only.0 == name)))
        .sum();
    call.announce(format!("Ended {count} effect(s)"))
}

fn change_experience(call: &mut Call, is_set: bool, is_levels: bool) -> CommandResult {
    let amount = *call.arg::<i32>("amount");
    call.players("targets")?.into_iter().try_for_each(|player| {
        let mut experience = call.world.get_mut::<Experience>(player).ok_or("That player has left")?;
        let change = amount.saturating_sub(
            i32::from(is_set) * if is_levels { experience.level } else { experience.points() },
        );
        if is_levels {
            experience.add_levels(change)
        } else {
            experience.add_points(change)
        }
        call.announce(describe_experience(call, player))
    })
}

fn query_experience(call: &mut Call) -> CommandResult {
    call.players("targets")?.into_iter().try_for_each(|player| call.reply(describe_experience(call, player)))
}

fn describe_experience(call: &Call, player: bevy_ecs::entity::Entity) -> String {
    let (level, points) =
        call.world.get::<Experience>(player).map_or((0, 0), |own| (own.level, own.points()));
    format!("{} has {level} levels and {points} points", name_of(call.world, player))
}

fn spawn_point(call: &mut Call) -> CommandResult {
    let from = call.source.location;
    let block = call
        .optional::<BlockCoordinates>("position")
        .map_or(BlockPos::from_pos(from.position), |given| given.resolve(&from));
    let at = Location::at_block(
        from.dimension,
        block,
        call.optional::<Angle>("yaw").map_or(0.0, |yaw| yaw.resolve(&from)),
    );
    if !at.is_valid(call.world.resource()) {
        return Err("That position is outside the world".into());
    }
    call.players("targets")?.into_iter().try_for_each(|player| {
        set_respawn_point(call.world, player, at, true);
        call.announce(format!(
            "{} now respawns at {}, {}, {}",
            name_of(call.world, player),
            block.x,
            block.y,
            block.z
        ))
    })
}

fn summon(call: &mut Call) -> CommandResult {
    let (EntityName(name), from) = (call.arg("entity"), call.source.location);
    let point = call.optional::<Coordinates>("point").map_or(from.position, |point| point.resolve(&from));
    if !entities::can_hold_entities(call.world, from.dimension, point) {
        return Err("That position is not loaded".into());
    }
    let mut nbt = call.optional::<Compound>("nbt").cloned().unwrap_or_default();
    let at = Location { position: point, yaw: 0.0, ..from };
    let is_plain = entities::kind_names().any(|own| own == short_id(name));
    if !is_plain && mobs::mob_kind(call.world, name).is_some() {
        mobs::spawn_mob(call.world, name, at, nbt, SpawnReason::Command)
            .map_err(|error| error.to_string())?;
        return call.announce(format!("Summoned {}", short_id(name)));
    }
    nbt.insert("id", full_id(name));
    let rider_count =
        mobs::check(call.world, &mut nbt, SpawnReason::Command).map_err(|error| error.to_string())?;
    if entities::mob_count(call.world, at) + rider_count > mobs::MAX_MOBS_IN_A_CHUNK && rider_count > 0 {
        return Err(SpawnError::Crowded.to_string().into());
    }
    if !entities::has_room_for_entity_nbt(call.world, at, nbt.written_size("")) {
        return Err(CHUNK_IS_FULL.into());
    }
    entities::summon(call.world, from.dimension, point, nbt).ok_or("That NBT makes no entity")?;
    call.announce(format!("Summoned {}", short_id(name)))
}
