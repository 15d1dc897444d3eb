//! What each kind of click does, from its slot, button and mode alone.

use skyholm_data::{ItemStack, ItemStackExt, enchantment};
use skyholm_net::intent::Click;

use super::MenuKind;
use super::sheet::Sheet;
use crate::containers::{pour, room_for, spread, take_from};
use crate::inventory::ARMOUR;

/// The slot of a click beside the window.
const OUTSIDE: i16 = -999;
const OFF_HAND_BUTTON: i8 = 40;
const ALL: u8 = u8::MAX;

/// A drag that is under way.
pub struct Drag {
    /// 0 shares the stack out, 1 leaves one in each slot, and 2 fills each.
    style: i8,
    slots: Vec<usize>,
}

impl Sheet {
    /// Applies a click. `None` means that it makes no sense, and then the sheet must be thrown away.
    pub fn click(&mut self, click: &Click, drag: &mut Option<Drag>) -> Option<()> {
        let slot = usize::try_from(click.slot).ok().filter(|&slot| slot < self.kind.shown_count());
        let under_way = drag.take();
        match (click.mode, click.button, slot) {
            (5, button @ (0 | 4 | 8), _) if self.cursor.is_some() && (button < 8 || self.is_creative) => {
                *drag = Some(Drag { style: button / 4, slots: Vec::new() });
            }
            (5, 1 | 5 | 9, Some(slot)) => *drag = under_way.map(|drag| self.drag_over(drag, slot)),
            (5, 2 | 6 | 10, _) => self.end_drag(under_way?)?,
            (0 | 1, button @ (0 | 1), None) if click.slot == OUTSIDE => {
                let thrown = take_from(&mut self.cursor, if button == 0 { ALL } else { 1 });
                self.dropped.extend(thrown);
            }
            // The window's own border, and a throw with nothing under the pointer.
            (0 | 1 | 4, _, None) if matches!(click.slot, -1 | OUTSIDE) => {}
            (0, button @ (0 | 1), Some(slot)) => self.pick_up_or_put(slot, button == 0),
            (1, 0 | 1, Some(slot)) => self.shift(slot),
            (2, button @ 0..9, Some(slot)) => self.swap(slot, self.kind.hotbar().start + button as usize),
            (2, OFF_HAND_BUTTON, Some(slot)) => self.swap(slot, self.kind.off_hand()),
            (3, _, Some(slot)) if self.is_creative && self.cursor.is_none() => {
                self.cursor =
                    self.slots[slot].as_ref().and_then(|stack| stack.counted(stack.item.max_stack()));
            }
            (4, button @ (0 | 1), Some(slot)) if self.cursor.is_none() && self.may_take(slot) => {
                let thrown = self.take(slot, if button == 0 { 1 } else { ALL });
                self.dropped.extend(thrown);
            }
            (6, 0 | 1, Some(_)) => self.gather(),
            _ => return None,
        }
        self.refresh_result();
        Some(())
    }

    fn may_take(&self, slot: usize) -> bool {
        let is_bound = self.kind == MenuKind::Player
            && ARMOUR.contains(&slot)
            && enchantment::level(self.slots[slot].as_ref(), "binding_curse") > 0;
        let is_too_dear = self.kind.result() == Some(slot)
            && self.offer.as_ref().is_some_and(|offer| offer.level_cost > self.level);
        self.slots[slot].is_some() && (self.is_creative || !(is_bound || is_too_dear))
    }

    fn pick_up_or_put(&mut self, slot: usize, is_whole: bool) {
        let there = self.slots[slot].clone();
        let limit = self.cursor.as_ref().map_or(0, |held| self.kind.limit(&self.recipes, slot, held));
        match (&there, &self.cursor) {
            (Some(_), _) if !self.may_take(slot) => {}
            (Some(there), None) => {
                self.cursor = self.take(slot, if is_whole { ALL } else { there.count().div_ceil(2) })
            }
            // A slot that takes nothing, such as a result, adds to a cursor that has room for all of it.
            (Some(there), Some(_)) if limit == 0 => {
                if room_for(&self.cursor, there, ALL) >= there.count() {
                    pour(&mut self.take(slot, ALL), &mut self.cursor, ALL, ALL);
                }
            }
            (Some(there), Some(held)) if !there.stacks_with(held) => {
                if held.count() <= limit.min(held.item.max_stack()) {
                    std::mem::swap(&mut self.cursor, &mut self.slots[slot]);
                }
            }
            _ => pour(&mut self.cursor, &mut self.slots[slot], if is_whole { ALL } else { 1 }, limit),
        }
    }

    fn shift(&mut self, slot: usize) {
        let (kind, Some(stack)) = (self.kind, self.slots[slot].clone().filter(|_| self.may_take(slot)))
        else {
            return;
        };
        let (backpack, hotbar) = (kind.backpack(), kind.hotbar());
        let from_the_end = (backpack.start..hotbar.end).rev();
        if kind.result() == Some(slot) {
            // Again and again, for as long as the same result fits whole.
            while self.slots[slot].as_ref() == Some(&stack)
                && self.may_take(slot)
                && self.room_in(from_the_end.clone(), &stack) >= stack.count().into()
            {
                spread(&mut self.take(slot, ALL), &mut self.slots, from_the_end.clone());
            }
            return;
        }

        let mut moving = self.slots[slot].take();
        if slot >= kind.own_count() {
            for is_empty in [false, true] {
                for target in kind.shift_targets(&self.recipes, &stack) {
                    if self.slots[target].is_none() == is_empty {
                        pour(
                            &mut moving,
                            &mut self.slots[target],
                            ALL,
                            kind.limit(&self.recipes, target, &stack),
                        );
                    }
                }
            }
        }
        match slot {
            _ if slot < kind.own_count()
                && (kind.is_storage() || matches!((kind, slot), (MenuKind::Furnace(_), 2))) =>
            {
                spread(&mut moving, &mut self.slots, from_the_end);
            }
            _ if kind.is_storage() || moving.as_ref() != Some(&stack) => {}
            _ if backpack.contains(&slot) => spread(&mut moving, &mut self.slots, hotbar),
            _ if hotbar.contains(&slot) => spread(&mut moving, &mut self.slots, backpack),
            _ => spread(&mut moving, &mut self.slots, backpack.start..hotbar.end),
        }
        self.slots[slot] = moving;
    }

    fn swap(&mut self, slot: usize, hand: usize) {
        let limit = self.slots[hand]
            .as_ref()
            .map(|held| self.kind.limit(&self.recipes, slot, held).min(held.item.max_stack()));
        if slot == hand || limit == Some(0) || (self.slots[slot].is_some() && !self.may_take(slot)) {
            return;
        }
        let taken = self.take(slot, ALL);
        if let Some(limit) = limit {
            self.slots[slot] = take_from(&mut self.slots[hand], limit);
        }
        match self.slots[hand] {
            None => self.slots[hand] = taken,
            Some(_) => self.stow(taken),
        }
    }

    fn drag_over(&self, mut drag: Drag, slot: usize) -> Drag {
        let fits = |held: &ItemStack| {
            let is_alike = self.slots[slot].as_ref().is_none_or(|there| there.stacks_with(held));
            is_alike
                && self.kind.limit(&self.recipes, slot, held) > 0
                && (drag.style == 2 || usize::from(held.count()) > drag.slots.len())
        };
        if self.cursor.as_ref().is_some_and(fits) && !drag.slots.contains(&slot) {
            drag.slots.push(slot);
        }
        drag
    }

    fn end_drag(&mut self, drag: Drag) -> Option<()> {
        let held = self.cursor.clone()?;
        for &slot in &drag.slots {
            let limit = self.kind.limit(&self.recipes, slot, &held);
            match drag.style {
                0 | 1 if drag.slots.len() == 1 => self.pick_up_or_put(slot, drag.style == 0),
                0 => pour(
                    &mut self.cursor,
                    &mut self.slots[slot],
                    held.count() / drag.slots.len() as u8,
                    limit,
                ),
                1 => pour(&mut self.cursor, &mut self.slots[slot], 1, limit),
                _ => pour(
                    &mut held.counted(held.item.max_stack()).filter(|_| self.is_creative),
                    &mut self.slots[slot],
                    ALL,
                    limit,
                ),
            }
        }
        Some(())
    }

    /// Part stacks first, so that full ones stay whole if they can.
    fn gather(&mut self) {
        for is_full in [false, true] {
            for slot in (0..self.kind.shown_count())
                .filter(|&slot| self.kind.result() != Some(slot))
                .collect::<Vec<_>>()
            {
                let matches = self.slots[slot]
                    .as_ref()
                    .is_some_and(|stack| (stack.count() >= stack.item.max_stack()) == is_full);
                if self.cursor.is_some() && matches && self.may_take(slot) {
                    pour(&mut self.slots[slot], &mut self.cursor, ALL, ALL);
                }
            }
        }
    }

    pub(super) fn room_in(&self, slots: impl Iterator<Item = usize>, stack: &ItemStack) -> u32 {
        slots.map(|slot| u32::from(room_for(&self.slots[slot], stack, ALL))).sum()
    }
}
