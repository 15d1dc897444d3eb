//! Which origin a player has in each layer, and getting them to fill every layer.

use std::sync::Weak;

use rand::seq::SliceRandom;
use skyholm_game::advancements::{self, AdvancementEarnedEvent, Fact};
use skyholm_game::chance;
use skyholm_game::hooks::Shielded;
use skyholm_host::clock::Clock;
use skyholm_host::guard::Action as Attempt;
use skyholm_host::player::{ClientResetEvent, Leaving};

use crate::catalog::Catalog;
use crate::grants::{call, call_all, revoke_where};
use crate::layer::Layer;
use crate::menus;
use crate::origin::Origin;
use crate::prelude::*;

/// A menu that was closed comes back after this, which leaves time to reach the game's own menu and quit.
pub(crate) const REOPEN_TICKS: u64 = 60;

/// On every player.
#[derive(Default, Component)]
pub(crate) struct Choices {
    /// Also those whose layer or origin no pack has now.
    pub by_layer: BTreeMap<String, String>,
    /// Whether every layer has been filled before.
    pub has_chosen: bool,
    /// Whether the powers are yet to hear of a choice.
    pub is_untold: bool,
}

/// On a player who is being asked.
#[derive(Component)]
pub(crate) struct Choosing {
    /// The open menu holds the other end, so this dies with it, however it is closed.
    pub menu: Weak<()>,
    pub reopens_at: u64,
}

/// Why a player's layers are being filled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Occasion {
    /// They have joined, or the packs have changed. A layer's default is taken.
    Login,
    /// An orb or an operator has emptied a layer, so that they choose.
    Reset,
}

#[derive(Component)]
struct Asked(Occasion);

pub(crate) fn build(setup: &mut Setup) {
    setup
        .system(Phase::Simulate, reopen_menus)
        .system(Phase::Simulate, hear_of_advancements)
        .guard(hold_back);
}

/// The origin that a player has in a layer, unless it is no longer to be had there.
pub(crate) fn origin_of<'a>(world: &'a World, player: Entity, layer: &Layer) -> Option<&'a Arc<Origin>> {
    Catalog::of(world).origin_in(layer, world.get::<Choices>(player)?.by_layer.get(&layer.id)?)
}

/// Whether an entity has an origin: in one layer, or in any.
pub(crate) fn has_origin(world: &World, entity: Entity, id: &str, layer: Option<&str>) -> bool {
    let Some(choices) = world.get::<Choices>(entity) else { return false };
    let mut layers = Catalog::of(world).layers.iter().filter(|own| layer.is_none_or(|layer| layer == own.id));
    layers.any(|own| choices.by_layer.get(&own.id).map_or(crate::origin::EMPTY, String::as_str) == id)
}

/// Changes a layer. The new powers come before the old ones go, so those that both origins have keep their state.
pub(crate) fn set_origin(world: &mut World, player: Entity, layer: &Layer, origin: Option<&Origin>) {
    let Some(mut choices) = world.get_mut::<Choices>(player) else { return };
    let old = match origin {
        Some(origin) => choices.by_layer.insert(layer.id.clone(), origin.id.clone()),
        None => choices.by_layer.remove(&layer.id),
    };
    if let Some(origin) = origin {
        origin.powers.iter().for_each(|power| _ = grant(world, player, power, &origin.id));
    }
    if let Some(old) = old.filter(|old| !has_origin(world, player, old, None)) {
        revoke_where(world, player, |_, source| source == old);
    }
    if let Some(origin) = origin {
        advancements::trigger(world, player, "origins:chose_origin", &[("origin", Fact::Id(&origin.id))]);
    }
}

/// What `/origin set` does. For a player who is being asked, it is their answer.
pub(crate) fn assign(
    world: &mut World,
    player: Entity,
    layer: &Layer,
    origin: Option<&Origin>,
) -> Option<()> {
    let is_asked = world.get::<Choosing>(player).is_some();
    if let Some(origin) = origin.filter(|_| is_asked) {
        choose(world, player, layer, origin);
        return Some(());
    }
    set_origin(world, player, layer, origin);
    let powers = origin?.powers.iter().flat_map(Power::family);
    let is_change = std::mem::replace(&mut world.get_mut::<Choices>(player)?.has_chosen, true);
    powers.for_each(|power| call(world, player, power, &[Moment::Chosen { is_change }]));
    Some(())
}

/// Takes a player's own pick, and goes on to the next layer.
pub(crate) fn choose(world: &mut World, player: Entity, layer: &Layer, origin: &Origin) {
    take(world, player, layer, origin);
    go_on(world, player);
}

pub(crate) fn pick_at_random(world: &mut World, player: Entity, layer: &Layer) -> Option<Arc<Origin>> {
    layer.random_options(world, player).choose(chance(world)).cloned()
}

/// Fills what fills itself, and opens the menu of the first layer that does not.
pub(crate) fn ask(world: &mut World, player: Entity, occasion: Occasion) {
    world.get_entity_mut(player).iter_mut().for_each(|own| _ = own.insert(Asked(occasion)));
    go_on(world, player);
}

fn go_on(world: &mut World, player: Entity) -> Option<()> {
    let (catalog, occasion) = (Catalog::of(world).clone(), world.get::<Asked>(player)?.0);
    for layer in &catalog.layers {
        if origin_of(world, player, layer).is_some() {
            continue;
        }
        let (options, by_chance) = (layer.options(world, player), layer.random_options(world, player));
        let taken = match (options.len(), by_chance.is_empty()) {
            _ if occasion == Occasion::Login && layer.default_origin.is_some() => {
                layer.default_origin.clone()
            }
            (0, true) => continue,
            (0, false) if layer.chooses_alone => pick_at_random(world, player, layer),
            (1, true) if layer.chooses_alone => options.first().cloned(),
            _ => None,
        };
        match taken {
            Some(origin) => take(world, player, layer, &origin),
            None => {
                world.entity_mut(player).insert(Shielded);
                menus::offer(world, player, layer.clone(), 0);
                return Some(());
            }
        }
    }
    if world.entity_mut(player).take::<Choosing>().is_some() {
        world.entity_mut(player).remove::<Shielded>();
        close_menu(world, player);
    }
    let choices = world.get_mut::<Choices>(player).filter(|choices| choices.is_untold)?.into_inner();
    let is_change = std::mem::replace(&mut choices.has_chosen, true);
    choices.is_untold = false;
    call_all(world, player, Moment::Chosen { is_change });
    Some(())
}

fn take(world: &mut World, player: Entity, layer: &Layer, origin: &Origin) {
    world.get_mut::<Choices>(player).iter_mut().for_each(|choices| choices.is_untold = true);
    set_origin(world, player, layer, Some(origin));
}

/// Nothing hurts a player who is choosing, so they may not act between two menus either.
fn hold_back(world: &World, attempt: &Attempt) -> Verdict {
    let is_by_hand = acting().is_none();
    match attempt.cause.player().and_then(|player| world.get::<Choosing>(player)) {
        Some(_) if is_by_hand => Err("Choose your origin first".into()),
        _ => Ok(()),
    }
}

fn reopen_menus(
    mut commands: Commands,
    clock: Res<Clock>,
    mut resets: EventReader<ClientResetEvent>,
    mut players: Query<(Entity, &mut Choosing, &Vitals), Without<Leaving>>,
) {
    let reset: Vec<_> = resets.iter().map(|reset| reset.0).collect();
    for (player, mut choosing, vitals) in &mut players {
        if reset.contains(&player) {
            // A join or a change of dimension closes any menu by the end of this tick.
            *choosing = Choosing { menu: Weak::new(), reopens_at: clock.tick + 1 };
        } else if choosing.menu.strong_count() > 0 {
            choosing.reopens_at = clock.tick + REOPEN_TICKS;
        } else if vitals.health > 0.0 && clock.tick >= choosing.reopens_at {
            commands.add(move |world: &mut World| _ = go_on(world, player));
        }
    }
}

fn hear_of_advancements(mut commands: Commands, mut earned: EventReader<AdvancementEarnedEvent>) {
    for event in &mut earned {
        let (player, id) = (event.player, event.id.clone());
        commands.add(move |world: &mut World| upgrade(world, player, &id));
    }
}

fn upgrade(world: &mut World, player: Entity, advancement: &str) {
    let catalog = Catalog::of(world).clone();
    for layer in &catalog.layers {
        let Some(old) = origin_of(world, player, layer).cloned() else { continue };
        let mut due = old.upgrades.iter().filter(|upgrade| upgrade.advancement == advancement);
        if let Some((upgrade, new)) = due.find_map(|own| Some((own, catalog.origins.get(&own.origin)?))) {
            set_origin(world, player, layer, Some(new));
            upgrade
                .announcement
                .iter()
                .for_each(|words| tell(world, player, words.clone().color(Color::GOLD)));
        }
    }
}
