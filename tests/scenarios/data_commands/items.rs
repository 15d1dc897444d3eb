//! `item`, and the results of `give`, `clear`, `enchant` and `loot`.

use super::{play, stage};

#[test]
fn item_reaches_the_slots_of_players_mobs_decor_vehicles_and_blocks() {
    let (mut server, _) = stage(&[
        ("item_modifiers/more.json", r#"{"function":"set_count","count":2,"add":true}"#),
        ("item_modifiers/less.json", r#"{"function":"set_count","count":-1,"add":true}"#),
    ]);
    play(
        &mut server,
        r#"
        item replace entity Ada hotbar.0 with apple 3 -> 1
        item replace entity Ada inventory.1 from entity Ada weapon t:more
        item replace entity Ada weapon.offhand with stick
        item replace entity Ada armor.head with stone
        item replace entity Ada armor.feet with iron_boots
        item replace entity Ada enderchest.26 with egg 16
        execute if data entity Ada {Inventory:[{Slot:0b,Count:3b},{Slot:10b,Count:5b},{Slot:-106b},{Slot:103b,id:"minecraft:stone"},{Slot:100b}],EnderItems:[{Slot:26b}]} -> 1
        item modify entity Ada weapon.offhand t:less
        item modify entity Ada hotbar.5 t:more
        item replace entity Ada armor.head with air
        data get entity Ada Inventory -> 3
        item replace entity Ada armor.chest with stone -> ! does not take stone
        item replace entity Ada hotbar.9 with stone -> ! not a slot
        item replace entity Ada container.40 with stone -> ! no such slot
        item replace entity Ada hotbar.1 with egg 17 -> ! 1 to 16
        item modify entity Ada hotbar.0 t:mor -> ! no item modifier named t:mor
        summon husk 4 -60 4 {NoAI:1b}
        summon armor_stand 6 -60 6
        summon chest_minecart 8 -60 8
        summon item_display 2 -60 8
        summon horse 8 -60 2 {NoAI:1b}
        item replace entity @e[type=!player] armor.chest with diamond_chestplate -> 3
        attribute @e[type=husk,limit=1] generic.armor get -> 10
        data get entity @e[type=armor_stand,limit=1] ArmorItems[2].Count -> 1
        item replace entity @e[type=!player] container.0 from entity Ada container.10 -> 2
        data get entity @e[type=chest_minecart,limit=1] Items[0].Count -> 5
        data get entity @e[type=item_display,limit=1] item.Count -> 5
        item replace entity @e[type=horse] horse.saddle with saddle
        data get entity @e[type=horse,limit=1] SaddleItem.Count -> 1
        setblock 2 -60 2 hopper[enabled=false]
        item replace block 2 -60 2 container.4 from entity @e[type=chest_minecart,limit=1] container.0
        item modify block 2 -60 2 container.4 t:more
        item replace entity Ada hotbar.8 from block 2 -60 2 container.4
        data get entity Ada Inventory[{Slot:8b}].Count -> 7
        item replace block 2 -60 2 container.5 with stone -> ! no such slot
        item replace block 2 -61 2 container.0 with stone -> ! No loaded container
        loot replace entity @e[type=armor_stand] weapon.offhand loot blocks/dirt -> 1
        data get entity @e[type=armor_stand,limit=1] HandItems[1].id -> = "minecraft:dirt"
        item replace entity @e[type=husk] weapon with iron_sword
        enchant @e sharpness 2 -> 1
        enchant @e[type=husk] smite -> ! has sharpness already
        data get entity @e[type=husk,limit=1] HandItems[0].tag.Enchantments[0].lvl -> 2
        "#,
    );
}

#[test]
fn the_games_commands_give_vanillas_results() {
    let (mut server, _) = stage(&[]);
    server.join("Bo");
    play(
        &mut server,
        r#"
        give @a oak_log{a:{b:1,c:2}} 70 -> 2
        give Ada birch_log 5 -> 1
        clear @a #logs 0 -> 145
        clear @a oak_log{a:{b:1}} 10 -> 20
        clear Ada #logs{a:{c:2}} -> 60
        clear Ada oak_log 0 -> ! No such item
        clear Ada #nothing -> ! no tag named
        clear @a -> 65
        xp add @a 3 levels -> 2
        xp add Ada 4
        xp query Ada levels -> 3
        xp query Ada points -> 4
        effect give @a speed 10 1 -> 2
        effect give @a speed 10 0 -> ! has it stronger
        effect give Ada haste
        effect clear @a -> 2
        effect clear @a -> ! No target
        gamerule keepInventory -> 0
        gamerule keepInventory true -> 1
        gamerule randomTickSpeed -> 3
        difficulty -> 2
        worldborder set 500
        worldborder get -> 500
        weather thunder 150 -> 150
        spawnpoint @a -> 2
        loot give Ada loot blocks/stone -> 1
        summon pig 4 -60 4 -> 1
        summon marker 4 -60 4
        kill @e[type=!player] -> 2
        "#,
    );
}
