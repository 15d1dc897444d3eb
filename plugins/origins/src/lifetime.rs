//! What happens to powers when their holder joins, wakes, respawns or leaves, and when the packs are reloaded.

use skyholm_game::hooks::{Act, Hooked, add_hook};
use skyholm_game::senses::{saved as entity_nbt, saved_mut as entity_nbt_mut};
use skyholm_host::packs::ReloadedEvent;
use skyholm_host::player::{Leaving, PlayerFile, kick};
use skyholm_host::plugin::CoreSetup;
use skyholm_plugin::bevy_ecs::prelude::Or;

use crate::catalog::Catalog;
use crate::choices::{Choices, Occasion, ask, origin_of};
use crate::grants::{call_all, revoke_where};
use crate::prelude::*;
use crate::saved;

pub(crate) fn build(setup: &mut Setup) {
    // A player gets their body in either phase, and must not be hurt before their powers are back.
    setup.system(Phase::Receive, greet_bodies).system(Phase::Edit, greet_bodies);
    setup.system(Phase::Simulate, follow_reloads).before_recording(see_off);
    setup.system(Phase::Save, record_mobs).record_players(record_players);
    add_hook(setup, |world, player, act: &mut Act| {
        if matches!(act, Act::Respawned) {
            let moments = [Moment::Removed, Moment::Added, Moment::Respawned];
            moments.into_iter().for_each(|moment| call_all(world, player, moment));
        }
    });
}

fn greet_bodies(
    mut commands: Commands,
    bodies: Query<Entity, (Added<Vitals>, Without<Choices>, Without<Holder>)>,
) {
    for body in &bodies {
        commands.add(move |world: &mut World| {
            let nbt = world.get::<PlayerFile>(body).map_or_else(|| entity_nbt(world, body), PlayerFile::root);
            let stored = nbt.child(saved::KEY).cloned();
            if stored.is_some() || world.get::<Player>(body).is_some() {
                restore(world, body, &stored.unwrap_or_default());
            }
        });
    }
}

fn restore(world: &mut World, body: Entity, stored: &Compound) {
    let (choices, holder) = match saved::read(stored, Catalog::of(world)) {
        Ok(both) => both,
        Err(cause) => {
            tracing::warn!(
                "The powers of {} are left as they are: {cause}",
                skyholm_host::player::name_of(world, body)
            );
            return kick(world, body, "Your origin was saved by a newer version of this server");
        }
    };
    let mut entity = world.entity_mut(body);
    if !holder.held.is_empty() || !holder.dormant.is_empty() || entity.contains::<Holder>() {
        entity.insert((holder, Hooked));
    }
    if entity.contains::<Player>() {
        entity.insert(choices);
    }
    call_all(world, body, Moment::Added);
    if world.get::<Player>(body).is_some() {
        follow_origins(world, body);
        ask(world, body, Occasion::Login);
    }
}

/// An origin's list of powers, or a `multiple`, may have changed since it was granted.
fn follow_origins(world: &mut World, player: Entity) {
    let catalog = Catalog::of(world).clone();
    for layer in &catalog.layers {
        let Some(origin) = origin_of(world, player, layer).cloned() else { continue };
        origin.powers.iter().for_each(|power| _ = grant(world, player, power, &origin.id));
        let is_listed = |id: &str| origin.powers.iter().flat_map(Power::family).any(|own| *own.id == *id);
        // A power whose file is missing for now keeps its state.
        let is_dropped = |id: &str| catalog.powers.contains_key(id) && !is_listed(id);
        revoke_where(world, player, |id, source| source == origin.id && is_dropped(id));
    }
}

fn follow_reloads(
    mut commands: Commands,
    mut reloads: EventReader<ReloadedEvent>,
    bodies: Query<Entity, (Or<(With<Choices>, With<Holder>)>, Without<Leaving>)>,
) {
    for body in reloads.iter().last().into_iter().flat_map(|_| &bodies) {
        commands.add(move |world: &mut World| {
            call_all(world, body, Moment::Removed);
            if world.get_entity(body).is_some() {
                restore(world, body, &saved::write(world.get(body), world.get(body)));
            }
        });
    }
}

fn see_off(mut commands: Commands, leavers: Query<Entity, (With<Leaving>, With<Holder>)>) {
    leavers
        .for_each(|player| commands.add(move |world: &mut World| call_all(world, player, Moment::Removed)));
}

fn record_players(
    mut players: Query<(&Choices, Option<&Holder>, &mut PlayerFile), Or<(Changed<Choices>, Changed<Holder>)>>,
) {
    for (choices, holder, mut file) in &mut players {
        let is_blank = holder.is_none() && choices.by_layer.is_empty();
        if !is_blank || file.root().contains_key(saved::KEY) {
            file.root_mut().insert(saved::KEY, saved::write(Some(choices), holder));
        }
    }
}

fn record_mobs(mut commands: Commands, mobs: Query<(Entity, &Holder), (Changed<Holder>, Without<Player>)>) {
    for (mob, holder) in &mobs {
        let stored = saved::write(None, Some(holder));
        commands.add(move |world: &mut World| {
            _ = entity_nbt_mut(world, mob).map(|nbt| nbt.insert(saved::KEY, stored))
        });
    }
}
