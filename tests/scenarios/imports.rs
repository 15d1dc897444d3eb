//! Other versions' worlds: upgrading in place, and importing.

mod copies;
mod corpus;
mod forms;
mod in_place;

use std::io;
use std::path::Path;

use skyholm_data::registry::DimensionKind;
use skyholm_data::{ChunkPos, Compound, CompoundExt};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::{file, nbt_file, region};
use skyholm_world::Chunk;
use skyholm_world::convert::{self, Report};

use crate::harness::snbt;

const ORIGIN: ChunkPos = ChunkPos::new(0, 0);
/// The halves 1 and 2.
const PLAYER: &str = "00000000-0000-0001-0000-000000000002";

fn import(source: &Path, target: &Path) -> io::Result<Report> {
    convert::import(source, target, &StandIns::default(), &mut |_, _| {})
}

fn write_nbt(path: &Path, text: &str) {
    file::replace(path, &nbt_file::encode_file(&snbt(text)).unwrap()).unwrap();
}

fn write_entry(folder: &Path, at: ChunkPos, root: &Compound) {
    region::write(folder, &[(at, &nbt_file::encode_chunk(root).unwrap())], 0).unwrap();
}

fn read_entry(folder: &Path, at: ChunkPos) -> Option<Compound> {
    region::read(folder, at).unwrap().map(|payload| nbt_file::decode_chunk(&payload).unwrap())
}

fn read_chunk(folder: &Path, at: ChunkPos) -> Chunk {
    Chunk::from_nbt(read_entry(folder, at).unwrap(), DimensionKind::Overworld, at).unwrap().unwrap()
}

/// Asserts that a compound has at least these keys, at any depth.
#[track_caller]
fn assert_holds(found: &Compound, expected: &str) {
    fn holds(found: &Compound, expected: &Compound) -> bool {
        expected.iter().all(|(key, value)| match found.child(key).zip(expected.child(key)) {
            Some((found, expected)) => holds(found, expected),
            None => found.get(key) == Some(value),
        })
    }
    assert!(holds(found, &snbt(expected)), "{found:?} lacks some of {expected}");
}

/// The chunk 0, 0 of 1.13: a floor of bedrock with a hole at 15, 15, a chest, a slab and a wolf.
fn chunk_of_1_13() -> Compound {
    // So many entries take 5 bits each, and the slab's straddle two longs.
    let wools =
        skyholm_data::COLOURS[..14].iter().map(|colour| format!("{{Name:'minecraft:{colour}_wool'}},"));
    let mut cells = [0u128; 4096];
    cells[..255].fill(1);
    (cells[256 + 16 + 1], cells[256 + 12]) = (2, 17);
    let mut words = [0i64; 321];
    for (index, value) in cells.into_iter().enumerate() {
        let bits = value << (index * 5 % 64);
        words[index * 5 / 64] |= bits as i64;
        words[index * 5 / 64 + 1] |= (bits >> 64) as i64;
    }
    let words: Vec<_> = words[..320].iter().map(|word| format!("{word}L")).collect();
    snbt(&format!(
        "{{DataVersion:1631,Level:{{xPos:0,zPos:0,Status:'postprocessed',Biomes:[I;{}],
        Sections:[{{Y:0b,BlockStates:[L;{}],Palette:[{{Name:'minecraft:air'}},{{Name:'minecraft:bedrock'}},
            {{Name:'minecraft:chest'}},{}{{Name:'minecraft:stone_slab'}}]}}],
        TileEntities:[{{id:'minecraft:chest',x:1,y:1,z:1,Items:[{{Slot:0b,id:'minecraft:rose_red',Count:9b}}]}}],
        TileTicks:[{{i:'minecraft:stone_slab',x:12,y:1,z:0,t:500,p:0}}],
        Entities:[{{id:'minecraft:wolf',Pos:[5.5d,1d,5.5d],Health:20f,Sitting:1b,UUIDMost:3L,UUIDLeast:4L,
            OwnerUUID:'{PLAYER}'}}]}}}}",
        ["3"; 256].join(","),
        words.join(","),
        wools.collect::<String>(),
    ))
}

/// A world of 1.13 with that chunk in the overworld and the Nether, and a player in the Nether.
fn write_world_of_1_13(world: &Path) {
    write_nbt(
        &world.join("level.dat"),
        "{Data:{DataVersion:1631,RandomSeed:77L,generatorName:'default',SpawnX:8,SpawnY:1,SpawnZ:8,Own:1b,
            GameRules:{keepInventory:'true'},DimensionData:{'1':{DragonFight:{DragonKilled:1b}}}}}",
    );
    for folder in ["region", "DIM-1/region"] {
        write_entry(&world.join(folder), ORIGIN, &chunk_of_1_13());
    }
    write_nbt(
        &world.join(format!("playerdata/{PLAYER}.dat")),
        "{DataVersion:1631,UUIDMost:1L,UUIDLeast:2L,Dimension:-1,Pos:[8.5d,1d,8.5d],Health:20f,
            Inventory:[{Slot:0b,id:'minecraft:sign',Count:5b}],EnderItems:[{Slot:3b,id:'minecraft:cactus_green',Count:2b}]}",
    );
}
