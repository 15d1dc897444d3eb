//! Kinds beyond vanilla's: stand-ins for modded mobs, and what a plugin adds through `skyholm::plugin`.

use skyholm::plugin::*;
use skyholm_data::CompoundExt;

use crate::harness::{ROOTED, TestServer, corpus};

const HEADER: &str = "id\tother_ids\tvanilla\tname\thealth\tdamage\tspeed\tbehaviour\tequipment\tbasis\r\n";

#[test]
fn every_row_of_the_given_alias_table_resolves_to_its_figures() {
    let Some(table) = corpus("../spec").map(|spec| spec.join("mob-aliases.tsv")) else { return };
    let mut server = TestServer::flat();
    for row in std::fs::read_to_string(table).unwrap().lines().skip(2) {
        let cells: Vec<_> = row.split('\t').collect();
        for id in cells[..2].iter().filter(|id| !id.is_empty()) {
            let kind = mob_kind(server.world(), id).unwrap_or_else(|| panic!("{id}"));
            assert_eq!(kind.name.unwrap_or_default(), cells[3]);
            assert!(cells[4].is_empty() || cells[4].parse() == Ok(kind.health), "{id}");
            assert_eq!(kind.category == MobCategory::Monster, !cells[7].starts_with("passive"), "{id}");
        }
    }
}

#[test]
fn a_stand_in_keeps_its_id_and_figures_through_a_restart_and_vanilla_names_go_first() {
    let (mut server, _) = TestServer::zoo();
    for id in ["lycanitesmobs:aglebemu", "swampmobs:aglebemu", "aglebemu", "phantom"] {
        assert!(server.run(&format!("summon {id} 5 -60 5 {{NoAI:1b}}")).contains("Summoned"));
    }
    server.summon("lycanitesmobs:amalgalich 9 -60 9 {NoAI:1b}");
    server.restart();
    server.join("Ada");
    assert_eq!(["lycanitesmobs:aglebemu", "frog", "phantom"].map(|kind| server.number_of(kind)), [3, 0, 1]);
    assert!(
        server.saved("frog").iter().all(|own| own.string("skyholm:kind") == Some("lycanitesmobs:aglebemu"))
    );
    assert_eq!(server.figure("wither", "Health"), 4000.0);
    assert!(server.run("kill @e[type=lycanitesmobs:aglebemu]").contains("3 entities"));
}

#[test]
fn behaviour_and_not_the_look_decides_what_a_stand_in_does_and_its_own_id_its_loot() {
    for (behaviour, reach) in [
        ("melee", 0.0..2.0),
        ("ranged", 5.0..16.0),
        ("caster", 5.0..13.0),
        ("fly", 0.0..3.0),
        ("fly-ranged", 5.0..16.0),
        ("boss", 4.0..13.0),
    ] {
        let (mut server, _) = TestServer::arena();
        let row = format!(
            "mymod:troll\t\tminecraft:creeper\t<Troll>\t30\t4\t0,25\t{behaviour}\t\"head=pumpkin,offhand=stick\"\tours\r\n"
        );
        server.write("config/mob-aliases.tsv", format!("\u{feff}# ours\r\n{HEADER}{row}"));
        let table = r#"{"pools":[{"rolls":1,"entries":[{"type":"item","name":"emerald"}]}]}"#;
        server.write("datapacks/p/data/mymod/loot_tables/entities/troll.json", table);
        server.restart();
        let ada = server.join("Ada");
        server.run("difficulty normal");
        server.ticks(60);
        server.summon("mymod:troll 10 -60 0");
        assert!((4.0..=5.0).contains(&server.next_wound(ada)), "{behaviour}");
        assert!(
            reach.contains(&server.spot("mymod:troll").distance([0.5, -60.0, 0.5].into())),
            "{behaviour}"
        );
        server.run("kill @e[type=mymod:troll]");
        let emeralds = server.dropped(ItemKind::Emerald) + server.carried(ada, ItemKind::Emerald);
        assert_eq!([emeralds, server.dropped(ItemKind::Gunpowder)], [1, 0]);
    }
}

#[test]
fn an_operators_row_overrides_a_built_in_one_and_a_bad_row_costs_only_itself() {
    let server = TestServer::stopped("level-type=flat\ngamemode=creative");
    let rows = [
        "lycanitesmobs:aglebemu\t\tzombie\tToad\t7\t\t\tpassive",
        "a:b\t\tzombi\t\t\t\t\tmelee",
        "a:c\t\tzombie\t\tlots\t\t\tmelee",
        "a:d\t\tzombie\t\t\t\t\tmele",
        "a:e zombie melee",
    ];
    server.write("config/mob-aliases.tsv", rows.join("\n"));
    let report = server.check();
    let found: Vec<_> = report.problems.iter().map(|own| (own.line.unwrap(), own.message.as_str())).collect();
    for ((line, message), (wanted, cause)) in
        found.iter().zip([(2, "`zombi`"), (3, "`lots`"), (4, "`mele`"), (5, "a tab")])
    {
        assert!(*line == wanted && message.contains(cause), "{message}");
    }
    assert_eq!(found.len(), 4);
    let mut server = server.started();
    server.claim_warnings("");
    server.join("Ada");
    server.run("time set noon");
    server.run("summon swampmobs:aglebemu 5 -60 5");
    server.ticks(60);
    assert_eq!([server.figure("zombie", "Health"), server.figure("zombie", "Fire")], [7.0, 0.0]);
}

#[derive(Default, Resource)]
struct Heard(Vec<String>);

struct Shepherd;

impl Plugin for Shepherd {
    fn name(&self) -> &'static str {
        "shepherd"
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        add_goal(setup, "march", |turn| {
            let x = turn.values()[0].parse().unwrap();
            turn.go_to(DVec3::new(x, -60.0, 0.5), 1.0);
            true
        });
        let mut ram = MobKind::new("shepherd:ram", "sheep").unwrap();
        (ram.health, ram.goals) = (12.0, vec!["march:2.5".into(), "wander".into()]);
        let mut broken = MobKind::new("shepherd:broken", "sheep").unwrap();
        broken.goals = vec!["marsh".into()];
        assert!(add_mob_kind(setup, broken.clone()).unwrap_err().to_string().contains("`marsh`"));
        broken.goals = vec!["march:nowhere".into()];
        add_mob_kind(setup, broken)?;
        add_mob_kind(setup, ram)?;
        add_spawn_guard(setup, |_, spawn| spawn.id != "pig" || spawn.reason == SpawnReason::Plugin);
        setup.world().init_resource::<Heard>();
        setup.system(Phase::Edit, listen);
        Ok(())
    }
}

fn listen(
    mut spawns: EventReader<MobSpawnedEvent>,
    mut wounds: EventReader<DamagedEvent>,
    mut deaths: EventReader<DiedEvent>,
    players: Query<&Player>,
    mut heard: ResMut<Heard>,
) {
    let name =
        |entity: Option<Entity>| entity.and_then(|own| players.get(own).ok()).map_or("nobody", Player::name);
    heard.0.extend(spawns.iter().map(|own| format!("{:?}", own.reason)));
    heard.0.extend(
        wounds.iter().map(|own| format!("{} {} {}", own.damage_type, own.amount, name(own.attacker))),
    );
    heard.0.extend(deaths.iter().map(|own| format!("{} killed by {}", own.kind, name(own.killer))));
}

#[test]
fn a_plugin_adds_a_goal_and_a_kind_refuses_a_spawn_and_hears_of_damage_and_death() {
    let (mut server, _) = TestServer::arena();
    server.plugins = || vec![Box::new(Shepherd)];
    server.restart();
    let ada = server.join("Ada");
    assert!(server.run("summon pig 5 -60 5").contains("may not appear here"));
    let at = server.location(ada);
    assert_eq!(
        spawn_mob(server.world(), "pigg", at, Compound::new(), SpawnReason::Plugin),
        Err(SpawnError::UnknownKind("pigg".into()))
    );
    spawn_mob(server.world(), "pig", at, crate::harness::snbt(&format!("{{{ROOTED}}}")), SpawnReason::Plugin)
        .unwrap();

    let ram = server.summon("shepherd:ram 12 -60 0");
    server.ticks_until(|server| server.spot("shepherd:ram").x < 3.0);
    server.equip("Ada", &["iron_sword"]);
    (0..2).for_each(|_| server.hit(ada, ram));
    let heard =
        ["Plugin", "Command", "player_attack 6 Ada", "player_attack 6 Ada", "shepherd:ram killed by Ada"];
    assert_eq!(server.world().resource::<Heard>().0, heard);

    server.summon("shepherd:broken 5 -60 5 {odd:1}");
    server.expect_warning("The plugin shepherd panicked");
    server.plugins = Vec::new;
    server.restart();
    server.join("Ada");
    assert_eq!(
        (server.number_of("sheep"), server.figure("sheep", "odd")),
        (0, 1.0),
        "without its plugin it is kept as it was"
    );
}

#[test]
fn the_header_of_the_aliases_gives_the_order_of_their_columns() {
    let server = TestServer::stopped("level-type=flat");
    server.write(
        "config/mob-aliases.tsv",
        "Vanilla\tID\tDamage\tHealth\tBehaviour\nhusk\tmymod:troll\t7\t55\tmelee",
    );
    let mut server = server.started();
    let troll = mob_kind(server.world(), "mymod:troll").unwrap();
    assert_eq!((troll.damage, troll.health), (7.0, 55.0));
}
