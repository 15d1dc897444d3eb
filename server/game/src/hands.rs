//! What players do by hand. The client has already shown its own guess of the result,
//! so whatever happens it is sent the true blocks and then an acknowledgement.

mod actor;
mod buckets;
mod combat;
mod digging;
mod doors;
mod items;
mod placing;
mod signs;
mod tools;

use bevy_ecs::prelude::*;
use skyholm_data::{BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, Hand, Vec3};
use skyholm_host::entity::{EntityKind, Location, Tracked};
use skyholm_host::guard::{ActionKind, Cause, ask_guards_about};
use skyholm_host::player::{Player, players_nearby};
use skyholm_host::plugin::{CoreSetup, Phase, Setup};
use skyholm_net::Intent;
use skyholm_net::intent::{BlockClick, PlayerAction};

pub use self::actor::{Actor, Outcome, Refusal, use_up};
pub use self::buckets::aim;
pub use self::digging::dug_block;
pub use self::placing::{block_entity_of, runs_commands};
use crate::deeds::{Attempt, is_intercepted};
use crate::entities::{body_of, entities_near, hit_decor, place_decor, use_decor};
use crate::hooks::{Act, BlockUse, EntityUse, UseStage, announce, ask, ask_about_two};
use crate::mobs::{self, Mob};
use crate::plugin_items::{acts_as, traits_of};
use crate::{
    PluginItemUsedEvent, behaviour, command_blocks, cooking, menus, plugin_item_id, projectiles,
    structure_blocks, vehicles, vitals,
};

pub fn build(setup: &mut Setup) {
    setup.on_intent(handle_hands).system(Phase::Simulate, digging::keep_digging);
}

fn handle_hands(world: &mut World, player: Entity, intent: &Intent) {
    use PlayerAction::{AbortDestroyBlock, StartDestroyBlock, StopDestroyBlock};
    match *intent {
        Intent::Act {
            action: action @ (StartDestroyBlock | AbortDestroyBlock | StopDestroyBlock),
            position,
            sequence,
        } => {
            Actor::run(world, player, Some(sequence), |actor| {
                actor.doubt(position);
                digging::dig(actor, action, position)
            });
        }
        Intent::UseBlock(click) => Actor::run(world, player, Some(click.sequence), |actor| {
            actor.doubt(click.position);
            actor.doubt(click.position.get_in_direction(click.face));
            actor.doubt_hand(click.hand);
            use_on_block(actor, &click)
        }),
        Intent::UseItem { hand, sequence } => Actor::run(world, player, Some(sequence), |actor| {
            actor.doubt_hand(hand);
            use_item(actor, hand)
        }),
        Intent::WriteSign { position, is_front, ref lines } => Actor::run(world, player, None, |actor| {
            actor.doubt(position);
            signs::write(actor, position, is_front, lines)
        }),
        Intent::Attack(id) => Actor::run(world, player, None, |actor| match within_reach(actor, id)? {
            target if actor.world.get::<Player>(target).is_some() => {
                combat::attack(actor, target).ok_or(Refusal::Silent)
            }
            target if actor.world.get::<Mob>(target).is_some() => {
                ask_guards_about(actor.world, Cause::Player(player), ActionKind::Hurt, target)?;
                combat::attack(actor, target).ok_or(Refusal::Silent)
            }
            target => vehicles::hit_vehicle(actor, target)
                .or_else(|| mobs::use_knot(actor, target))
                .or_else(|| projectiles::thrown::hit_back(actor, target).map(Ok))
                .unwrap_or_else(|| hit_decor(actor, target)),
        }),
        Intent::UseEntity { entity, hand, point } => Actor::run(world, player, None, |actor| {
            actor.doubt_hand(hand);
            let target = within_reach(actor, entity)?;
            use_entity(actor, target, hand, point)
        }),
        Intent::EditCommandBlock { position, ref command, mode, flags } => {
            Actor::run(world, player, None, |actor| {
                command_blocks::edit(actor, position, command, mode, flags)
            });
        }
        Intent::EditStructureBlock(ref form) => {
            Actor::run(world, player, None, |actor| structure_blocks::edit(actor, form))
        }
        _ => {}
    }
}

fn use_item(actor: &mut Actor, hand: Hand) -> Outcome {
    let (player, stack) = (actor.player, actor.held(hand).cloned().ok_or(Refusal::Silent)?);
    let stage = if vitals::is_held_in_use(acts_as(&stack)) { UseStage::Start } else { UseStage::Instant };
    if !vitals::ask_about_use(actor.world, player, (hand, &stack), stage, false) {
        vitals::refuse_use(actor.world, player);
        return Err(Refusal::Silent);
    }
    let used = use_plugin_item(actor, hand, None)
        .or_else(|| projectiles::use_item(actor, hand))
        .or_else(|| vehicles::boats::place(actor, hand))
        .or_else(|| vitals::start_using(actor, hand))
        .or_else(|| tools::put_on(actor, hand));
    used.map_or_else(|| buckets::use_bucket(actor, hand), Ok)?;
    if used.is_some() || actor.held(hand) != Some(&stack) {
        vitals::ask_about_use(actor.world, player, (hand, &stack), stage, true);
    }
    let has_started = used.is_some() && vitals::hand_in_use(actor.world, player) == Some(hand);
    announce(
        actor.world,
        player,
        if has_started { Act::StartedUsing { hand, stack } } else { Act::UsedItem { hand, stack } },
    );
    Ok(())
}

fn use_entity(actor: &mut Actor, target: Entity, hand: Hand, point: Option<Vec3>) -> Outcome {
    // As in vanilla, an armour stand heeds the form of a click that has a point, and all else the other.
    let is_stand = actor.world.get::<EntityKind>(target).is_some_and(|kind| kind.0 == "armor_stand");
    let (player, stack) = (actor.player, actor.held(hand).cloned());
    let is_taken = |world: &mut World, is_left_over| {
        let question = EntityUse { target, hand, is_left_over, is_taken: false };
        ask_about_two(world, player, target, question).is_taken || world.get_entity(target).is_none()
    };
    if point.is_some() != is_stand || is_taken(actor.world, false) {
        return Ok(());
    }
    let outcome = match point {
        Some(point) => use_decor(actor, target, hand, point.y),
        None => vehicles::use_vehicle(actor, target, hand)
            .or_else(|| mobs::use_mob(actor, target, hand))
            .or_else(|| mobs::use_knot(actor, target))
            .unwrap_or_else(|| use_decor(actor, target, hand, 0.0)),
    };
    match outcome {
        Ok(()) => announce(actor.world, player, Act::UsedEntity { target, hand, stack }),
        Err(Refusal::Silent) => _ = is_taken(actor.world, true),
        Err(_) => {}
    }
    outcome
}

fn use_on_block(actor: &mut Actor, click: &BlockClick) -> Outcome {
    actor.check_reach(click.position)?;
    // The point must be on the block, give or take shapes that stick out of their cell.
    if (click.cursor - 0.5).abs().max_element() > 1.0 {
        return Err(Refusal::Silent);
    }
    let (&BlockClick { position, face, hand, .. }, player) = (click, actor.player);
    let stack = actor.held(hand).cloned();
    if ask(actor.world, player, BlockUse { position, face, hand, is_taken: false }).is_taken
        || is_intercepted(actor.world, player, Attempt::Click(position, hand))
    {
        return Ok(());
    }
    let has_full_hands = [Hand::Main, Hand::Off].into_iter().any(|hand| actor.held(hand).is_some());
    let of_block = if actor.stance.is_sneaking && has_full_hands { None } else { use_block(actor, click) };
    of_block
        .or_else(|| use_plugin_item(actor, click.hand, Some(click.position)).map(Ok))
        .or_else(|| mobs::use_egg(actor, click))
        .or_else(|| items::use_on_block(actor, click))
        .or_else(|| tools::use_tool(actor, click))
        .or_else(|| place_decor(actor, click))
        .unwrap_or_else(|| placing::place(actor, click))?;
    announce(actor.world, player, Act::UsedOnBlock { position, hand, stack });
    Ok(())
}

/// `None` if the block takes no click itself, and leaves it to the held item.
fn use_block(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    let (position, clicked) = (click.position, actor.chunks().block(click.position));
    Some(match clicked {
        _ if doors::swings_by_hand(clicked) => doors::swing(actor, position),
        _ if clicked.is_in(BlockTag::AllSigns) && !signs::is_chaining(actor, click) => {
            signs::use_sign(actor, click)
        }
        _ if menus::has_menu(clicked) => menus::open_block(actor, position),
        _ if clicked.is_in(BlockTag::Beds) => vitals::use_bed(actor, position),
        _ if clicked.is_in(BlockTag::Campfires) => {
            let held = actor
                .held(click.hand)
                .cloned()
                .filter(|_| actor.check_allowed(ActionKind::Open, position).is_ok())?;
            cooking::put_on_campfire(actor.world, actor.location.dimension, position, &held)?;
            actor.pay(click.hand, None);
            Ok(())
        }
        _ if has_use_in_vanilla(clicked) => Err("Skyholm cannot use this block yet".into()),
        _ if clicked.is_in(BlockTag::Fences) => return mobs::tie_to_fence(actor, position),
        _ => return behaviour::use_block(actor, click),
    })
}

/// The client places nothing against these, so neither may we.
fn has_use_in_vanilla(state: BlockState) -> bool {
    matches!(state.to_kind(), BlockKind::Beacon | BlockKind::CartographyTable | BlockKind::Loom)
}

fn use_plugin_item(actor: &mut Actor, hand: Hand, block: Option<BlockPos>) -> Option<()> {
    let held = actor.held(hand)?;
    let traits = traits_of(actor.world, held);
    (!traits.is_block && !traits.is_portal).then_some(())?;
    let id = plugin_item_id(held)?.to_owned();
    actor.world.send_event(PluginItemUsedEvent { player: actor.player, id, block, hand });
    Some(())
}

fn within_reach(actor: &Actor, id: i32) -> Result<Entity, Refusal> {
    let (world, dimension, eyes) = (&*actor.world, actor.location.dimension, actor.eyes());
    let mut nearby = players_nearby(world, dimension, BlockPos::from_pos(eyes)).chain(entities_near(
        world,
        dimension,
        eyes,
        2.0 * actor::REACH,
    ));
    let is_meant = |entity| {
        let part_count = world.get::<Mob>(entity).map_or(0, Mob::part_count);
        world.get::<Tracked>(entity).is_some_and(|own| (0..=part_count).contains(&id.wrapping_sub(own.id())))
    };
    let found = nearby.find(|&entity| is_meant(entity)).ok_or(Refusal::Silent)?;
    let feet = world.get::<Location>(found).ok_or(Refusal::Silent)?.position;
    // A large mob can be reached where its feet cannot.
    let body = body_of(world, found).filter(|_| world.get::<Mob>(found).is_some());
    actor
        .check_reach(BlockPos::from_pos(body.map_or(feet, |body| eyes.clamp(body.min(), body.max()))))
        .map(|()| found)
}
