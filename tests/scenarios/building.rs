use skyholm_data::protocol::packet_id::*;
use skyholm_data::protocol::packets::play::BlockUpdateS2c;
use skyholm_data::{BlockPos, CompoundExt, Hand, ItemKind};
use skyholm_net::Intent;
use skyholm_net::intent::{ClientCommand, PlayerAction};

use crate::harness::{Bot, TestServer, snbt};

const TOP: [f32; 3] = [0.5, 1.0, 0.5];

/// A creative player at 0.5, -60, 0.5 who looks south, with a stone pillar two high at x 0, z 3.
fn builder() -> (TestServer, Bot) {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.run("fill 0 -60 3 0 -59 3 stone");
    (server, ada)
}

#[test]
fn each_family_takes_its_state_from_the_click() {
    let (mut server, ada) = builder();
    server.run("setblock 2 -58 2 stone");
    let (low_wall, high_wall) =
        (([0, -60, 3], [0.5, 0.2, 0.0], [0, -60, 2]), ([0, -60, 3], [0.5, 0.8, 0.0], [0, -60, 2]));
    let (east_wall, ceiling) =
        (([0, -60, 3], [1.0, 0.2, 0.5], [1, -60, 3]), ([2, -58, 2], [0.5, 0.0, 0.5], [2, -59, 2]));
    let floor = ([-2, -61, 2], TOP, [-2, -60, 2]);
    let cases = [
        ("oak_stairs", floor, "oak_stairs[facing=south,half=bottom]"),
        ("oak_stairs", high_wall, "oak_stairs[facing=south,half=top]"),
        ("oak_stairs", ceiling, "oak_stairs[facing=south,half=top]"),
        ("stone_slab", low_wall, "stone_slab[type=bottom]"),
        ("stone_slab", high_wall, "stone_slab[type=top]"),
        ("oak_log", floor, "oak_log[axis=y]"),
        ("oak_log", low_wall, "oak_log[axis=z]"),
        ("oak_log", east_wall, "oak_log[axis=x]"),
        ("torch", floor, "torch"),
        ("torch", low_wall, "wall_torch[facing=north]"),
        ("torch", east_wall, "wall_torch[facing=east]"),
        ("torch", ceiling, "air"),
        ("lantern", ceiling, "lantern[hanging=true]"),
        ("ladder", low_wall, "ladder[facing=north]"),
        ("oak_trapdoor", high_wall, "oak_trapdoor[facing=north,half=top]"),
        ("oak_button", floor, "oak_button[face=floor,facing=south]"),
        ("lever", east_wall, "lever[face=wall,facing=east]"),
        ("oak_sign", floor, "oak_sign[rotation=8]"),
        ("oak_sign", low_wall, "oak_wall_sign[facing=north]"),
        ("oak_hanging_sign", ceiling, "oak_hanging_sign[rotation=8,attached=false]"),
        ("white_banner", low_wall, "white_wall_banner[facing=north]"),
        ("skeleton_skull", floor, "skeleton_skull[rotation=0]"),
        ("furnace", floor, "furnace[facing=north]"),
        ("anvil", floor, "anvil[facing=west]"),
        ("observer", floor, "observer[facing=south]"),
        ("piston", floor, "piston[facing=north]"),
        ("hopper", east_wall, "hopper[facing=west]"),
        ("hopper", ceiling, "hopper[facing=down]"),
        ("oak_leaves", floor, "oak_leaves[persistent=true]"),
        ("conduit", floor, "conduit[waterlogged=false]"),
        ("poppy", floor, "poppy"),
        ("poppy", ceiling, "air"),
        ("command_block", floor, "air"),
    ];
    for (item, (clicked, cursor, target), expected) in cases {
        server.take(ada, item, None);
        server.click(ada, clicked, cursor);
        server.assert_block(target, expected);
        server.dig(ada, target);
    }
}

#[test]
fn slabs_double_and_candles_stack() {
    let (mut server, ada) = builder();
    server.place(ada, "oak_slab", [2, -60, 0]);
    server.click(ada, [2, -60, 0], [0.0, 0.3, 0.5]);
    server.assert_block([1, -60, 0], "oak_slab[type=bottom]");
    server.click(ada, [2, -60, 0], [0.5, 0.5, 0.5]);
    server.assert_block([2, -60, 0], "oak_slab[type=double]");
    for _ in 0..5 {
        server.place(ada, "candle", [-2, -60, 0]);
    }
    server.assert_block([-2, -60, 0], "candle[candles=4]");
}

#[test]
fn doors_and_beds_come_and_go_whole() {
    let (mut server, ada) = builder();
    server.place(ada, "oak_door", [3, -60, 1]);
    server.place(ada, "oak_door", [2, -60, 1]);
    server.assert_block([3, -59, 1], "oak_door[facing=south,half=upper,hinge=left]");
    server.assert_block([2, -60, 1], "oak_door[facing=south,half=lower,hinge=right]");
    server.click(ada, [3, -59, 1], [0.5, 0.5, 0.0]);
    server.assert_block([3, -60, 1], "oak_door[facing=south,half=lower,hinge=left,open=true]");
    server.dig(ada, [3, -59, 1]);
    server.assert_block([3, -60, 1], "air");

    server.place(ada, "red_bed", [0, -60, 2]);
    server.assert_block([0, -60, 2], "air");
    server.place(ada, "red_bed", [-2, -60, 1]);
    server.assert_block([-2, -60, 2], "red_bed[facing=south,part=head]");
    server.run("setblock -2 -60 2 air");
    server.assert_block([-2, -60, 1], "air");
}

#[test]
fn fences_panes_and_walls_join_their_neighbours_and_let_go() {
    let (mut server, ada) = builder();
    for (item, x) in [
        ("oak_fence", 1),
        ("birch_fence", 2),
        ("nether_brick_fence", 3),
        ("glass_pane", -1),
        ("cobblestone_wall", -2),
        ("iron_bars", -3),
    ] {
        server.place(ada, item, [x, -60, 3]);
    }
    server.assert_block([1, -60, 3], "oak_fence[west=true,east=true]");
    server.assert_block([2, -60, 3], "birch_fence[west=true]");
    server.assert_block([-1, -60, 3], "glass_pane[west=true,east=true]");
    server.assert_block([-2, -60, 3], "cobblestone_wall[west=low,east=low,up=false]");
    server.place(ada, "torch", [-2, -59, 3]);
    server.assert_block([-2, -60, 3], "cobblestone_wall[west=low,east=low,up=true]");
    server.run("setblock -2 -59 3 stone");
    server.assert_block([-2, -60, 3], "cobblestone_wall[west=tall,east=tall,up=false]");
    server.dig(ada, [0, -60, 3]);
    server.assert_block([1, -60, 3], "oak_fence[east=true]");
    server.assert_block([-1, -60, 3], "glass_pane[west=true]");
}

#[test]
fn stairs_turn_corners_and_chests_pair() {
    let (mut server, ada) = builder();
    server.place(ada, "oak_stairs", [2, -60, 0]);
    server.place(ada, "oak_stairs", [-2, -60, 1]);
    server.place(ada, "chest", [0, -60, -2]);
    server.place(ada, "chest", [1, -60, -2]);
    server.look(ada, -90.0, 0.0);
    server.place(ada, "oak_stairs", [2, -60, 1]);
    server.place(ada, "oak_stairs", [-2, -60, 0]);
    server.assert_block([2, -60, 0], "oak_stairs[facing=south,shape=outer_left]");
    server.assert_block([-2, -60, 1], "oak_stairs[facing=south,shape=inner_left]");
    server.assert_block([0, -60, -2], "chest[facing=north,type=left]");
    server.assert_block([1, -60, -2], "chest[facing=north,type=right]");
    server.dig(ada, [1, -60, -2]);
    server.assert_block([0, -60, -2], "chest[facing=north,type=single]");
}

#[test]
fn water_stays_with_a_block_and_buckets_move_it() {
    let (mut server, ada) = builder();
    server.run("setblock 0 -60 2 water");
    server.place(ada, "oak_stairs", [0, -60, 2]);
    server.assert_block([0, -60, 2], "oak_stairs[facing=south,waterlogged=true]");
    server.look(ada, 0.0, 25.0);
    for (bucket, is_wet) in [("bucket", false), ("water_bucket", true)] {
        server.take(ada, bucket, None);
        server.send(ada, Intent::UseItem { hand: Hand::Main, sequence: 1 });
        server.assert_block([0, -60, 2], &format!("oak_stairs[facing=south,waterlogged={is_wet}]"));
    }
    server.dig(ada, [0, -60, 2]);
    server.assert_block([0, -60, 2], "water");
}

#[test]
fn a_block_change_reaches_the_client_before_its_acknowledgement() {
    let (mut server, ada) = builder();
    let bo = server.join("Bo");
    server.take(ada, "glowstone", None);
    server.seen(ada);
    server.seen(bo);
    server.click(ada, [2, -61, 0], TOP);
    server.seen(ada).assert_order(&[BLOCK_UPDATE_S2C, LIGHT_UPDATE_S2C, PLAYER_ACTION_RESPONSE_S2C]);
    server.seen(bo).assert_order(&[PLAY_SOUND_S2C, BLOCK_UPDATE_S2C]);
}

#[test]
fn a_refused_placement_resends_the_block_and_the_slot() {
    let (mut server, ada) = builder();
    server.take(ada, "stone", None);
    for clicked in [[0, -61, 0], [7, -61, 0]] {
        server.seen(ada);
        server.click(ada, clicked, TOP);
        let (seen, target) = (server.seen(ada), BlockPos::from(clicked) + BlockPos::new(0, 1, 0));
        assert!(server.block(target).is_air());
        assert!(
            seen.all::<BlockUpdateS2c>()
                .iter()
                .any(|update| update.position == target && update.block_id.0 == 0)
        );
        assert_eq!(
            [SCREEN_HANDLER_SLOT_UPDATE_S2C, PLAYER_ACTION_RESPONSE_S2C].map(|id| seen.count(id)),
            [1, 1]
        );
    }
}

#[test]
fn reach_and_game_mode_limit_digging() {
    let (mut server, ada) = builder();
    for (mode, position, breaks) in [
        ("creative", [6, -61, 0], false),
        ("creative", [5, -61, 0], true),
        ("creative", [33_000_000, 2000, 0], false),
        ("adventure", [1, -61, 0], false),
        ("spectator", [1, -61, 0], false),
        ("survival", [1, -61, 0], true),
        ("survival", [1, -64, 0], false),
    ] {
        server.run(&format!("gamemode {mode} Ada"));
        let before = server.chunks().block(position.into());
        server.dig(ada, position);
        assert_eq!(server.chunks().block(position.into()) != before, breaks, "{mode} at {position:?}");
    }
}

#[test]
fn survival_building_neither_makes_nor_loses_a_block() {
    let (mut server, ada) = builder();
    server.run("gamemode survival Ada");
    server.send(
        ada,
        Intent::Act { action: PlayerAction::StopDestroyBlock, position: [0, -59, 3].into(), sequence: 1 },
    );
    server.assert_block([0, -59, 3], "stone");
    server.run("fill 0 -60 3 0 -59 3 dirt");
    server.dig(ada, [0, -59, 3]);
    server.dig(ada, [0, -60, 3]);
    server.walk(ada, [0.5, -60.0, 3.5]);
    server.ticks(20);
    server.walk(ada, [0.5, -60.0, 0.5]);
    assert_eq!(server.held(ada).map(|held| (held.item, held.count())), Some((ItemKind::Dirt, 2)));
    for x in 1..=3 {
        server.click(ada, [x, -61, 2], TOP);
    }
    assert_eq!([1, 2, 3].map(|x| server.block([x, -60, 2]).is_air()), [false, false, true]);
    assert_eq!(server.held(ada), None);
}

#[test]
fn a_shulker_box_keeps_its_contents_and_shows_them_to_nobody() {
    let (mut server, ada) = builder();
    server.take(
        ada,
        "shulker_box",
        Some(snbt(r#"{BlockEntityTag:{Items:[{Slot:0b,id:"minecraft:diamond",Count:5b}]}}"#)),
    );
    server.seen(ada);
    server.click(ada, [2, -61, 0], TOP);
    assert_eq!(server.seen(ada).count(BLOCK_ENTITY_UPDATE_S2C), 0);
    server.run("gamemode survival Ada");
    server.run("clear Ada");
    server.dig_for(ada, [2, -60, 0], 200);
    server.walk(ada, [2.5, -60.0, 0.5]);
    server.ticks(20);
    let contents = server.held(ada).unwrap().nbt.unwrap();
    assert_eq!(contents.child("BlockEntityTag").unwrap().children("Items").len(), 1);
    assert_eq!(server.dropped(ItemKind::Diamond) + server.carried(ada, ItemKind::Diamond), 0);
}

#[test]
fn sneaking_places_against_a_block_that_has_a_use() {
    let (mut server, ada) = builder();
    server.place(ada, "crafting_table", [2, -60, 0]);
    server.place(ada, "stone", [2, -59, 0]);
    server.assert_block([2, -59, 0], "air");
    server.send(ada, Intent::Stance(ClientCommand::StartSneaking));
    server.place(ada, "stone", [2, -59, 0]);
    server.assert_block([2, -59, 0], "stone");
}
