//! `/place template`, and the edits off the tick that it rests on.

use skyholm_data::nbt::compound;
use skyholm_data::protocol::packet_id::{CHUNK_DATA_S2C, CLOSE_SCREEN_S2C};
use skyholm_data::{BlockState, CompoundExt, ItemKind, List};
use skyholm_formats::nbt_file::encode_file;
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;
use skyholm_world::{Area, Layer};

use crate::harness::{TestServer, structure};

fn with_template(name: &str, contents: impl AsRef<[u8]>) -> TestServer {
    let server = TestServer::stopped("level-type=flat");
    server.write(&format!("datapacks/pack/data/test/structures/{name}"), contents);
    server.started()
}

/// A schematic that is all one block.
fn solid(block: &str, [width, height, length]: [i16; 3]) -> Vec<u8> {
    let cells = vec![0i8; width as usize * height as usize * length as usize];
    let root = compound! { "Version" => 2, "Width" => width, "Height" => height, "Length" => length, "Palette" => compound! { block => 0 }, "BlockData" => cells };
    encode_file(&root).unwrap()
}

#[test]
fn a_template_is_turned_with_its_blocks_items_and_entities() {
    let chest = "chest{facing:north} {Items:[{Slot:0b,id:'mod:tin_axe',Count:1b}]}";
    let frame = "{pos:[2.5,1.03,0.5],nbt:{id:'item_frame',Facing:1b}}, {pos:[1.5,1.0,0.5],nbt:{id:'cow',Rotation:[0f,0f]}}";
    let text = structure(
        [3, 2, 1],
        &[([0, 0, 0], chest), ([1, 0, 0], "mod:moon_log{axis:x}"), ([2, 0, 0], "stone")],
        frame,
    );
    let mut server = with_template("hut.SNBT", text);
    server.join("Ada");
    assert_eq!(
        server.run("place template test:hut 5 -60 5 clockwise_90"),
        "Placed test:hut at 5, -60, 5, with stand-ins for 2 id(s)"
    );
    server.restart();
    server.join("Ada");
    server.assert_block([5, -60, 5], "chest[facing=east]");
    server.assert_block([5, -60, 6], "oak_log[axis=z]");
    assert_eq!(
        server.chunks().block_entity([5, -60, 5].into()).unwrap().children("Items")[0].string("id"),
        Some("minecraft:stone_axe")
    );
    assert_eq!(server.run("data get entity @e[type=item_frame,limit=1] TileZ"), "7");

    let stored = server.chunks().entities((0, 0).into()).unwrap().children("Entities");
    let cow = stored.iter().find(|entity| entity.string("id") == Some("minecraft:cow")).unwrap();
    assert_eq!(
        (&cow["Pos"], &cow["Rotation"]),
        (&List::Double(vec![5.5, -59.0, 6.5]).into(), &List::Float(vec![90.0, 0.0]).into())
    );
    assert!(server.run("place template test:hot").contains("did you mean `test:hut`?"));
}

#[test]
fn an_old_schematic_s_fences_join_up() {
    let root = compound! { "Width" => 2i16, "Height" => 1i16, "Length" => 1i16, "Blocks" => vec![85i8; 2], "Data" => vec![0i8; 2] };
    let mut server = with_template("pen.schematic", encode_file(&root).unwrap());
    server.join("Ada");
    server.run("place template test:pen 3 -60 3");
    server.assert_block([3, -60, 3], "oak_fence[east=true]");
}

#[test]
fn a_large_paste_is_lit_as_the_same_blocks_are_when_set_one_by_one() {
    let lights =
        ["place template test:roof -20 -55 -20", "fill -20 -55 -20 19 -54 19 stone"].map(|command| {
            let mut server = with_template("roof.schem", solid("stone", [40, 2, 40]));
            let ada = server.join("Ada");
            for torch in ["18 -55 18", "-30 -60 0", "47 -60 0"] {
                server.run(&format!("setblock {torch} glowstone"));
            }
            server.seen(ada);
            server.run(command);
            assert!(command.starts_with("fill") || server.seen(ada).count(CHUNK_DATA_S2C) == 16);
            let cells = Area::between([-48, -61, -48].into(), [63, -45, 63].into()).positions();
            let chunks = server.chunks();
            cells
                .map(|cell| {
                    Layer::ALL.map(|layer| chunks.chunk(cell.to_chunk_pos()).unwrap().light(layer, cell))
                })
                .collect::<Vec<_>>()
        });
    assert!(lights[0] == lights[1] && lights[0].contains(&[0, 0]));
}

#[test]
fn after_a_crash_a_paste_is_whole_or_absent() {
    let mut outcomes = Vec::new();
    for delay in 30..42 {
        let mut server = with_template("slab.schem", solid("gold_block", [100, 1, 100]));
        server.ticks(delay);
        server.run("place template test:slab 0 0 0");
        server.crash();
        let corners = ["0 0 0", "99 0 99", "0 0 99"]
            .map(|corner| server.run(&format!("setblock {corner} gold_block")) == "Could not set the block");
        assert!(corners == [true; 3] || corners == [false; 3], "after {delay} ticks");
        outcomes.push(corners[0]);
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

#[test]
fn a_later_edit_waits_for_a_paste_and_a_furnace_there_burns_on() {
    let mut server = with_template("dot.schem", solid("gold_block", [1, 1, 1]));
    server.join("Ada");
    server.run("setblock 2 -60 0 furnace{Items:[{Slot:0b,id:raw_iron,Count:1b},{Slot:1b,id:coal,Count:1b}]}");
    server.server().run_command("place template test:dot 6 -60 6");
    server.ticks(1);
    assert!(server.chunks().is_locked((0, 0).into()));
    server.run("setblock 6 -60 6 dirt");
    server.ticks(200);
    assert_eq!(server.block([6, -60, 6]), BlockState::DIRT);
    assert_eq!(server.run("data get block 2 -60 0 Items[0].id"), r#""minecraft:iron_ingot""#);
}

#[test]
fn in_a_locked_chunk_menus_close_and_nothing_is_taken_broken_or_lost() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("setblock 2 -60 0 chest{Items:[{Slot:0b,id:diamond,Count:9b}]}");
    server.run("give Ada emerald");
    server.click(ada, [2, -60, 0], [0.5, 1.0, 0.5]);
    // A stepped worker would be done before any click could come.
    server.world().resource_mut::<Dimensions>()[DimensionId::OVERWORLD]
        .chunks_mut()
        .set_locked((0, 0).into(), true);
    server.shift_click(ada, 0);
    assert_eq!(server.seen(ada).count(CLOSE_SCREEN_S2C), 1);
    server.dig(ada, [2, -60, 0]);
    server.send(ada, Intent::Act { action: PlayerAction::DropItem, position: [0; 3].into(), sequence: 0 });
    server.ticks(50);
    assert_eq!(
        [ItemKind::Diamond, ItemKind::Emerald].map(|item| server.carried(ada, item) + server.dropped(item)),
        [0, 1]
    );
    assert_eq!(server.run("data get block 2 -60 0 Items[0].Count"), "9b");
}

#[test]
fn a_paste_beyond_a_limit_is_refused_and_changes_nothing() {
    let mut server = with_template("wide.schem", solid("stone", [1100, 1, 1100]));
    assert!(server.run("place template test:wide 0 0 0").contains("limit of 4096"));
    assert!(server.run("place template test:wide 29999990 0 0").contains("outside the world"));
    assert!(server.run("place template test:wide 0 320 0").contains("outside the world"));
    assert_eq!(server.chunks().chunk_count(), 0);
}
