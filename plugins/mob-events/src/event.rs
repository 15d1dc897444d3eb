//! An event, as its file has it.

use skyholm_data::text::titled;
use skyholm_spawners::report_unknown_type;

use crate::arena::{BOSSES, Boss};
use crate::prelude::*;

const MAX_PARTS: usize = 64;
const MAX_LEVEL_BOOST: i32 = 10_000;

pub struct MobEvent {
    pub name: String,
    /// As players see it.
    pub title: String,
    pub is_enabled: bool,
    pub channel: Channel,
    pub duration: i32,
    pub interrupts: bool,
    pub level_boosts: [i32; 2],
    pub conditions: Conditions,
    pub triggers: Vec<(Trigger, Conditions)>,
    pub effects: Vec<Effect>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Channel {
    World,
    /// Its mobs stay.
    Boss,
    Other,
}

pub enum Trigger {
    Random { weight: i32, priority: i32 },
    Tick { rate: i64, chance: f64 },
    Altar(&'static Boss),
}

pub enum Effect {
    World { rain: Option<bool>, thunder: Option<bool>, day_time: Option<i64> },
    Arena(&'static Boss),
    Command { line: String, ticks: std::ops::RangeInclusive<i32>, period: i32 },
}

impl MobEvent {
    /// `None` if the file is not an event's.
    pub fn read(root: Node) -> Option<Self> {
        root.get("type").text().filter(|kind| kind.eq_ignore_ascii_case("event"))?;
        let name = root.require("name").text()?;
        let boost = |key, default| root.get(key).clamped(0..=MAX_LEVEL_BOOST).unwrap_or(default);
        let [triggers, effects] = ["triggers", "effects"].map(|key| {
            let all: Vec<_> = root.get(key).items().take(MAX_PARTS + 1).collect();
            all.get(MAX_PARTS)
                .inspect(|extra| extra.error(format!("this list is past its limit of {MAX_PARTS}")));
            all.into_iter().take(MAX_PARTS)
        });
        Some(Self {
            name: name.to_owned(),
            title: titled(root.get("title").text().unwrap_or(name)),
            is_enabled: root.get("enabled").flag(true),
            channel: match root.get("channel").text().unwrap_or("world").to_lowercase().as_str() {
                "world" => Channel::World,
                "boss" => Channel::Boss,
                _ => Channel::Other,
            },
            duration: root.get("duration").clamped(1..=i32::MAX).unwrap_or(1200),
            interrupts: root.any(&["interuptWorldEvents", "interruptWorldEvents"]).flag(false),
            level_boosts: [boost("levelBoostMin", 0), boost("levelBoostMax", 9)],
            conditions: Conditions::read(root),
            triggers: triggers
                .filter_map(|node| Some((read_trigger(node)?, Conditions::read(node))))
                .collect(),
            effects: effects.filter_map(read_effect).collect(),
        })
    }

    pub fn arena(&self) -> Option<&'static Boss> {
        self.effects
            .iter()
            .find_map(|effect| if let Effect::Arena(boss) = effect { Some(*boss) } else { None })
    }
}

fn read_trigger(node: Node) -> Option<Trigger> {
    let number = |key, default| node.get(key).number().unwrap_or(default);
    match node.require("type").text()?.to_lowercase().as_str() {
        "random" => Some(Trigger::Random {
            weight: number("weight", 8.0) as i32,
            priority: number("priority", 1.0) as i32,
        }),
        "tick" => Some(Trigger::Tick {
            rate: (number("tickRate", 400.0) as i64).max(1),
            chance: number("chance", 1.0),
        }),
        "altar" => boss_named(node.require("altarName"), "altar", |boss| boss.altar).map(Trigger::Altar),
        _ => {
            report_unknown_type(node, "event trigger", &["random", "tick", "altar"], "is passed over");
            None
        }
    }
}

fn read_effect(node: Node) -> Option<Effect> {
    let switch =
        |key| node.get(key).choice(&[("none", None), ("start", Some(true)), ("stop", Some(false))]).flatten();
    let ticks = |key| node.get(key).number().map(|own| own as i32).filter(|&own| own > 0);
    match node.require("type").text()?.to_lowercase().as_str() {
        "world" => {
            let day_time = node.get("dayTime").number().map(|time| time as i64).filter(|&time| time >= 0);
            Some(Effect::World { rain: switch("rain"), thunder: switch("thunder"), day_time })
        }
        "structure" => {
            boss_named(node.require("structureBuilderName"), "structure builder", |boss| boss.name)
                .map(Effect::Arena)
        }
        "command" => Some(Effect::Command {
            line: node.require("command").text()?.to_owned(),
            ticks: ticks("eventTicksMin").unwrap_or(0)..=ticks("eventTicksMax").unwrap_or(i32::MAX),
            period: ticks("eventTicksN").unwrap_or(1),
        }),
        _ => {
            report_unknown_type(node, "effect", &["world", "structure", "command"], "is passed over");
            None
        }
    }
}

fn boss_named(node: Node, what: &str, name_of: fn(&Boss) -> &'static str) -> Option<&'static Boss> {
    let name = node.text()?;
    let found = BOSSES.iter().find(|boss| name_of(boss).eq_ignore_ascii_case(name));
    found.or_else(|| node.foreign(what, name, BOSSES.iter().map(name_of)))
}
