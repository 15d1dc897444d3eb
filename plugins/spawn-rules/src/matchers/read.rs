//! Reading a preset's `matchers`.

use std::collections::BTreeSet;

use skyholm_formats::pack::did_you_mean;
use skyholm_game::DAY;

use super::Matcher;
use crate::prelude::*;
use crate::subbiomes;

pub const PERIODS: [(&str, [i64; 2]); 4] = [
    ("dawn", [20_400, 1200]),
    ("day", [1200, 10_800]),
    ("dusk", [10_800, 14_400]),
    ("night", [14_400, 20_400]),
];
const WEATHERS: [&str; 6] = ["sun", "rain", "snow", "cloud", "thunder", "none"];
const KINDS: [&str; 10] = [
    "biome",
    "material",
    "time",
    "light",
    "weather",
    "moon_phase",
    "structures",
    "surface",
    "terrain",
    "location",
];

/// One that is broken never passes.
pub fn read_all(matchers: Node) -> Vec<Matcher> {
    let objects = matchers.entries().flat_map(|(kind, node)| {
        let is_list = node.json().is_some_and(|json| json.is_array());
        (if is_list { node.items().collect() } else { vec![node] })
            .into_iter()
            .map(move |node| (kind.to_lowercase(), node))
    });
    let known = objects.filter(|(kind, node)| {
        KINDS.contains(&kind.as_str()) || node.foreign::<()>("matcher", kind, KINDS).is_some()
    });
    let read = known.map(|(kind, node)| match (read_one(&kind, node), node.get("negate").flag(false)) {
        (Some(matcher), true) => matcher.negated(),
        (matcher, _) => matcher.unwrap_or(Matcher::NEVER),
    });
    read.collect()
}

fn read_one(kind: &str, node: Node) -> Option<Matcher> {
    let bounds = |most| [node.get("min").number().unwrap_or(0.0), node.get("max").number().unwrap_or(most)];
    Some(match kind {
        "biome" => {
            let tags = node
                .get("biome_tags")
                .words()
                .map(|(word, node)| tag_named(node, &word).map_or(Matcher::NEVER, Matcher::Biome));
            let names: Vec<_> =
                node.get("sub_biomes").words().map(|word| subbiomes::plain_name(&word.0)).collect();
            let subbiome = (!names.is_empty() && names.iter().all(|name| name != "all"))
                .then_some(Matcher::Subbiome(names));
            // Negated, a list of tags means none of them.
            let tags: Vec<_> = tags.collect();
            let tags = if node.get("negate").flag(false) && !tags.is_empty() {
                vec![Matcher::Any(tags)]
            } else {
                tags
            };
            Matcher::All(tags.into_iter().chain(subbiome).collect())
        }
        "material" => {
            match short_id(node.get("type").text().unwrap_or("air").to_lowercase().trim_start_matches('#')) {
                "air" => Matcher::Fluid([true, false, false]),
                "water" => Matcher::Fluid([false, true, false]),
                "lava" => Matcher::Fluid([false, false, true]),
                "all" | "any" => Matcher::All(Vec::new()),
                other => node.get("type").foreign("fluid", other, ["air", "water", "lava", "all"])?,
            }
        }
        "time" if node.get("preset").exists() => Matcher::Time(node.get("preset").choice(&PERIODS)?),
        "time" => Matcher::Time(
            [node.require("start").number()?, node.require("end").number()?]
                .map(|part| (part.clamp(0.0, 1.0) * DAY as f64) as i64),
        ),
        "light" => Matcher::Light(bounds(0.0)),
        "weather" => weather_named(
            node.get("type"),
            node.require("type").text()?,
            node.get("outside").flag(true),
            node.get("inside").flag(false),
        )?,
        "moon_phase" => {
            let phase = Some(node.get("phase").number().unwrap_or(0.0) as i64).filter(|&phase| phase >= 0);
            Matcher::All(
                phase
                    .map(Matcher::MoonPhase)
                    .into_iter()
                    .chain([Matcher::MoonBrightness(bounds(1.0))])
                    .collect(),
            )
        }
        "structures" => structures(node.require("names")),
        "surface" => match node.require("type").choice(&[
            ("surface", Some(true)),
            ("underground", Some(false)),
            ("any", None),
        ])? {
            Some(true) => Matcher::Surface,
            Some(false) => Matcher::Surface.negated(),
            None => Matcher::All(Vec::new()),
        },
        "terrain" => terrain(node.require("type"))?,
        _ => Matcher::Location(Formula::read(node.require("f"), &["x", "y", "z"])?),
    })
}

/// One that nothing defines is reported where it first appears.
pub fn tag_named(node: Node, word: &str) -> Option<Arc<BTreeSet<String>>> {
    let (tags, id) = (node.pack().biome_tags(), word.trim_start_matches('#'));
    let found = tags.get(id).cloned();
    if found.is_none() && node.pack().is_first_mention(&format!("biome tag {id}")) {
        match did_you_mean(short_id(id), tags.names()) {
            Some(_) if !short_id(id).contains(':') || id.starts_with("forge:") => {
                _ = node.unknown::<()>("biome tag", id, tags.names())
            }
            _ => node.warn(format!("no pack defines the biome tag `{id}`, so it holds no biome")),
        }
    }
    found
}

pub fn weather_named(node: Node, name: &str, outside: bool, inside: bool) -> Option<Matcher> {
    let name = name.to_lowercase();
    WEATHERS.contains(&name.as_str()).then_some(()).or_else(|| node.unknown("weather", &name, WEATHERS))?;
    Some(Matcher::Weather { name, outside, inside })
}

pub fn structures(names: Node) -> Matcher {
    Matcher::Structure(names.words().map(|word| word.0.replace("ocean_monument", "monument")).collect())
}

/// The biome stands in for the game's noise of peaks and valleys.
pub fn terrain(node: Node) -> Option<Matcher> {
    let tags =
        ["is_hill", "is_mountain"].map(|id| tag_named(node, id).map_or(Matcher::NEVER, Matcher::Biome));
    let hills = Matcher::Any(tags.into());
    Some(if node.choice(&[("hills", true), ("flat", false)])? { hills } else { hills.negated() })
}
