use skyholm_data::nbt::compound;
use skyholm_data::protocol::packets::play::InventoryS2c;
use skyholm_data::{CompoundExt, ItemKind, ItemStack};
use skyholm_formats::{file, nbt_file};
use skyholm_net::intent::{Click, PlayerAction};
use skyholm_net::{Intent, Profile};

use crate::harness::{TestServer, read_nbt, snbt};

#[test]
fn what_a_client_may_not_do_changes_nothing_and_gets_the_truth() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.take(ada, "dirt", None);
    let dirt = server.held(ada);
    let diamonds =
        |slot, tag| Intent::CreativeSet { slot, stack: Some(ItemStack::new(ItemKind::Diamond, 64, tag)) };
    for (mode, intent) in [
        ("creative", diamonds(46, None)),
        ("creative", diamonds(0, None)),
        ("creative", diamonds(36, Some(compound! { "big" => vec![0i8; 300_000] }))),
        ("survival", diamonds(36, None)),
        (
            "survival",
            Intent::Click(Click {
                window: 0,
                state: 0,
                slot: 46,
                button: 0,
                mode: 0,
                shown: Vec::new(),
                shown_cursor: None,
            }),
        ),
    ] {
        server.run(&format!("gamemode {mode} Ada"));
        server.seen(ada);
        server.send(ada, intent);
        let seen = server.seen(ada);
        assert_eq!(
            seen.all::<InventoryS2c>()[0].slots.iter().flatten().collect::<Vec<_>>(),
            [dirt.as_ref().unwrap()]
        );
    }
    server.send(ada, Intent::SelectSlot(9));
    assert_eq!(server.held(ada), dirt);
}

#[test]
fn modded_items_and_unknown_keys_follow_a_changed_inventory_back_to_disk() {
    let mut server = TestServer::flat();
    let path = server.world_path(&format!("playerdata/{}.dat", Profile::offline("Ada").uuid));
    let saved = snbt(
        r#"{DataVersion:2975,Mod:{mana:3},EnderItems:[{Slot:0b,id:"mod:orb",Count:1b}],
            Inventory:[{Slot:0b,id:"mod:wand",Count:2b,tag:{charge:1}},{Slot:103b,id:"minecraft:iron_helmet",Count:1b},
                       {Slot:77b,id:"mod:ring",Count:1b}]}"#,
    );
    file::replace(&path, &nbt_file::encode_file(&saved).unwrap()).unwrap();
    let ada = server.join("Ada");
    server.send(
        ada,
        Intent::Act { action: PlayerAction::SwapItemWithOffhand, position: [0; 3].into(), sequence: 0 },
    );
    server.stop();

    let written = read_nbt(&path);
    let expected = snbt(
        r#"{Inventory:[{Slot:103b,id:"minecraft:iron_helmet",Count:1b},{Slot:-106b,id:"mod:wand",Count:2b,tag:{charge:1}},
                       {Slot:77b,id:"mod:ring",Count:1b}]}"#,
    );
    assert_eq!(written.children("Inventory"), expected.children("Inventory"));
    for key in ["DataVersion", "Mod", "EnderItems"] {
        assert_eq!(written.get(key), saved.get(key));
    }
}
