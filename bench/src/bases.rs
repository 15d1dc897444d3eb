//! The loads of team bases: many idle private dimensions, and the relocation of regions.

use std::path::Path;
use std::sync::OnceLock;

use anyhow::Result;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{ChunkPos, Compound, DATA_VERSION, List};
use skyholm_formats::{file, nbt_file, region};

use crate::bot::Bot;
use crate::crowd::until_all;
use crate::loads::{VIEW_DISTANCE, folder, write_preset};
use crate::own_loads::{Made, idle_figures, longest_tick_of, made_once};
use crate::server::{Ground, Kind, Server};

const DEFINITION: &str = r#"{"id": "bench:land", "description": "Land", "dimension": {"private": false},
    "construction": {"pregen_template": "land"}}"#;

pub fn with_one() -> Result<Vec<f64>> {
    static IS_MADE: Made = OnceLock::new();
    with_private_bases(1, &IS_MADE)
}

pub fn with_a_thousand() -> Result<Vec<f64>> {
    static IS_MADE: Made = OnceLock::new();
    with_private_bases(1000, &IS_MADE)
}

pub fn relocation() -> Result<Vec<f64>> {
    let folder = folder()?;
    for corner in [[0, 0], [1, 0], [0, 1], [1, 1]] {
        let chunks = region::chunks_of(corner).map(|at| Ok((at, nbt_file::encode_chunk(&solid_chunk(at))?)));
        let chunks = chunks.collect::<Result<Vec<_>>>()?;
        let chunks: Vec<_> = chunks.iter().map(|(at, payload)| (*at, &payload[..])).collect();
        region::write(&folder.path().join("ftbteambases/pregen/land/region"), &chunks, 0)?;
    }
    file::replace(
        &folder.path().join("datapacks/bench/data/bench/ftb_base_definitions/land.json"),
        DEFINITION.as_bytes(),
    )?;
    longest_tick_of(&mut lobby(folder.path())?, |server, bot| {
        let chunk_count = bot.record().chunk_count;
        bot.record().commands.push("ftbteambases choose bench:land".into());
        server.wait_for("has founded")?;
        until_all(std::slice::from_ref(bot), "the base's chunks", |record| {
            record.chunk_count >= chunk_count + 441
        })
    })
}

fn with_private_bases(count: usize, is_made: &Made) -> Result<Vec<f64>> {
    let folder = made_once(&format!("bases-{count}"), is_made, |folder| {
        let mut server = lobby(folder)?;
        for first in (0..count).step_by(20) {
            let bots: Vec<_> =
                (first..count.min(first + 20)).map(|number| Bot::join(server.port, number)).collect();
            until_all(&bots, "the logins", |record| record.chunk_count > 0)?;
            bots.iter()
                .for_each(|bot| bot.record().commands.push("ftbteambases choose skyholm:retreat".into()));
            bots.iter().try_for_each(|_| server.wait_for("has founded").map(drop))?;
        }
        server.stop()
    })?;
    idle_figures(&folder).map(Vec::from)
}

fn lobby(folder: &Path) -> Result<Server> {
    write_preset(folder, "lobby")?;
    Server::start(Kind::Skyholm, folder, Ground::Islands, VIEW_DISTANCE)
}

/// 128 layers of four blocks, mixed at random.
fn solid_chunk(at: ChunkPos) -> Compound {
    let mut bits = i64::from(at.x * 64 + at.z + 1);
    let sections = (-4..4i8).map(|y| {
        let words = (0..256).map(|_| {
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            bits & 0x3333_3333_3333_3333
        });
        let palette = ["stone", "dirt", "andesite", "coal_ore"]
            .map(|name| compound! { "Name" => format!("minecraft:{name}") });
        let states =
            compound! { "palette" => List::Compound(palette.into()), "data" => words.collect::<Vec<_>>() };
        compound! { "Y" => y, "block_states" => states }
    });
    compound! {
        "DataVersion" => DATA_VERSION, "Status" => "minecraft:full", "xPos" => at.x, "zPos" => at.z,
        "sections" => list_of(sections.collect()),
    }
}
