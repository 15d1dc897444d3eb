//! The orb of origin, with which a player chooses again.

use skyholm_game::{Inventory, ItemTraits, declare_item, loot, use_up};

use crate::catalog::Catalog;
use crate::choices::{Choices, Occasion, ask, set_origin};
use crate::prelude::*;

pub(crate) const ID: &str = "origins:orb_of_origin";

pub(crate) fn build(setup: &mut Setup) {
    declare_item(setup, ID, ItemTraits { from_mod: Some(with_tag), ..ItemTraits::default() });
    loot::add_items(setup, by_id);
    setup.system(Phase::Simulate, notice_uses);
}

pub(crate) fn by_id(id: &str) -> Option<ItemStack> {
    (id == ID).then(|| with_tag(Compound::new()))
}

/// It looks like an item that does not stack, and that a client does nothing with.
pub(crate) fn with_tag(tag: Compound) -> ItemStack {
    let mut orb = plugin_item(ID, ItemKind::EnchantedBook, "Orb of Origin");
    orb.tag_mut().extend(tag.into_iter().filter(|(key, _)| key == "Targets"));
    orb
}

fn notice_uses(mut commands: Commands, mut uses: EventReader<PluginItemUsedEvent>) {
    for used in uses.iter().filter(|used| used.id == ID && used.block.is_none()) {
        let (player, hand) = (used.player, used.hand);
        commands.add(move |world: &mut World| {
            let held = world.get::<Inventory>(player).and_then(|own| own.held(hand));
            let Some(orb) = held.filter(|held| plugin_item_id(held) == Some(ID)).cloned() else { return };
            if reset(world, player, orb.nbt.as_ref().map_or(&[], |tag| tag.children("Targets"))) {
                use_up(world, player, hand, None);
                ask(world, player, Occasion::Reset);
            } else {
                tell(world, player, "This orb has no origin to offer here");
            }
        });
    }
}

/// Empties or sets the layers that an orb names, or else empties them all. Says whether there was any.
fn reset(world: &mut World, player: Entity, targets: &[Compound]) -> bool {
    let (catalog, mut has_any) = (Catalog::of(world).clone(), false);
    for layer in &catalog.layers {
        let target = targets.iter().find(|own| own.string("Layer").map(full_id).as_ref() == Some(&layer.id));
        let origin =
            match target.and_then(|own| own.string("Origin")).filter(|id| *id != crate::origin::EMPTY) {
                Some(id) if let Some(origin) = catalog.origin_in(layer, &full_id(id)) => Some(&**origin),
                None if target.is_some() || targets.is_empty() => None,
                _ => continue,
            };
        set_origin(world, player, layer, origin);
        world.get_mut::<Choices>(player).iter_mut().for_each(|choices| choices.is_untold = true);
        has_any = true;
    }
    has_any
}
