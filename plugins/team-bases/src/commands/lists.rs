//! Lists of bases, with buttons, and what each costs the tick.

use std::collections::HashMap;
use std::time::Duration;

use skyholm_host::profile;

use super::arguments::{self, TeamName, short_name};
use super::for_operators;
use crate::prelude::*;

const PAGE_SIZE: usize = 15;
const SAMPLED_TICKS: u32 = 20;

pub fn add(command: Command) -> Command {
    command
        .on(for_operators("list").optional::<i32>("page"), list)
        .on(for_operators("show").arg::<TeamName>("team"), show)
        .on(for_operators("visit"), list_costs)
        .on(for_operators("visit page").arg::<i32>("page"), list_costs)
}

/// One page of a list. `line` is the command that takes the number of another.
pub struct Page {
    pub title: &'static str,
    pub line: String,
    pub number: i32,
}

impl Page {
    pub fn of(call: &Call, title: &'static str, line: impl Into<String>) -> Self {
        Self { title, line: line.into(), number: call.optional("page").copied().unwrap_or(1) }
    }

    pub fn send<T>(
        self,
        world: &mut World,
        source: &Source,
        all: &[T],
        describe: impl Fn(&World, &T) -> Text,
    ) {
        let count = all.len().div_ceil(PAGE_SIZE).max(1);
        let number = (self.number.max(1) as usize).min(count);
        let mut heading = format!("{}: {}", self.title, all.len()).into_text();
        if count > 1 {
            let next = command_button("Next", format!("{} {}", self.line, number % count + 1));
            heading = heading.add_child(format!(", page {number} of {count} ")).add_child(next);
        }
        source.reply(world, heading);
        for own in all.iter().skip((number - 1) * PAGE_SIZE).take(PAGE_SIZE) {
            source.reply(world, describe(world, own));
        }
    }
}

pub fn buttons(world: &World, team: TeamId) -> Text {
    let name = short_name(world, team);
    command_button("Show", format!("/ftbteambases show {name}"))
        + " "
        + command_button("Visit", format!("/ftbteambases visit {name}"))
}

fn list(call: &mut Call) -> CommandResult {
    let mut live = Vec::new();
    call.world
        .resource::<Table<Base>>()
        .scan(|team, base| live.extend(base.archive.is_none().then_some(team)));
    Page::of(call, "Live bases", "/ftbteambases list").send(
        call.world,
        call.source,
        &live,
        |world, &team| format!("{} ", short_name(world, team)).add_child(buttons(world, team)),
    );
    Ok(())
}

fn show(call: &mut Call) -> CommandResult {
    let team = arguments::team(call)?;
    let (base, record) =
        base(call.world, team).zip(teams::get(call.world, team)).ok_or("That party has no base")?;
    let ([x, z], [far_x, far_z]) = (base.regions.min, base.regions.max);
    let lines = [
        format!("{}, built from {}", record.roster(), base.definition),
        format!(
            "Dimension: {} ({})",
            base.dimension,
            if base.private.is_some() { "private" } else { "shared" }
        ),
        format!("Extents: regions {x}, {z} to {far_x}, {far_z}"),
        format!(
            "Spawn: {}",
            base.spawn.map_or("not visited yet".into(), |[x, y, z]| format!("{x}, {y}, {z}"))
        ),
    ];
    lines.into_iter().try_for_each(|line| call.reply(line))
}

/// Lists the live and the archived bases, the costliest first.
fn list_costs(call: &mut Call) -> CommandResult {
    let (source, page) =
        (call.source.clone(), Page::of(call, "Bases, by their time in a tick", "/ftbteambases visit page"));
    Ok(profile::sample(call.world, SAMPLED_TICKS, move |world, profile| {
        let mut costs = HashMap::<_, Duration>::new();
        for (dimension, chunk, spent) in profile.by_chunk() {
            *costs.entry(teams::claimant(world, dimension, chunk)).or_default() += spent;
        }
        let mut all = Vec::new();
        world.resource::<Table<Base>>().scan(|team, base| {
            all.push((team, costs.get(&Some(team)).copied().unwrap_or_default(), base.archive.is_some()));
        });
        all.sort_by_key(|own| std::cmp::Reverse(own.1));
        page.send(world, &source, &all, |world, &(team, cost, is_archived)| {
            let state = if is_archived { " (archived)" } else { "" };
            format!("{}{state}: {} ", short_name(world, team), profile.per_tick(cost))
                .add_child(buttons(world, team))
        });
    })?)
}
