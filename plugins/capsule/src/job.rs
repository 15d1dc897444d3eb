//! One capture, deploy, charge or copy, from its start to its end. A record has one at a time.

use bevy_ecs::prelude::DetectChangesMut;
use skyholm_game::{DroppedItem, change_container, set_stack};
use skyholm_host::access::{bypass, has_permission};
use skyholm_host::table::Table;

use crate::item::{LINK_KEY, Link};
use crate::prelude::*;
use crate::records::{self, Ledger, Record};
use crate::{content, flight};

pub const OPERATOR_LEVEL: u8 = 2;
const MAX_JOBS: usize = 256;

/// Where the item is when a job starts. It may be anywhere by the end.
#[derive(Clone, Copy)]
pub enum Holder {
    Hand(Entity),
    Thrown { item: Entity, thrower: Entity },
    Dispenser(DimensionId, BlockPos),
}

#[must_use = "its record is busy until it is finished"]
pub struct Job {
    pub link: Link,
    /// As they were at the start.
    pub record: Record,
    pub capsule: Capsule,
    pub holder: Holder,
    pub is_by_operator: bool,
}

impl Holder {
    pub fn cause(self) -> Cause {
        match self {
            Self::Hand(player) | Self::Thrown { thrower: player, .. } => Cause::Player(player),
            Self::Dispenser(_, position) => Cause::Force(Force::Machine, Some(position)),
        }
    }

    pub fn complain(self, world: &mut World, error: &anyhow::Error) {
        if let Some(player) = self.cause().player() {
            tell(world, player, format!("{error:#}").color(Color::RED));
        }
    }

    /// Lets a function rewrite each slot that holds a capsule.
    pub fn change_slots(
        self,
        world: &mut World,
        mut change: impl FnMut(&mut World, &mut Option<ItemStack>),
    ) -> Option<()> {
        let mut change_all = |world: &mut World, slots: &mut [Option<ItemStack>]| {
            slots
                .iter_mut()
                .filter(|slot| Capsule::of(&**slot).is_some())
                .for_each(|slot| change(world, slot));
            Some(())
        };
        match self {
            Self::Thrown { item, .. } if let Some(dropped) = world.get::<DroppedItem>(item) => {
                let mut slot = [Some(dropped.stack.clone())];
                change_all(world, &mut slot);
                set_stack(world, item, slot[0].take());
                Some(())
            }
            Self::Hand(player) | Self::Thrown { thrower: player, .. } => {
                let mut inventory = world.get_mut::<Inventory>(player)?;
                let before: Vec<_> =
                    inventory.bypass_change_detection().slots_mut().map(|slot| slot.clone()).collect();
                let mut after = before.clone();
                change_all(world, &mut after).filter(|()| after != before)?;
                world
                    .get_mut::<Inventory>(player)?
                    .slots_mut()
                    .zip(after)
                    .for_each(|(slot, new)| *slot = new);
                Some(())
            }
            Self::Dispenser(dimension, position) => {
                world.resource::<Dimensions>().get(dimension)?;
                change_container(world, dimension, position, self.cause(), change_all)
            }
        }
    }
}

impl Job {
    /// A capsule that has yet to copy its content starts on that, and this fails.
    pub fn start(world: &mut World, capsule: &Capsule, holder: Holder) -> Result<Self> {
        let link = capsule.link(LINK_KEY).context("That capsule has no content")?;
        let record = records::get(world, link).context("That capsule has been used up")?.clone();
        let mut ledger = world.resource_mut::<Ledger>();
        ensure!(ledger.busy.len() < MAX_JOBS, "{MAX_JOBS} capsules are at work already, which is the limit");
        ensure!(ledger.busy.insert(link.id), "That capsule is at work already");
        ledger.stale.insert(link.id);
        let is_by_operator = holder
            .cause()
            .player()
            .is_some_and(|own| has_permission(world, own, bypass::COMMAND_BLOCKS, OPERATOR_LEVEL));
        let job = Self { link, record, capsule: capsule.clone(), holder, is_by_operator };
        if job.record.awaits_copy() {
            content::copy(world, job);
            bail!("That capsule has not read its template yet");
        }
        Ok(job)
    }

    pub fn finish(self, world: &mut World, result: Result<()>) {
        let mut ledger = world.resource_mut::<Ledger>();
        ledger.busy.remove(&self.link.id);
        ledger.stale.insert(self.link.id);
        result.err().iter().for_each(|error| self.holder.complain(world, error));
        if !matches!(self.holder, Holder::Hand(_)) {
            self.holder.change_slots(world, |world, slot| _ = records::refresh(world, slot, None));
        }
        if let Holder::Thrown { item, .. } = self.holder {
            flight::end(world, item);
        }
    }

    /// Destroys the one-use capsule that has been deployed. If it has got away, it has no content to give again.
    pub fn use_up(&self, world: &mut World) {
        if self.record.is_reward {
            world.resource_mut::<Table<Record>>().remove(self.link.id);
        }
        let mut is_used = false;
        self.holder.change_slots(world, |_, slot| {
            let is_it = Capsule::of(&*slot)
                .is_some_and(|own| own.is_one_use() && own.link(LINK_KEY) == Some(self.link));
            if is_it && !std::mem::replace(&mut is_used, true) {
                *slot = slot.as_ref().and_then(|stack| stack.counted(stack.count() - 1));
            }
        });
    }
}
