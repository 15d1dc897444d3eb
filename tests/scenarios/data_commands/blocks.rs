//! `clone`, blocks in `data` and `execute`, and edits that the next line sees.

use skyholm_data::ItemKind;

use super::{play, stage};

#[test]
fn the_next_line_of_a_function_sees_the_blocks_that_were_set() {
    let function = "setblock 2 -60 2 stone
        execute if block 2 -60 2 stone run fill 2 -59 2 3 -59 2 oak_log[axis=x]
        execute if block 3 -59 2 #logs[axis=x] run clone 2 -60 2 3 -59 2 5 -60 5
        execute store result storage t:a same int 1 if blocks 2 -60 2 3 -59 2 5 -60 5 all";
    let (mut server, _) = stage(&[("functions/build.mcfunction", function)]);
    play(
        &mut server,
        r#"
        function t:build
        data get storage t:a same -> 4
        setblock 6 -60 5 dirt
        execute if blocks 2 -60 2 3 -59 2 5 -60 5 all -> none
        execute if blocks 2 -60 2 3 -59 2 5 -60 5 masked -> 3
        execute if blocks 0 -60 0 99 0 99 5 -60 5 all -> ! The limit is 32768
        execute unless block 3 -59 2 #logs[axis=y] -> 1
        execute if block 3 -59 2 #nothing -> ! no tag named
        execute if block 9000 0 0 air -> ! not loaded
        execute if loaded 0 0 0 unless loaded 9000 0 0 -> 1
        execute if biome 0 0 0 plains unless biome 0 0 0 desert -> 1
        execute if biome 0 0 0 #is_overworld unless biome 0 0 0 #minecraft:is_nether -> 1
        execute if biome 0 0 0 plain -> ! no biome
        execute positioned 2 0 2 positioned over world_surface if block ~ ~-1 ~ oak_log if block ~ ~ ~ air -> 1
        setblock 2 -58 2 oak_leaves[persistent=true]
        execute positioned 2 0 2 positioned over motion_blocking_no_leaves if block ~ ~ ~ oak_leaves -> 1
        fill 2 -60 2 6 -59 5 glass replace #logs -> 4
        fill 2 -59 2 3 -59 2 glass -> ! No blocks were filled
        setblock 8 -60 0 chest
        execute if block 8 -60 0 chest{Items:[]} -> 1
        data get block 8 -60 0 x -> 8
        data modify block 8 -60 0 Items append value {Slot:2b,id:"minecraft:apple",Count:1b}
        execute store result block 8 -60 0 Items[{Slot:2b}].Count byte 2 run fill 9 -60 0 9 -60 2 stone
        execute if block 8 -60 0 chest{Items:[{Count:6b}]} -> 1
        data get block 9 -60 0 -> ! No loaded block there has data
        gamerule commandModificationBlockLimit 3 -> 3
        fill 2 -50 2 3 -50 3 stone -> ! The limit is 3 blocks
        clone 2 -60 2 3 -60 3 2 -50 2 -> ! The limit is 3 blocks
        gamerule commandModificationBlockLimit 40000
        fill -16 -50 -16 15 -18 15 air -> ! No blocks were filled
        "#,
    );
    assert_eq!(server.stored([8, -60, 0], ItemKind::Apple), 6);
}

#[test]
fn an_edit_does_not_overtake_one_that_waits_for_its_chunks() {
    let (mut server, _) = stage(&[]);
    play(&mut server, "fill 2 -50 2 200 -50 2 stone\nsetblock 2 -50 2 glass\nwait 8");
    server.assert_block([2, -50, 2], "glass");
    server.assert_block([3, -50, 2], "stone");
}

#[test]
fn clone_copies_masks_filters_and_moves_and_an_item_is_in_one_place() {
    let (mut server, _) = stage(&[]);
    play(
        &mut server,
        r#"
        setblock 2 -60 2 chest{Items:[{Slot:0b,id:"minecraft:diamond",Count:5b}]}
        setblock 4 -60 2 oak_log
        fill 2 -60 4 4 -60 8 dirt
        clone 2 -60 2 4 -60 2 2 -60 4 -> 3
        execute if block 3 -60 4 air if block 2 -60 4 chest{Items:[{Count:5b}]} -> 1
        clone 2 -60 2 4 -60 2 2 -60 6 masked -> 2
        execute if block 3 -60 6 dirt if block 4 -60 6 oak_log -> 1
        clone 2 -60 2 4 -60 2 2 -60 8 filtered #logs -> 1
        execute if block 2 -60 8 dirt if block 4 -60 8 oak_log -> 1
        clone 2 -60 2 4 -60 2 2 -60 8 filtered stone -> ! No blocks were cloned
        clone 2 -60 2 4 -60 2 3 -60 2 -> ! overlap
        clone 2 -60 2 4 -60 2 2 400 2 -> ! outside the world
        clone from nowhere 2 -60 2 4 -60 2 2 -50 2 -> ! no dimension
        clone 2 -60 2 4 -60 2 3 -60 2 replace move -> 3
        execute if block 2 -60 2 air if block 3 -60 2 chest{Items:[{Count:5b}]} if block 5 -60 2 oak_log -> 1
        clone 4 -60 2 5 -60 2 5 -60 2 replace force -> 2
        execute if block 5 -60 2 air if block 6 -60 2 oak_log -> 1
        setblock 9 -60 9 chest
        clone 9 -60 9 9 -60 9 2 -60 4
        execute if block 2 -60 4 chest{Items:[]} -> 1
        clone 3 -60 2 3 -60 2 to the_end 900 70 0 replace move
        wait 50
        execute if block 3 -60 2 air -> 1
        "#,
    );
    server.crash();
    server.join("Ada");
    play(
        &mut server,
        "execute if block 3 -60 2 air\nclone from the_end 900 70 0 900 70 0 1 -50 1 replace move\nwait 12",
    );
    assert_eq!((server.stored([1, -50, 1], ItemKind::Diamond), server.dropped(ItemKind::Diamond)), (5, 0));
}
