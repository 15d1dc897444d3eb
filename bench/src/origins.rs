//! What the origins of real packs add to a tick.

use std::fs;
use std::path::Path;
use std::thread::sleep;

use anyhow::{Result, ensure};
use skyholm_formats::pack::Pack;

use crate::bot::Activity;
use crate::corpus;
use crate::crowd::{Crowd, Placing};
use crate::loads::{SPAN, VIEW_DISTANCE, folder};
use crate::server::{Ground, Kind, Server, number_after};

const PLAYER_COUNT: usize = 200;
/// Less than the packs' origins have on average, with their sub-powers.
const LEAST_POWERS_EACH: f64 = 12.0;

pub fn added_tick() -> Result<Vec<f64>> {
    Ok(vec![mean_tick(true)? - mean_tick(false)?])
}

fn mean_tick(has_origins: bool) -> Result<f64> {
    let (folder, mut crowd) = (folder()?, Crowd::default());
    if has_origins {
        install_packs(folder.path())?;
    }
    let mut server = Server::start(Kind::Skyholm, folder.path(), Ground::Flat, VIEW_DISTANCE)?;
    crowd.grow(&mut server, PLAYER_COUNT, Placing::InGroupsOfFour)?;
    for line in ["effect give @a resistance infinite 4", "gamemode survival @a", "origin random @a"] {
        server.type_line(line)?;
    }
    crowd.start(Activity::Walk);
    sleep(3 * SPAN);
    let mean = server.mean_tick()?;
    ensure!(crowd.0.iter().all(|bot| bot.record().failure.is_none()), "a bot was dropped");
    let mut power_count = 0.0;
    for bot in &crowd.0 {
        server.type_line(&format!("power list {} true", bot.name))?;
        power_count += number_after(&server.wait_for("power(s): [")?, " has ")?;
    }
    ensure!(
        !has_origins || power_count >= LEAST_POWERS_EACH * PLAYER_COUNT as f64,
        "only {power_count} powers are held"
    );
    Ok(mean)
}

/// Every pack at once, and one over them that lets chance fill each of their layers.
fn install_packs(to: &Path) -> Result<()> {
    for pack in fs::read_dir(corpus::folder("origins")?)? {
        corpus::copy(&pack?.path().join("datapacks"), &to.join("datapacks"))?;
    }
    for id in Pack::open(to, to).data.all("origin_layers", &["json"]).keys() {
        let path = to.join(format!("datapacks/bench/data/{}.json", id.replacen(':', "/origin_layers/", 1)));
        path.parent().map(fs::create_dir_all).transpose()?;
        fs::write(path, r#"{"allow_random": true, "loading_priority": 1000}"#)?;
    }
    Ok(())
}
