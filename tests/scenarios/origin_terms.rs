//! The conditions and actions that powers are made of. Each file of cases runs on one server.

mod cases;

use serde_json::json;

use self::cases::{Cases, term};
use crate::harness::TestServer;

/// They are read when the test runs, so a new case needs no build.
fn cases_in(name: &str) -> String {
    std::fs::read_to_string(format!("tests/scenarios/origin_terms/{name}.txt")).unwrap()
}

#[test]
fn conditions_tell_what_an_entity_is_and_does() {
    let cases = Cases::new("", &cases_in("bodies"));
    cases.file("test/tags/entity_types/farm", json!({ "values": ["pig", "#minecraft:skeletons"] }));
    cases.file("test/predicates/wet", json!({ "condition": "weather_check", "raining": true }));
    cases.play();
}

#[test]
fn conditions_tell_where_an_entity_is() {
    Cases::new("", &cases_in("places")).play();
}

#[test]
fn a_swamp_is_humid() {
    let settings = r#"generator-settings={"layers":[{"block":"stone","height":4}],"biome":"swamp"}"#;
    Cases::new(settings, "+ biome | high_humidity{}\n+ biome | category{category:'swamp'}").play();
}

#[test]
fn conditions_tell_blocks_fluids_and_items_apart() {
    let cases = Cases::new("", &cases_in("things"));
    cases.file("test/tags/fluids/hot", json!({ "values": ["lava"] }));
    cases.play();
}

#[test]
fn conditions_tell_how_two_entities_stand_and_how_one_was_hurt() {
    Cases::new("", &cases_in("pairs")).play();
}

#[test]
fn actions_change_entities() {
    Cases::new("", &cases_in("entity_actions")).play();
}

#[test]
fn actions_change_blocks() {
    Cases::new("", &cases_in("block_actions")).play();
}

#[test]
fn actions_change_items_and_neither_lose_nor_copy_any() {
    let cases = Cases::new("", &cases_in("item_actions"));
    cases.file("test/item_modifiers/five", json!({ "function": "set_count", "count": 5 }));
    cases.file("test/powers/bag", json!({ "type": "origins:inventory" }));
    cases.play();
}

#[test]
fn actions_do_nothing_where_the_holder_could_not_by_hand() {
    Cases::new("spawn-protection=16\npvp=false", &cases_in("guards")).play();
}

#[test]
fn no_term_minds_an_entity_that_is_not_alive_or_has_gone() {
    let all = ["bodies", "places", "entity_actions", "item_actions"].map(cases_in);
    let lines = all
        .iter()
        .flat_map(|text| text.lines())
        .filter(|line| !line.contains(" | ") && !line.contains("test:"));
    let actions = lines.filter_map(|line| match line.split_once(' ')? {
        ("+", condition) => Some(format!("if_else{{condition:{condition},if_action:nothing{{}}}}")),
        ("!", action) => Some(action.to_owned()),
        _ => None,
    });
    let actions = actions.collect::<Vec<_>>().join(",");
    let cases = format!(
        "> summon boat 8 -60 8\n\
         ! on @e[type=boat] | and{{actions:[{actions},execute_command{{command:'kill @s'}},{actions}]}}\n\
         do ticks 5\n\
         ? unless entity @e[type=boat]\n\
         + living{{}}"
    );
    Cases::new("", &cases).play();
}

#[test]
fn a_command_that_is_wrong_costs_only_itself() {
    let power = "action_on_callback{entity_action_gained:[execute_command{command:'time set never'},\
                 execute_command{command:'morph'},give{stack:{item:'apple'}}]}";
    let server = TestServer::stopped("level-type=flat");
    server.write("datapacks/test/data/test/powers/slips.json", term(power));
    let mut server = server.started();
    server.expect_warning("this command cannot be read");
    let ada = server.join("Ada");
    server.grant("Ada", "slips");
    assert_eq!(server.carried(ada, skyholm_data::ItemKind::Apple), 1);
}

#[test]
fn searches_inside_searches_stop_at_a_limit() {
    let around =
        |inner: String, _| format!("adjacent{{comparison:'==',compare_to:6,adjacent_condition:{inner}}}");
    let nested = |depth| (0..depth).fold("constant{value:true}".to_owned(), around);
    Cases::new("", &format!("+ block | {}\n- block | {}", nested(4), nested(40))).play();
}

#[test]
fn check_names_what_is_wrong_with_a_term() {
    let cases = [
        ("heal{}", "`amount` is missing"),
        ("damage{amount:1}", "`damage_type` is missing"),
        ("damage{amount:1,damage_type:'test:woe'}", "no data pack has the damage type `test:woe`"),
        ("apply_effect{effect:{effect:'sped'}}", "there is no effect named `minecraft:sped`"),
        ("apply_effect{effect:{effect:'mod:stun'}}", "needs `mod:stun` of another mod, and does without it"),
        ("spawn_entity{entity_type:'mod:wisp'}", "needs `mod:wisp` of another mod, and is inactive"),
        ("spawn_entity{entity_type:'shulker_bullet'}", "the entity `shulker_bullet`, which Skyholm lacks"),
        ("spawn_particles{particle:'dust',count:1}", "the particle `dust` needs 4 numbers"),
        ("execute_command{command:'scale set 2'}", "needs Pehkui's `scale`"),
        ("execute_command{command:'function test:gone'}", "needs the function `test:gone`"),
        ("execute_command{command:'time set never'}", "this command cannot be read"),
        ("execute_command{command:'morph'}", "a command that Skyholm lacks"),
        ("selector_action{selector:'@q',bientity_action:nothing{}}", "this selector cannot be read"),
        ("drop_inventory{slot:'hotbar.9'}", "there is no slot named `hotbar.9`"),
        ("explode{power:1e9}", "this goes from 0 to 16, so 16 is used"),
        ("area_of_effect{radius:1e9,bientity_action:nothing{}}", "this goes from 0 to 128"),
        ("fire_projectile{entity_type:'arrow',count:1000}", "this goes from 0 to 64"),
        ("raycast{distance:1e9}", "a ray reaches 256 blocks at most"),
        ("side{side:'client',action:nothing{}}", "a modded client for one of its actions"),
        ("emit_game_event{event:'step'}", "sculk sensors"),
        ("modify_stat{}", "needs statistics"),
        ("if_else{condition:health{comparison:'=>',compare_to:1},if_action:nothing{}}", "`=>` is not one of"),
        (
            "if_else{condition:in_block{block_condition:material{material:'wod'}},if_action:nothing{}}",
            "no material named",
        ),
        (
            "if_else{condition:block_in_radius{radius:99,block_condition:block{block:'stone'}},if_action:nothing{}}",
            "this goes from 0 to 32",
        ),
    ];
    let server = TestServer::stopped("");
    for (index, (action, _)) in cases.iter().enumerate() {
        let power = term(&format!("active_self{{entity_action:{action}}}"));
        server.write(&format!("datapacks/test/data/test/powers/case_{index}.json"), power);
    }
    let problems = server.problems();
    for (index, (action, expected)) in cases.iter().enumerate() {
        let mut own = problems.iter().filter(|line| line.contains(&format!("case_{index}.json")));
        assert!(own.any(|line| line.contains(expected)), "{action}: {problems:#?}");
    }
}
