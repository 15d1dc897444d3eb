//! Damaged input for each parser that is ours. None may panic, hang or pass the memory cap.

mod engine;

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use skyholm_data::nbt::snbt;
use skyholm_data::registry::DimensionKind;
use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, BlockState, ChunkPos};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::template::Template;
use skyholm_formats::{nbt_file, region};
use skyholm_net::{PacketReader, intent};
use skyholm_world::Chunk;

use self::engine::{fuzz, is_in_capped_process};
use crate::harness::TestServer;

const TEMPLATES: [&str; 4] = [
    "{size:[2,1,1],palette:[{Name:'bed',Properties:{part:head}},{Name:chest}],entities:[{pos:[0.5,0.0,0.5],nbt:{id:Painting,Facing:1b}}],
      blocks:[{pos:[0,0,0],state:0,nbt:{color:3}},{pos:[1,0,0],state:1,nbt:{Items:[{id:276s,Damage:1s,Count:1b}]}}]}",
    "{size:[1,2,1],DataVersion:3465,data:[{pos:[0,0,0],state:'oak_stairs{facing:east}'},{pos:[0,1,0],state:'air'}]}",
    "{Schematic:{Version:3,DataVersion:4325,Width:2s,Height:1s,Length:1s,Offset:[I;1,2,3],Blocks:{Palette:{oak_sign:0,'a:b':1},
      Data:[B;0b,1b],BlockEntities:[{Pos:[I;0,0,0],Data:{front_text:{messages:[{text:a}]}}}]}}}",
    "{Width:1s,Height:2s,Length:1s,Blocks:[B;64b,-112b],Data:[B;1b,1b],TileEntities:[{x:0,y:1,z:0,SkullType:1b,Rot:2b}],
      Entities:[{id:ItemFrame,Pos:[0.5,0.5,0.5],Facing:1b}]}",
];

const COMMANDS: &str = r#"give Ada diamond_sword{Damage:3,Enchantments:[{id:"sharpness",lvl:2s}]} 2
clear @a[limit=1,distance=..20,gamemode=!spectator] stone 3
execute as @e[type=item,x=1,dx=3,sort=nearest] at @s in overworld run say 1
tp Ada ~1 -60 ~2 90 10
tp Ada 1 -60 1 facing 3 4 5
setblock 1 -60 2 chest[facing=east]{Items:[{Slot:1b,id:stone,Count:3b}]} replace
fill 3 -60 3 4 -59 4 oak_log[axis=x] hollow
summon item 1 -59 1 {Item:{id:stone,Count:1b},Motion:[0.1,0.2,0.3],Age:5s}
data get block 1 -60 2 Items[0].Count
data merge block 1 -60 2 {Lock:"1"}
effect give Ada speed 10 1
xp add Ada 5 levels
time add 100t
gamerule randomTickSpeed 3
title Ada times 1 2 3
tellraw Ada [{"text":"1","color":"red","extra":[{"translate":"a","with":["2"]}]}]
particle flame 1 2 3 0.1 0.1 0.1 1 5
playsound block.stone.break master Ada 1 2 3 1 1
spawnpoint Ada 1 -60 1 45
loot give Ada loot blocks/stone"#;

/// One of each kind of packet that has more than a number in it.
fn packets() -> Vec<Vec<u8>> {
    const ITEM: &[u8] = b"\x01\x01\x01\x0a\x00\x00\x09\x00\x01a\x08\x00\x00\x00\x01\x00\x01b\x00";
    const FLOOR: &[u8] = &[0, 0, 0, 0x40, 0, 0, 0x0f, 0xc3];
    let point = [0.5, -60.0, 1.5].map(f64::to_be_bytes).concat();
    let packets: [&[&[u8]]; 14] = [
        &[&[0x15], &point, &[0; 9]],
        &[&[0x2b, 0, 36], ITEM],
        &[&[0x0b, 0, 1, 0, 36, 0, 0, 1, 0, 36], ITEM, &[0]],
        &[&[0x1d, 0], FLOOR, &[1, 5]],
        &[&[0x31, 0], FLOOR, &[1], &[0x3f, 0, 0, 0].repeat(3), &[0, 6]],
        &[&[0x2e], FLOOR, b"\x01\x01a\x00\x00\x00"],
        &[b"\x04\x04list", &[0; 21]],
        &[b"\x09\x01\x04/msg"],
        &[b"\x08\x02en\x05\x00\x01\x7f\x01\x00\x01"],
        &[b"\x1b\x00\x0fminecraft:stick\x01"],
        &[&[0x10, 1, 2], &[0; 14]],
        &[&[0x28, 0, 1]],
        &[&[0x1a, 9]],
        &[&[0x0a, 0, 1]],
    ];
    packets.map(|parts| parts.concat()).into()
}

fn binary(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    snbt::parse(text).unwrap().to_binary(&mut bytes, "").unwrap();
    bytes
}

#[test]
fn frames() {
    if !is_in_capped_process() {
        return;
    }
    let deflated = nbt_file::encode_chunk(&snbt::parse(TEMPLATES[0]).unwrap()).unwrap().split_off(1);
    let two_bytes = |number: usize| [number as u8 | 0x80, (number >> 7) as u8];
    let large =
        [&two_bytes(deflated.len() + 2)[..], &two_bytes(binary(TEMPLATES[0]).len()), &deflated].concat();
    let small =
        packets().into_iter().flat_map(|packet| [vec![packet.len() as u8 + 1, 0], packet].concat()).collect();
    fuzz(vec![large, small], 20_000, |bytes| {
        let mut reader = PacketReader::new(bytes);
        reader.enter_play(Some(64));
        let mut next = || {
            let Poll::Ready(packet) = pin!(reader.next()).poll(&mut Context::from_waker(Waker::noop()))
            else {
                panic!("a slice never waits")
            };
            packet.ok().map(<[u8]>::len)
        };
        std::iter::from_fn(&mut next).inspect(|&length| assert!(length <= 8 << 20)).count() > 0
    });
}

#[test]
fn packets_and_what_the_game_makes_of_them() {
    if !is_in_capped_process() {
        return;
    }
    let mut server = TestServer::flat();
    let mut ada = server.join("Ada");
    fuzz(packets(), 5000, |bytes| {
        let Ok(Some(intent)) = intent::decode(bytes) else { return false };
        server.push(ada, intent);
        server.ticks(1);
        if server.close_reason(ada).is_some() {
            server.settle();
            ada = server.join("Ada");
        }
        server.claim_warnings("");
        true
    });
}

#[test]
fn commands() {
    if !is_in_capped_process() {
        return;
    }
    let mut server = TestServer::flat();
    server.join("Ada");
    fuzz(COMMANDS.lines().map(Vec::from).collect(), 2000, |bytes| {
        let line = String::from_utf8_lossy(bytes);
        server.server().complete(&line);
        server.server().run_command(&line);
        server.ticks(1);
        server.claim_warnings("");
        !server.log().contains("Usage")
    });
}

#[test]
fn snbt_that_is_read_can_be_written_and_read_again() {
    if !is_in_capped_process() {
        return;
    }
    fuzz(TEMPLATES.map(Vec::from).into(), 10_000, |bytes| {
        let Ok(root) = snbt::parse(&String::from_utf8_lossy(bytes)) else { return false };
        let text = snbt::to_text(&root.into());
        assert_eq!(snbt::to_text(&snbt::parse(&text).unwrap().into()), text);
        true
    });
}

#[test]
fn schematics() {
    if !is_in_capped_process() {
        return;
    }
    let seeds = TEMPLATES.into_iter().flat_map(|text| [text.into(), binary(text)]).collect();
    fuzz(seeds, 10_000, |bytes| {
        // Damaged text is also tried as binary, where only its values are wrong.
        let as_binary = std::str::from_utf8(bytes)
            .ok()
            .and_then(|text| nbt_file::encode_file(&snbt::parse(text).ok()?).ok());
        let forms = [Some(bytes), as_binary.as_deref()].into_iter().flatten();
        let templates = forms.filter_map(|bytes| Template::read(bytes, &StandIns::default()).ok());
        let check = |template: &Template| {
            assert!(template.blocks().all(|(_, entry, _)| entry < template.palette(0).len()));
            let turn = Turn { quarter_count: 1, ..Turn::default() };
            assert!(template.entities(turn).all(|(point, _)| point.is_finite()));
        };
        templates.inspect(check).count() > 0
    });
}

#[test]
fn region_files() {
    if !is_in_capped_process() {
        return;
    }
    let (folder, position) = (tempfile::tempdir().unwrap(), ChunkPos::new(0, 0));
    // The rest of the header is zeros, where damage would show little, so the input leaves it out.
    let seed = b"\0\0\x02\x01\0\0\x03\x01\0\0\0\x05\x03\x0a\0\0\0".to_vec();
    fuzz(vec![seed], 1000, |bytes| {
        let (entries, sectors) = bytes.split_at(bytes.len().min(8));
        std::fs::write(folder.path().join("r.0.0.mca"), [entries, &[0; 8184], sectors].concat()).unwrap();
        let read = || region::read(folder.path(), position).ok().flatten();
        let Some(payload) = read() else { return false };
        region::write(folder.path(), &[(ChunkPos::new(5, 5), &[3, 10, 0, 0, 0])], 0).unwrap();
        assert_eq!(read().as_ref(), Some(&payload), "writing one chunk changed another");
        nbt_file::decode_chunk(&payload).is_ok()
    });
}

#[test]
fn chunks() {
    if !is_in_capped_process() {
        return;
    }
    let (kind, position) = (DimensionKind::Overworld, ChunkPos::new(0, 0));
    let text = format!(
        "{{DataVersion:3465,Status:full,xPos:0,yPos:-4,zPos:0,block_entities:[{{id:chest,x:1,y:2,z:3}}],
          sections:[{{Y:0b,biomes:{{palette:[plains,desert],data:[L;5L]}},
          block_states:{{palette:[{{Name:air}},{{Name:torch}},{{Name:chest}},{{Name:'a:b'}}],data:[L;{}18L]}}}}],
          skyholm:{{stand_ins:{{version:1,data:{{blocks:[{{original:'a:c',stand_in:torch,cells:[1,2]}}]}}}}}}}}",
        "0L,".repeat(255)
    );
    fuzz(vec![binary(&text), text.into()], 3000, |bytes| {
        let root =
            nbt_file::decode_file(bytes).ok().or_else(|| snbt::parse(std::str::from_utf8(bytes).ok()?).ok());
        let Some(mut chunk) = root.and_then(|root| Chunk::from_nbt(root, kind, position).ok()?) else {
            return false;
        };
        chunk.set_block(BlockPos::new(1, 1, 1), BlockState::STONE);
        let again =
            Chunk::from_nbt(chunk.into_lit().to_nbt(position, true), kind, position).unwrap().unwrap();
        assert_eq!(again.block(BlockPos::new(1, 1, 1)), BlockState::STONE);
        true
    });
}
