//! `/pokecube` and `/pokesettings`.

use serde_json::Value;
use skyholm_formats::pack::set_in_toml;
use skyholm_game::has_body;
use skyholm_game::wild::Wild;
use skyholm_host::command::{Argument, Reader, Syntax, unknown};
use skyholm_host::packs::{change_config, reload_command};

use crate::prelude::*;
use crate::{despawning, here, settings, spawning};

struct OptionName(String);

impl Argument for OptionName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        Config::of(world).settings.values.keys().map(|&name| name.to_owned()).collect()
    }
}

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    let pokecube = Command::new("pokecube", 0, "Says what spawns here, and counts or removes what has.")
        .on(form("here").optional::<Word>("species"), here::explain)
        .on(form("count").level(2), |call| {
            let all = loaded(call.world);
            let kept_count = all.iter().filter(|&&mob| wild::is_adopted(call.world, mob)).count();
            call.reply(format!("{} wild and {kept_count} kept mob(s) are loaded", all.len() - kept_count))
        })
        .on(form("kill").level(2), |call| remove(call, |world, mob| !wild::is_adopted(world, mob)))
        .on(form("kill_all").level(2), |call| remove(call, |_, _| true))
        .on(form("cull").level(2), |call| {
            remove(call, |world, mob| !wild::is_adopted(world, mob) && despawning::is_remote(world, mob))
        })
        .on(form("reload").level(2), reload_command);
    let option = || form("").arg::<OptionName>("option");
    let pokesettings = Command::new("pokesettings", 0, "Reads or changes a setting of the spawn rules.")
        .on(option(), |call| {
            let (name, value) = option_of(call)?;
            call.reply(format!("{name} is {value}"))
        })
        .on(option().arg::<Message>("value").level(2), change_option);
    vec![pokecube, pokesettings]
}

fn loaded(world: &mut World) -> Vec<Entity> {
    let mut mobs = world.query::<(Entity, &Wild)>();
    mobs.iter(world)
        .filter(|own| spawning::is_ours(own.1) && has_body(world, own.0))
        .map(|own| own.0)
        .collect()
}

fn remove(call: &mut Call, is_meant: fn(&World, Entity) -> bool) -> CommandResult {
    let count = loaded(call.world)
        .into_iter()
        .filter(|&mob| is_meant(call.world, mob) && wild::dismiss(call.world, mob))
        .count();
    call.announce(format!("Removed {count} mob(s)"))
}

fn option_of(call: &Call) -> Result<(&'static str, Value), CommandError> {
    let (config, OptionName(name)) = (Config::of(call.world), call.arg("option"));
    let found = config.settings.values.iter().find(|own| own.0.eq_ignore_ascii_case(name));
    found
        .map(|(&name, value)| (name, value.clone()))
        .ok_or_else(|| unknown("option", name, config.settings.values.keys()))
}

/// It is written to its file, and takes effect with the reload that follows.
fn change_option(call: &mut Call) -> CommandResult {
    let ((name, old), Message(text)) = (option_of(call)?, call.arg("value"));
    let (value, wanted) = match (&old, serde_json::from_str(text)) {
        (Value::String(_), _) => {
            (Formula::parse(text, &["x"]).map(|_| Value::from(text.as_str()))?.into(), "")
        }
        (Value::Bool(_), parsed) => (parsed.ok().filter(Value::is_boolean), "true or false"),
        (Value::Number(_), parsed) => {
            (parsed.ok().filter(|own: &Value| own.as_f64().is_some_and(|own| own >= 0.0)), "a number from 0")
        }
        (_, parsed) => (
            parsed
                .ok()
                .filter(|own: &Value| own.as_array().is_some_and(|all| all.iter().all(Value::is_string))),
            r#"a list, such as ["a", "b"]"#,
        ),
    };
    let (value, (file, table)): (Value, _) =
        (value.ok_or_else(|| format!("{name} is {wanted}"))?, settings::place_of(name));
    call.announce(format!("Set {name} to {value}"))?;
    change_config(call.world, call.source, file.into(), move |text| {
        set_in_toml(text, &[table], name, &value)
    });
    reload_command(call)
}
