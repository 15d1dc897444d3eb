//! Importing worlds that the tests build.

use std::fs;

use skyholm_data::BlockState;

use super::*;
use crate::harness::{TestServer, files_under, read_nbt};

#[test]
fn papers_split_folders_become_one_world() {
    let (paper, mut server) = (tempfile::tempdir().unwrap(), TestServer::stopped(""));
    let at = |name: &str| paper.path().join(name);
    write_world_of_1_13(&at("world"));
    fs::create_dir(at("world_nether")).unwrap();
    fs::rename(at("world/DIM-1"), at("world_nether/DIM-1")).unwrap();
    for folder in ["world_the_end/DIM1", "world_sky_moon/dimensions/sky/moon"] {
        write_entry(&at(folder).join("region"), ORIGIN, &chunk_of_1_13());
    }
    fs::write(at("world/icon.png"), "icon").unwrap();

    let (target, mut steps) = (server.path("worlds/world"), Vec::new());
    convert::import(&at("world"), &target, &StandIns::default(), &mut |done, all| steps.push((done, all)))
        .unwrap();
    assert_eq!(steps, [0, 1, 2, 3, 4].map(|done| (done, 4)));
    for folder in ["", "DIM-1", "DIM1", "dimensions/sky/moon"] {
        let chunk = read_chunk(&target.join(folder).join("region"), ORIGIN);
        assert_eq!(chunk.block([12, 1, 0].into()), BlockState::SMOOTH_STONE_SLAB, "{folder}");
    }
    assert_eq!(fs::read(target.join("icon.png")).unwrap(), b"icon");
    server.try_start().unwrap();
    assert!(!server.path("backups").exists());
}

#[test]
fn a_world_of_26_gets_the_older_layout_and_a_list_of_substitutes() {
    let folder = tempfile::tempdir().unwrap();
    let [source, target] = ["new", "old"].map(|name| folder.path().join(name));
    write_nbt(
        &source.join("level.dat"),
        "{Data:{DataVersion:4903,spawn:{pos:[I;1,2,3]},difficulty_settings:{difficulty:'hard',hardcore:1b}}}",
    );
    for (name, data) in [
        (
            "game_rules",
            "{'minecraft:keep_inventory':1b,'minecraft:raids':0b,'minecraft:respawn_radius':4,'minecraft:pvp':0b}",
        ),
        ("weather", "{raining:1b,rain_time:90}"),
        ("world_clocks", "{'minecraft:overworld':{total_ticks:13000L}}"),
        ("world_gen_settings", "{seed:5L}"),
    ] {
        write_nbt(&source.join(format!("data/minecraft/{name}.dat")), &format!("{{data:{data}}}"));
    }
    write_nbt(
        &source.join(format!("players/data/{PLAYER}.dat")),
        "{DataVersion:4903,Inventory:[{Slot:0b,id:'minecraft:breeze_rod',count:7}]}",
    );
    let chunk = "{DataVersion:4903,Status:'minecraft:full',xPos:0,zPos:0,
        sections:[{Y:0b,block_states:{palette:[{Name:'minecraft:tuff_stairs'}]},biomes:{palette:['minecraft:pale_garden']}},
                  {Y:1b,block_states:{palette:[{Name:'minecraft:crafter'}]}}],
        block_entities:[{id:'minecraft:crafter',x:0,y:16,z:0,Items:[{Slot:4b,id:'minecraft:diamond',count:3}]}]}";
    write_entry(&source.join("dimensions/minecraft/the_nether/region"), ORIGIN, &snbt(chunk));

    let lines = import(&source, &target).unwrap().lines().join("\n");
    for expected in [
        "4096  block minecraft:tuff_stairs: ",
        " 1  block minecraft:crafter: barrel",
        " 7  item minecraft:breeze_rod: knowledge_book",
        "minecraft:pale_garden: dark_forest",
        "game rule minecraft:pvp: left out",
    ] {
        assert!(lines.contains(expected), "{expected} in {lines}");
    }
    assert_holds(
        &read_nbt(&target.join("level.dat")),
        "{Data:{DataVersion:3465,SpawnX:1,SpawnY:2,SpawnZ:3,Difficulty:3b,hardcore:1b,raining:1b,rainTime:90,DayTime:13000L,
            WorldGenSettings:{seed:5L},GameRules:{keepInventory:'true',disableRaids:'true',spawnRadius:'4'}}}",
    );
    assert_holds(
        &read_nbt(&target.join(format!("playerdata/{PLAYER}.dat"))),
        "{DataVersion:3465,Inventory:[{Slot:0b,id:'minecraft:breeze_rod',Count:7b}]}",
    );
    assert_holds(
        read_chunk(&target.join("DIM-1/region"), ORIGIN).block_entity([0, 16, 0].into()).unwrap(),
        "{id:'minecraft:barrel',Items:[{Slot:4b,id:'minecraft:diamond',Count:3b}]}",
    );
}

#[test]
fn damage_costs_only_itself_and_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let [source, target] = ["old", "new"].map(|name| folder.path().join(name));
    write_world_of_1_13(&source);
    let (cut, nameless) = (ChunkPos::new(1, 0), ChunkPos::new(2, 0));
    region::write(&source.join("region"), &[(cut, b"\x02cut")], 0).unwrap();
    let root = "{DataVersion:3700,Status:'full',xPos:2,zPos:0,sections:[{Y:0b,block_states:{palette:[{id:'stone'}]}}]}";
    write_entry(&source.join("region"), nameless, &snbt(root));
    fs::write(source.join("region/r.5.5.mca"), "cut").unwrap();
    fs::write(source.join("playerdata/a.dat"), "cut").unwrap();

    let report = import(&source, &target).unwrap();
    assert_eq!((report.chunk_count, report.player_count, report.damage.len()), (2, 1, 4));
    for (line, expected) in
        report.damage.iter().zip(["chunk 1, 0", "has no Name", "header is cut off", "a.dat"])
    {
        assert!(line.contains(expected), "{line}");
    }
    assert_eq!(region::read(&target.join("region"), cut).unwrap().unwrap(), b"\x02cut");
    assert_eq!(fs::read(target.join("playerdata/a.dat")).unwrap(), b"cut");
}

#[test]
fn what_cannot_be_imported_is_refused_and_leaves_no_file() {
    let cases: [(fn(&Path), &str, &str); 8] = [
        (|old| fs::write(old.join("level.dat"), "cut").unwrap(), "new", "level.dat"),
        (|old| write_nbt(&old.join("level.dat"), "{Data:{DataVersion:9000}}"), "new", "newer game than 26.2"),
        (|old| file::replace(&old.join("db/CURRENT"), b"").unwrap(), "new", "Bedrock"),
        (|old| fs::write(old.join("skyholm-journal.redb"), "").unwrap(), "new", "has crashed"),
        (|old| write_nbt(&old.join("../new/level.dat"), "{}"), "new", "never overwritten"),
        (|_| {}, "old/worlds/world", "inside it"),
        (|old| fs::remove_dir_all(old).and_then(|()| fs::create_dir(old)).unwrap(), "new", "not a world"),
        (
            |old| {
                ["region", "DIM-1/region"]
                    .iter()
                    .for_each(|own| fs::write(old.join(own).join("r.0.0.mca"), "x").unwrap())
            },
            "new",
            "none of its chunks",
        ),
    ];
    for (spoil, target, cause) in cases {
        let folder = tempfile::tempdir().unwrap();
        write_world_of_1_13(&folder.path().join("old"));
        spoil(&folder.path().join("old"));
        let before = files_under(folder.path());
        let error = import(&folder.path().join("old"), &folder.path().join(target)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert!(files_under(folder.path()) == before, "{cause}");
    }
}
