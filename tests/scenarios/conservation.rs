//! Whatever players and machines do, no item appears and none goes missing.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use skyholm_data::{BlockPos, CompoundExt, ItemKind, block, item};
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;
use skyholm_world::Area;

use crate::harness::{Bot, TestServer};

const NAMES: [&str; 2] = ["Ada", "Bo"];
const CHEST: [i32; 3] = [2, -60, 0];
/// One item for each stack limit, none of which a recipe takes alone or with the others.
const STOCK: [(ItemKind, u32); 3] = [(ItemKind::Dirt, 150), (ItemKind::Egg, 40), (ItemKind::Saddle, 3)];

fn census(server: &mut TestServer, bots: [Bot; 2], kind: ItemKind) -> u32 {
    let chest = server.chunks().block_entity(CHEST.into()).cloned().unwrap_or_default();
    let stored = chest.children("Items").iter().filter_map(item::from_nbt);
    let stored: u32 = stored.filter(|stack| stack.item == kind).map(|stack| u32::from(stack.count())).sum();
    stored + server.dropped(kind) + bots.map(|bot| server.carried(bot, kind)).iter().sum::<u32>()
}

fn click_at_random(server: &mut TestServer, bot: Bot, rng: &mut StdRng) {
    let slot = |rng: &mut StdRng| match rng.gen_range(0..20) {
        0 => -999,
        1..8 => rng.gen_range(0..6),
        8..12 => rng.gen_range(36..42),
        12..17 => rng.gen_range(54..63),
        _ => rng.gen_range(-2..70),
    };
    match rng.gen_range(0..9) {
        5 => {
            let style = 4 * rng.gen_range(0..3);
            server.click_slot(bot, -999, style, 5);
            (0..3).for_each(|_| server.click_slot(bot, slot(rng), style + 1, 5));
            server.click_slot(bot, -999, style + 2, 5);
        }
        2 => server.click_slot(bot, slot(rng), [0, 1, 8, 40][rng.gen_range(0..4)], 2),
        mode => server.click_slot(bot, slot(rng), rng.gen_range(0..2), if mode > 6 { 0 } else { mode }),
    }
}

#[test]
fn clicks_drops_deaths_disconnects_and_restarts_keep_every_item() {
    let mut was_ever_stored = false;
    for seed in 0..12 {
        let mut rng = StdRng::seed_from_u64(seed);
        let mut server = TestServer::stopped("level-type=flat\nspawn-protection=0").started();
        let mut bots = NAMES.map(|name| server.join(name));
        server.run("setblock 2 -60 0 chest");
        for (kind, count) in STOCK {
            server.run(&format!("give @a {} {count}", kind.to_str()));
        }
        for step in 0..400 {
            let who = rng.gen_range(0..2);
            let bot = bots[who];
            match rng.gen_range(0..200) {
                0 => {
                    server.restart();
                    bots.into_iter().for_each(|bot| server.quit(bot));
                    bots = NAMES.map(|name| server.join(name));
                }
                1..4 => {
                    server.quit(bot);
                    bots[who] = server.join(NAMES[who]);
                }
                4..6 => {
                    server.run(&format!("kill {}", NAMES[who]));
                    server.send(bot, Intent::Respawn);
                    server.settle();
                }
                6..8 => {
                    server.run("setblock 2 -60 0 air destroy");
                    server.run("setblock 2 -60 0 chest");
                }
                8..14 => server.close_window(bot),
                14..18 => server.send(
                    bot,
                    Intent::Act { action: PlayerAction::DropItem, position: CHEST.into(), sequence: 0 },
                ),
                18..40 => server.click(bot, CHEST, [0.5, 1.0, 0.5]),
                _ => click_at_random(&mut server, bot, &mut rng),
            }
            for (kind, count) in STOCK {
                assert_eq!(census(&mut server, bots, kind), 2 * count, "{kind:?}, seed {seed}, step {step}");
            }
            let chest = server.chunks().block_entity(CHEST.into());
            was_ever_stored |= chest.is_some_and(|chest| !chest.children("Items").is_empty());
        }
    }
    assert!(was_ever_stored);
}

/// Each kind that the works below are made of or move about.
const PARTS: [ItemKind; 7] = [
    ItemKind::Diamond,
    ItemKind::Egg,
    ItemKind::GoldBlock,
    ItemKind::Sand,
    ItemKind::SlimeBlock,
    ItemKind::Hopper,
    ItemKind::Dropper,
];

/// As blocks, inside blocks, on their way as blocks, and on the ground.
fn count_parts(server: &mut TestServer, yard: Area) -> [u32; 7] {
    let falling_count = server.entities("falling_block").len() as u32;
    PARTS.map(|kind| {
        let in_blocks = yard.positions().map(|at| {
            let carried =
                server.chunks().block_entity(at).and_then(|nbt| block::from_nbt(nbt.child("blockState")?));
            u32::from(carried.unwrap_or(server.block(at)).to_kind().to_item_kind() == kind)
                + server.stored(at.into(), kind)
        });
        in_blocks.sum::<u32>() + server.dropped(kind) + falling_count * u32::from(kind == ItemKind::Sand)
    })
}

#[test]
fn hoppers_droppers_pistons_and_explosions_keep_every_item() {
    let (yard, works) = (
        Area::between([2, -60, 2].into(), [11, -52, 11].into()),
        Area::between([4, -60, 4].into(), [9, -59, 9].into()),
    );
    let (mut has_moved, mut has_dropped) = (false, false);
    for seed in 0..6 {
        let (mut rng, (mut server, _)) = (StdRng::seed_from_u64(seed), TestServer::lab());
        server.build(&["1 -61 1 12 -51 12 bedrock hollow"]);
        let stock = "{Items:[{Slot:0b,id:diamond,Count:9b},{Slot:3b,id:egg,Count:16b}]}";
        let parts = works.positions().filter_map(|BlockPos { x, y, z }| {
            let facing = ["north", "south", "east", "west", "down"][rng.gen_range(0..5)];
            let block = match rng.gen_range(0..14) {
                0..2 => format!("hopper[facing={facing}]{stock}"),
                2 => format!("dropper[facing={facing}]{stock}"),
                3 => format!("chest{stock}"),
                4..6 => format!("sticky_piston[facing={facing}]"),
                6 => format!("piston[facing={facing}]"),
                index @ 7..10 => ["gold_block", "sand", "slime_block"][index - 7].into(),
                _ => return None,
            };
            Some(format!("{x} {y} {z} {block}"))
        });
        server.build(&parts.collect::<Vec<_>>());
        let mut expected = count_parts(&mut server, yard);
        for step in 0..150 {
            let [x, y, z] = [4..10, -60..-57, 4..10].map(|range| rng.gen_range(range));
            match rng.gen_range(0..50) {
                0 => {
                    server.restart();
                    server.join("Ada");
                }
                1 if step > 60 => {
                    // As in vanilla, a blast destroys what lies in its reach, so that is counted off first.
                    PARTS.iter().zip(&mut expected).for_each(|(&kind, count)| *count -= server.dropped(kind));
                    server.server().run_command("kill @e[type=item]");
                    server.server().run_command(&format!("summon tnt {x} {y} {z} {{Fuse:0s}}"));
                    server.ticks(2);
                }
                2..20 => server.server().run_command("fill 2 -60 2 11 -52 11 air replace redstone_block"),
                _ => server.server().run_command(&format!("setblock {x} {y} {z} redstone_block keep")),
            }
            server.ticks(rng.gen_range(1..4));
            assert_eq!(count_parts(&mut server, yard), expected, "seed {seed}, step {step}");
            has_moved |= yard.positions().any(|at| server.is(at.into(), "moving_piston"));
            has_dropped |= server.dropped(ItemKind::Hopper) > 0;
        }
    }
    assert!(has_moved && has_dropped);
}
