//! The mod's files and commands: rewards, starters, loot, and the real packs of the corpus.

use skyholm_data::{CompoundExt, ItemKind, ItemStackExt};
use skyholm_formats::pack::Level;
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::template::Template;
use skyholm_net::Intent;
use skyholm_world::Area;

use crate::harness::{TestServer, capsule, corpus, files_under, structure};

const SPOT: [i32; 3] = [0, -61, 10];
const CORNER: [i32; 3] = [-1, -60, 9];
const ROTATIONS: [&str; 4] = ["NONE", "CLOCKWISE_90", "CLOCKWISE_180", "COUNTERCLOCKWISE_90"];

fn kit(item: &str) -> String {
    structure([3, 1, 1], &[([0; 3], &format!("barrel {{Items:[{{Slot:0b,Count:1b,{item}}}]}}"))], "")
}

#[test]
fn each_player_gets_a_starter_of_their_own_once() {
    let server = TestServer::stopped("level-type=flat\nspawn-protection=0");
    server
        .write("config/capsule/starters/First_KIT.SNBT", kit("id:'diamond'"))
        .write("config/capsule/starters/bad.nbt", "x");
    let mut server = server.started();
    server.expect_warning("bad.nbt");
    let bots = ["Ada", "Bo"].map(|name| server.join(name));
    std::fs::remove_dir_all(server.path("config/capsule/starters")).unwrap();
    for (bot, x) in bots.into_iter().zip([0, 5]) {
        server.send(bot, Intent::SelectSlot(8));
        assert_eq!(server.held_tag(bot).string("label"), Some("First KIT"));
        server.throw_at(bot, [x, -61, 10]);
        assert_eq!(server.stored([x - 1, -60, 9], ItemKind::Diamond), 1);
    }
    server.write("config/capsule/starters/new.snbt", kit("id:'diamond'"));
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.stacks(ada), []);
}

#[test]
fn the_default_set_up_has_no_problems_and_its_settings_take_effect() {
    let server = TestServer::with_islands(&[]);
    assert_eq!(server.problems(), [""; 0]);
    let settings = "[loot]\nstarterMode = 'all'\nallowMirror = false\n[balance]\npreviewDisplayDuration = 5\nexcludedBlocks = ['ic2:', 'minecraft:logs']\n";
    server.write("config/capsule-common.toml", settings);
    let mut server = server.started();
    let ada = server.join("Ada");
    assert_eq!(server.stacks(ada).len(), 3);
    server.send(ada, Intent::SelectSlot(8));
    server.right_click(ada);
    assert_eq!(server.capsule_state(ada), 2);
    server.sneak(ada, true);
    assert!(server.left_click(ada).contains("Mirroring is switched off"));

    let (mut server, ada) =
        TestServer::yard(&[("config/capsule-common.toml", &settings.replace("= 5", "= 99"))]);
    server.build(&["7 -60 -1 oak_log", "9 -60 1 spawner"]);
    server.equip("Ada", &[&capsule("size:3")]);
    server.throw_at(ada, [8, -61, 0]);
    assert!(server.is([7, -60, -1], "oak_log") && server.is([9, -60, 1], "air"));
    server.write("config/capsule-common.toml", "[loot]\n\nrewardTemplatesPath = '../x'\nalowMirror = true");
    let problems = server.problems().join("\n");
    assert!(
        problems.contains("toml:3")
            && problems.contains("within the server's")
            && problems.contains("allowMirror"),
        "{problems}"
    );
}

#[test]
fn a_reward_is_used_once_and_its_file_is_never_rewritten() {
    let (mut server, ada) = TestServer::yard(&[("config/capsule/rewards/kit.snbt", &kit("id:'diamond'"))]);
    let before = files_under(&server.path("config"));
    server.run("capsule fromExistingReward kit Ada");
    server.aim_at(ada, SPOT);
    server.right_click(ada);
    let copy = server.held(ada).unwrap();
    server.right_click(ada);
    assert_eq!(
        (server.stored(CORNER, ItemKind::Diamond), server.dropped(ItemKind::LeatherHorseArmor)),
        (1, 0)
    );
    server.hand_over(ada, copy);
    assert_eq!(server.stacks(ada), []);
    assert_eq!(files_under(&server.path("config")), before);
}

#[test]
fn a_name_that_is_unknown_damaged_or_outside_its_folder_gives_an_error() {
    let (mut server, ada) = TestServer::yard(&[("config/secret.snbt", &kit("id:'diamond'"))]);
    server
        .write("config/capsule/rewards/cut.snbt", "{size: [1,")
        .write("config/capsule/rewards/air.snbt", structure([1; 3], &[([0; 3], "air")], ""));
    server.run("op Ada");
    for (name, error) in [
        ("none", "no template"),
        ("../../secret", "no template"),
        ("cut", "cannot be used"),
        ("air", "holds no block"),
    ] {
        for verb in ["giveLinked", "giveBlueprint", "fromExistingReward"] {
            assert!(
                server.command(ada, &format!("capsule {verb} \"{name}\"")).contains(error),
                "{verb} {name}"
            );
        }
    }
    assert_eq!(server.stacks(ada), []);
    server.equip("Ada", &[&capsule(r#"isReward:1b,size:3,structureName:"config/secret""#)]);
    assert!(server.throw_at(ada, SPOT).contains("no template"));
    assert!(server.command(ada, "capsule fromHeldCapsule ../up").contains("may not start with a dot"));
    assert!(server.run("give Ada capsule:capsules").contains("no item named"));
    assert!(server.command(ada, "capsule giveEmpty 256").contains("1 to 255"));
}

#[test]
fn a_pack_maker_turns_a_capture_into_a_reward_and_a_give_command() {
    let (mut server, ada) = TestServer::yard(&[]);
    assert!(!server.command(ada, "capsule giveEmpty").contains("Gave"));
    server.run("op Ada");
    server.command(ada, "capsule giveEmpty 2");
    server.build(&["7 -60 -1 gold_block"]);
    server.throw_at(ada, [8, -61, 0]);
    server.run("tp @e[type=item] Ada");
    server.ticks(20);
    for line in ["setAuthor Ada L", "setBaseColor 0xFF0000", "materialColor 255", "fromHeldCapsule My Gold:1"]
    {
        server.command(ada, &format!("capsule {line}"));
    }
    let read = |server: &TestServer, name: &str| {
        Template::read(
            &std::fs::read(server.path(&format!("config/capsule/rewards/{name}.nbt"))).unwrap(),
            &StandIns::default(),
        )
        .unwrap()
    };
    assert_eq!(read(&server, "my_gold-1").author.as_deref(), Some("Ada L"));
    assert_eq!(server.held_tag(ada).child("display").unwrap().int("color"), Some(0xff0000));
    server.send(ada, Intent::SelectSlot(1));
    server.command(ada, "capsule setAuthor Bo");
    assert_eq!(read(&server, "my_gold-1").author.as_deref(), Some("Bo"));
    let line = server.command(ada, "capsule exportHeldItem");
    assert!(
        line.starts_with("/give @p capsule:capsule{")
            && line.contains(" color: 255, d")
            && !line.contains("skyholm"),
        "{line}"
    );
    server.send(ada, Intent::SelectSlot(2));
    server.command(ada, &line[1..]);
    server.throw_at(ada, SPOT);
    server.assert_is(CORNER, "gold_block");
    server.aim_at(ada, CORNER);
    assert_eq!(server.command(ada, "capsule exportSeenBlock"), "/give @p minecraft:gold_block");

    let saved = read(&server, "my_gold-1").to_structure().to_nbt().unwrap();
    for (name, path) in [("own:hut", "generated/own/structures/hut.nbt"), ("c-ada-1", "capsules/c-ada-1.nbt")]
    {
        skyholm_formats::file::replace(&server.world_path(path), &saved).unwrap();
        assert!(server.command(ada, &format!("capsule fromStructure \"{name}\"")).contains("Gave"), "{name}");
        assert_eq!(read(&server, &name.replace(':', "-")).size(), [3; 3]);
    }
}

#[test]
fn the_mods_items_in_a_template_work_but_not_without_end() {
    let inner = "id:'capsule:capsule',tag:{state:5,size:3,oneUse:1b,isReward:1b,structureName:'config/capsule/rewards/loop'}";
    let (mut server, ada) = TestServer::yard(&[("config/capsule/rewards/loop.snbt", &kit(inner))]);
    assert_eq!(server.problems(), [""; 0]);
    server.run("capsule fromExistingReward loop Ada");
    for _ in 0..9 {
        assert_eq!(server.throw_at(ada, [0, -61, 3]), "");
        server.tap(ada, [-1, -60, 2]);
        server.click_slot(ada, 0, 0, 2);
        server.close_window(ada);
        server.build(&["-1 -60 2 air"]);
    }
    assert!(server.right_click(ada).contains("more than 8 templates deep"));
}

#[test]
fn listed_tables_gain_a_capsule_by_the_weights_of_the_folders() {
    let settings = "[loot]\nlootTablesList = ['chests/igloo_chest']\nlootTemplatesPaths = [{path = 'a', weight = 3}, {path = 'b', weight = 1}, {path = 'none', weight = 4}]";
    let plain = structure([1; 3], &[([0; 3], "stone")], "").replace("size:", "author: 'Cy', size:");
    let (mut server, _) = TestServer::yard(&[
        ("config/capsule-common.toml", settings),
        ("a/x.snbt", &plain),
        ("b/y.snbt", &kit("id:'diamond'")),
    ]);
    let roll = |server: &mut TestServer, table| {
        let mut rng = rand::SeedableRng::seed_from_u64(1);
        let all = (0..800).flat_map(|_| {
            skyholm_game::loot::roll(server.world(), table, &Default::default(), &mut rng).unwrap()
        });
        all.filter(|stack| stack.number("size") > 0).collect::<Vec<_>>()
    };
    assert_eq!(roll(&mut server, "minecraft:chests/simple_dungeon"), []);
    let found = roll(&mut server, "minecraft:chests/igloo_chest");
    let [blueprints, rewards] =
        [7, 5].map(|state| found.iter().filter(|stack| stack.number("state") == state).count());
    assert!((250..350).contains(&blueprints) && (65..135).contains(&rewards), "{blueprints}, {rewards}");
    assert!(found.iter().any(|stack| stack.nbt.as_ref().unwrap().string("author") == Some("Cy")));
    server.write(
        "config/capsule-common.toml",
        settings.replace("[loot]", "[loot]\nallowBlueprintReward = false"),
    );
    server.run("capsule reloadLootList");
    assert!(roll(&mut server, "chests/igloo_chest").iter().all(|stack| stack.number("state") == 5));
}

#[test]
fn every_template_of_the_corpus_is_counted_and_deploys_in_four_rotations() {
    // Starters, loot, prefabs and rewards, from the corpus's own notes.
    let packs = [
        ("defaults", [7, 30, 6, 0]),
        ("minecolonies-create-and-conquer", [11, 30, 6, 11]),
        ("rad3", [0, 0, 0, 8]),
        ("phoenix-base-adventure", [0, 0, 0, 1]),
        ("1000x-mekanism", [0, 30, 6, 2]),
        ("multiblock-madness-2", [7, 30, 26, 19]),
        ("rad2", [7, 30, 6, 95]),
        ("fabrica-atlantica", [0, 0, 89, 0]),
    ];
    let mut done = std::collections::HashSet::new();
    for (pack, counts) in packs {
        let Some(folder) = corpus(&format!("capsule/{pack}")) else { return };
        let server = TestServer::stopped("level-type=skyholm:void\ngamemode=creative\nspawn-protection=0");
        server.copy(&folder, "");
        let report = server.check();
        assert_eq!(report.at(Level::Error).map(ToString::to_string).collect::<Vec<_>>(), [""; 0], "{pack}");
        assert_eq!(
            ["starters", "loot", "prefabs", "rewards"].map(|kind| report.loaded["capsule"][kind]),
            counts,
            "{pack}"
        );
        let mut server = server.started();
        let ada = server.join("Ada");
        server.run("op Ada");
        server.run("gamerule logAdminCommands false");
        server.run("gamerule sendCommandFeedback false");
        let files = files_under(&folder)
            .into_iter()
            .filter(|(name, _)| name.extension().is_some_and(|ending| ending == "nbt"));
        for (index, (name, bytes)) in files.filter(|own| done.insert(own.1.clone())).enumerate() {
            let template = Template::read(&bytes, &StandIns::default()).unwrap();
            let expected = template
                .entries()
                .filter(|own| !own.1.state.is_air() && own.1.state.to_kind().to_str() != "structure_void")
                .count();
            let (x, name) = ((index as i32 + 1) * 128, name.with_extension("").display().to_string());
            let is_empty = expected == 0 && template.entities(Default::default()).next().is_none();
            server.server().run_command(&format!("setblock {x} -61 0 glass"));
            server.run(&format!("tp Ada {x} -60 0 0 90"));
            let size = template.size().into_iter().max().unwrap() | 1;
            for (rotation, rise) in ROTATIONS.into_iter().zip((5..).step_by(80)) {
                // A reward of size 1 is deployed at once, in a cube that has grown to fit.
                let tag =
                    format!(r#"{{isReward:1b,yOffset:{rise},rotation:"{rotation}",structureName:"{name}"}}"#);
                server.server().run_command("clear Ada");
                server.server().run_command(&format!("give Ada capsule:capsule{tag}"));
                server.seen(ada);
                server.use_item(ada);
                server.ticks_until(|server| {
                    server.held(ada).is_none() || !server.seen(ada).messages().is_empty()
                });
                // A template with nothing in it is an error, which does not use the capsule up.
                assert_eq!(server.held(ada).is_some(), is_empty, "{pack}: {name}");
                let cube = Area::around([x, rise - 60 + size / 2, 0].into(), size / 2);
                let found = server.chunks().find(cube, |state| !state.is_air()).count();
                assert_eq!(found, expected, "{pack}: {name}, {rotation}");
            }
        }
    }
}

#[test]
fn the_mods_item_in_any_chest_works_once_it_is_taken_and_is_not_washed() {
    let (mut server, ada) = TestServer::yard(&[]);
    let item = r#"{Slot:0b,Count:1b,id:"capsule:capsule",tag:{size:5,display:{color:255}}}"#;
    server.build(&[format!("2 -60 0 chest{{Items:[{item}]}}").as_str(), "0 -60 2 water_cauldron[level=3]"]);
    server.tap(ada, [2, -60, 0]);
    server.click_slot(ada, 0, 0, 2);
    server.close_window(ada);
    server.tap(ada, [0, -60, 2]);
    server.settle();
    server.assert_is([0, -60, 2], "water_cauldron[level=3]");
    assert_eq!((server.capsule_state(ada), server.held(ada).unwrap().number("size")), (4, 5));
}

#[test]
fn a_forged_item_gets_an_error_and_no_content() {
    let (mut server, ada) = TestServer::yard(&[]);
    server.build(&["8 -60 0 stone"]);
    server.equip("Ada", &[&capsule("size:3")]);
    server.throw_at(ada, [8, -61, 0]);
    let forgeries = [
        (r#"state:2,"skyholm:capsule":[I;0,1]"#, "no record"),
        (r#"state:2,"skyholm:capsule":[I;-1,1]"#, "no record"),
        ("state:2", "no `structureName`"),
        ("state:3,size:2147483647,spawnPosition:{x:2147483647,y:0,z:0}", "no `spawnPosition`"),
        (r#"state:3,spawnPosition:{x:0,y:0,z:0,dim:"a:b"}"#, "is gone"),
    ];
    for (keys, error) in forgeries {
        server.equip("Ada", &[&capsule(keys)]);
        assert!(server.right_click(ada).contains(error), "{keys}");
    }
}
