//! The game's commands in the powers of real origin packs.

use std::collections::BTreeSet;

use skyholm_data::CompoundExt;
use skyholm_game::commands::storage;

use super::{play, stage};
use crate::harness::{corpus, files_under};

const GAME_COMMANDS: [&str; 10] =
    ["data", "effect", "enchant", "give", "kill", "particle", "playsound", "summon", "title", "weather"];
/// Vanilla refuses these too: `data modify ... set` with no `value`, and JSON with a quote missing.
const AUTHORS_SLIPS: [&str; 2] = ["AngerTime set 6000", r#""translate":zipntoit"#];
/// What a command may answer here, where the entities that other powers would have made are missing.
const EXCUSES: [&str; 4] = ["was found", "has it stronger", "No target has such", "Nothing changed"];

#[test]
fn each_game_command_of_the_origins_corpus_runs() {
    let Some(folder) = corpus("origins") else { return };
    let mut lines = BTreeSet::new();
    for (_, bytes) in
        files_under(&folder).into_iter().filter(|(path, _)| path.iter().any(|part| part == "powers"))
    {
        let text = String::from_utf8_lossy(&bytes);
        for key in [r#""command""#, r#""command_at_hit""#, r#""command_along_ray""#] {
            let values = text.split(key).skip(1).filter_map(|rest| rest.trim_start().strip_prefix(':'));
            lines.extend(values.filter_map(|rest| {
                serde_json::Deserializer::from_str(rest).into_iter::<String>().next()?.ok()
            }));
        }
    }
    let verb = |line: &str| {
        line.rsplit(" run ").next()?.trim_start_matches('/').split(' ').next().map(str::to_owned)
    };
    lines.retain(|line| verb(line).is_some_and(|verb| GAME_COMMANDS.contains(&verb.as_str())));
    lines.retain(|line| !AUTHORS_SLIPS.iter().any(|slip| line.contains(slip)));
    assert!(lines.len() > 100, "{}", lines.len());

    let (mut server, _) = stage(&[]);
    server.run("give Ada iron_boots");
    server.summon("bee 3 -60 3 {NoAI:1b,AngerTime:5,HasStung:1b}");
    let mut faults = Vec::new();
    for line in &lines {
        let runner = if line.starts_with("data") { "@e[type=bee]" } else { "Ada" };
        server.server().run_command("data merge storage out:last {success:0}");
        server.log();
        let start = format!("execute as {runner} at @s store success storage out:last success int 1");
        server.server().run_command(&format!("{start} run {}", line.trim_start_matches('/')));
        let said = server.log();
        let has_worked = storage(server.world(), "out:last").unwrap().is_set("success");
        let is_excused = EXCUSES.iter().any(|excuse| said.contains(excuse))
            || (said.is_empty() && line.contains("execute"));
        faults.extend((!has_worked && !is_excused).then(|| format!("{line}: {said}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let count = lines.iter().filter(|line| line.contains(r#"Tags:["shapeshift"]"#)).count();
    play(
        &mut server,
        &format!("wait 5\nexecute if entity @e[tag=shapeshift,nbt={{Invulnerable:1b,NoAI:1b}}] -> {count}"),
    );
}
