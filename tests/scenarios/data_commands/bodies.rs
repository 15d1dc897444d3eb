//! `attribute`, `damage`, `ride`, `summon`, `spreadplayers`, and the parts of `execute` that follow entities.

use skyholm_data::ItemKind;
use skyholm_net::Intent;

use super::{play, stage};

#[test]
fn attributes_take_bases_and_modifiers_and_are_saved() {
    let (mut server, ada) = stage(&[]);
    play(
        &mut server,
        r#"
        attribute Ada generic.max_health get -> 20
        attribute Ada minecraft:generic.max_health base set 30 -> 1
        attribute Ada generic.max_health modifier add 1-1-1-1-1 "a bonus" 10 add
        attribute Ada generic.max_health modifier add 1-1-1-1-2 half 0.5 multiply_base
        attribute Ada generic.max_health modifier add 1-1-1-1-3 twice 1 multiply
        attribute Ada generic.max_health get -> 120
        attribute Ada generic.max_health base get 0.5 -> 15
        attribute Ada generic.max_health modifier value get 00000001-0001-0001-0001-000000000002 100 -> 50
        attribute Ada generic.max_health modifier add 1-1-1-1-1 again 1 add -> ! already
        attribute Ada generic.max_health modifier remove 1-1-1-1-3
        attribute Ada generic.max_health modifier remove 1-1-1-1-3 -> ! has no modifier
        attribute Ada generic.max_health modifier remove 1-1-1 -> ! not a UUID
        attribute Ada generic.follow_range get -> ! has no attribute
        attribute Ada generic.wings get -> ! not an attribute
        item replace entity Ada weapon with iron_sword
        attribute Ada generic.attack_damage get -> 6
        summon husk 4 -60 4 {NoAI:1b}
        attribute @e[type=husk,limit=1] generic.attack_damage base get -> 3
        attribute @e[type=husk,limit=1] generic.follow_range modifier add 1-1-1-1-1 far 5 add
        attribute @e[type=husk,limit=1] generic.follow_range get -> 40
        attribute @e[type=husk,limit=1] generic.max_health base set 8
        data get entity @e[type=husk,limit=1] Health -> 8
        wait 50
        "#,
    );
    assert_eq!(server.seen(ada).attribute("max_health"), 60.0);
    server.run("kill Ada");
    server.send(ada, Intent::Respawn);
    server.ticks(50);
    assert_eq!(server.vitals(ada).health, 60.0);
    server.crash();
    server.join("Ada");
    let saved = "attribute Ada generic.max_health get -> 60\nattribute @e[type=husk,limit=1] generic.max_health get -> 8";
    play(&mut server, saved);
}

#[test]
fn damage_has_a_type_and_a_cause_and_execute_follows_relations() {
    let (mut server, ada) = stage(&[
        (
            "predicates/high.json",
            r#"{"condition":"location_check","predicate":{"position":{"y":{"min":0}}}}"#,
        ),
        (
            "advancements/goal.json",
            r#"{"criteria":{"a":{"trigger":"impossible"},"b":{"trigger":"impossible"}}}"#,
        ),
    ]);
    play(
        &mut server,
        r#"
        gamerule naturalRegeneration false
        wait 60
        summon pig 2 -60 0 {NoAI:1b}
        summon husk 4 -60 4 {NoAI:1b}
        summon snowball 0 10 0 {NoGravity:1b}
        damage Ada 3 -> 1
        damage Ada 3 -> ! cannot be hurt
        data get entity Ada Health -> 17
        damage Ada -1 -> ! negative
        damage Ada 1 tickle -> ! no damage type
        damage @e[type=pig,limit=1] 4 arrow by @e[type=snowball,limit=1] from Ada
        execute as @e[type=pig,nbt={Health:6f}] on attacker if entity @s[name=Ada] -> 1
        damage @e[type=husk,limit=1] 5 magic at 0 0 0
        data get entity @e[type=husk,limit=1] Health -> 15
        execute as @e[type=husk] on attacker if entity @s -> none
        summon boat 8 -60 8
        damage @e[type=boat,limit=1] 10
        execute if entity @e[type=boat] -> none
        summon wolf 6 -60 0 {NoAI:1b}
        data modify entity @e[type=wolf,limit=1] Owner set from entity Ada UUID
        data modify entity @e[type=snowball,limit=1] Owner set from entity @e[type=husk,limit=1] UUID
        execute as @e[type=wolf] on owner if entity @s[name=Ada] -> 1
        execute as @e[type=wolf] on origin if entity @s -> none
        execute as @e[type=snowball] on origin if entity @s[type=husk] -> 1
        execute if entity @e[predicate=t:high] -> 1
        execute positioned 0 5 0 if predicate t:high at Ada unless predicate t:high -> 1
        execute if predicate t:hihg -> ! no predicate named
        advancement grant Ada only t:goal a
        execute if entity @e[advancements={t:goal=false}] -> 1
        execute if entity @a[advancements={t:goal={a=true,b=false}}] -> 1
        execute if entity @a[advancements={t:goal=true}] -> none
        item replace entity Ada weapon with lead
        "#,
    );
    let pig = server.entities("pig")[0].0;
    server.use_entity(ada, pig);
    play(&mut server, "execute as @e[type=pig] on leasher if entity @s[name=Ada] -> 1");
    assert_eq!(server.dropped(ItemKind::OakBoat), 1);
}

#[test]
fn anything_rides_anything_but_itself_and_riders_are_saved_once() {
    let (mut server, ada) = stage(&[]);
    let bo = server.join("Bo");
    play(
        &mut server,
        r#"
        summon pig 20 -60 4 {NoAI:1b,Saddle:1b}
        summon chicken 2 -60 2 {NoAI:1b}
        summon item 4 -60 4 {Item:{id:stone,Count:1b},PickupDelay:32767s}
        summon item_frame 6 -60 6 {Facing:1b}
        ride Ada mount @e[type=pig,limit=1] -> 1
        ride Bo mount Ada
        ride @e[type=chicken,limit=1] mount Bo
        ride @e[type=item,limit=1] mount @e[type=chicken,limit=1]
        ride Ada mount @e[type=chicken,limit=1] -> ! riding pig already
        ride @e[type=pig,limit=1] mount @e[type=item,limit=1] -> ! its own passengers
        ride @e[type=item_frame,limit=1] mount Ada -> ! cannot ride
        execute as Ada on vehicle on controller on passengers on passengers if entity @s[type=chicken] -> 1
        execute as @e[type=chicken] on controller if entity @s -> none
        data get entity Bo RootVehicle.Entity.id -> = "minecraft:pig"
        data get entity @e[type=chicken,limit=1] Passengers -> 1
        wait 3
        data get entity @e[type=item,limit=1] Pos[0] -> 20
        "#,
    );
    assert_eq!((server.position(ada)[0], server.position(bo)[0]), (20.5, 20.5));
    play(&mut server, "ride Ada dismount -> 1\nride Ada dismount -> ! not riding");
    server.restart();
    server.join("Ada");
    assert_eq!(["pig", "chicken", "item"].map(|kind| server.number_of(kind)), [1; 3]);
    play(&mut server, "execute as @e[type=item] on vehicle if entity @s[type=chicken] -> 1");
}

#[test]
fn summoned_entities_follow_the_nbt_that_packs_give_them() {
    let (mut server, ada) = stage(&[]);
    server.seen(ada);
    play(
        &mut server,
        r#"
        summon marker 1 -50 1 {UUID:[I;0,0,0,1],data:{n:4}}
        summon marker 1 -50 1 {UUID:[I;0,0,0,1]} -> ! already
        data get entity 00000000-0000-0000-0000-000000000001 data.n -> 4
        execute positioned 3 -50 3 summon marker run tag @s add new
        execute if entity @e[tag=new,x=3.5,y=-50,z=3.5,distance=..0.1] -> 1
        wait 2
        "#,
    );
    assert_eq!(server.seen(ada).count(skyholm_data::protocol::packet_id::ENTITY_SPAWN_S2C), 0);
    play(
        &mut server,
        r#"
        team add quiet
        summon bat 4 -58 4 {Team:"quiet",NoAI:1b,DeathLootTable:"/"}
        execute if entity @e[type=bat,team=quiet] -> 1
        scoreboard objectives add n dummy
        scoreboard players set @e[type=marker] n 1
        kill @e[tag=new]
        summon area_effect_cloud 0 -60 0 {Radius:3f,Duration:100,Effects:[{Id:2,Amplifier:1b,Duration:40,ShowParticles:0b}]}
        summon area_effect_cloud 9 -60 9 {Duration:2,Tags:[brief]}
        summon area_effect_cloud 9 -60 9 {Age:-2147483648,Duration:-1,WaitTime:-2147483648,Tags:[lasting]}
        summon fireball 0 -50 0 {power:[0d,0.1d,0d]}
        wait 5
        execute if data entity Ada ActiveEffects[{Id:2,Amplifier:1b,ShowParticles:0b,Duration:40}] -> 1
        execute unless entity @e[tag=brief] if entity @e[tag=lasting] -> 1
        data get entity @e[type=fireball,limit=1] Pos[1] -> -49
        scoreboard players list -> 1
        summon dragon_fireball 9 -59 0 {Motion:[0d,-1d,0d]}
        wait 3
        execute if entity @e[type=area_effect_cloud,nbt={Particle:"dragon_breath",Effects:[{Id:7}]}] -> 1
        "#,
    );
    // Field 11 is of type 17, a particle, and dragon's breath is particle 8.
    let seen = server.seen(ada);
    let mut updates = seen.bodies(skyholm_data::protocol::packet_id::ENTITY_TRACKER_UPDATE_S2C);
    assert!(updates.any(|body| body.ends_with(&[11, 17, 8, 0xff])));
    server.restart();
    server.join("Ada");
    play(&mut server, "execute if entity @e[type=marker,scores={n=1},nbt={data:{n:4}}] -> 1");
}

#[test]
fn spreadplayers_puts_groups_apart_on_dry_ground_loaded_or_not() {
    let (mut server, ada) = stage(&[]);
    let bo = server.join("Bo");
    play(
        &mut server,
        "spreadplayers 0 0 8 10 false @a -> 2
        execute at Ada if entity @a[distance=8..] if entity @a[x=-10,y=-60,z=-10,dx=20,dy=0,dz=20] -> 2
        spreadplayers 0 0 50 2 false @a -> ! No safe place
        fill -3 -61 -3 3 -61 3 water
        spreadplayers 0 0 0 2 false Ada -> ! No safe place
        fill 8 -50 8 12 -50 12 stone
        spreadplayers 10 10 0 1 false Ada
        data get entity Ada Pos[1] -> -49
        spreadplayers 10 10 0 1 under -55 false Ada
        data get entity Ada Pos[1] -> -60
        spreadplayers 500 0 1 5 true @a -> 1
        wait 6",
    );
    assert_eq!(server.position(ada), server.position(bo));
    assert!((495.0..506.0).contains(&server.position(ada)[0]));
}
