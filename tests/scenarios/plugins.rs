//! A plugin made from outside, through `skyholm::plugin` alone.

use serde::{Deserialize, Serialize};
use skyholm::plugin::*;

use crate::harness::TestServer;

#[derive(Default, Debug, PartialEq, Resource, Serialize, Deserialize)]
struct Counter {
    count: i32,
}

impl SavedState for Counter {
    const KEY: &'static str = "probe_counter";
    const VERSION: i32 = 1;
}

#[derive(Resource)]
struct PanicInSystem;

/// Counts on everything that can hold state, guards x 3, and panics wherever it is told to.
struct Probe;

impl Plugin for Probe {
    fn name(&self) -> &'static str {
        "probe"
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        let command = Command::new("probe", 0, "Probes.")
            .on(form("count"), count)
            .on(form("panic command"), |_| panic!("in a command"))
            .on(form("panic system"), |call| {
                call.world.insert_resource(PanicInSystem);
                Ok(())
            })
            .on(form("panic edit"), |call| {
                place_blocks(
                    call.world,
                    DimensionId::OVERWORLD,
                    vec![([0; 3].into(), BlockState::DIRT.into())],
                    |_, _| panic!("after an edit"),
                );
                Ok(())
            });
        setup.saved_resource::<Counter>()?.command(command);
        setup.system(Phase::Simulate, |order: Option<Res<PanicInSystem>>| {
            assert!(order.is_none(), "in a system")
        });
        setup.guard(|_, action| match action.position.x {
            3 => Err("Not here".into()),
            4 => panic!("in a guard"),
            _ => Ok(()),
        });
        Ok(())
    }
}

fn count(call: &mut Call) -> CommandResult {
    let bump = |old: Result<Option<Counter>, StateError>| Counter {
        count: old.unwrap().unwrap_or_default().count + 1,
    };
    let (player, here) = (call.player()?, call.source.location.dimension);
    call.world.resource_mut::<Counter>().count += 1;

    let mut states = call.world.get_mut::<PlayerStates>(player).unwrap();
    let on_player = bump(states.get());
    states.set(&on_player).unwrap();

    let dimension = &mut call.world.resource_mut::<Dimensions>().into_inner()[here];
    let on_dimension = bump(dimension.states().get());
    dimension.states_mut().set(&on_dimension).unwrap();
    let states = dimension.chunk_states_mut(ChunkPos::new(1, 1)).unwrap();
    let on_chunk = bump(states.get());
    states.set(&on_chunk).unwrap();

    let counts =
        [call.world.resource::<Counter>().count, on_player.count, on_dimension.count, on_chunk.count];
    call.reply(format!("{counts:?}"))
}

fn with_probe() -> TestServer {
    let mut server = TestServer::stopped("level-type=flat\ngamemode=creative");
    server.plugins = || vec![Box::new(Probe)];
    server.started()
}

#[test]
fn saved_state_survives_a_crash_and_a_run_with_the_plugin_off() {
    let mut server = with_probe();
    let ada = server.join("Ada");
    assert_eq!(server.command(ada, "probe count"), "[1, 1, 1, 1]");
    server.ticks(45);
    server.config = "[plugins]\nprobe = false".into();
    server.crash();

    let ada = server.join("Ada");
    assert_eq!(
        server.run("skyholm plugins"),
        "Plugins: teams (on), structures (on), starter-structure (on), skyblock (on), team-bases (on), capsule (on), spawners (on), mob-events (on), spawn-rules (on), raids (on), features (on), spheres (on), deposits (on), origins (on), probe (off)"
    );
    assert!(server.command(ada, "probe count").starts_with("Unknown command"));
    server.run("setblock 16 0 16 stone");
    server.config.clear();
    server.restart();

    let ada = server.join("Ada");
    assert_eq!(server.command(ada, "probe count"), "[2, 2, 2, 2]");
}

#[test]
fn a_panic_costs_only_the_plugin_and_what_it_guarded_stays_refused() {
    for place in ["command", "system", "edit", "guard"] {
        let mut server = with_probe();
        let ada = server.join("Ada");
        server.command(ada, "probe count");
        server.command(ada, &format!("probe panic {place}"));
        (2..=4).for_each(|x| server.dig(ada, [x, -61, 0]));
        server.expect_warning("The plugin probe panicked");
        assert_eq!([2, 3, 4].map(|x| server.block([x, -61, 0]).is_air()), [true, false, false], "{place}");
        assert_eq!(
            server.run("skyholm plugins"),
            "Plugins: teams (on), structures (on), starter-structure (on), skyblock (on), team-bases (on), capsule (on), spawners (on), mob-events (on), spawn-rules (on), raids (on), features (on), spheres (on), deposits (on), origins (on), probe (failed)"
        );
        assert_eq!(
            server.command(ada, "probe count"),
            "The plugin behind that command has failed, and is switched off"
        );

        server.restart();
        let ada = server.join("Ada");
        assert_eq!(server.command(ada, "probe count"), "[2, 2, 2, 2]");
    }
}

#[test]
fn each_place_of_a_panic_switches_the_plugin_off_by_itself() {
    for place in ["command", "system", "edit"] {
        let mut server = with_probe();
        server.run(&format!("probe panic {place}"));
        server.expect_warning("The plugin probe panicked");
    }
}

#[test]
fn damaged_saved_state_stops_the_start_and_is_kept() {
    let mut server = with_probe();
    server.stop();
    let path = server.world_path("data/skyholm/probe_counter.dat");
    std::fs::write(&path, "damaged").unwrap();
    assert!(
        format!("{:#}", server.try_start().unwrap_err())
            .contains("cannot read data/skyholm/probe_counter.dat")
    );
    assert_eq!(std::fs::read(&path).unwrap(), b"damaged");
}

#[test]
fn a_switch_for_an_unknown_plugin_is_named() {
    let mut server = TestServer::stopped("");
    server.config = "[plugins]\nskyblok = false".into();
    server.try_start().unwrap();
    server.expect_warning("no plugin named `skyblok`");
}

#[test]
fn the_shipped_config_spells_out_the_defaults() {
    let shipped =
        skyholm_formats::config::SkyholmConfig::parse(include_str!("../../config/skyholm.toml")).unwrap();
    assert_eq!(shipped.network, Default::default());
    let built_in =
        skyholm_app::built_in_plugins().iter().map(|plugin| (plugin.name().to_owned(), true)).collect();
    assert_eq!(shipped.plugins, built_in);
}

#[derive(Default, Resource)]
struct Heard(Vec<(&'static str, BlockPos, BlockKind)>);

struct Listener;

impl Plugin for Listener {
    fn name(&self) -> &'static str {
        "listener"
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        setup.world().init_resource::<Heard>();
        setup.system(Phase::Simulate, listen);
        Ok(())
    }
}

fn listen(
    mut placed: EventReader<BlockPlacedEvent>,
    mut broken: EventReader<BlockBrokenEvent>,
    mut heard: ResMut<Heard>,
) {
    heard.0.extend(placed.iter().map(|own| ("placed", own.position, own.state.to_kind())));
    heard.0.extend(broken.iter().map(|own| ("broke", own.position, own.state.to_kind())));
}

#[test]
fn a_plugin_hears_what_players_build_and_reaches_the_rest_by_commands() {
    let plugins = || vec![Box::new(Probe) as Box<dyn Plugin>, Box::new(Listener)];
    let mut server = testing::TestServer::new("level-type=flat\ngamemode=creative", plugins).started();
    let ada = server.join("Ada");
    let player = server.entity(ada);
    for (line, succeeds) in [("give @s stone 2", true), ("clear @s dirt", false), ("gve @s stone", false)] {
        assert_eq!(run_command(server.world(), player, line), succeeds, "{line}");
    }
    let held = server.world().get::<Inventory>(player).unwrap().held(Hand::Main).unwrap();
    assert_eq!((held.item, held.count()), (ItemKind::Stone, 2));

    // The probe refuses all at x 3.
    for x in [2, 3] {
        server.click(ada, [x, -61, 0], [0.5, 1.0, 0.5]);
        server.dig(ada, [x, -61, 1]);
    }
    server.run("setblock 0 -61 2 air destroy");
    assert_eq!(
        server.world().resource::<Heard>().0,
        [
            ("placed", [2, -60, 0].into(), BlockKind::Stone),
            ("broke", [2, -61, 1].into(), BlockKind::GrassBlock)
        ]
    );
}

#[test]
fn a_plugin_takes_a_mock_player_s_chat_as_an_answer() {
    let mut server = testing::TestServer::new("level-type=flat", Vec::new).started();
    let ada = server.join("Ada");
    let player = server.entity(ada);
    server.messages(ada);
    ask(server.world(), player, "Who goes there?", |world, player, name| {
        tell(world, player, name + " may pass")
    });
    server.chat(ada, "Ada");
    assert_eq!(server.messages(ada), ["Who goes there?", "Ada may pass"]);
}
