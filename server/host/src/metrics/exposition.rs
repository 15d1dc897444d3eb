//! The figures in Prometheus's text format.

use std::fmt::Display;
use std::time::Instant;

use super::{Figures, TICK_BUCKETS};

#[derive(Default)]
struct Page(String);

pub(super) fn render(figures: &Figures, now: Instant) -> String {
    let mut page = Page::default();
    page.tick_histogram(figures);
    let phases = figures.phase_times.iter().map(|(name, spent)| (*name, spent.as_secs_f64()));
    page.labelled("tick_phase_seconds_total", "Time spent in each phase of the tick.", "phase", phases);
    let time_of = |name: &str| figures.plugin_times.get(name).map_or(0.0, |spent| spent.as_secs_f64());
    let plugins = || figures.failed_plugins.iter().copied();
    let times = plugins().map(|(name, _)| (name, time_of(name)));
    page.labelled("tick_plugin_seconds_total", "Time of the tick spent in each plugin.", "plugin", times);
    let failures = plugins().map(|(name, has_failed)| (name, u8::from(has_failed)));
    page.labelled("plugin_failed", "Whether a plugin has been switched off by a panic.", "plugin", failures);

    page.single("players", "Players who are online.", figures.player_count);
    page.single("max_players", "The limit of players.", figures.max_players);
    page.single("chunks", "Chunks that are loaded.", figures.chunk_count);
    page.single("entities", "Live entities other than players.", figures.entity_count);
    page.single("checkpoints_total", "Checkpoints that have become durable.", figures.checkpoint_count);
    // It goes on growing while the tick hands nothing over.
    let age = figures.checkpoint_age + figures.age(now);
    page.single("checkpoint_age_seconds", "Time since a checkpoint last became durable.", age.as_secs_f64());
    page.single("saving_off", "Whether saving is switched off.", u8::from(figures.is_saving_off));
    page.single("saving_failing", "Whether the last write failed.", u8::from(figures.is_saving_failing));
    page.labelled("queue_length", "Work that waits or is under way.", "queue", figures.queue_lengths);
    page.single("unsent_bytes", "Bytes that wait to be written to clients.", figures.unsent_byte_count);
    page.single("healthy", "Whether the health check passes.", u8::from(figures.health(now).is_ok()));
    page.0
}

impl Page {
    fn tick_histogram(&mut self, figures: &Figures) {
        const NAME: &str = "skyholm_tick_seconds";
        self.0 += &format!("# HELP {NAME} How long ticks take.\n# TYPE {NAME} histogram\n");
        for (bound, count) in TICK_BUCKETS.into_iter().zip(figures.bucket_counts) {
            self.0 += &format!("{NAME}_bucket{{le=\"{}\"}} {count}\n", f64::from(bound) / 1000.0);
        }
        let (count, sum) = (figures.tick_count, figures.tick_time.as_secs_f64());
        self.0 += &format!("{NAME}_bucket{{le=\"+Inf\"}} {count}\n{NAME}_sum {sum}\n{NAME}_count {count}\n");
    }

    fn single(&mut self, name: &str, help: &str, value: impl Display) {
        self.heading(name, help);
        self.0 += &format!("skyholm_{name} {value}\n");
    }

    fn labelled(
        &mut self,
        name: &str,
        help: &str,
        label: &str,
        samples: impl IntoIterator<Item = (&'static str, impl Display)>,
    ) {
        self.heading(name, help);
        for (text, value) in samples {
            let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
            self.0 += &format!("skyholm_{name}{{{label}=\"{text}\"}} {value}\n");
        }
    }

    fn heading(&mut self, name: &str, help: &str) {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        self.0 += &format!("# HELP skyholm_{name} {help}\n# TYPE skyholm_{name} {kind}\n");
    }
}
