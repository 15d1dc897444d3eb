//! A plugin's item opens a menu, whose button asks a question, whose answer is given back.

use skyholm::plugin::*;
use skyholm_data::Hand;
use skyholm_net::Intent;

use crate::harness::TestServer;

struct Wand;

impl Plugin for Wand {
    fn name(&self) -> &'static str {
        "wand"
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        add_recipe(setup, |grid| {
            let items: Vec<_> = grid.iter().flatten().map(|stack| stack.item).collect();
            (items == [ItemKind::Feather]).then(|| plugin_item("wand:wand", ItemKind::OakLog, "Wand"))
        });
        setup.system(
            Phase::Simulate,
            |mut uses: EventReader<PluginItemUsedEvent>, mut commands: Commands| {
                for player in uses.iter().map(|event| event.player) {
                    commands.add(move |world: &mut World| {
                        let icons = vec![None, Some(ItemStack::new(ItemKind::Diamond, 1, None))];
                        open_buttons(world, player, "Wand", icons, ask_for_name);
                    });
                }
            },
        );
        Ok(())
    }
}

fn ask_for_name(world: &mut World, player: Entity, button: usize) {
    close_menu(world, player);
    ask(world, player, "Name?", move |world, player, name| {
        tell(world, player, format!("{button} is {name}"))
    });
}

#[test]
fn a_plugin_s_item_is_crafted_and_used_and_is_never_what_it_looks_like() {
    let mut server = TestServer::stopped("level-type=flat");
    server.plugins = || vec![Box::new(Wand)];
    let mut server = server.started();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.run("give Ada feather");
    server.click_slot(ada, 1, 0, 2);
    server.click_slot(ada, 0, 0, 2);
    assert_eq!(server.held(ada).as_ref().and_then(plugin_item_id), Some("wand:wand"));
    server.click_slot(ada, 1, 0, 2);
    server.shift_click(ada, 0);
    server.click_slot(ada, 1, 0, 2);
    assert_eq!([ItemKind::Feather, ItemKind::OakPlanks].map(|item| server.carried(ada, item)), [0, 0]);

    server.send(ada, Intent::UseItem { hand: Hand::Main, sequence: 1 });
    server.settle();
    server.shift_click(ada, 1);
    server.seen(bo);
    server.send(ada, Intent::Chat("Pin".into()));
    assert!(server.seen(ada).messages().ends_with(&["Name?".into(), "1 is Pin".into()]));
    assert_eq!((server.carried(ada, ItemKind::Diamond), server.seen(bo).messages()), (0, Vec::new()));
}

#[test]
fn a_chat_button_works_once_and_for_its_own_player() {
    let mut server = TestServer::flat();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    let entity = server.entity(ada);
    let button = chat_button(server.world(), entity, "Go", |world, player| {
        show_progress(world, player, Some(("Going".into(), 0.5)));
    });
    let json = serde_json::to_value(&button).unwrap();
    let line = json["clickEvent"]["value"].as_str().unwrap().strip_prefix('/').unwrap();
    for (presser, bar_count) in [(bo, 0), (ada, 1), (ada, 0)] {
        server.command(presser, line);
        assert_eq!(server.seen(ada).count(skyholm_data::protocol::packet_id::BOSS_BAR_S2C), bar_count);
    }
}
