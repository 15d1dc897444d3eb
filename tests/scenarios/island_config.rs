//! What each of Skyblock Builder's settings does.

use skyholm::plugin::Dimensions;
use skyholm_data::{BlockState, ItemKind};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, structure};

const PAD: (&str, &str) =
    ("templates/pad.snbt", "{size:[3,1,3],DataVersion:3465,data:[{pos:[1,0,1],state:gold_block}]}");

fn created(files: &[(&str, &str)]) -> (TestServer, Bot) {
    let server = TestServer::with_islands(files);
    assert_eq!(
        server.problems().iter().find(|line| line.starts_with("Error") || line.contains("no setting")),
        None
    );
    let mut server = server.started();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create A");
    (server, ada)
}

#[test]
fn offsets_and_the_grid_place_the_spawn_island_and_each_team_s() {
    let templates = "{defaultOffset: 256, spawn: {name: 'S', file: 'pad.snbt', spawns: 's'}, spawns: {s: {west: [[1,1,1]]}, t: {east: [[1,1,1]]}},
        templates: [{name: 'T', file: 'pad.snbt', spawns: 't', offset: [1, 2, 3]}]}";
    let spawn = "{skipCenterIslandCreation: true, Height: {range: {bottom: 10}}}";
    let (mut server, ada) = created(&[
        PAD,
        ("templates.json5", templates),
        ("world.json5", "{islandDistance: 1000}"),
        ("spawn.json5", spawn),
    ]);
    assert_eq!((server.position(ada), server.location(ada).yaw), ([1258.5, 13.2, 1260.5], -90.0));
    server.command(ada, "skyblock spawn");
    assert_eq!((server.position(ada), server.location(ada).yaw), ([1257.5, 11.2, 257.5], 90.0));
}

#[test]
fn the_layouts_of_1_16_and_1_18_are_read() {
    let common = "{World: {islandDistance: 100, offset: 7, SingleBiome: {enabled: true, biome: 'desert'}}, Spawn: {height: 20, direction: 'north'}, Utility: {createOwnTeam: true}}";
    let server = TestServer::stopped("");
    let write = |name: &str, text: &str| _ = server.write(&format!("config/skyblockbuilder/{name}"), text);
    write("common-config.json5", common);
    write("template.nbt", PAD.1);
    write("spawns.json", "{islandSpawns: [[1, 1, 1]]}");
    assert_eq!(server.problems(), [""; 0]);
    let mut server = server.started();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    assert_eq!((server.position(ada), server.location(ada).yaw), ([108.5, 21.2, 8.5], -180.0));
    assert!(server.command(ada, "skyblock team spawns add").contains("`Spawns.modifySpawns` is false"));

    let templates = "{spawns: {s: [[1,1,1]]}, templates: [{name: 'T', file: 'pad.snbt', spawns: 's', direction: 'west', offset: [0, 16], offsetY: -4}]}";
    let (mut server, ada) =
        created(&[PAD, ("templates.json5", templates), ("common-config.json5", "{World: {offset: 7}}")]);
    assert_eq!((server.position(ada), server.location(ada).yaw), ([8193.5, 61.2, 17.5], 90.0));
}

#[test]
fn spreads_and_surrounding_blocks_are_placed_and_located() {
    let templates = "{templates: [{name: 'T', file: 'pad.snbt', spawns: {south: [[1,1,1]]}, spreads: 'd', surroundingBlocks: 'd', surroundingMargin: 2}],
        surroundingBlocks: {d: ['glass']},
        spreads: {d: [{file: 'rock.snbt', offset: [20, 0, 0], origin: 'CENTER'}, {file: 'rock.snbt', minOffset: [0, 9, 30], maxOffset: [0, 9, 31]}]}}";
    let rock = structure([1, 1, 1], &[([0; 3], "iron_block")], "");
    let (mut server, _) =
        created(&[PAD, ("templates.json5", templates), ("templates/spreads/rock.snbt", &rock)]);
    let located = server.run("locate spread A rock");
    assert!(located.starts_with("rock is at [8213 64 1]\nrock is at [8192 73 3"), "{located}");
    server.assert_block([8213, 64, 1], "iron_block");
    for (position, block) in
        [([8190, 62, -2], "glass"), ([8196, 66, 4], "glass"), ([8197, 64, 1], "air"), ([8192, 64, 0], "air")]
    {
        server.assert_block(position, block);
    }
    server.run("skyblock generate template t 8220 64 20");
    server.run("skyblock generate spread rock.snbt 8220 64 25");
    for (position, block) in
        [([8221, 64, 21], "gold_block"), ([8219, 64, 20], "air"), ([8220, 64, 25], "iron_block")]
    {
        server.assert_block(position, block);
    }
}

#[test]
fn the_layout_of_1_21_has_inline_sets_weights_rings_and_a_list_of_permissions() {
    let templates =
        "{templateList: [{name: '{pack.big_pad.name}', file: 'pad.snbt', spawns: {south: [[1,2,1]]},
        surroundingBlocks: {blocks: [{block: 'glass', weight: 3}]}}]}";
    let (mut server, ada) = created(&[
        ("templates/islands/pad.snbt", PAD.1),
        ("templates.json5", templates),
        ("permissions.json5", "{permissions: ['team_create'], minimumPermissionLevelToExecuteCommands: 4}"),
        ("inventory.json5", "{initialInventoryType: 'spawn'}"),
        (
            "starter_inventory.json5",
            "{items: [{Item: {id: 'bow', components: {'minecraft:damage': 5}}, Slot: 'mainhand'}]}",
        ),
        ("dimensions.json5", "{Overworld: {isCustom: true, centeredBiomes: [{id: 'desert', radius: 8}]}}"),
    ]);
    server.assert_block([8193, 65, 1], "glass");
    assert_eq!(
        (server.carried(ada, ItemKind::Bow), server.run("data get entity Ada Inventory[0].tag")),
        (1, "{Damage: 5}".into())
    );
    assert!(server.command(ada, "skyblock home").ends_with("`permissions` lacks `teleport_home`"));
    assert!(server.run("skyblock manage islandShape \"big pad\"").starts_with("New islands"));
    server.stop();
    let chunk =
        skyholm_formats::region::read(&server.world_path("region"), (512, 0).into()).unwrap().unwrap();
    assert!(
        format!("{:?}", skyholm_formats::nbt_file::decode_chunk(&chunk).unwrap())
            .contains("minecraft:desert")
    );
}

#[test]
fn islands_can_stand_on_a_surface_in_the_nether() {
    let world = "{surface: true, surfaceSettings: {'minecraft:the_nether': 'minecraft:bedrock,9*minecraft:netherrack'}, leaveToOverworld: true}";
    let spawn = "{dimension: 'minecraft:the_nether', Height: {spawnType: 'range_top', offset: 5, range: {bottom: 0, top: 100}}}";
    let (mut server, ada) = created(&[("world.json5", world), ("spawn.json5", spawn)]);
    let at = server.location(ada);
    let dimension = &server.world().resource::<Dimensions>()[at.dimension];
    assert_eq!((dimension.name(), at.position.y), ("minecraft:the_nether", 10.0 + 5.0 + 3.2));
    assert_eq!(dimension.block([8198, 9, 5].into()), Some(BlockState::NETHERRACK));
    server.command(ada, "skyblock leave");
    assert_eq!(server.position(ada), [0.5, 64.0, 0.5]);
    server.assert_block([0, 63, 0], "stone");
    assert_eq!(server.run("execute in the_end run setblock 0 64 0 bedrock"), "Could not set the block");
}

#[test]
fn each_switch_s_refusal_names_it_and_level_two_passes_all_but_create() {
    let off = "{createOwnTeam: false, selfManage: false, Teleports: {home: false, spawn: false, allowVisits: false}}";
    let mut server = TestServer::with_islands(&[("permissions.json5", off)]).started();
    let ada = server.join("Ada");
    server.run("execute as Ada run skyblock manage teams createAndJoin A");
    for (command, key) in [
        ("create", "createOwnTeam"),
        ("leave", "selfManage"),
        ("home", "Teleports.home"),
        ("spawn", "Teleports.spawn"),
        ("visit A", "Teleports.allowVisits"),
    ] {
        assert!(
            server.command(ada, &format!("skyblock {command}")).contains(&format!("`{key}` is false")),
            "{command}"
        );
    }
    assert!(server.command(ada, "skyblock team spawns add 8199 67 5").starts_with("Added"));
    server.run("op Ada");
    assert_eq!(server.command(ada, "skyblock home"), "Taking you home");
    assert!(server.command(ada, "skyblock create").contains("createOwnTeam"));
}

#[test]
fn teleports_obey_cooldowns_dimensions_and_falls() {
    let rules = "{createOwnTeam: true, Teleports: {homeCooldown: 200, spawnCooldown: 0, crossDimensionTeleportation: false, preventWhileFalling: true,
        teleportationDimensions: {allow_list: false, elements: ['minecraft:the_e*']}}}";
    let (mut server, ada) = created(&[("permissions.json5", rules)]);
    server.command(ada, "skyblock home");
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.command(ada, "skyblock home"), "You can do that again in 10 second(s)");
    server.run("execute in the_nether run tp Ada 0 64 0");
    assert!(server.command(ada, "skyblock spawn").contains("crossDimensionTeleportation"));
    server.write(
        "config/skyblockbuilder/permissions.json5",
        rules.replace("Teleportation: false", "Teleportation: true"),
    );
    server.run("reload");
    server.run("execute in the_end run tp Ada 0 65 0");
    assert!(server.command(ada, "skyblock spawn").contains("teleportationDimensions"));
    server.run("execute in overworld run tp Ada 8300 64 0");
    server.walk(ada, [8300.5, 60.0, 0.5]);
    assert_eq!(server.command(ada, "skyblock spawn"), "You cannot teleport while you fall");
}

#[test]
fn a_teleport_breaks_a_fall_only_with_no_fall_damage() {
    for (is_broken, health) in [(true, 20.0), (false, 15.0)] {
        let (mut server, ada) = created(&[(
            "permissions.json5",
            &format!("{{createOwnTeam: true, Teleports: {{noFallDamage: {is_broken}}}}}"),
        )]);
        server.run("gamerule naturalRegeneration false");
        server.ticks(60);
        server.run("tp Ada 8220 64 0");
        [60.0, 56.0].into_iter().for_each(|y| server.walk(ada, [8220.5, y, 0.5]));
        server.command(ada, "skyblock home");
        server.walk(ada, [8198.5, 67.0, 5.5]);
        assert_eq!(server.vitals(ada).health, health);
    }
}

#[test]
fn spawn_protection_stops_digging_and_damage_and_heals() {
    let spawn = "{spawnProtectionRadius: 1, spawnProtectionEvents: ['interact_blocks', 'damage', 'healing'],
        interactionBlocksInSpawnProtection: {allow_list: true, elements: ['minecraft:*_door']}}";
    let mut server = TestServer::with_islands(&[("spawn.json5", spawn)]).started();
    let ada = server.join("Ada");
    server.run("gamerule naturalRegeneration false");
    server.run("setblock 9 68 7 oak_door");
    server.dig(ada, [8, 67, 7]);
    assert!(!server.block([8, 67, 7]).is_air());
    server.click(ada, [9, 68, 7], [0.5, 1.0, 0.5]);
    server.assert_block([9, 68, 7], "oak_door[open=true]");
    for (x, health) in [(15, 20.0), (16, 14.0)] {
        server.run(&format!("tp Ada {x} 68 7"));
        server.run("effect give Ada instant_damage");
        assert_eq!(server.vitals(ada).health, health);
    }
    server.run("tp Ada 7 68 7");
    server.ticks(20);
    assert_eq!(server.vitals(ada).health, 20.0);
}

#[test]
fn with_no_template_or_no_block_left_nobody_is_put_in_the_void() {
    let mut server = TestServer::with_islands(&[(
        "templates.json5",
        "{templates: [{name: 'A', file: 'gone.nbt', spawns: 'default'}]}",
    )])
    .started();
    assert_eq!(server.claim_warnings("templates.json5"), 2);
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    assert_eq!(server.position(ada), [8194.5, 66.2, 2.5]);
    server.run("fill 8192 64 0 8196 65 4 air");
    server.run("setblock 8240 30 40 dirt");
    server.command(ada, "skyblock home");
    assert_eq!(server.position(ada), [8240.5, 31.0, 40.5]);
    server.run("setblock 8240 30 40 air");
    server.run("kill Ada");
    server.send(ada, Intent::Respawn);
    server.ticks(10);
    assert_eq!(server.position(ada), [8194.5, 66.2, 2.5]);
    server.assert_block([8194, 65, 2], "glass");
}

#[test]
fn with_all_dimensions_vanilla_the_log_names_the_key_that_forces_islands() {
    let vanilla =
        ("dimensions.json5", "{Overworld: {Default: true}, Nether: {Default: true}, End: {Default: true}}");
    let mut server = TestServer::with_islands(&[vanilla]).started();
    assert!(server.log().contains("forceSkyblockCheck"));
    assert_eq!(server.problems(), [""; 0]);
    let (mut server, ada) =
        created(&[vanilla, ("permissions.json5", "{createOwnTeam: true, forceSkyblockCheck: true}")]);
    assert_eq!(server.position(ada)[0], 8198.5);
}

#[test]
fn the_first_inventory_is_cleared_and_without_drop_items_a_leaver_keeps_theirs() {
    let mut server = TestServer::with_islands(&[("inventory.json5", "{clearInv: true, dropItems: false}")]);
    server.config = "[plugins]\nskyblock = false".into();
    server.try_start().unwrap();
    server.join("Ada");
    server.run("give Ada stone");
    server.config.clear();
    server.restart();
    let ada = server.join("Ada");
    server.run("give Ada dirt");
    server.command(ada, "skyblock create");
    server.command(ada, "skyblock leave");
    assert_eq!([ItemKind::Stone, ItemKind::Dirt].map(|item| server.carried(ada, item)), [0, 1]);
}
