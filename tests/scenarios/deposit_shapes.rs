//! What each type of deposit builds, how often, and of which blocks.

use std::collections::BTreeSet;

use skyholm_data::{BlockPos, BlockPosExt, BlockState, BlockStateExt, ChunkPos};
use skyholm_world::Area;
use skyholm_world::generation::Step;

use crate::harness::{Finds, TestServer, finds, is_new, tally};

const GOLD: &str = "blocks: [{block: 'gold_block'}]";
const GEODE: &str = "outerShellBlocks: [{block: 'basalt'}], innerShellBlocks: [{block: 'calcite'}], fillBlocks: [{block: 'air'}],
    innerBlocks: [{block: 'amethyst_block', weight: 1}, {block: 'emendatusenigmatica:budding_tin', weight: 1}]";

/// A started quarry with these deposits, which are only ever placed by hand.
fn workshop(deposits: &[(&str, &str, &str)]) -> TestServer {
    let server = TestServer::quarry();
    server.material("tin", "colors: {materialColor: 'e08040'}");
    for (name, kind, config) in deposits {
        server.deposit_with(name, kind, "biomes: ['desert']", config);
    }
    let mut server = server.started();
    server.run("gamerule randomTickSpeed 0");
    server.join("Ada");
    server
}

fn heights(all: &[BlockPos]) -> [i32; 2] {
    [all.iter().map(|at| at.y).min().unwrap(), all.iter().map(|at| at.y).max().unwrap()]
}

/// Within four standard deviations of so many independent tries.
#[track_caller]
fn assert_share(found: usize, try_count: usize, share: f64) {
    let (mean, deviation) = (try_count as f64 * share, (try_count as f64 * share * (1.0 - share)).sqrt());
    assert!((found as f64 - mean).abs() <= 4.0 * deviation, "{found} where {mean} is expected");
}

#[test]
fn a_sphere_is_a_solid_ball_whose_blocks_are_drawn_one_by_one_by_weight() {
    let mix = "radius: 6, blocks: [{block: 'gold_block', weight: 200}, {tag: 'wool'}, {material: 'iron'},
        {block: 'create:ochrum', weight: 100}, {block: 'dirt', weight: 0}]";
    let mut server = workshop(&[
        ("four", "sphere", &format!("radius: 4, {GOLD}")),
        ("six", "sphere", &format!("radius: 6, {GOLD}")),
        ("mix", "sphere", mix),
    ]);
    assert_eq!(tally(&server.placed("four")), "257 gold_block");
    let ball = server.placed("six");
    assert_eq!((tally(&ball), heights(&ball["gold_block"])), ("925 gold_block".into(), [-38, -26]));

    let found = server.placed("mix");
    let wools: Vec<_> = found.iter().filter(|own| own.0.ends_with("_wool")).map(|own| own.1.len()).collect();
    assert_eq!((wools.len(), found.len()), (16, 18));
    assert_share(found["gold_block"].len(), 925, 0.4);
    assert_share(found["iron_ore"].len(), 925, 0.2);
    assert_share(wools.iter().sum(), 925, 0.2);
}

#[test]
fn a_geode_has_four_layers_buds_on_its_budding_blocks_and_a_crack_if_asked() {
    let whole = format!("{GEODE}, clusters: ['emendatusenigmatica:large_tin_bud']");
    let mut server = workshop(&[
        ("whole", "geode", &whole),
        ("cracked", "geode", &format!("{GEODE}, crackChance: 1")),
        ("foreign", "geode", &format!("{GEODE}, crackChance: 1, fillerTypes: ['deep', 'shale']")),
    ]);
    let is_sealed = |found: &Finds| {
        let all: BTreeSet<[i32; 3]> = found.values().flatten().map(|&at| at.into()).collect();
        found["air"].iter().flat_map(|at| at.around()).all(|at| all.contains(&<[i32; 3]>::from(at)))
    };
    let found = server.placed("whole");
    assert!(is_sealed(&found));
    let middle = BlockPos::new(13, -27, 13);
    let radius = |name: &str| {
        let squares =
            found[name].iter().map(|&at| at - middle).map(|at| at.x * at.x + at.y * at.y + at.z * at.z);
        squares.map(|own| f64::from(own).sqrt()).sum::<f64>() / found[name].len() as f64
    };
    let radii = ["air", "amethyst_block", "calcite", "basalt"].map(radius);
    // Three or four points at one place pull 1 / √(4.2 + k / 6) from 6.4 or 8.7 blocks away.
    assert!(radii.is_sorted() && (5.0..9.0).contains(&radii[3]), "{radii:?}");
    let (beds, buds) = (&found["budding_amethyst"], &found["large_amethyst_bud"]);
    assert!(buds.iter().all(|bud| bud.around().iter().any(|at| beds.contains(at))));
    assert!(buds.len() * 100 < beds.len() * 45, "{}", tally(&found));

    assert!((0..3).any(|_| !is_sealed(&server.placed("cracked"))));
    assert_eq!(tally(&server.placed("foreign")), "");
    assert!(server.run("place feature emendatusenigmatica:whole 8 -19 8").contains("no room"));
    assert!(server.run("place feature emendatusenigmatica:whol").contains("`emendatusenigmatica:whole`?"));
}

#[test]
fn a_dike_is_a_patchy_pipe_whose_entries_keep_to_their_heights() {
    let config = "size: 64, minYLevel: -48, maxYLevel: -20, fillerTypes: ['minecraft_stone']";
    let layered = "blocks: [{block: 'gold_block', max: -35}, {block: 'iron_block', min: -34}]";
    let mut server = workshop(&[
        ("plain", "dike", &format!("{config}, {GOLD}")),
        ("layered", "dike", &format!("{config}, {layered}")),
    ]);
    let pipe = server.placed("plain").remove("gold_block").unwrap();
    assert_eq!(pipe.iter().map(|at| (at.x - 8).pow(2) + (at.z - 8).pow(2)).max(), Some(64));
    assert_eq!(heights(&pipe), [-48, -20]);
    // 197 columns of 29 blocks, and the game's noise is at 0.5 or more in about one place in fifteen.
    assert!((200..600).contains(&pipe.len()), "{}", pipe.len());

    let found = server.placed("layered");
    assert_eq!([heights(&found["gold_block"]), heights(&found["iron_block"])], [[-48, -35], [-34, -20]]);
    assert!(found.values().flatten().all(|at| pipe.contains(at)));
    assert_share(found.values().flatten().count(), pipe.len(), 0.5);
}

#[test]
fn only_a_vanilla_deposit_shuns_the_air() {
    let survey = |kind, keys| {
        let server = TestServer::quarry();
        server.deposit(
            "a",
            kind,
            &format!("size: 16, rarity: 'common', chance: 2, minYLevel: -17, maxYLevel: -17, {keys}"),
        );
        let found = server.survey(5).remove("gold_block").unwrap();
        [-17, -18].map(|y| found.iter().filter(|at| at.y == y).count() as f64)
    };
    let ([top, under], [dense_top, dense_under]) =
        (survey("vanilla", "block: 'gold_block', material: 'iron'"), survey("dense", GOLD));
    assert!((0.4..0.6).contains(&(top / dense_top)), "{top} {dense_top}");
    assert!((0.95..1.05).contains(&(under / dense_under)), "{under} {dense_under}");
}

#[test]
fn frequencies_follow_chance_and_rarity() {
    let cases = [
        ("gold_block", "chance: 3, rarity: 'common'", 3.0),
        ("iron_block", "chance: 100, rarity: 'rare'", 1.0),
        ("coal_block", "chance: 91, rarity: null", 0.1),
        ("lapis_block", "chance: 50, rarity: 'rare'", 1.0 / 51.0),
        ("emerald_block", "chance: 1, rarity: 'rare'", 0.01),
    ];
    let server = TestServer::quarry();
    for ((block, keys, _), y) in cases.iter().zip(-64..) {
        let config =
            format!("radius: 1, blocks: [{{block: '{block}'}}], minYLevel: {y}, maxYLevel: {y}, {keys}");
        server.deposit(block, "sphere", &config);
    }
    let found = finds(&server.realm_of_layers(&[(BlockState::STONE, 5)]), 20, [-64, -60], is_new);
    for (block, _, rate) in cases {
        // One layer of the smallest sphere is five blocks, of which the common ones share a few.
        let count = found[block].len().div_ceil(5);
        if rate < 1.0 {
            assert_share(count, 41 * 41, rate);
        } else {
            assert!((0.97..1.005).contains(&(count as f64 / (41.0 * 41.0 * rate))), "{block}: {count}");
        }
    }
}

#[test]
fn a_vanilla_deposit_is_common_unless_told() {
    let count = |rarity| {
        let server = TestServer::quarry();
        server.deposit("a", "vanilla", &format!("material: 'iron', size: 8, chance: 2, rarity: {rarity}"));
        server.survey(2).values().flatten().count()
    };
    assert!(count("null") == count("'common'") && count("null") > 100 && count("'rare'") < 30);
}

#[test]
fn a_triangle_favours_the_middle_and_a_sphere_stays_within_its_heights() {
    for (placement, share) in [("uniform", 11.0 / 31.0), ("triangle", 146.0 / 256.0)] {
        let server = TestServer::quarry();
        let keys =
            format!("rarity: 'common', chance: 8, minYLevel: -55, maxYLevel: -25, placement: '{placement}'");
        server.deposit("a", "sphere", &format!("radius: 1, {GOLD}, {keys}"));
        let found = server.survey(4).remove("gold_block").unwrap();
        assert_eq!(heights(&found), [-55, -25]);
        assert_share(found.iter().filter(|at| (-45..=-35).contains(&at.y)).count() / 7, 81 * 8, share);
    }
}

#[test]
fn the_ore_is_that_of_each_replaced_block_and_nothing_else_is_replaced() {
    let server = TestServer::quarry();
    let keys =
        "radius: 5, blocks: [{material: 'iron'}], minYLevel: -64, maxYLevel: 0, rarity: 'common', chance: 4";
    server.deposit("a", "sphere", keys);
    let found = server.survey(2);
    assert_eq!(found.keys().copied().collect::<Vec<_>>(), ["deepslate_iron_ore", "iron_ore"]);
    assert_eq!(
        [heights(&found["deepslate_iron_ore"]), heights(&found["iron_ore"])],
        [[-64, -49], [-48, -17]]
    );

    server.deposit("a", "sphere", &format!("{keys}, fillerTypes: ['shale']"));
    assert_eq!(tally(&server.survey(1)), "");
    server.deposit("a", "sphere", &format!("{keys}, fillerTypes: ['air']"));
    assert_eq!(heights(&server.survey(2)["iron_ore"]), [-16, 0]);
}

#[test]
fn a_wide_deposit_is_not_cut_at_a_border() {
    let server = TestServer::quarry();
    server.deposit("a", "sphere", &format!("radius: 32, {GOLD}, chance: 1"));
    let found = finds(&server.realm_of_layers(&[(BlockState::STONE, 33)]), 12, [-32, -32], is_new);
    let cells: BTreeSet<_> = found["gold_block"].iter().map(|at| (at.x, at.z)).collect();
    let disc =
        || (-32..=32).flat_map(|x| (-32..=32).map(move |z| (x, z))).filter(|(x, z)| x * x + z * z <= 1024);
    // The westernmost block of a disc is alone in its row.
    let is_tip = |&&(x, z): &&(i32, i32)| {
        [(-1, 0), (0, 1), (0, -1)].iter().all(|(a, b)| !cells.contains(&(x + a, z + b)))
    };
    let tips: Vec<_> =
        cells.iter().filter(is_tip).filter(|(x, z)| (-190..128).contains(x) && z.abs() < 160).collect();
    assert!(!tips.is_empty());
    assert!(tips.iter().all(|tip| disc().all(|(x, z)| cells.contains(&(tip.0 + 32 + x, tip.1 + z)))));

    // A dense one's ends lie 16 blocks from its middle, and a single height is a range too.
    server.deposit("a", "dense", &format!("size: 128, {GOLD}"));
    let (realm, mut spans) = (server.realm_of_layers(&[(BlockState::STONE, 48)]), Vec::new());
    for source in (0..24).map(|x| ChunkPos::new(x * 2, 0)) {
        realm.rehearse(source, |decorator, step, canvas| {
            decorator.decorate(step, canvas);
            if step == Step::TopLayerModification {
                let Area { min, max } = canvas.area();
                let layer = Area::between(BlockPos { y: -33, ..min }, BlockPos { y: -33, ..max }).positions();
                let cells = layer.filter(|&at| canvas.block(at) == BlockState::GOLD_BLOCK);
                let area = cells.map(|at| Area::around(at, 0)).reduce(Area::union).unwrap();
                spans.push((area.min.x - source.x * 16, area.max.x - source.x * 16));
            }
        });
    }
    assert!(spans.iter().any(|own| own.0 < -16 || own.1 > 31), "{spans:?}");
    assert!(spans.iter().all(|own| own.0 > -32 && own.1 < 47), "{spans:?}");
}

#[test]
fn samples_lie_on_the_ground_or_the_sea_bed_over_deposits_that_found_rock() {
    let server = TestServer::quarry();
    let keys = format!("radius: 1, {GOLD}, sampleBlocks: [{{material: 'iron', strata: 'deep'}}]");
    let survey = |more: &str, top: BlockState| {
        server.deposit("a", "sphere", &format!("{keys}, {more}"));
        let realm = server.realm_of_layers(&[(BlockState::STONE, 48), (top, 8)]);
        finds(&realm, 2, [-64, 0], |own| {
            own.is(skyholm_data::BlockKind::DeepslateIronOre) || own == BlockState::GOLD_BLOCK
        })
    };
    for top in [BlockState::AIR, BlockState::WATER] {
        let found = survey("generateSamples: true", top);
        let (samples, [low, high]) = (&found["deepslate_iron_ore"], heights(&found["deepslate_iron_ore"]));
        assert!(low >= -19 && (-16..=-13).contains(&high), "{low} {high}");
        let is_over = |at: BlockPos| {
            found["gold_block"].iter().any(|own| Area::around(*own, 3).contains(BlockPos { y: -32, ..at }))
        };
        assert!(samples.iter().filter(|at| at.x.abs() < 28 && at.z.abs() < 28).all(|&at| is_over(at)));
        assert!(samples.len() >= 25);
    }
    for (more, top) in [
        ("generateSamples: false", BlockState::AIR),
        ("fillerTypes: ['deep', 'air']", BlockState::AIR),
        ("generateSamples: true", BlockState::OAK_LEAVES),
        ("generateSamples: true", BlockState::BEDROCK),
    ] {
        assert!(!survey(more, top).contains_key("deepslate_iron_ore"), "{more} {top}");
    }
    // Of 25 deposits in a chunk a quarter have one, and of 2 one in fifty.
    let counts =
        [25, 2].map(|chance| survey(&format!("rarity: 'common', chance: {chance}"), BlockState::AIR));
    let counts = counts.map(|found| found.get("deepslate_iron_ore").map_or(0, Vec::len));
    assert!(counts[0] > 600 && counts[1] < 100, "{counts:?}");
}

#[test]
fn a_deposit_that_asks_for_too_much_is_tried_less_often_and_reported_once() {
    let mut server = TestServer::quarry();
    server.deposit(
        "huge",
        "sphere",
        &format!("radius: 9999, {GOLD}, rarity: 'common', minYLevel: -64, maxYLevel: 320"),
    );
    assert!(server.problems().concat().contains("so 32 is used"));
    let realm = server.realm_of_layers(&[(BlockState::STONE, 1)]);
    for x in [0, 2] {
        realm.rehearse(ChunkPos::new(x, 0), |decorator, step, canvas| decorator.decorate(step, canvas));
    }
    assert_eq!(server.claim_warnings("emendatusenigmatica:huge is past the limit of work"), 1);
}
