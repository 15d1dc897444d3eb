//! `kill`, `effect`, `xp` and `spawnpoint`.

use skyholm_host::command::{
    Angle, BlockCoordinates, Call, Command, CommandResult, OneEntity, Selector, Word, form,
};
use skyholm_host::entity::Location;
use skyholm_host::player::name_of;

use super::arguments::{EffectName, names};
use super::conclude;
use crate::vitals::{add_effect, hurt, remove_effects, set_respawn_point};
use crate::{Experience, Vitals, entities};

const MAX_EFFECT_SECONDS: i32 = 1_000_000;

names! {
    UnitName, "levels or points", ["levels", "points"].into_iter();
}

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
        xp.on(form("query").arg::<OneEntity>("target").optional::<UnitName>("unit"), query_experience),
        Command::new("spawnpoint", 2, "Sets where a player respawns.").on(
            form("")
                .optional::<Selector>("targets")
                .optional::<BlockCoordinates>("position")
                .optional::<Angle>("yaw"),
            spawn_point,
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
    conclude(call, targets.len(), format!("Killed {killed}"))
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
    if count == 0 {
        return Err(format!("No target took {name}: each is immune, or has it stronger").into());
    }
    conclude(call, count, format!("Gave {name} to {count} target(s)"))
}

fn clear_effects(call: &mut Call) -> CommandResult {
    let (only, targets) = (call.optional::<EffectName>("effect"), call.entities("targets")?);
    let is_ended = |name: &str| only.is_none_or(|only| only.0 == name);
    match targets.into_iter().filter(|&target| remove_effects(call.world, target, is_ended) > 0).count() {
        0 => Err("No target has such an effect".into()),
        count => conclude(call, count, format!("Ended effects on {count} target(s)")),
    }
}

fn change_experience(call: &mut Call, is_set: bool, is_levels: bool) -> CommandResult {
    let (amount, players) = (*call.arg::<i32>("amount"), call.players("targets")?);
    call.set_result(players.len() as i32);
    players.into_iter().try_for_each(|player| {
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
    let player = call.players("target")?[0];
    let experience = call.world.get::<Experience>(player).ok_or("That player has left")?;
    let is_points = call.optional::<UnitName>("unit").is_some_and(|unit| unit.0 == "points");
    let result = if is_points { experience.points() } else { experience.level };
    call.set_result(result);
    call.reply(describe_experience(call, player))
}

fn describe_experience(call: &Call, player: bevy_ecs::entity::Entity) -> String {
    let (level, points) =
        call.world.get::<Experience>(player).map_or((0, 0), |own| (own.level, own.points()));
    format!("{} has {level} levels and {points} points", name_of(call.world, player))
}

fn spawn_point(call: &mut Call) -> CommandResult {
    let from = call.source.location;
    let block = call.block("position");
    let at = Location::at_block(
        from.dimension,
        block,
        call.optional::<Angle>("yaw").map_or(0.0, |yaw| yaw.resolve(&from)),
    );
    if !at.is_valid(call.world.resource()) {
        return Err("That position is outside the world".into());
    }
    let players = call.players("targets")?;
    call.set_result(players.len() as i32);
    players.into_iter().try_for_each(|player| {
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
