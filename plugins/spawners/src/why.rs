//! `/lm spawner why`: each step of a firing at the sender, with nothing spawned.

use std::collections::BTreeMap;

use skyholm_game::{verdict_line, wild};

use crate::entries::Entry;
use crate::firing::{self, Firing, Queue};
use crate::locations::search::Found;
use crate::prelude::*;
use crate::timers::Tracker;
use crate::triggers::{Kind, Trigger};
use crate::wave::{self, Crowd};

const MAX_SHOWN_MOBS: usize = 64;
const MAX_TRIED_POSITIONS: usize = 32;

type Lines = Vec<(bool, String)>;

pub fn explain(call: &mut Call, firing: Firing) -> CommandResult {
    let (world, config, Firing { spawner, occasion, .. }) = (&*call.world, Config::of(call.world), &firing);
    let off = firing::switches(world, &config, spawner, *occasion).into_iter().filter(|own| !own.0);
    let mut lines: Lines = off.map(|own| (false, own.1.to_owned())).collect();
    lines.extend(labelled("global", config.global.explain(world, *occasion)));
    lines.extend(labelled("condition", spawner.conditions.explain(world, *occasion)));
    lines.extend(spawner.triggers.is_empty().then(|| (false, "it has no trigger".into())));
    spawner.triggers.iter().for_each(|trigger| lines.extend(of_trigger(world, trigger, *occasion)));
    if spawner.triggers_required > 1 {
        let tracker = occasion.player.and_then(|player| world.get::<Tracker>(player));
        let count = tracker.and_then(|own| own.counts.get(&spawner.name)).unwrap_or(&0);
        lines.push((
            true,
            format!("your count is {count} of the {} triggers required", spawner.triggers_required),
        ));
    }
    let source = call.source.clone();
    firing::search(call.world, firing, move |world, firing, found| {
        let Firing { spawner, occasion, .. } = firing;
        lines.extend(spawner.locations.iter().zip(&found.counts).map(|(finder, &count)| {
            (count > 0, format!("{} location: {count} position(s)", finder.type_name))
        }));
        lines.extend(of_pool(world, &config, firing, &found));
        source.reply(
            world,
            format!("{} at {}:", spawner.name, wave::shown(occasion.position.unwrap_or_default())),
        );
        lines.into_iter().for_each(|(passes, line)| source.reply(world, verdict_line(passes, &line)));
    });
    Ok(())
}

fn labelled(label: &str, lines: Lines) -> impl Iterator<Item = (bool, String)> {
    lines.into_iter().map(move |(passes, line)| (passes, format!("{label}: {line}")))
}

fn of_trigger(world: &World, trigger: &Trigger, occasion: Occasion) -> Lines {
    let label = format!("{} trigger", trigger.type_name);
    let (has_player, admits_creative, rate) = match &trigger.kind {
        Kind::Timer(timer) if timer.is_daily => {
            (timer.is_per_player, timer.includes_creative, format!(" at day time {}", timer.rate))
        }
        Kind::Timer(timer) => {
            (timer.is_per_player, timer.includes_creative, format!(" every {} ticks", timer.rate.max(1)))
        }
        Kind::Mix | Kind::Spawned(_) | Kind::Chunk => (false, true, String::new()),
        kind => (true, matches!(kind, Kind::Kill(_) | Kind::Event(..)), String::new()),
    };
    let mut lines = vec![(trigger.chance > 0.0, format!("a chance of {}{rate}", trigger.chance))];
    let is_creative = occasion.player.is_some_and(|player| world.get(player) == Some(&GameMode::Creative));
    if has_player && is_creative && !admits_creative && !world.resource::<Queue>().includes_creative {
        lines.push((false, "you are in creative mode, which /lm spawners creative lets in".into()));
    }
    lines.extend(
        trigger
            .conditions
            .explain(world, Occasion { player: occasion.player.filter(|_| has_player), ..occasion }),
    );
    labelled(&label, lines).collect()
}

fn of_pool(world: &mut World, config: &Config, firing: &Firing, found: &Found) -> Lines {
    let (dimension, range) = (firing.occasion.dimension, firing.spawner.group_range);
    let cells = &found.positions[..found.positions.len().min(MAX_TRIED_POSITIONS)];
    let crowd = Crowd::around(world, config, dimension, cells, range);
    let pool: Vec<_> = wave::pool_of(world, config, firing, found).collect();
    let mut try_at = |entry: &Entry, cell| {
        let at = Location::at_block(dimension, cell, 0.0);
        entry.suits_biome(Spot::at(world, at).biome()).then_some(()).ok_or("not in that biome")?;
        crowd.check(world, config, entry, at, range)?;
        wild::check(world, &entry.kind.id, at, wave::reason_of(entry)).map_err(|error| error.to_string())
    };
    let lines = pool.iter().take(MAX_SHOWN_MOBS).map(|&(entry, outcome)| {
        if let Err(reason) = outcome {
            return (false, format!("{}: {reason}", entry.kind.id));
        }
        let mut faults = BTreeMap::<String, usize>::new();
        cells
            .iter()
            .filter_map(|&cell| try_at(entry, cell).err())
            .for_each(|fault| *faults.entry(fault).or_default() += 1);
        let fit_count = cells.len() - faults.values().sum::<usize>();
        let faults: String = faults.iter().map(|(fault, count)| format!("; at {count}, {fault}")).collect();
        (
            fit_count > 0,
            format!(
                "{}, weight {}: fits {fit_count} of {} tried{faults}",
                entry.kind.id,
                entry.weight,
                cells.len()
            ),
        )
    });
    let more = (pool.len() > MAX_SHOWN_MOBS)
        .then(|| (true, format!("and {} more mobs", pool.len() - MAX_SHOWN_MOBS)));
    lines.chain(more).collect()
}
