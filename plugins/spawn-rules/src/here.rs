//! `/pokecube here`: what the rules make of the place where the sender stands.

use skyholm_game::{own_chance, verdict_line};
use skyholm_host::command::unknown;

use crate::matchers::Site;
use crate::prelude::*;
use crate::presets::Judge;
use crate::species::squeezed;
use crate::{spawning, subbiomes};

const MAX_NAMES: usize = 64;
/// With more rules than this, those that fail are shown only for a species that is asked about.
const MAX_SHOWN_RULES: usize = 16;

pub fn explain(call: &mut Call) -> CommandResult {
    let (config, at, mut rng) = (Config::of(call.world), call.source.location, own_chance(call.world));
    let wanted = call.optional::<Word>("species").map(|Word(name)| {
        let place = config
            .species
            .iter()
            .position(|own| squeezed(&own.name) == squeezed(name) || own.kind.id == short_id(name));
        place.ok_or_else(|| {
            unknown("species in any rule", name, config.species.iter().map(|own| own.name.to_lowercase()))
        })
    });
    let wanted = wanted.transpose()?;
    let subbiome = subbiomes::at(call.world, &config, at.dimension, BlockPos::from_pos(at.position));
    let (spot, mut lines) = (Spot::at(call.world, at), Vec::new());
    let site = Site::new(spot, &subbiome);
    let (mut judge, level) =
        (Judge::new(&config.presets, &site), spawning::area_level(&config, spot, &mut rng));
    lines.push(Text::from(describe(&site, level)));
    lines.extend(spawning::check(call.world, &config, at).err().map(|reason| verdict_line(false, &reason)));
    lines.extend(
        spawning::is_repelled(&config, spot).then(|| verdict_line(false, "a repel is within repelRadius")),
    );
    lines.push(listed("Presets that match", judge.matching().into_iter().map(String::from).collect()));

    let rules: Vec<_> = config
        .rules
        .iter()
        .filter(|rule| wanted.is_none_or(|own| rule.entries.iter().any(|entry| entry.species == own)))
        .collect();
    let (met, failed): (Vec<_>, Vec<_>) = rules.iter().partition(|rule| judge.meets(&rule.demand));
    lines.extend(
        met.iter().take(MAX_SHOWN_RULES).map(|rule: &&&crate::rules::Rule| verdict_line(true, &rule.label)),
    );
    match failed.len() {
        count if count > MAX_SHOWN_RULES && wanted.is_none() => {
            lines.push(format!("{count} rules fail. /pokecube here <species> says why for one").into());
        }
        _ => lines.extend(
            failed
                .iter()
                .take(MAX_NAMES)
                .map(|rule| verdict_line(false, &format!("{}: {}", rule.label, judge.fault(&rule.demand)))),
        ),
    }
    let pool = spawning::candidates(&config, &mut judge, &site)
        .into_iter()
        .filter(|entry| wanted.is_none_or(|own| own == entry.species));
    let pool = pool.map(|entry| {
        let species = &config.species[entry.species];
        let is_too_low = species.is_legendary && level < config.settings.min_legend_level;
        let ban = wild::ban_on(call.world, species.kind.category)
            .or(is_too_low.then_some("the level is below minLegendLevel"));
        format!(
            "{} {:.3}{}",
            species.name,
            spawning::rate_at(&config, entry, spot),
            ban.map_or(String::new(), |own| format!(" (but {own})"))
        )
    });
    lines.push(listed("In the pool, with their rates", pool.collect()));
    lines.into_iter().try_for_each(|line| call.reply(line))
}

fn describe(site: &Site, level: i32) -> String {
    let (spot, depth) = (site.spot, if site.is_on_surface() { "on the surface" } else { "under cover" });
    format!(
        "Biome {}, subbiome {}, level {level}; in {}, {depth}; light {}, day time {}, moon phase {}, weather {}",
        site.biome,
        site.subbiome,
        ["air", "water", "lava"][site.fluid()],
        spot.light(),
        spot.time_of_day(),
        spot.moon_phase(),
        site.weather(),
    )
}

fn listed(heading: &str, names: Vec<String>) -> Text {
    match names.len() {
        0 => format!("{heading}: none"),
        1..=MAX_NAMES => format!("{heading}: {}", names.join(", ")),
        count => format!("{heading}: {}, and {} more", names[..MAX_NAMES].join(", "), count - MAX_NAMES),
    }
    .into()
}
