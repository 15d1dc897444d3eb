//! What one client is shown in place of its items: extra lines of lore, and wings that are no item.
//! Only a creative client can send an item back, so it is shown none, and one that has our mark is refused.

use serde_json::json;
use skyholm_data::{List, Text, Value};
use skyholm_host::player::Stance;

use super::sheet::Sheet;
use super::{Menu, MenuKind};
use crate::containers::Slot;
use crate::hooks::{Quirks, Tooltip, ask};
use crate::inventory::CHEST;
use crate::prelude::*;

const MARK_KEY: &str = "skyholm:disguise";

#[derive(Clone, Default, Component)]
pub(super) struct Disguises {
    tooltips: u64,
    /// A client starts to glide only if it wears an elytra. On the ground it sees what is really there.
    has_wings: bool,
    /// By slot, the last stack that the hooks were asked about, and what is shown for it.
    known: Vec<(Slot, Slot)>,
}

pub(super) fn is_disguise(stack: &ItemStack) -> bool {
    stack.nbt.as_ref().is_some_and(|tag| tag.contains_key(MARK_KEY))
}

pub(super) fn follow_quirks(
    mut commands: Commands,
    mut players: Query<(Entity, &Quirks, &Stance, &GameMode, &mut Menu, Option<&Disguises>)>,
) {
    for (player, quirks, stance, mode, mut menu, old) in &mut players {
        let has_wings = quirks.has_wings && !quirks.cannot_glide && !stance.on_ground;
        let new = if *mode == GameMode::Creative { (0, false) } else { (quirks.tooltips, has_wings) };
        if old.map_or((0, false), |old| (old.tooltips, old.has_wings)) != new {
            commands.entity(player).insert(Disguises {
                tooltips: new.0,
                has_wings: new.1,
                known: Vec::new(),
            });
            menu.set_changed();
        }
    }
}

/// Changes a sheet that will be sent, and never stored.
pub(super) fn put_on(world: &mut World, player: Entity, sheet: &mut Sheet) -> Option<()> {
    let own = world.get_mut::<Disguises>(player)?.into_inner();
    let (has_wings, has_tooltips, mut known) =
        (own.has_wings, own.tooltips != 0, std::mem::take(&mut own.known));
    if has_tooltips {
        known.resize(sheet.slots.len(), (None, None));
        for (slot, known) in sheet.slots.iter_mut().zip(&mut known) {
            if *slot != known.0 {
                *known = (slot.clone(), slot.take().map(|stack| with_tooltip(world, player, stack)));
            }
            slot.clone_from(&known.1);
        }
    }
    if has_wings
        && sheet.kind == MenuKind::Player
        && !sheet.slots[CHEST].as_ref().is_some_and(Stance::can_glide_on)
    {
        let name = compound! { "Name" => json!({"text": "Wings", "italic": false}).to_string() };
        let tag = compound! { MARK_KEY => true, "display" => name };
        sheet.slots[CHEST] = Some(ItemStack::new(ItemKind::Elytra, 1, Some(tag)));
    }
    world.get_mut::<Disguises>(player)?.known = known;
    Some(())
}

fn with_tooltip(world: &mut World, player: Entity, stack: ItemStack) -> ItemStack {
    let Tooltip { mut stack, lines } = ask(world, player, Tooltip { stack, lines: Vec::new() });
    if !lines.is_empty() {
        stack.tag_mut().insert(MARK_KEY, true);
        let display = stack.tag_mut().child_mut("display");
        let mut lore =
            if let Some(Value::List(List::String(own))) = display.remove("Lore") { own } else { Vec::new() };
        // Lore is purple and slanted unless it says otherwise.
        let plain =
            |line: Text| json!({"text": "", "italic": false, "color": "white", "extra": [line]}).to_string();
        lore.extend(lines.into_iter().map(plain));
        display.insert("Lore", List::String(lore));
    }
    stack
}
