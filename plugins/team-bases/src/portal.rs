//! The lobby's portal, and the menu of bases that it opens. Its blocks are Nether portals that stand in for the mod's.

use bevy_ecs::query::{Changed, With};
use skyholm_data::{BlockKind, BlockStateExt, GameMode};
use skyholm_game::{ItemTraits, open_commands};
use skyholm_host::entity::{Riding, riders_of};
use skyholm_host::player::Stance;
use skyholm_world::originals::Originals;

use crate::prelude::*;
use crate::{building, travel};

pub const ID: &str = "ftbteambases:portal";

/// On a player, until they step out of a portal.
#[derive(Component)]
struct Inside;

/// A lobby can be built, with this item, before there is any base.
pub fn declare_item(setup: &mut Setup) {
    let make = |_| plugin_item(ID, ItemKind::PurpleStainedGlassPane, "Base Portal");
    skyholm_game::declare_item(
        setup,
        ID,
        ItemTraits { is_portal: true, from_mod: Some(make), ..ItemTraits::default() },
    );
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, follow_players);
}

pub fn open_menu(world: &mut World, player: Entity) -> Result<(), String> {
    let config = Config::of(world);
    let offered = config.definitions.iter().filter(|own| !own.is_dev_mode || config.shows_dev_mode);
    let entries = offered.map(|own| {
        (
            icon(own.icon, &own.description, &format!("By {}", own.author)),
            format!("ftbteambases choose {}", own.ids[0]),
        )
    });
    let entries = Some(entries.collect::<Vec<_>>()).filter(|all| !all.is_empty());
    open_commands(
        world,
        player,
        "Choose a base".into(),
        entries.ok_or("No base is on offer. `skyholm check` tells an operator why")?,
    );
    Ok(())
}

fn follow_players(
    dimensions: Res<Dimensions>,
    movers: Query<(Entity, &Location, &Stance, Option<&Inside>), (With<Player>, Changed<Location>)>,
    mut commands: Commands,
) {
    for (player, at, stance, inside) in &movers {
        let (body, dimension) = (stance.body(at.position), &dimensions[at.dimension]);
        let mut cells =
            Area::between(BlockPos::from_pos(body.min() + 1e-4), BlockPos::from_pos(body.max() - 1e-4))
                .positions();
        match cells.find(|&cell| dimension.block(cell).is_some_and(|state| state.is(BlockKind::NetherPortal)))
        {
            Some(cell) if inside.is_none() => {
                commands.add(move |world: &mut World| _ = enter(world, player, cell))
            }
            None if inside.is_some() => _ = commands.entity(player).remove::<Inside>(),
            _ => {}
        }
    }
}

fn enter(world: &mut World, player: Entity, cell: BlockPos) -> Option<()> {
    let is_spectator = world.get(player) == Some(&GameMode::Spectator);
    let is_seated = world.get::<Riding>(player).is_some() || !riders_of(world, player).is_empty();
    (!is_seated && (!is_spectator || Config::of(world).spectators_use_portal)).then_some(())?;
    world.entity_mut(player).insert(Inside);
    Originals::id_at(chunks(world, world.get::<Location>(player)?.dimension), cell).filter(|id| id == ID)?;
    match party_of(world, player) {
        Some(team) => travel::go_to_base(world, player, team),
        None => {
            let opened = building::check_free(world, &Member::of(world, player)?)
                .and_then(|()| open_menu(world, player));
            opened.unwrap_or_else(|error| tell(world, player, error.color(Color::RED)));
        }
    }
    Some(())
}
