//! Whatever two players do with one chest, no item appears and none goes missing.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use skyholm_data::{CompoundExt, ItemKind, item};
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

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
