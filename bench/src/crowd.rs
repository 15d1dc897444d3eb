//! Many bots on one server, and the checks that they are really doing what a load says.

use std::time::Duration;

use anyhow::{Result, bail, ensure};

use crate::bot::{Activity, Bot, Record};
use crate::server::{Kind, Server, until};

/// How many log in at once.
const BATCH: usize = 20;
/// In blocks: well out of each other's sight.
const FAR_APART: usize = 1024;

#[derive(Clone, Copy)]
pub enum Placing {
    AtTheSpawn,
    InGroupsOfFour,
    FarApart,
    /// On the peers, which have no islands, each is far from all the others.
    OnOwnIslands,
}

#[derive(Default)]
pub struct Crowd(pub Vec<Bot>);

impl Crowd {
    /// Adds bots until there are this many, each in its place and with its chunks.
    pub fn grow(&mut self, server: &mut Server, count: usize, placing: Placing) -> Result<()> {
        while self.0.len() < count {
            let first = self.0.len();
            self.0.extend((first..count.min(first + BATCH)).map(|number| Bot::join(server.port, number)));
            let batch = &self.0[first..];
            until_all(batch, "the logins", |record| record.teleport_count > 0 && record.chunk_count > 0)?;
            if server.kind == Kind::FlyingSquid {
                // It puts a player back at the spawn once it has sent the chunks there.
                until_chunks_end(batch)?;
            }
            let spacing = match placing {
                Placing::AtTheSpawn => continue,
                Placing::InGroupsOfFour => 4,
                Placing::FarApart | Placing::OnOwnIslands => 1,
            };
            for (number, bot) in (first..).zip(batch) {
                if matches!((placing, server.kind), (Placing::OnOwnIslands, Kind::Skyholm)) {
                    bot.record().commands.push("skyblock create".into());
                    continue;
                }
                let [x, z] =
                    [number / spacing % 32 + 1, number / spacing / 32].map(|cell| cell * FAR_APART + 8);
                let y = bot.record().anchor[1];
                server.type_line(&format!("tp {} {x}.5 {y} {z}.5", bot.name))?;
            }
            until_all(batch, "the teleports", |record| record.anchor[0].hypot(record.anchor[2]) > 500.0)?;
        }
        until_chunks_end(&self.0)?;
        let least = (2 * server.view_distance).pow(2);
        until_all(&self.0, "the chunks", |record| record.chunk_count >= least)
    }

    pub fn start(&self, activity: Activity) {
        self.0.iter().for_each(|bot| bot.record().activity = activity);
    }

    /// Measures something, and fails unless every bot stayed, was never set back, and saw what `progress` counts.
    pub fn watch<T>(
        &self,
        progress: fn(&Record) -> u32,
        least: u32,
        measure: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let before: Vec<_> = self.0.iter().map(|bot| bot.record().clone()).collect();
        let measured = measure()?;
        for (bot, before) in self.0.iter().zip(before) {
            let (after, name) = (bot.record().clone(), &bot.name);
            ensure!(after.failure.is_none(), "{:?}", after.failure);
            ensure!(after.teleport_count == before.teleport_count, "{name} was set back");
            let seen = progress(&after) - progress(&before);
            ensure!(seen >= least, "{name} saw {seen} changes, and should have seen {least}");
        }
        Ok(measured)
    }
}

pub fn until_all(bots: &[Bot], what: &str, holds: impl Fn(&Record) -> bool) -> Result<()> {
    until(what, || {
        if let Some(failure) = bots.iter().find_map(|bot| bot.record().failure.clone()) {
            bail!(failure);
        }
        Ok(bots.iter().all(|bot| holds(&bot.record())))
    })
}

fn until_chunks_end(bots: &[Bot]) -> Result<()> {
    let quiet = Duration::from_millis(500);
    std::thread::sleep(quiet);
    until_all(bots, "the last chunk", |record| record.last_chunk_at.is_some_and(|at| at.elapsed() > quiet))
}
