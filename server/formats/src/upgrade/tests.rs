use skyholm_data::block::parse_state;
use skyholm_data::nbt::snbt;

use super::*;

fn parse(text: &str) -> skyholm_data::Compound {
    snbt::parse(text).unwrap()
}

#[test]
fn blocks_of_every_age_get_their_1_20_1_states() {
    for (version, stored, expected) in [
        (1343, "planks[variant=birch]", "birch_planks"),
        (1343, "stone[variant=stone]", "stone"),
        (1343, "stone[variant=smooth_granite]", "polished_granite"),
        (1343, "grass[snowy=false]", "grass_block"),
        (1343, "wool[color=silver]", "light_gray_wool"),
        (1343, "wool[color=blue]", "blue_wool"),
        (1343, "log[variant=spruce,axis=x]", "spruce_log[axis=x]"),
        (1343, "log2[variant=acacia,axis=none]", "acacia_wood"),
        (1343, "stone_slab[variant=stone,half=top]", "smooth_stone_slab[type=top]"),
        (1343, "stone_slab[variant=brick,half=bottom]", "brick_slab"),
        (1343, "double_wooden_slab[variant=jungle]", "jungle_slab[type=double]"),
        (1343, "torch[facing=up]", "torch"),
        (1343, "torch[facing=west]", "wall_torch[facing=west]"),
        (1343, "lever[facing=down_x,powered=true]", "lever[face=ceiling,facing=west,powered=true]"),
        (1343, "quartz_block[variant=lines_z]", "quartz_pillar[axis=z]"),
        (
            1343,
            "stone_stairs[facing=east,half=top,shape=straight]",
            "cobblestone_stairs[facing=east,half=top]",
        ),
        (1631, "stone_slab", "smooth_stone_slab"),
        (1976, "stone_slab", "stone_slab"),
        (1631, "wall_sign[facing=east]", "oak_wall_sign[facing=east]"),
        (2230, "cobblestone_wall[north=true,east=false]", "cobblestone_wall[north=low]"),
        (2230, "jigsaw[facing=west]", "jigsaw[orientation=west_up]"),
        (2586, "cauldron[level=2]", "water_cauldron[level=2]"),
        (2586, "cauldron[level=0]", "cauldron"),
        (2586, "grass_path", "dirt_path"),
        (4671, "iron_chain[axis=x]", "chain[axis=x]"),
        (4671, "barrier[waterlogged=false]", "barrier"),
    ] {
        let upgraded = Upgrade::new(version, &StandIns::default()).block(stored);
        assert_eq!(upgraded, parse_state(expected).unwrap().into(), "{stored}");
    }
}

#[test]
fn a_stand_in_keeps_the_properties_that_it_shares_and_the_original() {
    let upgraded = Upgrade::new(3465, &StandIns::default()).block("a:moon_stairs{facing:west,glow:true}");
    assert_eq!(upgraded.state, parse_state("stone_stairs[facing=west]").unwrap());
    assert_eq!(&*upgraded.original.unwrap(), "a:moon_stairs[facing=west,glow=true]");
}

#[test]
fn items_of_every_age_get_their_1_20_1_form() {
    for (version, stored, expected) in [
        (0, "{id:351s,Damage:1s,Count:3b}", r#"{id:"minecraft:red_dye",Count:3b}"#),
        (
            1343,
            r#"{id:"minecraft:bow",Damage:7s,Count:1b,tag:{ench:[{id:48s,lvl:2s}],display:{Name:"Old"}}}"#,
            r#"{id:"minecraft:bow",Count:1b,tag:{Damage:7,Enchantments:[{id:"minecraft:power",lvl:2s}],display:{Name:'{"text":"Old"}'}}}"#,
        ),
        (
            3955,
            r#"{id:"minecraft:iron_sword",count:1,components:{"minecraft:damage":4,"minecraft:custom_name":'"A"',
                "minecraft:enchantments":{levels:{"minecraft:sweeping_edge":3}},"minecraft:rarity":"epic"}}"#,
            r#"{id:"minecraft:iron_sword",Count:1b,tag:{Damage:4,display:{Name:'"A"'},
                Enchantments:[{id:"minecraft:sweeping",lvl:3s}],"skyholm:components":{"minecraft:rarity":"epic"}}}"#,
        ),
        (
            4325,
            r#"{id:"minecraft:shulker_box",components:{"minecraft:custom_name":{text:"B",bold:1b},
                "minecraft:container":[{slot:2,item:{id:"minecraft:turtle_scute",count:5}}]}}"#,
            r#"{id:"minecraft:shulker_box",Count:1b,tag:{display:{Name:'{"bold":true,"text":"B"}'},
                BlockEntityTag:{Items:[{id:"minecraft:scute",Count:5b,Slot:2b}]}}}"#,
        ),
        (
            3465,
            r#"{id:"a:tin_axe",Count:1b}"#,
            r#"{id:"minecraft:stone_axe",Count:1b,tag:{"skyholm:original":"a:tin_axe"}}"#,
        ),
        (3465, r#"{id:"a:wrench",Count:1b}"#, r#"{id:"a:wrench",Count:1b}"#),
    ] {
        assert_eq!(Upgrade::new(version, &StandIns::default()).item(parse(stored)), parse(expected));
    }
}

#[test]
fn signs_of_every_age_get_json_lines() {
    use skyholm_data::{CompoundExt, List, Value};
    for (version, stored) in [
        (0, r#"{Text1:"Hi"}"#),
        (2975, r#"{Text1:'{"text":"Hi"}'}"#),
        (4325, r#"{front_text:{messages:["Hi","","",""]}}"#),
    ] {
        let sign = Upgrade::new(version, &StandIns::default())
            .block_entity(&BlockState::OAK_SIGN.into(), parse(stored))
            .unwrap();
        let lines = ["Hi", "", "", ""].map(skyholm_data::text::literal_json);
        assert_eq!(
            sign.child("front_text").unwrap().get("messages"),
            Some(&Value::List(List::String(lines.into())))
        );
    }
}

#[test]
fn entities_of_every_age_get_their_1_20_1_form() {
    for (version, stored, expected) in [
        (0, r#"{id:"PigZombie",UUIDMost:1L}"#, r#"{id:"minecraft:zombified_piglin"}"#),
        (
            1343,
            r#"{id:"minecraft:painting",Motive:"SkullAndRoses",Facing:1b}"#,
            r#"{id:"minecraft:painting",variant:"minecraft:skull_and_roses",facing:1b}"#,
        ),
        (1343, r#"{id:"minecraft:item_frame",Facing:0b}"#, r#"{id:"minecraft:item_frame",Facing:3b}"#),
        (4189, r#"{id:"minecraft:birch_chest_boat"}"#, r#"{id:"minecraft:chest_boat",Type:"birch"}"#),
        (
            4325,
            r#"{id:"minecraft:armor_stand",CustomName:"Al",equipment:{head:{id:"minecraft:stone",count:1}}}"#,
            r#"{id:"minecraft:armor_stand",CustomName:'{"text":"Al"}',HandItems:[{},{}],ArmorItems:[{},{},{},{id:"minecraft:stone",Count:1b}]}"#,
        ),
    ] {
        assert_eq!(Upgrade::new(version, &StandIns::default()).entity(parse(stored)), Some(parse(expected)));
    }
}
