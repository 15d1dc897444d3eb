//! Islands that are being played: each has a generator that its owner mines, a field and a hopper line.

use std::thread::sleep;

use anyhow::{Result, ensure};

use crate::bot::{Activity, Bot};
use crate::crowd::{Crowd, Placing};
use crate::loads::SPAN;
use crate::own_loads::islands;
use crate::server::{Server, number_after};

/// From the owner's feet, on the default island.
type Offset = [i64; 3];

const SOURCE_CHEST: Offset = [-3, 1, 3];
const LAST_CHEST: Offset = [2, 0, 3];
/// Two corners and what fills them. The generator's cobblestone forms at `[1, -1, 0]`, where a bot mines.
const FARM: [(Offset, Offset, &str); 8] = [
    ([1, -1, -1], [1, -1, 0], "air"),
    ([1, -2, -1], [1, -2, -1], "air"),
    ([1, -1, -2], [1, -1, -2], "water"),
    ([1, -1, 1], [1, -1, 1], "lava"),
    ([-4, -1, -2], [-1, -1, 1], "farmland"),
    ([-4, 0, -2], [-1, 0, 1], "wheat"),
    ([-3, 0, 3], [1, 0, 3], "hopper[facing=east]"),
    (LAST_CHEST, LAST_CHEST, "chest"),
];

pub fn few() -> Result<Vec<f64>> {
    mean_tick_with(20)
}

pub fn many() -> Result<Vec<f64>> {
    mean_tick_with(200)
}

fn mean_tick_with(island_count: usize) -> Result<Vec<f64>> {
    let ((mut server, _folder), mut crowd) = (islands()?, Crowd::default());
    crowd.grow(&mut server, island_count, Placing::OnOwnIslands)?;
    for (from, to, block) in FARM {
        let fill = |bot| format!("fill {} {} {block}", cell(bot, from), cell(bot, to));
        server.run_all(&crowd.0.iter().map(fill).collect::<Vec<_>>(), "filled")?;
    }
    let stacks = (0..8).map(|slot| format!("{{Slot:{slot}b,id:\"cobblestone\",Count:64b}}"));
    let items = stacks.collect::<Vec<_>>().join(",");
    let stock = |bot| format!("setblock {} chest{{Items:[{items}]}}", cell(bot, SOURCE_CHEST));
    server.run_all(&crowd.0.iter().map(stock).collect::<Vec<_>>(), "Changed the block")?;
    crowd.start(Activity::Mine);
    sleep(SPAN);
    // Lava takes a second and a half to flow, so the block is mined and made again twice at least.
    let mean_tick = crowd.watch(
        |record| record.block_change_count,
        4,
        || {
            sleep(SPAN);
            server.mean_tick()
        },
    )?;
    crowd.0.iter().try_for_each(|bot| check_delivery(&mut server, bot))?;
    Ok(vec![mean_tick])
}

fn check_delivery(server: &mut Server, owner: &Bot) -> Result<()> {
    server.type_line(&format!("data get block {} Items[0]", cell(owner, LAST_CHEST)))?;
    let answer = server.wait_for("Count:")?;
    // Ten seconds move 25 items, less those that are still on their way.
    let count = number_after(&answer.replace('b', " "), "Count:")?;
    ensure!(count >= 20.0, "{}'s hoppers delivered only {count} items", owner.name);
    Ok(())
}

fn cell(owner: &Bot, offset: Offset) -> String {
    let feet = owner.record().anchor;
    [0, 1, 2].map(|axis| (feet[axis].floor() as i64 + offset[axis]).to_string()).join(" ")
}
