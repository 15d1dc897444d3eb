//! Runs a file of cases, line by line, for Ada, who stands in survival mode at 0.5 -60 0.5 and looks south.
//!
//! | Line | Meaning |
//! |---|---|
//! | `> command` | It runs as Ada and succeeds. Then a tick passes |
//! | `~ command` | The same, but it may fail |
//! | `? if ...` | This end of an `execute` passes |
//! | `+ condition`, `- condition` | It holds, or does not |
//! | `= 3 condition` | It finds a figure equal to 3, and not above |
//! | `! action` | A power of Ada's does it |
//! | `do ...`, `gets ...` | What Ada's client sends, and what it was sent |
//!
//! `name{...}` is short for `{type:'origins:name',...}`. A term's subject is Ada, unless one comes before a `|`:
//! `block` or `fluid` for two blocks east of her, `biome`, `item` for her main hand, a selector for her and
//! that entity, `on` and a selector for that entity, or `hit` and the end of a `/damage` to her.

use serde_json::Value as Json;
use skyholm_data::protocol::packet_id;
use skyholm_data::protocol::packets::play::EntityVelocityUpdateS2c;
use skyholm_data::{BlockPos, DVec3};
use skyholm_host::scoreboard::{score, set_score};
use skyholm_net::Intent;
use skyholm_net::intent::{ClientCommand, PlayerAction};

use crate::harness::{Bot, TestServer};

const SET_UP: [&str; 7] = [
    "scoreboard objectives add test dummy",
    "gamerule naturalRegeneration false",
    "gamerule doDaylightCycle false",
    "gamerule randomTickSpeed 0",
    "time set noon",
    "setworldspawn 0 -60 0",
    "tp Ada 0 -60 0 0 0",
];
/// Until then nothing hurts a new player.
const GRACE_TICKS: u32 = 60;
/// Until then a second blow does not count in full.
const HURT_TICKS: u32 = 10;

pub struct Cases {
    server: TestServer,
    lines: Vec<String>,
}

/// JSON5 from the short form.
pub fn term(text: &str) -> String {
    let (mut json, mut word, mut is_quoted) = (String::new(), String::new(), false);
    for letter in text.chars() {
        is_quoted ^= letter == '\'';
        match letter {
            'a'..='z' | '_' if !is_quoted => word.push(letter),
            '{' if !word.is_empty() => json += &format!("{{type:'origins:{}',", std::mem::take(&mut word)),
            _ => json += &format!("{}{letter}", std::mem::take(&mut word)),
        }
    }
    json
}

impl Cases {
    pub fn new(properties: &str, text: &str) -> Self {
        let server = TestServer::stopped(&format!("level-type=flat\ndifficulty=normal\n{properties}"));
        let mut lines = Vec::new();
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            match line.strip_prefix("= ").and_then(|rest| rest.split_once(' ')) {
                Some((figure, rest)) => lines.extend([('+', "=="), ('-', ">")].map(|(sign, comparison)| {
                    format!(
                        "{sign} {}",
                        rest.replacen('{', &format!("{{comparison:'{comparison}',compare_to:{figure},"), 1)
                    )
                })),
                None => lines.push(line.to_owned()),
            }
        }
        for (index, power) in
            lines.iter().enumerate().filter_map(|(index, line)| Some((index, power_of(line)?)))
        {
            server.write(&format!("datapacks/test/data/test/powers/{index}.json"), term(&power));
        }
        Self { server, lines }
    }

    pub fn file(&self, path: &str, json: Json) {
        self.server.pack_file(path, json);
    }

    /// Fails with every line that went wrong.
    pub fn play(self) {
        let mut server = self.server.started();
        let mut ada = server.join("Ada");
        SET_UP.into_iter().for_each(|line| server.server().run_command(line));
        server.ticks(GRACE_TICKS);
        let mut failures = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            server.log();
            set_score(server.world(), "answer", "test", -1);
            if !passes(&mut server, &mut ada, index, line) {
                failures.push(format!("{line}    [{}]", server.log()));
            }
        }
        assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    }
}

fn power_of(line: &str) -> Option<String> {
    let (sign, rest) = line.split_once(' ').filter(|own| matches!(own.0, "+" | "-" | "!"))?;
    let (subject, term) = rest.split_once(" | ").unwrap_or(("", rest));
    let answer = |number| format!("execute_command{{command:'scoreboard players set answer test {number}'}}");
    let (yes, no) = (answer(1), answer(0));
    let asked =
        |condition: &str| format!("if_else{{condition:{condition},if_action:{yes},else_action:{no}}}");
    let of_pair = |condition: &str| {
        format!(
            "if_else{{condition:{condition},if_action:actor_action{{action:{yes}}},else_action:actor_action{{action:{no}}}}}"
        )
    };
    let beside =
        |condition: &str| asked(&format!("in_block{{block_condition:offset{{x:2,condition:{condition}}}}}"));
    let selecting = |selector: &str, action: &str| {
        format!("selector_action{{selector:'{selector}',bientity_action:{action}}}")
    };
    let action = match (sign == "!", subject.split_once(' ').unwrap_or((subject, ""))) {
        (false, ("hit", _)) => return Some(format!("invulnerability{{damage_condition:{term}}}")),
        (false, ("", _)) => asked(term),
        (false, ("block", _)) => beside(term),
        (false, ("fluid", _)) => beside(&format!("fluid{{fluid_condition:{term}}}")),
        (false, ("biome", _)) => asked(&format!("biome{{condition:{term}}}")),
        (false, ("item", _)) => {
            asked(&format!("equipped_item{{equipment_slot:'mainhand',item_condition:{term}}}"))
        }
        (false, ("on", selector)) => {
            selecting(selector, &of_pair(&format!("target_condition{{condition:{term}}}")))
        }
        (false, (selector, _)) => selecting(selector, &of_pair(term)),
        (true, ("", _)) => term.to_owned(),
        (true, ("block", _)) => format!("block_action_at{{block_action:offset{{x:2,action:{term}}}}}"),
        (true, ("item", _)) => format!("equipped_item_action{{equipment_slot:'mainhand',action:{term}}}"),
        (true, ("on", selector)) => selecting(selector, &format!("target_action{{action:{term}}}")),
        (true, (selector, _)) => selecting(selector, term),
    };
    Some(format!("action_on_callback{{entity_action_gained:{action}}}"))
}

fn passes(server: &mut TestServer, ada: &mut Bot, index: usize, line: &str) -> bool {
    let (sign, rest) = line.split_once(' ').unwrap();
    let answer = |server: &mut TestServer| score(server.world(), "answer", "test");
    let execute = |server: &mut TestServer, end: &str| {
        server.server().run_command(&format!("execute as Ada at @s store success score answer test {end}"));
        answer(server) == Some(1)
    };
    let power = |server: &mut TestServer, verb| {
        server.server().run_command(&format!("power {verb} Ada test:{index}"))
    };
    match sign {
        "?" => execute(server, rest),
        ">" | "~" => {
            let has_passed = execute(server, &format!("run {rest}"));
            server.ticks(1);
            has_passed || sign == "~"
        }
        "do" => {
            act(server, ada, rest);
            true
        }
        "gets" => was_sent(server, *ada, rest),
        _ if let Some((damage, _)) = rest.strip_prefix("hit ").and_then(|own| own.split_once(" | ")) => {
            let player = server.entity(*ada);
            server.ticks(HURT_TICKS);
            skyholm_game::restore(server.world(), player);
            power(server, "grant");
            execute(server, &format!("run damage @s {damage}"));
            power(server, "revoke");
            (server.vitals(*ada).health == 20.0) == (sign == "+")
        }
        _ => {
            server.seen(*ada);
            ["grant", "revoke"].into_iter().for_each(|verb| power(server, verb));
            sign == "!" || answer(server) == Some((sign == "+").into())
        }
    }
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(' ').filter_map(|word| word.parse().ok()).collect()
}

fn act(server: &mut TestServer, ada: &mut Bot, deed: &str) {
    let (figures, bot) = (numbers(deed), *ada);
    let point = || DVec3::from_slice(&figures);
    let dig = |action| Intent::Act { action, position: BlockPos::from_pos(point()), sequence: 0 };
    match deed.split(' ').next().unwrap() {
        "ticks" => server.ticks(figures[0] as u32),
        "sneak" => server.send(bot, Intent::Stance(ClientCommand::StartSneaking)),
        "rise" => server.send(bot, Intent::Stance(ClientCommand::StopSneaking)),
        "sprint" => server.send(bot, Intent::Stance(ClientCommand::StartSprinting)),
        "slow" => server.send(bot, Intent::Stance(ClientCommand::StopSprinting)),
        "glide" => server.send(bot, Intent::Stance(ClientCommand::StartFlyingWithElytra)),
        "fly" => server.send(bot, Intent::Fly(true)),
        "walk" => server.walk(bot, point()),
        "leap" => server.send(bot, Intent::Move { position: Some(point()), look: None, on_ground: false }),
        "look" => server.look(bot, figures[0] as f32, figures[1] as f32),
        "dig" => server.send(bot, dig(PlayerAction::StartDestroyBlock)),
        "use" => server.use_item(bot),
        "invite" => _ = server.join("Bo"),
        "crash" => {
            server.crash();
            *ada = server.join("Ada");
        }
        other => panic!("nobody can {other}"),
    }
}

/// A speed, or a kind of packet with some bytes in it, given as text or in hexadecimal.
fn was_sent(server: &mut TestServer, ada: Bot, what: &str) -> bool {
    server.ticks(1);
    let (seen, (kind, detail)) = (server.seen(ada), what.split_once(' ').unwrap_or((what, "")));
    let id = match kind {
        "speed" => {
            let speed = seen.all::<EntityVelocityUpdateS2c>().pop().map(|own| own.velocity.map(f64::from));
            return speed.is_some_and(|own| {
                (DVec3::from(own) / 8000.0).distance(DVec3::from_slice(&numbers(detail))) < 0.01
            });
        }
        "sound" => packet_id::PLAY_SOUND_S2C,
        "particles" => packet_id::PARTICLE_S2C,
        "swing" => packet_id::ENTITY_ANIMATION_S2C,
        "menu" => packet_id::OPEN_SCREEN_S2C,
        other => panic!("there is no packet for {other}"),
    };
    let bytes = detail.strip_prefix("0x").map_or(detail.into(), |hex| {
        (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect::<Vec<_>>()
    });
    seen.bodies(id).any(|body| body.windows(bytes.len()).any(|own| own == bytes))
}
