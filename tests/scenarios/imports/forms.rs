//! Players and entities as games before and after 1.20.1 saved them.

use skyholm_formats::upgrade::Upgrade;

use super::*;

#[test]
fn players_of_every_age_keep_their_gear_and_places() {
    for (version, stored, expected) in [
        (2230, "{Dimension:1,RootVehicle:{AttachMost:1L,AttachLeast:2L}}", "{Dimension:'minecraft:the_end',RootVehicle:{Attach:[I;0,1,0,2]}}"),
        (
            1631,
            "{Inventory:[{id:'minecraft:stick',Count:1b,tag:{display:{Lore:['Old']}}}]}",
            r#"{Inventory:[{id:'minecraft:stick',Count:1b,tag:{display:{Lore:['{"text":"Old"}']}}}]}"#,
        ),
        (
            3700,
            "{active_effects:[{id:'minecraft:poison',amplifier:1b,duration:40}]}",
            "{ActiveEffects:[{Id:19,Amplifier:1b,Duration:40}]}",
        ),
        (
            4325,
            "{equipment:{head:{id:'minecraft:iron_helmet',count:1},offhand:{id:'minecraft:torch',count:9}},
              respawn:{pos:[I;1,2,3],dimension:'minecraft:the_nether'},
              EnderItems:[{Slot:1b,id:'minecraft:firework_rocket',count:2,components:{'minecraft:fireworks':{flight_duration:3b}}}]}",
            "{Inventory:[{Slot:103b,id:'minecraft:iron_helmet',Count:1b},{Slot:-106b,id:'minecraft:torch',Count:9b}],
              SpawnX:1,SpawnY:2,SpawnZ:3,SpawnDimension:'minecraft:the_nether',
              EnderItems:[{Slot:1b,id:'minecraft:firework_rocket',Count:2b,tag:{Fireworks:{Flight:3b,Explosions:[]}}}]}",
        ),
    ] {
        assert_holds(&Upgrade::new(version, &StandIns::default()).player(snbt(stored)), expected);
    }
}

#[test]
fn entities_of_every_age_keep_their_gear_and_bonds() {
    for (version, stored, expected) in [
        (1631, "{id:'minecraft:ocelot',CatType:2}", "{id:'minecraft:cat',variant:'minecraft:red'}"),
        (1631, "{id:'minecraft:villager',Profession:3,Career:2}", "{VillagerData:{profession:'minecraft:weaponsmith'}}"),
        (
            2230,
            "{id:'minecraft:horse',Leash:{UUIDMost:1L,UUIDLeast:2L},Attributes:[{Name:'generic.maxHealth',Base:25d}]}",
            "{Leash:{UUID:[I;0,1,0,2]},Attributes:[{Name:'minecraft:generic.max_health',Base:25d}]}",
        ),
        (4325, "{id:'minecraft:item_frame',block_pos:[I;1,2,3]}", "{TileX:1,TileY:2,TileZ:3}"),
        (
            4325,
            "{id:'minecraft:donkey',ChestedHorse:1b,leash:[I;1,2,3],Items:[{Slot:0b,id:'minecraft:coal',count:4}],
              equipment:{saddle:{id:'minecraft:saddle',count:1}}}",
            "{Leash:{X:1,Y:2,Z:3},Items:[{Slot:2b,id:'minecraft:coal',Count:4b}],SaddleItem:{id:'minecraft:saddle',Count:1b}}",
        ),
        (
            3955,
            "{id:'minecraft:horse',body_armor_item:{id:'minecraft:iron_horse_armor',count:1}}",
            "{ArmorItem:{id:'minecraft:iron_horse_armor',Count:1b}}",
        ),
    ] {
        assert_holds(&Upgrade::new(version, &StandIns::default()).stored_entity(snbt(stored)).unwrap(), expected);
    }
}
