//! A raid's boss bar.

use skyholm_host::boss_bar::{Bar, BarColour, show_bar};

use crate::members;
use crate::prelude::*;
use crate::raid::{COUNTDOWN_TICKS, Stage};

/// The upper half of each bar's id. The lower is the raid's.
const BAR_KIND: u64 = u64::from_be_bytes(*b"raid bar");
const NAMED_COUNT: usize = 2;

pub fn show(world: &mut World, raid: &Raid, dimension: DimensionId, left: &[Entity]) {
    let word = |key: &str, values: Vec<Text>| {
        " - ".into_text() + Text::translate(format!("event.minecraft.raid.{key}"), values)
    };
    let (fraction, remark) = match raid.stage {
        Stage::Countdown => (raid.stage_ticks as f32 / COUNTDOWN_TICKS as f32, None),
        Stage::Wave | Stage::Lull => {
            let few = (1..=NAMED_COUNT)
                .contains(&left.len())
                .then(|| word("raiders_remaining", vec![left.len().to_string().into()]));
            (members::health_of(world, left) / raid.full_health, few)
        }
        Stage::Victory => (0.0, Some(word("victory", Vec::new()))),
        Stage::Defeat => {
            (members::health_of(world, left) / raid.full_health, Some(word("defeat", Vec::new())))
        }
    };
    let title = remark.into_iter().fold(title_of(&Config::of(world), raid), |title, remark| title + remark);
    let bar = Bar { title, fraction, colour: BarColour::Red, has_notches: true };
    for player in raid.players(world, dimension) {
        show_bar(world, player, Uuid::from_u64_pair(BAR_KIND, raid.id as u64), bar.clone());
    }
}

/// The bonus wave is the one after the last.
fn title_of(config: &Config, raid: &Raid) -> Text {
    if raid.tier() == Tier::DEFAULT {
        return Text::translate("event.minecraft.raid", []);
    }
    let insane = if config.is_insane && config.shows_insanity { "[Insane] " } else { "" };
    let wave = raid.wave + i32::from(raid.stage == Stage::Countdown);
    let progress = (config.shows_wave && !raid.is_over())
        .then(|| format!(" (Wave {wave} of {})", raid.usual_wave_count));
    format!("{insane}{} Raid{}", raid.tier().title(), progress.unwrap_or_default()).into()
}
