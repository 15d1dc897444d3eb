//! `data`, NBT paths and matching, and storage.

use super::{play, stage};
use crate::harness::{TestServer, files_under, read_nbt, snbt};

#[test]
fn paths_find_make_change_and_remove_as_vanillas_do() {
    play(
        &mut TestServer::flat(),
        r#"
        data merge storage t:a {n:-2.5d,s:"héllo",c:{x:1,y:2},"odd key":[I;4,5],l:[{id:1,v:[1,2]},{id:2,v:[3]},{id:2}]} -> 1
        data merge storage t:a {c:{x:1}} -> ! Nothing changed
        data get storage t:a -> 1
        data get storage t:a n -> -3
        data get storage t:a n 10 -> -25
        data get storage t:a s -> 5
        data get storage t:a s 2 -> ! Only a number
        data get storage t:a c -> 2
        data get storage t:a "odd key"[-1] -> 5
        data get storage t:a l[0].v[1] -> 2
        data get storage t:a l[{id:1}].v -> = [1, 2]
        data get storage t:a {c:{x:1}}.c{y:2}.x -> 1
        data get storage t:a {c:{x:2}}.c -> ! nothing at
        data get storage t:a l[] -> ! finds 3 values
        data get storage t:a l[3] -> ! nothing at
        execute if data storage t:a l[].v[] -> 3
        execute if data storage t:a l[{id:2}] -> 2
        execute if data storage t:a {l:[{v:[2]},{id:2}]} -> 1
        execute if data storage t:a {l:[]} -> none
        execute if data storage t:a {c:{x:1b}} -> none
        execute if data storage t:a {"odd key":[I;4]} -> none
        execute unless data storage t:none x -> 1
        data modify storage t:a l[].seen set value true -> 3
        data modify storage t:a l[].seen set value 1b -> ! Nothing changed
        data modify storage t:a l[{id:7}].v append value 9 -> 1
        data get storage t:a l[-1] -> = {id: 7, v: [9]}
        data modify storage t:a l[].v prepend value 0 -> 4
        data modify storage t:b deep.er[].key set value "x" -> 1
        data get storage t:b -> = {deep: {er: [{key: "x"}]}}
        data modify storage t:b all append from storage t:a l[].id -> 1
        data modify storage t:b all insert -2 value 5
        data modify storage t:b all insert 1 value 6
        data get storage t:b all -> = [1, 6, 2, 2, 5, 7]
        data modify storage t:b all insert 7 value 1 -> ! outside a list of 6
        data modify storage t:b all append value "text" -> ! Nothing changed
        data modify storage t:b all[0] set value 1b -> ! Nothing changed
        data modify storage t:b deep append value 1 -> ! not a list
        data modify storage t:b all[] set value 2 -> 4
        data modify storage t:b all[] set value "w" -> 6
        data remove storage t:b all[] -> 6
        execute if data storage t:b {all:[]} -> 1
        data modify storage t:a "odd key" append value 6b
        data get storage t:a "odd key" -> = [I; 4, 5, 6]
        data modify storage t:b last set from storage t:a l[].id
        data get storage t:b last -> 7
        data modify storage t:b m merge from storage t:a c -> 1
        data modify storage t:b m merge value {x:{z:1}}
        data get storage t:b m -> = {x: {z: 1}, y: 2}
        data modify storage t:b m merge value 3 -> ! Only a compound
        data modify storage t:b last merge value {a:1} -> ! not a compound
        data modify storage t:b cut set string storage t:a s 1 -1
        data get storage t:b cut -> = "éll"
        data modify storage t:b cut set string storage t:a n
        data get storage t:b cut -> = "-2.5d"
        data modify storage t:b cut set string storage t:a s 4 2 -> ! not a part
        data modify storage t:b cut set string storage t:a c -> ! Only a string
        data remove storage t:a l[{id:2}] -> 2
        data remove storage t:a c{x:2} -> ! Nothing changed
        data remove storage t:a c{x:1} -> 1
        execute store result storage t:b half double 0.5 run data get storage t:b last
        data get storage t:b half -> = 3.5d
        execute store result storage t:b wraps byte 20 run data get storage t:b last
        data get storage t:b wraps -> = -116b
        data get storage t:a l[x] -> ! not an index
        data get storage t:a l[0 -> ! `]` is missing
        data get storage t:a a..b -> ! a key is missing
        data get storage t:a c{x: -> ! it ends before
        data modify storage t:a x set value [1 -> ! not valid
        "#,
    );
}

#[test]
fn storage_is_vanillas_file_and_outlasts_a_restart_and_a_crash() {
    let mut server = TestServer::flat();
    play(&mut server, "data merge storage one:a/b {n:1}\ndata merge storage plain {n:2}");
    server.restart();
    let file = read_nbt(&server.world_path("data/command_storage_one.dat"));
    assert_eq!(file, snbt(r#"{DataVersion:3465,data:{contents:{"a/b":{n:1}}}}"#));
    play(&mut server, "data get storage minecraft:plain n -> 2\ndata merge storage two:a {n:3}\nwait 50");
    server.crash();
    play(&mut server, "data get storage one:a/b n -> 1\ndata get storage two:a n -> 3");

    server.stop();
    let path = server.world_path("data/command_storage_one.dat");
    std::fs::write(&path, "damaged").unwrap();
    server.try_start().unwrap();
    server.expect_warning("command_storage_one.dat");
    play(&mut server, "data merge storage one:a {n:1} -> ! could not be read\ndata get storage two:a n -> 3");
    server.stop();
    assert_eq!(std::fs::read(&path).unwrap(), b"damaged");
}

#[test]
fn storage_keeps_to_its_limits_and_to_its_folder() {
    let mut server = TestServer::flat();
    let deep = vec!["a"; 300].join(".");
    let long = "x".repeat(30_000);
    let doubling = "data modify storage t:big l append from storage t:big l[]\n".repeat(7);
    play(
        &mut server,
        &format!(
            r#"
            data merge storage ../../x:a {{n:1}} -> ! namespace is
            data merge storage :a {{n:1}} -> ! namespace is
            data merge storage ..:../../a {{n:1}}
            data modify storage t:deep {deep} set value 1
            data modify storage t:deep {deep} set from storage t:deep -> ! limit of 480 levels
            data merge storage t:big {{l:["{long}"]}}
            {doubling}
            data modify storage t:big l append from storage t:big l[] -> ! limit of 6 MiB
            data modify storage t:big l[] set from storage t:big l -> ! limit of 16 MiB
            data get storage t:big l -> 128
            data remove storage t:big l
            data merge storage t:big {{l:["{long}"]}}
            "#
        ),
    );
    server.stop();
    let files = files_under(server.folder.path()).into_keys().map(|path| path.display().to_string());
    let names: Vec<_> =
        files.filter_map(|path| Some(path.split_once("data/command_storage_")?.1.to_owned())).collect();
    assert_eq!(names, ["...dat", "out.dat", "t.dat"]);
}

#[test]
fn a_players_nbt_is_whole_and_of_this_tick() {
    let (mut server, _) = stage(&[]);
    play(
        &mut server,
        r#"
        give Ada stick{a:{b:1,c:2}} 3
        effect give Ada speed 10 2
        xp set Ada 7 levels
        tag Ada add hero
        tp Ada 2 -60 3 90 10
        data get entity Ada Pos -> = [2.5d, -60.0d, 3.5d]
        data get entity Ada Rotation[0] -> 90
        data get entity Ada Dimension -> = "minecraft:overworld"
        data get entity Ada SelectedItem.Count -> 3
        data get entity Ada ActiveEffects[{Id:1}].Duration -> 200
        data get entity Ada Attributes[{Name:"minecraft:generic.max_health"}].Base -> 20
        data get entity Ada UUID -> 4
        data get entity Ada Motion -> 3
        execute if data entity Ada OnGround -> 1
        execute if entity @a[nbt={Health:20f,foodLevel:20,XpLevel:7,Tags:[hero],playerGameType:0,abilities:{mayfly:0b},FallFlying:0b}] -> 1
        execute if entity @a[nbt={Inventory:[{Slot:0b,tag:{a:{b:1}}}]},level=5..7] -> 1
        execute if entity @a[nbt=!{SelectedItem:{id:"minecraft:stick"}}] -> none
        execute if entity @a[level=8..] -> none
        clear Ada
        execute if data entity Ada SelectedItem -> none
        data merge entity Ada {Health:1f} -> ! cannot be changed
        "#,
    );
}

#[test]
fn a_changed_entity_stays_itself_and_follows_its_nbt() {
    let function = "data modify entity @s Health set value 4\ndata modify entity @s Pos[0] set value 20d\ntag @s add went_on";
    let (mut server, _) = stage(&[("functions/change.mcfunction", function)]);
    let pig = server.summon("pig 4 -60 4 {NoAI:1}");
    play(
        &mut server,
        r#"
        execute if entity @e[type=pig,nbt={NoAI:1b,Invulnerable:0b,Age:0,Saddle:0b,HurtTime:0s}] -> 1
        execute as @e[type=pig] run function t:change
        execute if entity @e[tag=went_on,x=20,y=-60,z=4,distance=..1,nbt={Health:4f}] -> 1
        data modify entity @e[type=pig,limit=1] Pos[0] set value 9000d -> ! loaded place
        data modify entity @e[type=pig,limit=1] ActiveEffects append value {Id:24,Duration:99}
        effect clear @e[type=pig] glowing -> 1
        execute store result entity @e[type=pig,limit=1] Age int -100 run xp add Ada 1
        wait 2
        data get entity @e[type=pig,limit=1] Age -> -98
        summon item 6 -60 6 {Item:{id:stone,Count:5b}}
        data modify entity @e[type=item,limit=1] Item.Count set value 9b
        data remove entity @e[type=item,limit=1] Item -> ! must be an item
        wait 8
        execute if entity @e[nbt={Item:{id:"minecraft:stone",Count:9b},OnGround:1b}] -> 1
        data modify entity @e[type=item,limit=1] Item.Count set value 0b
        execute if entity @e[type=item] -> none
        summon armor_stand 8 -55 8 {NoGravity:1b}
        data merge entity @e[type=armor_stand,limit=1] {NoGravity:0b}
        wait 20
        data get entity @e[type=armor_stand,limit=1] Pos[1] -> -60
        summon bee 2 -58 2
        data modify entity @e[type=bee,nbt={HasStung:0b},limit=1] AngryAt set from entity Ada UUID
        data modify entity @e[type=bee,limit=1] AngerTime set value 6000
        wait 21
        execute as @e[type=bee] on target if entity @s[name=Ada] -> 1
        data modify entity @e[type=bee,limit=1] AngerTime set value 0
        execute as @e[type=bee] on target if entity @s -> none
        data merge entity @e[type=bee,limit=1] {Health:0f}
        execute if entity @e[type=bee] -> none
        "#,
    );
    assert_eq!(server.entities("pig")[0].0, pig);
    server.restart();
    server.join("Ada");
    play(&mut server, "execute if entity @e[tag=went_on,nbt={Health:4f}] -> 1");
}
