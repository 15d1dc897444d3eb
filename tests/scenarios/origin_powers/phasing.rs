use skyholm_data::protocol::packets::play::BlockUpdateS2c;
use skyholm_data::{BlockPos, BlockState};

use super::*;

fn ghost() -> [(&'static str, Json); 1] {
    [("ghost", of("phasing", json!({"blacklist": true, "block_condition": is_block("obsidian")})))]
}

fn shown(seen: &Seen, position: [i32; 3]) -> Option<BlockState> {
    let last =
        seen.all::<BlockUpdateS2c>().into_iter().rfind(|own| own.position == BlockPos::from(position))?;
    BlockState::from_raw(last.block_id.0 as u16)
}

#[test]
fn a_phasing_player_walks_through_all_but_the_listed_blocks_and_sinks_when_sneaking() {
    let (mut server, ada) = stage(&ghost());
    server.build(&["1 -60 0 1 -59 0 stone", "2 -60 0 2 -59 0 obsidian"]);
    server.seen(ada);
    server.grant("Ada", "ghost");
    server.ticks(1);
    let seen = server.seen(ada);
    assert_eq!(
        [[1, -59, 0], [2, -59, 0], [0, -61, 0]].map(|at| shown(&seen, at)),
        [Some(BlockState::AIR), None, None]
    );
    server.walk(ada, [1.5, -60.0, 0.5]);
    server.ticks(5);
    assert_eq!(
        (server.position(ada)[0], server.vitals(ada).health, server.effect_level(ada, "blindness")),
        (1.5, 20.0, 1)
    );
    for x in [2.5, 3.5] {
        server.walk(ada, [x, -60.0, 0.5]);
        assert_eq!(server.position(ada)[0], 1.5);
    }
    server.expect_warning("moved wrongly");
    sneak(&mut server, ada, true);
    server.walk(ada, [1.5, -61.0, 0.5]);
    assert_eq!(server.position(ada)[1], -61.0);

    server.run("power revoke Ada test:ghost");
    server.ticks(2);
    assert_eq!(shown(&server.seen(ada), [1, -59, 0]), Some(BlockState::STONE));
    assert!(server.vitals(ada).health < 20.0 && server.effect_level(ada, "blindness") == 0);
    server.assert_is([1, -59, 0], "stone");
}

#[test]
fn a_visitor_neither_phases_into_an_island_nor_uses_its_blocks_by_a_power() {
    let server = TestServer::with_islands(&[("world.json5", "{islandDistance: 64}")]);
    let gift = of("action_on_block_use", json!({"result_stack": {"item": "flint"}}));
    server.power_files(&ghost()).power_files(&[("gift", gift)]);
    let mut server = server.started();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock create");
    server.run("tp Bo 46 100 14");
    // The island's claim starts at x 48.
    server.run("fill 45 99 14 50 99 14 bedrock");
    server.run("fill 47 100 14 48 101 14 stone");
    server.seen(bo);
    ["ghost", "gift"].into_iter().for_each(|power| server.grant("Bo", power));
    server.ticks(1);
    let seen = server.seen(bo);
    assert_eq!([47, 48].map(|x| shown(&seen, [x, 100, 14])), [Some(BlockState::AIR), None]);
    for x in [47.5, 48.5, 49.5] {
        server.walk(bo, [x, 100.0, 14.5]);
        assert_eq!(server.position(bo)[0], 47.5);
    }
    server.expect_warning("moved wrongly");
    [47, 48].into_iter().for_each(|x| server.tap(bo, [x, 99, 14]));
    assert_eq!(server.carried(bo, skyholm_data::ItemKind::Flint), 1);
}

#[test]
fn cobwebs_next_to_a_master_of_webs_are_shown_as_string() {
    let (mut server, ada) = stage(&[]);
    server.build(&["1 -60 0 cobweb"]);
    with(&mut server, "origins:master_of_webs", |server| {
        assert_eq!(shown(&server.seen(ada), [1, -60, 0]), Some(BlockState::TRIPWIRE));
    });
    assert_eq!(shown(&server.seen(ada), [1, -60, 0]), Some(BlockState::COBWEB));
}
