//! Spheres among the other plugins' features and structures, and their files in `check`.

use skyholm_data::registry::DimensionKind;
use skyholm_formats::pack::Level;
use skyholm_spheres::recipe;

use crate::harness::{Built, TestServer, corpus};

const PACK: &str = "datapacks/own/data/starry_skies";

fn with_one_ball() -> TestServer {
    let server = TestServer::stopped("");
    let ball = "{type: 'starry_skies:modular', type_data: {main_block: 'stone', top_block: 'grass_block'},
        min_size: 13, max_size: 13}";
    for name in ["overworld", "nether"] {
        server.write(&format!("{PACK}/starry_skies/spheres/spawn/{name}.json"), ball);
    }
    server
}

fn built(server: &TestServer, kind: DimensionKind) -> Built {
    Built::around(&Built::realm(server.worldgen(), &recipe(kind), kind), 1)
}

#[test]
fn vanillas_features_and_structures_stay_out() {
    let server = with_one_ball();
    let placement = "{type: 'random_spread', spacing: 1, separation: 0, salt: 1}";
    let set = format!("{{structures: [{{structure: 'fortress', weight: 1}}], placement: {placement}}}");
    server.write("datapacks/own/data/minecraft/worldgen/structure_set/nether_complexes.json", set);
    for kind in [DimensionKind::Overworld, DimensionKind::Nether] {
        let built = built(&server, kind);
        assert_eq!(
            ["stone", "grass_block", "grass", "nether_bricks"].map(|own| built.count(own)),
            [9818, 577, 0, 0]
        );
    }
}

#[test]
fn a_packs_features_replace_the_rock_and_its_structures_appear() {
    let server = with_one_ball();
    server.add_markers().write(
        &format!("{PACK}/worldgen/biome/overworld.json"),
        "{features: [[], [], [], [], [], [], ['ore_coal_lower', 'ore_coal_upper', 'ore_iron_middle']]}",
    );
    let built = built(&server, DimensionKind::Overworld);
    assert!(built.count("coal_ore") > 0 && built.count("diamond_block") > 0);
    assert_eq!(built.count("stone") + built.count("coal_ore") + built.count("iron_ore"), 9818);
}

#[test]
fn check_counts_the_default_pack_and_finds_no_error_in_it() {
    let Some(folder) = corpus("spheres/starry-skies-defaults") else { return };
    let server = TestServer::stopped("");
    server.copy(&folder, "");
    let report = server.check();
    assert_eq!((report.loaded["spheres"]["spheres"], report.loaded["spheres"]["decorators"]), (189, 42));
    let is_wrong =
        |own: &&skyholm_formats::pack::Problem| own.level == Level::Error || own.message.contains("spheroid");
    assert_eq!(Vec::from_iter(report.problems.iter().filter(is_wrong).map(ToString::to_string)), [""; 0]);
}
