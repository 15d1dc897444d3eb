//! `/difficultraids <name>`, and the same as `/difficultraids_<name>`.

use std::collections::BTreeMap;

use skyholm_formats::pack::set_in_toml;
use skyholm_game::{add_effect, effect_level, hurt, remove_effects};
use skyholm_host::entity::EntityKind;
use skyholm_host::packs::{change_config, reload_command};

use crate::config::GENERAL_FILE;
use crate::members;
use crate::omen::OMEN;
use crate::prelude::*;

const SET_OMEN_TICKS: i32 = 100_000;
const INFO: &str = "The level of Bad Omen picks a raid's tier: I is the default, II Hero, III Legend, IV Master and V \
    Grandmaster. Each captain that you kill outside a raid adds a level, and omens that meet in a raid add up. Above the \
    default there are new raiders, elites, a bonus wave and two chests of rewards.";

type Handler = fn(&mut Call) -> CommandResult;

/// Each with the words that may follow it, and the permission level that it needs.
const FORMS: [(&str, &str, u8, Handler); 7] = [
    ("difficultraids_raiddifficulty", "get", 0, report_tier),
    ("difficultraids_raiddifficulty", "info", 0, |call| call.reply(INFO)),
    ("difficultraids_dumpwaves", "", 2, dump_waves),
    ("difficultraids_nextwave", "", 2, |call| {
        for_raiders(call, "Killed", |world, mob| _ = hurt(world, mob, "generic_kill", f32::MAX, None))
    }),
    ("difficultraids_freezeraiders", "", 2, |call| {
        for_raiders(call, "Froze", |world, mob| wild::change(world, mob, |nbt| _ = nbt.insert("NoAI", true)))
    }),
    ("difficultraids_printraiders", "", 2, print_raiders),
    ("difficultraids_insanitymode", "", 2, toggle_insanity),
];

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    let mut commands = Vec::new();
    let mut add = |name: &'static str,
                   words: [&'static str; 2],
                   level,
                   handler: Arc<dyn Fn(&mut Call) -> CommandResult + Send + Sync>| {
        let (root, word) = name.split_once('_').unwrap_or_default();
        for (name, first) in [(name, ""), (root, word)] {
            let (form, handler) = (form(first).words(words[0]).words(words[1]).level(level), handler.clone());
            commands.push(
                Command::new(name, 0, "Reads or changes raids and their tiers.")
                    .on(form, move |call| handler(call)),
            );
        }
    };
    FORMS
        .into_iter()
        .for_each(|(name, words, level, handler)| add(name, [words, ""], level, Arc::new(handler)));
    for (place, name) in Tier::NAMES.into_iter().enumerate() {
        add(FORMS[0].0, ["set", name], 2, Arc::new(move |call| set_omen(call, Tier(place))));
    }
    commands
}

fn raid_at(call: &Call) -> Result<Raid, CommandError> {
    let place = Raids::place_near(call.world, call.source.location).ok_or("There is no raid here")?;
    Ok(call.world.resource::<Raids>().all[place].clone())
}

fn report_tier(call: &mut Call) -> CommandResult {
    match raid_at(call) {
        Ok(raid) => call.reply(format!(
            "This is a {} raid, at wave {} of {}",
            raid.tier().title(),
            raid.wave,
            raid.wave_count()
        )),
        Err(_) => match effect_level(call.world, call.player()?, OMEN) {
            0 => call.reply("There is no raid here, and you have no Bad Omen"),
            level => call.reply(format!("Your omen will start a {} raid", Tier::of_omen(level).title())),
        },
    }
}

fn set_omen(call: &mut Call, tier: Tier) -> CommandResult {
    let player = call.player()?;
    remove_effects(call.world, player, |name| name == OMEN);
    add_effect(call.world, player, OMEN, tier.0 as u8, SET_OMEN_TICKS, false);
    call.announce(format!("Gave the omen of a {} raid", tier.title()))
}

fn dump_waves(call: &mut Call) -> CommandResult {
    let (config, is_player) = (Config::of(call.world), call.player().is_ok());
    for (tier, table) in config.tables.iter().enumerate().skip(1) {
        for row in table {
            let counts: Vec<_> = row.counts.iter().skip(1).map(i32::to_string).collect();
            let remark =
                if config.disabled.contains(&row.name) || row.id.is_none() { " (none come)" } else { "" };
            let line = format!("{} {}: {}{remark}", Tier(tier).title(), row.name, counts.join(" "));
            is_player.then(|| tracing::info!("{line}"));
            call.reply(line)?;
        }
    }
    Ok(())
}

fn for_raiders(call: &mut Call, verb: &str, act: fn(&mut World, Entity)) -> CommandResult {
    let all = members::of(call.world, &raid_at(call)?, call.source.location.dimension);
    all.iter().for_each(|&mob| act(call.world, mob));
    call.announce(format!("{verb} {} raider(s)", all.len()))
}

fn print_raiders(call: &mut Call) -> CommandResult {
    let (all, mut counts) = (
        members::of(call.world, &raid_at(call)?, call.source.location.dimension),
        BTreeMap::<_, usize>::new(),
    );
    all.iter()
        .filter_map(|&mob| call.world.get::<EntityKind>(mob))
        .for_each(|kind| *counts.entry(kind.0).or_default() += 1);
    let listed: Vec<_> = counts.into_iter().map(|(id, count)| format!("{count} {id}")).collect();
    call.reply(format!("{} raider(s): {}", all.len(), listed.join(", ")))
}

/// It is written to its file, and takes effect with the reload that follows.
fn toggle_insanity(call: &mut Call) -> CommandResult {
    let is_on = !Config::of(call.world).is_insane;
    call.announce(format!("Insanity mode is {} from the next wave on", if is_on { "on" } else { "off" }))?;
    change_config(call.world, call.source, GENERAL_FILE.into(), move |text| {
        set_in_toml(text, &["Insanity Mode"], "insanityMode", &is_on.into())
    });
    reload_command(call)
}
