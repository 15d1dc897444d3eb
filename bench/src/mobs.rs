//! Players who walk about at night, each with monsters after them and animals around them.

use std::thread::sleep;

use anyhow::{Result, ensure};

use crate::bot::Activity;
use crate::crowd::{Crowd, Placing};
use crate::loads::{SPAN, VIEW_DISTANCE, folder};
use crate::server::{Ground, Kind, Server, number_after};

/// For each player. None of these despawns, blows up or hurts another.
const HERD: [(&str, usize); 5] = [("zombie", 8), ("skeleton", 2), ("spider", 2), ("cow", 4), ("chicken", 4)];

pub fn few() -> Result<Vec<f64>> {
    mean_tick_with(10)
}

pub fn many() -> Result<Vec<f64>> {
    mean_tick_with(100)
}

fn mean_tick_with(player_count: usize) -> Result<Vec<f64>> {
    let (folder, mut crowd) = (folder()?, Crowd::default());
    let mut server = Server::start(Kind::Skyholm, folder.path(), Ground::Flat, VIEW_DISTANCE)?;
    crowd.grow(&mut server, player_count, Placing::InGroupsOfFour)?;
    for line in ["time set midnight", "effect give @a resistance infinite 4", "gamemode survival @a"] {
        server.type_line(line)?;
    }
    let mut lines = Vec::new();
    for (number, bot) in (0..).zip(&crowd.0) {
        let [x, y, z] = bot.record().anchor.map(|axis| axis.floor() as i64);
        // A group walks one circle, and each has a wall inside it, so that mobs must find ways.
        bot.record().bearing = 0.0;
        let side = z + 3 * (number % 4) - 4;
        server
            .run_all(&[format!("fill {} {y} {side} {} {} {side} stone", x - 14, x - 8, y + 2)], "filled")?;
        let kinds = HERD.into_iter().flat_map(|(kind, count)| std::iter::repeat_n(kind, count));
        lines.extend(kinds.zip(0..).map(|(kind, index)| {
            format!("summon {kind} {} {y} {} {{PersistenceRequired:1b,Invulnerable:1b}}", x - index, side + 1)
        }));
    }
    server.run_all(&lines, "Summoned")?;
    crowd.start(Activity::Walk);
    sleep(SPAN);
    // Even in a group of two, that is half of the monsters moving in every tick.
    let least = 12 * 20 * SPAN.as_secs() as u32;
    let mean_tick = crowd.watch(
        |record| record.seen_move_count,
        least,
        || {
            sleep(SPAN);
            server.mean_tick()
        },
    )?;
    server.type_line("effect give @e[type=!player] glowing")?;
    let count = number_after(&server.wait_for("Gave glowing")?, "glowing to ")?;
    ensure!(count == lines.len() as f64, "only {count} of {} mobs are left", lines.len());
    Ok(vec![mean_tick])
}
