//! Whatever is done with capsules, and wherever a crash falls, each block and item exists once.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use skyholm_data::{CompoundExt, Hand, ItemKind, ItemStackExt};
use skyholm_net::Intent;
use skyholm_world::Area;

use crate::harness::{Bot, TestServer, capsule, grid, structure};

const AIMS: [[i32; 3]; 5] = [[8, -61, 0], [0, -61, 10], [1, -61, 11], [-9, -61, 0], [0, -61, -9]];

/// Gold blocks, chests, and the diamonds in those.
fn count_in_the_world(server: &mut TestServer) -> [u32; 3] {
    let all = Area::between([-32, -60, -32].into(), [47, -20, 47].into());
    let mut cells =
        |name| server.chunks().find(all, |state| state.to_kind().to_str() == name).collect::<Vec<_>>();
    let (gold, chests) = (cells("gold_block"), cells("chest"));
    [
        gold.len() as u32,
        chests.len() as u32,
        chests.iter().map(|&at| server.stored(at.into(), ItemKind::Diamond)).sum(),
    ]
}

fn collect(server: &mut TestServer) {
    server.run("tp Ada 0.5 -60 0.5");
    server.run("tp @e[type=item] Ada");
}

/// Deploys all that is still packed, each on a pillar of its own, and gives the totals.
fn unpack_all(server: &mut TestServer, ada: Bot) -> [u32; 3] {
    server.ticks(50);
    collect(server);
    server.ticks(50);
    server.send(ada, Intent::SelectSlot(0));
    let (stacks, carried) = (server.stacks(ada), server.carried(ada, ItemKind::GoldBlock));
    for (stack, index) in stacks.into_iter().filter(|stack| stack.number("size") > 0).zip(0..) {
        let (x, y) = (index % 4 * 8 - 12, index / 4 * 5 - 45);
        server.build(&[format!("{} {y} 18 {} {y} 25 glass", x - 1, x + 1)]);
        server.run(&format!("tp Ada {x} {} 18", y + 1));
        server.run("clear Ada");
        server.hand_over(ada, stack);
        let tag = server.held_tag(ada);
        server.aim_at(ada, [x, y, 23]);
        match tag.int("state").unwrap() {
            2 | 5 => _ = server.throw_at(ada, [x, y, 23]),
            7 => assert_eq!(server.right_click(ada), ""),
            _ => {}
        }
        server.run("kill @e[type=item]");
    }
    server.run("tp Ada 0.5 -60 0.5");
    server.ticks(10);
    let [gold, chests, diamonds] = count_in_the_world(server);
    [gold + carried, chests, diamonds]
}

#[test]
fn random_use_and_crashes_conserve_every_block_and_item() {
    let mut states_seen = std::collections::BTreeSet::new();
    for seed in 0..6 {
        let pair = structure([3, 1, 3], &[([0; 3], "gold_block"), ([2, 0, 2], "gold_block")], "");
        let (mut server, mut ada) = TestServer::yard(&[("config/capsule/rewards/pair.snbt", &pair)]);
        server.build(&[
            "9 -60 -1 9 -58 1 gold_block",
            r#"7 -60 1 chest{Items:[{Slot:0b,id:"diamond",Count:7b}]}"#,
        ]);
        server.equip("Ada", &[&capsule("size:3")]);
        server.throw_at(ada, AIMS[0]);
        let linked = server.held(ada).unwrap();
        let recovery = server.craft(ada, &grid("C glass_bottle", &[&linked])).0.unwrap();
        [&linked, &linked, &recovery, &recovery]
            .into_iter()
            .for_each(|stack| server.hand_over(ada, stack.clone()));
        server.run(&format!("give Ada {}", capsule("size:3")));
        server.run("capsule giveBlueprint pair Ada");
        let blueprint = server.stacks(ada).pop().unwrap();
        server.hand_over(ada, blueprint);
        server.run("give Ada gold_block 10");
        server.run("save-all");

        let mut rng = StdRng::seed_from_u64(seed);
        for _ in 0..90 {
            server.send(ada, Intent::SelectSlot(rng.gen_range(0..7)));
            server.aim_at(ada, AIMS[rng.gen_range(0..AIMS.len())]);
            states_seen.extend(server.held(ada).map(|stack| stack.number("state")));
            match rng.gen_range(0..4) {
                0 => server.send(ada, Intent::Swing(Hand::Main)),
                count => (0..count.min(2)).for_each(|_| server.use_item(ada)),
            }
            server.ticks(rng.gen_range(0..20));
            if rng.gen_ratio(1, 6) {
                // A checkpoint in the midst of it, and a crash soon after.
                server.server().run_command("save-all");
                server.ticks(rng.gen_range(0..5));
                server.crash();
                ada = server.join("Ada");
                collect(&mut server);
            }
        }
        assert_eq!(unpack_all(&mut server, ada), [19, 1, 7], "seed {seed}");
    }
    assert!([0, 2, 3, 5, 7].iter().all(|state| states_seen.contains(state)), "{states_seen:?}");
}
