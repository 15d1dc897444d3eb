//! Reading conditions from a file.

use super::seasons::SEASONS;
use super::{Fact, Quantity, Subject, Test};
use crate::config::report_unknown_type;
use crate::names::{plain_id, read_list_type};
use crate::prelude::*;

/// In one list, with those in its groups.
const MAX_CONDITIONS: usize = 256;
/// Each with whether there must be rain, and thunder. There is no thunder without rain.
const WEATHERS: [(&str, [Option<bool>; 2]); 6] = [
    ("any", [None, None]),
    ("clear", [Some(false), None]),
    ("rain", [Some(true), Some(false)]),
    ("storm", [None, Some(true)]),
    ("rainstorm", [Some(true), Some(true)]),
    ("notclear", [Some(true), None]),
];

impl Conditions {
    /// The `conditions` and `conditionsRequired` of an object.
    pub fn read(owner: Node) -> Self {
        let mut size = 0;
        let conditions = Self::read_counting(owner, &mut size);
        if size <= MAX_CONDITIONS {
            return Self { size, ..conditions };
        }
        let reason = format!("there are more conditions than the limit of {MAX_CONDITIONS}");
        owner.get("conditions").error(format!("{reason}, so they never hold"));
        Self { all: vec![vec![Test::Never(reason)]], required_count: 0, size: 1 }
    }

    fn read_counting(owner: Node, size: &mut usize) -> Self {
        let all = owner.get("conditions").items().map_while(|node| {
            *size += 1;
            (*size <= MAX_CONDITIONS).then(|| read_one(node, size))
        });
        let required_count = owner.get("conditionsRequired").number().unwrap_or(0.0) as usize;
        Self { all: all.collect(), required_count, size: 0 }
    }
}

fn read_one(node: Node, size: &mut usize) -> Vec<Test> {
    let tests = match node.require("type").text().unwrap_or("").to_lowercase().as_str() {
        "world" => of_world(node),
        "player" => of_player(node),
        "event" => {
            let name = node.any(&["eventName", "eventname"]).text().filter(|name| !name.is_empty());
            let among = name.map(|name| Test::Among(Subject::Event, Names::new([name.to_owned()], true)));
            vec![among, within(node, "eventTime", Quantity::EventTime)]
        }
        "date" => {
            let season = node.get("season");
            let named = season.text().filter(|name| !name.is_empty()).map(|name| {
                let found = season.choice(&SEASONS.map(|own| (own.0, own)));
                found.map_or_else(|| Test::Never(format!("there is no season `{name}`")), Test::Season)
            });
            vec![within(node, "month", Quantity::Month), within(node, "day", Quantity::DayOfMonth), named]
        }
        "group" => vec![Some(Test::Group(Conditions::read_counting(node, size)))],
        other => {
            report_unknown_type(
                node,
                "condition",
                &["world", "player", "event", "date", "group"],
                "never holds",
            );
            vec![Some(Test::Never(format!("the type `{other}` is unknown")))]
        }
    };
    tests.into_iter().flatten().collect()
}

fn of_world(node: Node) -> Vec<Option<Test>> {
    let [rain, thunder] = node.get("weather").choice(&WEATHERS).unwrap_or_default();
    let phase = node.get("moonPhase").number().map(f64::trunc).filter(|&phase| phase >= 0.0);
    let types = Some(node.any(&["biomeTags", "biomes"])).filter(|list| list.words().next().is_some());
    let types = types.map(Names::of_biome_types).map(|names| {
        if read_list_type(node.get("biomeTagListType"), true) { names } else { names.inverted() }
    });
    vec![
        among(Subject::Dimension, Names::dimensions(node)),
        within(node, "worldDay", Quantity::WorldDay),
        node.get("worldDayN")
            .number()
            .map(|period| period as i64)
            .filter(|&period| period > 0)
            .map(Test::EveryNthDay),
        within(node, "dayTime", Quantity::DayTime),
        rain.map(|wanted| Test::Is(Fact::Rain, wanted)),
        thunder.map(|wanted| Test::Is(Fact::Thunder, wanted)),
        within(node, "difficulty", Quantity::Difficulty),
        phase.map(|phase| Test::Within(Quantity::MoonPhase, phase, phase)),
        types.and_then(|names| among(Subject::Biome, names)),
        among(Subject::Biome, Names::read(node, ["biomeIds", "biomeIdListType"], true, plain_id)),
    ]
}

fn of_player(node: Node) -> Vec<Option<Test>> {
    let is = |key, fact, wanted| node.get(key).flag(false).then_some(Test::Is(fact, wanted));
    let named = |key, subject| among(subject, Names::new(node.get(key).words().map(|own| own.0), true));
    let position = node.get("position").ints::<3>(i32::MIN..=i32::MAX).unwrap_or_default();
    vec![
        Some(Test::Is(Fact::Player, true)),
        named("username", Subject::Name),
        named("uuid", Subject::Uuid),
        within(node, "level", Quantity::Level),
        within(node, "time", Quantity::TimePlayed),
        within(node, "lightLevel", Quantity::Light),
        within(node, "difficulty", Quantity::LocalDifficulty),
        within(node, "spawnDistance", Quantity::SpawnDistance),
        within(node, "positionDistance", Quantity::Distance(position.into())),
        is("grounded", Fact::Grounded, true),
        is("notGrounded", Fact::Grounded, false),
        is("inWater", Fact::InWater, true),
        is("notInWater", Fact::InWater, false),
        among(Subject::Held, Names::read(node, ["heldItems", "heldItemsListType"], false, plain_id)),
    ]
}

fn among(subject: Subject, names: Names) -> Option<Test> {
    (!names.is_no_test()).then_some(Test::Among(subject, names))
}

/// The bounds under a stem with `Min` and `Max` after it. A negative one is unset.
fn within(node: Node, stem: &str, quantity: Quantity) -> Option<Test> {
    let [least, most] =
        ["Min", "Max"].map(|end| node.get(&format!("{stem}{end}")).number().filter(|&own| own >= 0.0));
    least
        .or(most)
        .map(|_| Test::Within(quantity, least.unwrap_or(f64::NEG_INFINITY), most.unwrap_or(f64::INFINITY)))
}
