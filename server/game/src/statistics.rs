//! What the scoreboard's criteria count. Vanilla also keeps each player's totals; here only objectives do.

use skyholm_data::gear::armour_place;
use skyholm_host::entity::Riding;
use skyholm_host::player::{LastMove, Leaving, Player, Stance};
use skyholm_host::scoreboard::{Scoreboard, holder_of};
use skyholm_net::Intent;

use crate::hooks::{Act, ActEvent};
use crate::prelude::*;
use crate::vitals::Dead;
use crate::{Attributes, DamagedEvent, Deed, DeedEvent, DiedEvent, Experience, Inventory, Vitals};

/// The ends of the names of the items that count as used by a right click, other than armour.
const CLICKED_ITEMS: &str = "_on_a_stick snowball egg ender_pearl ender_eye experience_bottle _potion fishing_rod \
    bucket _boat _raft firework_rocket goat_horn spyglass _book map crossbow elytra";

pub fn build(setup: &mut Setup) {
    setup.on_intent(count_distance).system(Phase::Edit, count_events).system(Phase::Edit, follow_players);
    setup.system(Phase::Save, count_leavers);
}

/// Adds to a player's statistic of an item: `crafted`, `broken`, `picked_up`, `dropped` or `used`.
pub fn count_item(world: &mut World, player: Entity, kind: &str, item: ItemKind, amount: u32) {
    count(world, player, kind, item.to_str(), amount as i32);
}

/// A player has thrown a stack away.
pub fn count_drop(world: &mut World, player: Entity, stack: &ItemStack) {
    count_item(world, player, "dropped", stack.item, stack.count().into());
    count(world, player, "custom", "drop", 1);
}

fn count(world: &mut World, player: Entity, kind: &str, subject: &str, amount: i32) {
    if !world.resource::<Scoreboard>().is_idle() {
        let (namespace, name) = subject.split_once(':').unwrap_or(("minecraft", subject));
        update(world, player, &format!("minecraft.{kind}:{namespace}.{name}"), |old| {
            old.saturating_add(amount)
        });
    }
}

fn update(world: &mut World, player: Entity, criterion: &str, change: impl Fn(i32) -> i32) {
    if world.resource::<Scoreboard>().tracks(criterion) && world.get::<Player>(player).is_some() {
        let holder = holder_of(world, player);
        world.resource_mut::<Scoreboard>().update(criterion, &holder, change);
    }
}

fn count_events(
    board: Res<Scoreboard>,
    mut commands: Commands,
    (mut acts, mut deeds): (EventReader<ActEvent>, EventReader<DeedEvent>),
    (mut blows, mut deaths): (EventReader<DamagedEvent>, EventReader<DiedEvent>),
) {
    if board.is_idle() {
        acts.clear();
        deeds.clear();
        blows.clear();
        deaths.clear();
        return;
    }
    let (acts, deeds): (Vec<_>, Vec<_>) = (acts.iter().cloned().collect(), deeds.iter().cloned().collect());
    let (blows, deaths): (Vec<_>, Vec<_>) =
        (blows.iter().cloned().collect(), deaths.iter().cloned().collect());
    commands.add(move |world: &mut World| {
        acts.iter().for_each(|own| count_act(world, own, &deeds));
        deeds.iter().for_each(|own| _ = count_deed(world, own));
        blows.iter().for_each(|own| _ = count_blow(world, own));
        deaths.iter().for_each(|own| _ = count_death(world, own));
    });
}

fn count_act(world: &mut World, &ActEvent { player, ref act }: &ActEvent, deeds: &[DeedEvent]) {
    let used = match act {
        Act::Jumped => return count(world, player, "custom", "jump", 1),
        Act::Slept(_) => {
            update(world, player, "minecraft.custom:minecraft.time_since_rest", |_| 0);
            return count(world, player, "custom", "sleep_in_bed", 1);
        }
        Act::FinishedUsing { stack, .. } | Act::UsedTotem(stack) => stack,
        Act::StoppedUsing { stack, .. } if matches!(stack.item, ItemKind::Bow | ItemKind::Trident) => stack,
        Act::UsedItem { stack, .. }
            if armour_place(stack.item).is_some()
                || CLICKED_ITEMS.split(' ').any(|end| stack.item.to_str().ends_with(end)) =>
        {
            stack
        }
        // The block may have taken the click itself, as a chest does. Then the item is as it was.
        Act::UsedOnBlock { hand, stack: Some(stack), .. }
            if world.get::<Inventory>(player).is_some_and(|own| own.held(*hand) != Some(stack))
                || deeds
                    .iter()
                    .any(|own| own.player == Some(player) && matches!(own.deed, Deed::Placed(_))) =>
        {
            stack
        }
        _ => return,
    };
    count_item(world, player, "used", used.item, 1);
}

fn count_deed(world: &mut World, event: &DeedEvent) -> Option<()> {
    let player = event.player?;
    match &event.deed {
        Deed::Broke { state, tool, is_harvested } if world.get(player) != Some(&GameMode::Creative) => {
            if *is_harvested {
                count(world, player, "mined", state.to_kind().to_str(), 1);
            }
            count_item(
                world,
                player,
                "used",
                tool.as_ref().filter(|own| own.durability().is_some())?.item,
                1,
            );
        }
        Deed::Rang => count(world, player, "custom", "bell_ring", 1),
        Deed::Fished => count(world, player, "custom", "fish_caught", 1),
        _ => {}
    }
    Some(())
}

fn count_blow(world: &mut World, blow: &DamagedEvent) -> Option<()> {
    // `/kill` deals more than a score can hold.
    let tenths = Some((blow.amount * 10.0).round() as i32).filter(|&own| own < i32::MAX)?;
    count(world, blow.entity, "custom", "damage_taken", tenths);
    let attacker = blow.attacker.filter(|_| blow.damage_type == "player_attack")?;
    count(world, attacker, "custom", "damage_dealt", tenths);
    let weapon =
        world.get::<Inventory>(attacker)?.held(Hand::Main).filter(|own| own.durability().is_some())?.item;
    count_item(world, attacker, "used", weapon, 1);
    Some(())
}

fn count_death(world: &mut World, death: &DiedEvent) -> Option<()> {
    let (victim, add_one) = (death.entity, |old: i32| old.saturating_add(1));
    update(world, victim, "deathCount", add_one);
    count(world, victim, "custom", "deaths", 1);
    update(world, victim, "minecraft.custom:minecraft.time_since_death", |_| 0);
    update(world, victim, "minecraft.custom:minecraft.time_since_rest", |_| 0);

    let killer = death.killer.filter(|&killer| killer != victim)?;
    count(world, victim, "killed_by", world.get::<EntityKind>(killer)?.0, 1);
    count(world, killer, "killed", death.kind, 1);
    count(world, killer, "custom", if death.kind == "player" { "player_kills" } else { "mob_kills" }, 1);
    update(world, killer, "totalKillCount", add_one);
    if death.kind == "player" {
        update(world, killer, "playerKillCount", add_one);
    }
    for (prefix, scorer, other) in [("teamkill", killer, victim), ("killedByTeam", victim, killer)] {
        if let Some(colour) = world.resource::<Scoreboard>().colour_of(&holder_of(world, other)) {
            update(world, scorer, &format!("{prefix}.{colour}"), add_one);
        }
    }
    Some(())
}

fn count_distance(world: &mut World, player: Entity, intent: &Intent) {
    if !matches!(intent, Intent::Move { .. }) || world.resource::<Scoreboard>().is_idle() {
        return;
    }
    let (Some(&LastMove(moved)), Some(stance)) = (world.get(player), world.get::<Stance>(player)) else {
        return;
    };
    let across = moved.x.hypot(moved.z);
    let (name, distance) = match stance {
        Stance { is_gliding: true, .. } => ("aviate_one_cm", moved.length()),
        Stance { on_ground: false, .. } => ("fly_one_cm", across),
        Stance { is_sprinting: true, .. } => ("sprint_one_cm", across),
        Stance { is_sneaking: true, .. } => ("crouch_one_cm", across),
        _ => ("walk_one_cm", across),
    };
    let centimetres = (distance * 100.0).round() as i32;
    if centimetres > 0 && world.get::<Riding>(player).is_none() {
        count(world, player, "custom", name, centimetres);
    }
}

/// The criteria that mirror a player's body, and those that count ticks.
fn follow_players(
    mut board: ResMut<Scoreboard>,
    players: Query<(&Player, &Vitals, &Attributes, &Experience, &Stance, Option<&Dead>)>,
) {
    if board.is_idle() {
        return;
    }
    for (player, vitals, attributes, experience, stance, dead) in &players {
        let mirrored = [
            ("health", (vitals.health + vitals.absorption).ceil() as i32),
            ("food", vitals.food),
            ("air", vitals.air),
            ("armor", attributes.get("armor") as i32),
            ("xp", experience.total()),
            ("level", experience.level),
        ];
        mirrored.into_iter().for_each(|(criterion, value)| board.update(criterion, player.name(), |_| value));
        let clocks = [
            ("minecraft.custom:minecraft.play_time", true),
            ("minecraft.custom:minecraft.total_world_time", true),
            ("minecraft.custom:minecraft.time_since_rest", true),
            ("minecraft.custom:minecraft.time_since_death", dead.is_none()),
            ("minecraft.custom:minecraft.sneak_time", stance.is_sneaking),
        ];
        for (criterion, _) in clocks.into_iter().filter(|own| own.1) {
            board.update(criterion, player.name(), |old| old.saturating_add(1));
        }
    }
}

fn count_leavers(mut board: ResMut<Scoreboard>, leavers: Query<&Player, With<Leaving>>) {
    for player in &leavers {
        board.update("minecraft.custom:minecraft.leave_game", player.name(), |old| old.saturating_add(1));
    }
}
