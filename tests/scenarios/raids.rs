//! Raids from the omen to the chests, their wave tables, settings and commands.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};
use skyholm::plugin::{ItemKind, Level};
use skyholm_data::protocol::packet_id;
use skyholm_data::{CompoundExt, enchantment, item};
use skyholm_formats::pack::Level as ProblemLevel;

use crate::harness::{Bot, ROOTED, TestServer, corpus};

const GENERAL: &str = "config/difficultraids/general.toml";
/// A row for each type, with its counts in waves 1 to 7 of Hero, Legend, Master and Grandmaster.
const TABLES: &str = "
    pillager    4 3 3 4 5 5 3 | 4 3 3 4 5 5 3 | 5 6 5 6 6 5 5 | 6 7 6 7 7 6 6
    vindicator  2 1 1 2 3 1 2 | 2 3 1 3 4 2 3 | 3 2 3 3 2 3 4 | 4 3 4 4 3 4 5
    witch       0 1 0 3 1 0 2 | 1 1 2 3 1 2 2 | 1 3 5 4 5 3 3 | 1 3 5 4 5 3 3
    ravager     0 0 1 0 2 1 2 | 0 1 1 0 2 1 2 | 1 1 1 0 3 1 3 | 1 1 1 0 3 1 3
    evoker      0 0 0 1 0 2 2 | 0 2 2 1 2 2 2 | 1 2 3 4 1 1 3 | 1 2 3 4 1 1 3
    illusioner  0 1 0 0 0 1 0 | 0 1 1 1 0 1 0 | 1 1 2 1 1 2 3 | 0 1 2 1 1 2 3
    warrior     2 1 1 2 1 3 2 | 2 2 3 3 1 4 4 | 3 1 3 3 2 4 4 | 4 2 4 4 3 5 5
    tank        0 2 0 2 0 2 1 | 0 2 1 2 1 2 1 | 2 2 2 3 3 3 3 | 2 2 3 4 4 4 4
    dart        0 0 1 1 1 0 0 | 0 2 1 2 1 3 0 | 0 2 2 2 2 3 4 | 0 2 2 2 2 3 4
    assassin    0 0 0 0 1 0 0 | 1 1 1 1 1 1 1 | 2 2 2 2 2 2 2 | 2 2 2 2 2 2 2
    electro     0 0 0 0 0 0 1 | 0 1 0 0 0 1 1 | 1 2 0 1 2 2 3 | 1 2 0 1 2 2 3
    necromancer 0 0 0 1 0 0 0 | 0 0 2 0 1 2 1 | 1 0 3 1 2 0 3 | 1 0 3 1 2 0 3
    frost       0 0 0 0 1 0 0 | 0 0 0 2 2 0 1 | 1 0 0 1 2 4 3 | 1 0 0 1 2 4 3
    ashenmancer 0 0 0 0 0 0 1 | 0 0 1 0 1 0 1 | 1 0 2 1 2 0 2 | 1 1 3 1 3 1 3
    shaman      0 0 1 0 0 1 1 | 0 1 1 1 2 2 3 | 2 2 2 2 3 3 3 | 2 2 2 2 3 3 3";
/// The initials of the elites that may come in waves 1 to 8.
const ELITES: [&str; 4] = [
    "- - - - n - nv -",
    "- - nv - vxm - nvxm -",
    "nv - nvxm - xm xm xm -",
    "nvxm nvxm nvxm nvxm nvxm nvxm nvxm -",
];

/// A village of one villager, who cannot be hurt, beside Ada.
pub fn village(files: Vec<(&str, Json)>) -> (TestServer, Bot) {
    let (mut server, ada) = TestServer::wilds(files);
    settle(&mut server, [4, -60, 4]);
    (server, ada)
}

fn settle(server: &mut TestServer, [x, y, z]: [i32; 3]) {
    server.add_bed([x, y, z]);
    server.summon(&format!("villager {} {y} {z} {{Invulnerable:1b,{ROOTED}}}", x + 1));
    server.ticks_until(|server| server.has_village([x, y, z]));
}

fn raid(server: &mut TestServer, line: &str) -> String {
    server.run_at("Ada", &format!("difficultraids {line}"))
}

/// Waits for a wave, and counts it by type.
fn next_wave(server: &mut TestServer) -> BTreeMap<String, usize> {
    server.ticks_until(|server| !server.wild().is_empty());
    let mut counts = BTreeMap::new();
    for (_, kind, _) in server.wild() {
        *counts.entry(kind.replace("difficultraids:", "").replace("_illager", "")).or_default() += 1;
    }
    counts
}

/// Ada kills one raider, and the command the rest.
fn clear_wave(server: &mut TestServer, ada: Bot) {
    let (mob, player) = (server.wild()[0].0, server.entity(ada));
    skyholm_game::hurt(server.world(), mob, "player_attack", 1e6, Some(player));
    raid(server, "nextwave");
    server.all(&["kill @e[type=!player,type=!villager]"]);
}

fn bar_text(server: &mut TestServer, ada: Bot) -> String {
    server
        .seen(ada)
        .bodies(packet_id::BOSS_BAR_S2C)
        .map(|body| String::from_utf8_lossy(body).into_owned())
        .collect()
}

fn chests(server: &mut TestServer) -> Vec<[i32; 3]> {
    let area = skyholm_world::Area::around([4, -60, 4].into(), 3);
    area.positions().map(Into::into).filter(|&at| server.is(at, "chest")).collect()
}

fn run_tier(tier: usize, name: &str) {
    let (mut server, ada) = village(Vec::new());
    server.run("difficulty hard");
    assert!(raid(&mut server, &format!("raiddifficulty set {}", name.to_lowercase())).contains(name));
    for (wave, elites) in (1..=8).zip(ELITES[tier].split(' ')) {
        let rows = TABLES
            .trim()
            .lines()
            .map(|line| line.split_whitespace().filter(|&own| own != "|").collect::<Vec<_>>());
        let mut expected: BTreeMap<_, usize> =
            rows.map(|row| (row[0].to_owned(), row[7 * tier + wave.min(7)].parse().unwrap())).collect();
        let ravagers = expected["ravager"];
        let riders = match wave {
            5 => vec![("pillager", ravagers)],
            7.. => vec![("evoker", 1), ("vindicator", ravagers - 1)],
            _ => Vec::new(),
        };
        riders.into_iter().for_each(|(kind, count)| *expected.get_mut(kind).unwrap() += count);
        expected.retain(|_, count| *count > 0);
        let mut counts = next_wave(&mut server);
        let came: Vec<_> = counts.extract_if(.., |kind, _| kind.ends_with("_elite")).collect();
        assert_eq!(counts, expected, "wave {wave}");
        assert!(
            matches!(&came[..], [(kind, 1)] if elites.contains(&kind[..1]))
                || (came.is_empty() && elites == "-"),
            "{came:?} in wave {wave}"
        );
        assert!(bar_text(&mut server, ada).contains(&format!("{name} Raid (Wave {wave} of 7)")));
        clear_wave(&mut server, ada);
    }
    assert!((30..60).contains(
        &server.ticks_until(|server| server.effect_level(ada, "hero_of_the_village") == tier as i32 + 2)
    ));
    assert!((590..=600).contains(&server.ticks_until(|server| !chests(server).is_empty())));
    let all = chests(&mut server);
    let [emeralds, books] = [ItemKind::Emerald, ItemKind::EnchantedBook]
        .map(|item| all.iter().map(|&at| server.stored(at, item)).sum::<u32>());
    assert!(all.len() == 2 && emeralds >= [32, 96, 144, 240][tier] && books >= 4, "{emeralds} {books}");
    let told = server.seen(ada).messages().join("\n");
    assert!(all.iter().all(|[x, y, z]| told.contains(&format!("at {x} {y} {z}"))), "{told}");
}

#[test]
fn a_hero_raid_is_won() {
    run_tier(0, "Hero");
}

#[test]
fn a_legend_raid_is_won() {
    run_tier(1, "Legend");
}

#[test]
fn a_master_raid_is_won() {
    run_tier(2, "Master");
}

#[test]
fn a_grandmaster_raid_is_won() {
    run_tier(3, "Grandmaster");
}

#[test]
fn a_default_raid_has_vanillas_waves_a_captain_a_horn_and_no_chests() {
    let (mut server, ada) = village(Vec::new());
    server.run("effect give Ada bad_omen");
    server.ticks_until(|server| server.effect_level(ada, "bad_omen") == 0);
    for (wave, [pillagers, vindicators, witches, ravagers, evokers]) in
        (1..).zip([[4, 0, 0, 0, 0], [3, 2, 0, 0, 0], [3, 0, 0, 1, 0], [4, 1, 3, 0, 0], [5, 4, 0, 1, 1]])
    {
        let start = server.world().resource::<Level>().age();
        let counts = next_wave(&mut server);
        assert!((280..=310).contains(&(server.world().resource::<Level>().age() - start)));
        let extra_witch = usize::from(wave == 3 || wave == 5);
        for (kind, least, extra) in [
            ("pillager", pillagers, 1),
            ("vindicator", vindicators, 1),
            ("witch", witches, extra_witch),
            ("ravager", ravagers, 0),
            ("evoker", evokers, 0),
        ] {
            assert!(
                (least..=least + extra).contains(counts.get(kind).unwrap_or(&0)),
                "{counts:?} in wave {wave}"
            );
        }
        let wild = server.wild();
        assert_eq!(
            wild.iter()
                .filter(|own| skyholm_game::is_captain(skyholm_game::wild::nbt_of(server.world(), own.0)))
                .count(),
            1
        );
        assert!(wild.iter().all(|own| own.2.distance([4.0, -60.0, 4.0].into()) > 24.0));
        assert!(
            server
                .seen(ada)
                .bodies(packet_id::PLAY_SOUND_S2C)
                .any(|body| String::from_utf8_lossy(body).contains("event.raid.horn"))
        );
        clear_wave(&mut server, ada);
        assert_eq!(server.effect_level(ada, "bad_omen"), 0, "a captain in a raid gives no omen");
    }
    server.ticks(700);
    assert!(bar_text(&mut server, ada).contains("event.minecraft.raid.victory"));
    assert_eq!((server.effect_level(ada, "hero_of_the_village"), chests(&mut server).len()), (1, 0));
    assert!(server.has_earned(ada, "adventure/hero_of_the_village"));
}

#[test]
fn raiders_march_in_and_kill_the_last_villager_which_is_a_defeat() {
    let (mut server, ada) = village(Vec::new());
    server.all(&[
        "gamemode creative Ada",
        "data merge entity @e[type=villager,limit=1] {Invulnerable:0b}",
        "effect give Ada bad_omen 100 1",
    ]);
    server.ticks_until(|server| server.number_of("villager") == 0);
    server.ticks(20);
    assert!(bar_text(&mut server, ada).contains("event.minecraft.raid.defeat"));
    server.ticks(600);
    assert_eq!((server.effect_level(ada, "hero_of_the_village"), chests(&mut server).len()), (0, 0));
    let left = server.wild();
    assert!(
        !left.is_empty()
            && left
                .iter()
                .all(|own| !skyholm_game::wild::nbt_of(server.world(), own.0).is_set("PersistenceRequired"))
    );
}

#[test]
fn a_raid_waits_for_its_players_goes_on_after_a_crash_and_forgets_those_that_fall() {
    let (mut server, ada) = village(Vec::new());
    server.run("effect give Ada bad_omen 100 1");
    let count: usize = next_wave(&mut server).values().sum();
    assert!(raid(&mut server, "freezeraiders").contains(&format!("Froze {count}")));
    server.run("effect give Ada bad_omen 100 0");
    server.ticks_until(|server| server.effect_level(ada, "bad_omen") == 0);
    server.all(&["save-all"]);
    server.settle();
    server.crash();
    server.ticks(1000);
    let ada = server.join("Ada");
    server.ticks(150);
    assert!(raid(&mut server, "raiddifficulty get").contains("This is a Legend raid, at wave 1 of 6"));
    assert!(
        raid(&mut server, "printraiders")
            .contains("8 raider(s): 2 difficultraids:warrior_illager, 4 pillager, 2 vindicator")
    );
    server.all(&["tp @e[type=pillager] 0 -70 0", "kill @e[type=vindicator]"]);
    server.ticks(20);
    assert!(bar_text(&mut server, ada).contains("raiders_remaining"));
    let warrior = server.wild().into_iter().find(|own| own.1.contains("warrior")).unwrap().0;
    assert_eq!(skyholm_game::effect_level(server.world(), warrior, "glowing"), 1);
    // They stand outside the village with nothing to do, and are given up.
    assert!((2400..3400).contains(&server.ticks_until(|server| server.number_of("witch") > 0)));
    server.run("gamerule disableRaids true");
    server.ticks(20);
    assert!(raid(&mut server, "nextwave").contains("There is no raid here"));
}

#[test]
fn a_tier_gives_gear_and_each_further_player_gives_health() {
    let tuned = json!(
        "[\"General Settings\"]\nplayerHealthBoostAmount = 5.0\nelitesEnabled = false\n[\"Ravager Settings\"]\nravager_speedMultiplier = 2"
    );
    let (mut server, _) = village(vec![("config/difficultraids/raid-grandmaster.toml", tuned)]);
    for name in ["Bo", "Cy"] {
        server.join(name);
    }
    server.all(&["tp Bo 0 -60 0", "tp Cy 0 -60 0", "effect give Ada bad_omen 100 9"]);
    assert!(next_wave(&mut server).keys().all(|kind| !kind.ends_with("_elite")));
    let mut one = |kind: &str| {
        let mob = server.wild().into_iter().rfind(|own| own.1.contains(kind)).unwrap().0;
        let nbt = skyholm_game::wild::nbt_of(server.world(), mob).clone();
        let weapon = nbt.children("HandItems").first().and_then(item::from_nbt);
        let figures = ["max_health", "armor", "armor_toughness", "movement_speed"]
            .map(|name| server.world().get::<skyholm_game::Attributes>(mob).unwrap().get(name));
        (
            weapon.as_ref().map(|own| own.item),
            weapon
                .iter()
                .flat_map(enchantment::listed)
                .map(|own| format!("{} {}", own.0, own.1))
                .collect::<Vec<_>>()
                .join(", "),
            figures,
        )
    };
    let (axe, enchantments, [health, armour, toughness, _]) = one("vindicator");
    assert_eq!(
        (axe, &*enchantments, health, toughness),
        (Some(ItemKind::NetheriteAxe), "sharpness 5", 34.0, 10.0)
    );
    assert!((10.0..=20.0).contains(&armour));
    assert_eq!(one("pillager").1, "power 5, quick_charge 5, multishot 1");
    assert_eq!(one("warrior").1, "sharpness 3, knockback 3, fire_aspect 3");
    assert_eq!(one("tank").2, [46.0, 20.0, 15.0, 0.25]);
    assert!((one("ravager").2[3] - 0.6).abs() < 1e-6);
}

fn waves(difficulty: &str, rows: Json) -> Json {
    let values: Vec<_> = rows
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, counts)| json!({"raider_type": name, "wave_counts": counts}))
        .collect();
    json!({"difficulty": difficulty, "values": values})
}

#[test]
fn replacers_come_before_modifiers_and_bad_files_are_named_and_skipped() {
    let server = TestServer::with_wilds([
        (
            "datapacks/a/data/aaa/raids/more.json",
            waves("HERO", json!({"PILLAGER": [0, 1, -1, 3], "WITCH": [0, 9]})),
        ),
        (
            "datapacks/b/data/aaa/raids/more.json",
            waves(
                "hero",
                json!({"WITCH": [0, 1, -9, 0, 0, 0, 0, 0, 2], "pillager": [0, 1], "ARCHER": [0, 2], "HUNTER": [0, 1]}),
            ),
        ),
        (
            "datapacks/b/data/difficultraids/raids/hero.json",
            waves("HERO", json!({"PILLAGER": [0, 2], "EVOKER": [0, -4, 99999]})),
        ),
        ("datapacks/b/data/bad/raids/default.json", waves("DEFAULT", json!({"PILLAGER": [0, 9]}))),
        (
            "datapacks/b/data/bad/raids/half.json",
            waves("HERO", json!({"PILLAGER": [0, 9], "TANK_ILLAGER": "many"})),
        ),
        ("config/mob-aliases.tsv", json!("takesapillage:archer\tarcher\tpillager\tArcher\t\t\t\tranged")),
    ]);
    let problems = server.problems().join("\n");
    for text in [
        "default.json:2",
        "half.json:13",
        "so 0 is used",
        "so 64 is used",
        "did you mean `PILLAGER`?",
        "no raider `HUNTER`",
    ] {
        assert!(problems.contains(text), "{text} in {problems}");
    }
    assert_eq!(server.check().loaded["raids"]["wave_files"], 3);
    let (mut server, ada) = server.entered();
    assert_eq!(server.claim_warnings("bad/raids"), 2);
    let answer = server.command(ada, "difficultraids_dumpwaves");
    for line in [
        "Hero PILLAGER: 3 0 3\n",
        "Hero WITCH: 1 0 0 3 1 0 2 2\n",
        "Hero EVOKER: 0 64\n",
        "Hero HUNTER: 1 (none come)\n",
        "Legend PILLAGER: 4 3 3 4 5 5 3\n",
    ] {
        assert!(answer.contains(line), "{line} in {answer}");
    }
    settle(&mut server, [4, -60, 4]);
    server.run("effect give Ada bad_omen 100 1");
    assert_eq!(next_wave(&mut server)["takesapillage:archer"], 2);
}

#[test]
fn settings_choose_overflow_switch_types_off_and_multiply_waves_and_chests() {
    let loot =
        json!({"pools": [{"rolls": 1, "entries": [{"type": "item", "name": "difficultraids:speed_totem"}]}]});
    for (mode, second) in [("ZERO", None), ("REPEAT", Some(&5))] {
        let general = format!(
            "[\"Wave Amounts\"]\nwaveCountNormal = 2\narrayOverflowMode = \"{mode}\"\n[\"Insanity Mode\"]\ninsanityCountMultiplier = 2.5\n\
             [\"Enabled Raiders\".\"Vanilla Raiders\"]\nenableVindicators = false\n[UI]\nshowWaveInformation = false"
        );
        let (mut server, ada) = village(vec![
            (GENERAL, general.into()),
            ("datapacks/a/data/difficultraids/raids/hero.json", waves("HERO", json!({"PILLAGER": [0, 2]}))),
            ("datapacks/a/data/difficultraids/loot_tables/raid_loot/hero/magic.json", loot.clone()),
        ]);
        assert_eq!(server.problems(), [""; 0]);
        server.run("effect give Ada bad_omen 100 1");
        assert_eq!(next_wave(&mut server), [("pillager".into(), 2), ("warrior".into(), 2)].into());
        assert!(server.command(ada, "difficultraids insanitymode").contains("Insanity mode is on"));
        for _ in 0..2 {
            clear_wave(&mut server, ada);
            assert_eq!(next_wave(&mut server).get("pillager"), second);
        }
        assert!(bar_text(&mut server, ada).contains("[Insane] Hero Raid\""));
        clear_wave(&mut server, ada);
        server.ticks_until(|server| !chests(server).is_empty());
        let all = chests(&mut server);
        assert_eq!(
            (all.len(), all.iter().map(|&at| server.stored(at, ItemKind::TotemOfUndying)).sum()),
            (4, 2)
        );
    }
}

#[test]
fn on_a_small_island_raiders_use_its_edge_and_a_visitors_omen_starts_nothing() {
    let mut server = TestServer::with_islands(&[]);
    server.properties += "difficulty=normal\n";
    server.try_start().unwrap();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock create");
    server.ticks(20);
    let [x, y, z] = server.position(ada).map(|axis| axis.floor() as i32);
    server.build(&[format!("{} {} {} {} {} {} air", x - 14, y - 14, z - 14, x + 14, y + 14, z + 14)]);
    server.build(&[format!("{} {1} {2} {3} {1} {4} grass_block", x - 3, y - 1, z - 3, x + 6, z + 3)]);
    settle(&mut server, [x, y, z + 1]);
    server.all(&["op Bo", "tp Bo Ada", "effect give @a resistance infinite 4", "effect give Bo bad_omen"]);
    server.ticks(60);
    assert!(
        server.effect_level(bo, "bad_omen") == 1 && raid(&mut server, "nextwave").contains("no raid here")
    );
    server.run("effect give Ada bad_omen");
    next_wave(&mut server);
    assert!(server.wild().iter().all(|own| own.2.y == f64::from(y) && own.2.x > f64::from(x + 2)));
    clear_wave(&mut server, ada);
    server.build(&[format!("{} {1} {2} {3} {1} {4} stone_slab", x - 3, y - 1, z - 3, x + 6, z + 3)]);
    server.ticks(330);
    assert!(
        server.seen(ada).messages().join("").contains("The raid is called off: raiders need a full block")
    );
}

#[test]
fn every_corpus_pack_loads_and_the_docs_examples_give_their_table() {
    for name in ["defaults", "musketcraft2", "cheesecake-server", "monumental-experience", "docs-examples"] {
        let Some(folder) = corpus(&format!("raids/{name}")) else { return };
        let server = TestServer::with_wilds(Vec::<(String, Json)>::new());
        server.copy(&folder, "");
        let (report, problems) = (server.check(), server.problems().join("\n"));
        assert!(
            report.at(ProblemLevel::Error).count() == 0 && !problems.contains("_totem"),
            "{name}: {problems}"
        );
        assert_eq!(
            problems.contains("no effect in Skyholm: restrictiveMode"),
            folder.join("config").exists(),
            "{problems}"
        );
        let (mut server, ada) = server.entered();
        let [pillagers, vindicators] = if name == "docs-examples" {
            ["7 2 6 4 5 5 3", "4 2 2 4 6 2 4"]
        } else {
            ["4 3 3 4 5 5 3", "2 1 1 2 3 1 2"]
        };
        assert!(
            server
                .command(ada, "difficultraids dumpwaves")
                .contains(&format!("Hero PILLAGER: {pillagers}\nHero VINDICATOR: {vindicators}\n"))
        );
        if name == "musketcraft2" {
            settle(&mut server, [4, -60, 4]);
            server.all(&["difficultraids insanitymode", "effect give Ada bad_omen 100 1"]);
            assert_eq!(next_wave(&mut server)["pillager"], 8, "its multiplier is 2");
        }
        if name == "defaults" {
            server.run("loot give Ada loot difficultraids:raid_loot/grandmaster/magic");
            let all: Vec<_> = server.stacks(ada).iter().flat_map(enchantment::listed).collect();
            assert!(!all.is_empty() && all.iter().all(|own| enchantment::by_name(&own.0).is_some()));
        }
    }
}
