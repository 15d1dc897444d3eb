//! The Structure Saver: a stick that marks a box, a marker for spawn points, and saving both as a template.

mod saving;

use serde::{Deserialize, Serialize};
use skyholm_data::Hand;
use skyholm_game::{Inventory, show_particle};
use skyholm_host::access::{bypass, has_permission};
use skyholm_host::clock::Clock;
use skyholm_host::guard::ask_guards;
use skyholm_host::player::{Stance, tell_above_hotbar};
use skyholm_plugin::*;
use skyholm_world::Area;

use crate::config::Config;
use crate::islands::SpawnPoint;
use crate::{commands, exports};

const SAVER_ID: &str = "skyblock:structure_saver";
const MARKER_ID: &str = "skyblock:spawn_marker";
const MARKER_BLOCK: BlockState = BlockState::MAGENTA_GLAZED_TERRACOTTA;
const MAX_MARKERS: usize = 64;
const OUTLINE_PERIOD: u64 = 10;
const PARTICLES_PER_EDGE: i32 = 12;

/// What a builder has marked. It is in one dimension, and starts anew in another.
#[derive(Default, Serialize, Deserialize)]
struct Selection {
    dimension: String,
    first: Option<[i32; 3]>,
    second: Option<[i32; 3]>,
    /// Those that only count while their block is there.
    markers: Vec<SpawnPoint>,
    points: Vec<SpawnPoint>,
}

impl SavedState for Selection {
    const KEY: &'static str = "skyblock_selection";
    const VERSION: i32 = 1;
}

impl Selection {
    fn of(world: &World, player: Entity) -> Option<Self> {
        let dimension = world.resource::<Dimensions>()[world.get::<Location>(player)?.dimension].name();
        let stored =
            world.get::<PlayerStates>(player)?.get::<Self>().ok()?.filter(|own| own.dimension == dimension);
        Some(stored.unwrap_or_else(|| Self { dimension: dimension.into(), ..Self::default() }))
    }

    fn update(world: &mut World, player: Entity, change: impl FnOnce(&mut Self) -> String) -> Option<()> {
        let mut own = Self::of(world, player)?;
        let news = change(&mut own);
        world.get_mut::<PlayerStates>(player)?.set(&own).ok()?;
        tell(world, player, news);
        Some(())
    }

    fn area(&self) -> Option<Area> {
        Some(Area::between(self.first?.into(), self.second?.into()))
    }

    fn set_corner(&mut self, is_first: bool, position: BlockPos) -> String {
        *if is_first { &mut self.first } else { &mut self.second } = Some(position.into());
        format!(
            "The {} corner is {} {} {}",
            if is_first { "first" } else { "second" },
            position.x,
            position.y,
            position.z
        )
    }
}

pub fn build(setup: &mut Setup, operator_level: u8) {
    setup.command(command(operator_level));
    setup.system(Phase::Simulate, handle_clicks).system(Phase::Simulate, show_outlines);
}

pub fn command(operator_level: u8) -> Command {
    let start = |words| form(words).level(operator_level);
    commands::skyblock()
        .on(start("saver"), |call| {
            hand_over(
                call,
                plugin_item(SAVER_ID, ItemKind::Stick, "Structure Saver"),
                "Sneak and click two blocks, then click again to save",
            )
        })
        .on(start("saver marker"), |call| {
            hand_over(
                call,
                plugin_item(MARKER_ID, ItemKind::MagentaGlazedTerracotta, "Spawn Block"),
                "Click the ground where players should arrive",
            )
        })
        .on(start("saver pos1").optional::<BlockCoordinates>("position"), |call| set_corner(call, true))
        .on(start("saver pos2").optional::<BlockCoordinates>("position"), |call| set_corner(call, false))
        .on(start("saver spawn"), mark_own_place)
        .on(start("saver clear"), |call| {
            change(call, |own| {
                *own = Selection { dimension: std::mem::take(&mut own.dimension), ..Selection::default() };
                "The corners and spawn points are forgotten".into()
            })
        })
        .on(start("saver save").arg::<Phrase>("name").optional::<Message>("options"), saving::save_command)
        .on(start("inventory export"), exports::export_inventory)
        .on(start("convert"), exports::convert)
        .on(start("templates_to_snbt"), exports::templates_to_text)
}

fn hand_over(call: &mut Call, stack: ItemStack, advice: &'static str) -> CommandResult {
    let player = call.player()?;
    give(call.world, player, stack);
    call.reply(advice)
}

fn set_corner(call: &mut Call, is_first: bool) -> CommandResult {
    let position = commands::position(call).into();
    change(call, |own| own.set_corner(is_first, position))
}

fn mark_own_place(call: &mut Call) -> CommandResult {
    let point = SpawnPoint::facing(commands::position(call), call.source.location.yaw);
    change(call, |own| mark(&mut own.points, point))
}

fn change(call: &mut Call, edit: impl FnOnce(&mut Selection) -> String) -> CommandResult {
    let player = call.player()?;
    Ok(Selection::update(call.world, player, edit).ok_or("Your selection cannot be read")?)
}

fn mark(points: &mut Vec<SpawnPoint>, point: SpawnPoint) -> String {
    points.retain(|other| other.position != point.position);
    points.push(point);
    points.drain(..points.len().saturating_sub(MAX_MARKERS));
    format!("Marked the spawn point {}", commands::spelt(point.position))
}

fn handle_clicks(mut uses: EventReader<PluginItemUsedEvent>, mut commands: Commands) {
    for used in uses.iter().filter(|used| [SAVER_ID, MARKER_ID].contains(&used.id.as_str())) {
        let (player, block, is_marker) = (used.player, used.block, used.id == MARKER_ID);
        commands.add(move |world: &mut World| _ = handle_click(world, player, block, is_marker));
    }
}

fn handle_click(world: &mut World, player: Entity, block: Option<BlockPos>, is_marker: bool) -> Option<()> {
    if !has_permission(world, player, bypass::STRUCTURE_SAVER, Config::of(world).permissions.operator_level) {
        tell_above_hotbar(world, player, "Only operators can use this");
        return None;
    }
    match (block, world.get::<Stance>(player)?.is_sneaking) {
        (Some(ground), _) if is_marker => place_marker(world, player, ground + BlockPos::new(0, 1, 0)),
        (Some(corner), true) => Selection::update(world, player, |own| {
            let is_first = own.first.is_none() || own.second.take().is_some();
            own.set_corner(is_first, corner)
        }),
        (None, false) if !is_marker => saving::open_form(world, player, Default::default()),
        _ => None,
    }
}

fn place_marker(world: &mut World, player: Entity, position: BlockPos) -> Option<()> {
    let at = *world.get::<Location>(player)?;
    world.resource::<Dimensions>()[at.dimension].block(position).filter(|state| state.is_air())?;
    ask_guards(world, Cause::Player(player), ActionKind::Place, at.dimension, position).ok()?;
    place_blocks(world, at.dimension, vec![(position, MARKER_BLOCK.into())], move |world, placed| {
        placed.ok().and_then(|_| {
            Selection::update(world, player, |own| {
                mark(&mut own.markers, SpawnPoint::facing(position.into(), at.yaw))
            })
        });
    });
    Some(())
}

fn show_outlines(world: &mut World) {
    if !world.resource::<Clock>().tick.is_multiple_of(OUTLINE_PERIOD) {
        return;
    }
    for player in world.resource::<Players>().all().to_vec() {
        let held =
            world.get::<Inventory>(player).and_then(|inventory| plugin_item_id(inventory.held(Hand::Main)?));
        let Some(area) = held.filter(|&id| id == SAVER_ID).and_then(|_| Selection::of(world, player)?.area())
        else {
            continue;
        };
        let [low, high] = [area.min, area.max + BlockPos::new(1, 1, 1)]
            .map(|corner| <[i32; 3]>::from(corner).map(f64::from));
        // An edge runs along one axis, at one of the four corners of the other two.
        for (axis, corner, step) in (0..3).flat_map(|axis| {
            (0..4).flat_map(move |corner| (0..=PARTICLES_PER_EDGE).map(move |step| (axis, corner, step)))
        }) {
            let point = std::array::from_fn(|own| match (own + 3 - axis) % 3 {
                0 => low[own] + (high[own] - low[own]) * f64::from(step) / f64::from(PARTICLES_PER_EDGE),
                other => [low, high][corner >> (other - 1) & 1][own],
            });
            show_particle(world, player, "end_rod", DVec3::from_array(point));
        }
    }
}
