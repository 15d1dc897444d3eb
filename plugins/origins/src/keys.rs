//! The keys of active powers. A vanilla client has no keys of the mod, so swapping hands stands in for its two.

use skyholm_game::has_body;
use skyholm_game::hooks::{Act, SwapHands, add_hook};
use skyholm_host::player::Stance;
use skyholm_host::plugin::CoreSetup;
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use crate::prelude::*;
use crate::term::within_limits;

const PRIMARY: &str = "primary";
const SECONDARY: &str = "secondary";
const USE: &str = "use";
const ATTACK: &str = "attack";
const JUMP: &str = "jump";
const SNEAK: &str = "sneak";
const SPRINT: &str = "sprint";
const SWAP: &str = "swapoffhand";

/// A key that sets a power off.
pub struct Key {
    /// As `/power use` takes it.
    pub(crate) name: String,
    is_continuous: bool,
}

/// The keys that were pressed in this tick. One click can be several packets.
#[derive(Default, Resource)]
struct Pressed(Vec<(Entity, &'static str)>);

impl Key {
    pub(crate) fn read(fields: Fields) -> Self {
        let is_object = fields.json().is_some_and(serde_json::Value::is_object);
        let named = if is_object { fields.get("key") } else { *fields };
        Self {
            name: Self::short_name(named.text().unwrap_or(PRIMARY)),
            is_continuous: is_object && fields.get("continuous").flag(false),
        }
    }

    /// `key.origins.tertiary_active` is `tertiary`, and `key.use` is `use`.
    pub(crate) fn short_name(name: &str) -> String {
        let name = name.trim().to_lowercase();
        match name.trim_start_matches("key.").trim_start_matches("origins.").trim_end_matches("_active") {
            "none" | "" => PRIMARY.into(),
            short => short.replace(' ', "_"),
        }
    }

    /// How a player presses it.
    pub(crate) fn hint(&self) -> String {
        match self.name.as_str() {
            PRIMARY | SWAP => "Key: swap hands".into(),
            SECONDARY => "Key: sneak and swap hands".into(),
            USE => "Key: use, with an item or on something".into(),
            name @ (ATTACK | JUMP | SNEAK | SPRINT) => format!("Key: {name}"),
            name => format!("Type /power use {name}"),
        }
    }
}

pub(crate) fn build(setup: &mut Setup) {
    setup.on_intent(notice).system(Phase::Simulate, fire_pressed).world().init_resource::<Pressed>();
    add_hook(setup, take_swap);
    add_hook(setup, |world, player, act: &mut Act| {
        if matches!(act, Act::Jumped) {
            note(world, player, JUMP);
        }
    });
}

/// Fires each of a living entity's powers that is on a key, and counts them.
pub(crate) fn press(world: &mut World, entity: Entity, name: &str) -> usize {
    fire(world, entity, |key| key.name == name)
}

fn fire(world: &mut World, entity: Entity, is_meant: impl Fn(&Key) -> bool) -> usize {
    let all =
        world.get::<Holder>(entity).filter(|_| has_body(world, entity)).into_iter().flat_map(Holder::powers);
    let powers: Vec<_> = all.filter(|power| power.keys.iter().any(|own| is_meant(&own.0))).cloned().collect();
    for power in &powers {
        for (_, callback) in power.keys.iter().filter(|own| is_meant(&own.0)) {
            within_limits(world, Some(entity), Some(&power.id), |world| callback(world, entity, power));
        }
    }
    powers.len()
}

/// Packs often ask for sneaking with the primary key, so that is fired when nothing is on the secondary.
fn take_swap(world: &mut World, player: Entity, swap: &mut SwapHands) {
    press(world, player, SWAP);
    swap.is_taken |=
        (swap.is_sneaking && press(world, player, SECONDARY) > 0) || press(world, player, PRIMARY) > 0;
}

fn notice(world: &mut World, player: Entity, intent: &Intent) {
    let key = match intent {
        Intent::UseItem { .. } | Intent::UseBlock(_) | Intent::UseEntity { .. } => USE,
        Intent::Swing(_) => ATTACK,
        Intent::Stance(ClientCommand::StartSneaking) => SNEAK,
        Intent::Stance(ClientCommand::StartSprinting) => SPRINT,
        _ => return,
    };
    note(world, player, key);
}

fn note(world: &mut World, player: Entity, key: &'static str) {
    if world.get::<Holder>(player).is_some_and(|holder| holder.has_keys) {
        let pressed = &mut world.resource_mut::<Pressed>().into_inner().0;
        // A client swings after a use too.
        let is_repeat = |own: &(Entity, &str)| own.1 == key || (own.1, key) == (USE, ATTACK);
        if !pressed.iter().rev().take_while(|own| own.0 == player).any(is_repeat) {
            pressed.push((player, key));
        }
    }
}

fn fire_pressed(world: &mut World, holders: &mut QueryState<(Entity, &Holder, &Stance)>) {
    let pressed = std::mem::take(&mut world.resource_mut::<Pressed>().0);
    let all = holders.iter(world).filter(|(_, holder, _)| holder.has_keys);
    let held = all.flat_map(|(player, _, stance)| {
        let down = [(SNEAK, stance.is_sneaking), (SPRINT, stance.is_sprinting)].into_iter();
        down.filter(|own| own.1).map(move |own| (player, own.0))
    });
    for (player, name) in held.filter(|own| !pressed.contains(own)).collect::<Vec<_>>() {
        fire(world, player, |key| key.is_continuous && key.name == name);
    }
    pressed.into_iter().for_each(|(player, name)| _ = press(world, player, name));
}
