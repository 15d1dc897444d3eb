//! What is measured, what it is held against, and the table that comes of it.

use anyhow::{Context, Result};

use crate::server::Kind;
use crate::{bases, farms, generation, loads, mobs, origins, own_loads, spawning};

/// One run gives a figure for each row.
type Run = fn() -> Result<Vec<f64>>;

enum Comparison {
    Peer(Kind, fn(Kind) -> Result<Vec<f64>>),
    /// Skyholm under a load, and under a named lighter one.
    Itself(Run, &'static str, Run),
    /// Skyholm under a load, and a named figure.
    Fixed(Run, &'static str, f64),
}

enum Target {
    AtMost(f64),
    AtLeast(f64),
}

/// Its measure, its unit and the target for its ratio.
struct Row(&'static str, &'static str, Target);

pub struct Load {
    pub name: &'static str,
    comparison: Comparison,
    rows: &'static [Row],
}

pub const HEADING: &str = "| Measure | Skyholm | Against | Ratio | Target | Met |\n|---|---|---|---|---|---|";

pub const LOADS: [Load; 25] = {
    use Comparison::{Fixed, Itself, Peer};
    use Target::{AtLeast, AtMost};
    const fn load(name: &'static str, comparison: Comparison, rows: &'static [Row]) -> Load {
        Load { name, comparison, rows }
    }
    const fn within_a_tick(run: Run) -> Comparison {
        Fixed(run, "a tick", 50.0)
    }
    [
        load(
            "idle",
            Peer(Kind::Valence, loads::start_and_idle),
            &[
                Row("Start to first login", "ms", AtMost(2.0)),
                Row("Idle memory", "MiB", AtMost(1.5)),
                Row("Idle CPU", "%", AtMost(0.5)),
            ],
        ),
        load(
            "join-tick",
            Peer(Kind::Valence, loads::join_tick),
            &[Row("Longest tick while a player joins 441 solid chunks", "ms", AtMost(0.05))],
        ),
        load(
            "join-time",
            Peer(Kind::FlyingSquid, loads::join_time),
            &[
                Row("Time until that player has them all", "ms", AtMost(0.2)),
                Row("The same, with flying-squid's sleeps patched out", "ms", AtMost(0.2)),
            ],
        ),
        load(
            "groups",
            Peer(Kind::Valence, loads::groups),
            &[Row("CPU for 500 bots walking in groups of four", "%", AtMost(1.0))],
        ),
        load(
            "lobby",
            Peer(Kind::Valence, loads::lobby),
            &[Row("CPU for 100 bots in one lobby", "%", AtMost(1.5))],
        ),
        load(
            "held",
            Peer(Kind::FlyingSquid, loads::bots_held),
            &[Row("Bots held, each walking and building", "bots", AtLeast(10.0))],
        ),
        load(
            "player",
            Fixed(own_loads::memory_per_player, "the limit", 0.5),
            &[Row("Memory for each further player on an island", "MiB", AtMost(1.0))],
        ),
        load(
            "offline",
            Itself(own_loads::with_many_islands, "with 10", own_loads::with_few_islands),
            &[
                Row("Start with 10,000 offline islands", "ms", AtMost(1.5)),
                Row("Idle memory with them", "MiB", AtMost(1.5)),
                Row("Mean tick with them", "ms", AtMost(1.5)),
            ],
        ),
        load(
            "paste",
            within_a_tick(own_loads::paste),
            &[Row("Longest tick, pasting a million blocks", "ms", AtMost(0.2))],
        ),
        load(
            "islands",
            within_a_tick(own_loads::hundred_islands),
            &[Row("Longest tick, making 100 islands at once", "ms", AtMost(0.2))],
        ),
        load(
            "save",
            within_a_tick(own_loads::save),
            &[Row("Longest tick, saving 10,000 chunks", "ms", AtMost(0.2))],
        ),
        load(
            "visits",
            Itself(own_loads::after_many_visits, "after 200", own_loads::after_few_visits),
            &[Row("Memory after 2,000 joins and leaves", "MiB", AtMost(1.1))],
        ),
        load(
            "farms",
            within_a_tick(farms::many),
            &[Row("Mean tick with 200 islands being played", "ms", AtMost(0.2))],
        ),
        load(
            "farms-scale",
            Itself(farms::many, "with 20", farms::few),
            &[Row("The same, against a tenth as many", "ms", AtMost(12.0))],
        ),
        load(
            "spawners",
            within_a_tick(spawning::packs),
            &[Row("Spawners, events and spawn rules for 100 players", "ms", AtMost(0.1))],
        ),
        load(
            "origins",
            within_a_tick(origins::added_tick),
            &[Row("What corpus origins add for 200 players", "ms", AtMost(0.1))],
        ),
        load(
            "raids",
            within_a_tick(spawning::raids),
            &[Row("Mean tick with ten Grandmaster raids", "ms", AtMost(0.333))],
        ),
        load(
            "capsule",
            within_a_tick(own_loads::capsule),
            &[Row("Longest tick, capturing and deploying a solid capsule of 101", "ms", AtMost(0.2))],
        ),
        load(
            "bases",
            Itself(bases::with_a_thousand, "with one", bases::with_one),
            &[
                Row("Idle memory with 1,000 private bases", "MiB", AtMost(1.2)),
                Row("Mean tick with them", "ms", AtMost(1.2)),
            ],
        ),
        load(
            "relocation",
            within_a_tick(bases::relocation),
            &[Row("Longest tick, relocating four full regions", "ms", AtMost(0.2))],
        ),
        load(
            "mobs",
            within_a_tick(mobs::many),
            &[Row("Mean tick with 2,000 mobs round 100 players", "ms", AtMost(0.333))],
        ),
        load(
            "mobs-scale",
            Itself(mobs::many, "with 200 round 10", mobs::few),
            &[Row("The same, against a tenth as many", "ms", AtMost(12.0))],
        ),
        load(
            "generation",
            Peer(Kind::FlyingSquid, generation::chunks_a_second),
            &[Row("Finished, lit chunks a second", "chunks", AtLeast(10.0))],
        ),
        load(
            "generation-scale",
            Itself(generation::on_two_threads, "on one thread", generation::on_one_thread),
            &[Row("The same, on two threads", "chunks", AtLeast(1.7))],
        ),
        load(
            "spheres",
            Itself(generation::spheres, "of terrain", generation::on_two_threads),
            &[Row("Finished, lit chunks of spheres a second", "chunks", AtLeast(1.0))],
        ),
    ]
};

impl Load {
    /// Runs both sides in turn, so that a busy spell of the machine falls on both, and gives the table's lines.
    pub fn measure(&self, run_count: u16) -> Result<Vec<String>> {
        let run = |_| match self.comparison {
            Comparison::Peer(peer, load) => Ok([load(Kind::Skyholm)?, load(peer).context("the peer")?]),
            Comparison::Itself(heavy, _, light) => Ok([heavy()?, light()?]),
            Comparison::Fixed(load, _, figure) => Ok([load()?, vec![figure]]),
        };
        let show = |sides: &[Vec<f64>; 2]| crate::progress(format_args!("{}: {sides:.2?}", self.name));
        let runs = (0..run_count).map(|number| run(number).inspect(show)).collect::<Result<Vec<_>>>()?;
        let other = match self.comparison {
            Comparison::Peer(Kind::Valence, _) => "valence",
            Comparison::Peer(..) => "flying-squid",
            Comparison::Itself(_, name, _) | Comparison::Fixed(_, name, _) => name,
        };
        let lines = self.rows.iter().enumerate().map(|(index, row)| {
            row.line([0, 1].map(|side| median(runs.iter().map(|run| run[side][index]).collect())), other)
        });
        Ok(lines.collect())
    }
}

impl Row {
    fn line(&self, [ours, theirs]: [f64; 2], other: &str) -> String {
        let (Self(measure, unit, target), ratio) = (self, ours / theirs);
        let (target, is_met) = match *target {
            Target::AtMost(limit) => (format!("≤ {limit}"), ratio <= limit),
            Target::AtLeast(limit) => (format!("≥ {limit}"), ratio >= limit),
        };
        let ([ours, theirs, ratio], met) =
            ([ours, theirs, ratio].map(rounded), if is_met { "yes" } else { "**no**" });
        format!("| {measure} | {ours} {unit} | {other}: {theirs} {unit} | {ratio} | {target} | {met} |")
    }
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    (figures[(figures.len() - 1) / 2] + figures[figures.len() / 2]) / 2.0
}

fn rounded(figure: f64) -> String {
    let decimals = [0.1, 10.0, 100.0].iter().filter(|&&limit| figure < limit).count();
    format!("{figure:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_shows_medians_and_says_when_its_target_is_missed() {
        let figures = [median(vec![90.0, 1.0, 3.0]), median(vec![1.0, 2.0])];
        let line = Row("Start", "ms", Target::AtMost(1.5)).line(figures, "valence");
        assert_eq!(line, "| Start | 3.00 ms | valence: 1.50 ms | 2.00 | ≤ 1.5 | **no** |");
    }
}
