//! How much each area may do in a tick. It is counted in work and not in time, so that the game stays repeatable.

use rustc_hash::FxHashMap;
use skyholm_host::dimension::Dimensions;
use skyholm_host::profile::{charge_chunk, island_name};

use crate::prelude::*;

/// What one area may spend on one kind of work in a tick.
const MOST_PER_AREA: u64 = 8192;
/// What all the areas that are over their budgets share.
const SHARED_BY_THE_SLOWED: u64 = 16_384;
/// However many of those there are, no area gets less.
const LEAST_PER_AREA: u64 = 256;
/// An area is 256 blocks square, with the origin in the middle of one.
const AREA_SHIFT: i32 = 8;
/// A burst, such as a chain of TNT, is not worth a warning.
const TICKS_BEFORE_WARNING: u32 = 40;
const TICKS_BETWEEN_WARNINGS: u32 = 6000;

/// Each has its own budget, so that an endless flow does not stop the furnace beside it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Work {
    Scheduled,
    Growth,
    Machines,
    Entities,
    Mobs,
}

#[derive(Default, Resource)]
pub struct Budgets {
    /// All that has ever been spent.
    meter: u64,
    allowance: u64,
    accounts: FxHashMap<(DimensionId, [i32; 2], Work), Account>,
}

#[derive(Default)]
struct Account {
    /// What one piece of work overdraws is paid off in the ticks after it.
    spent: u64,
    /// The last place that had to wait in this tick.
    refused: Option<BlockPos>,
    slowed_ticks: u32,
}

pub fn spend(world: &mut World, units: u32) {
    world.resource_mut::<Budgets>().meter += u64::from(units);
}

/// Runs a rule with all that follows from it, unless its area has spent its budget. Says whether it ran.
pub fn within_budget(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    work: Work,
    rule: impl FnOnce(&mut Land),
) -> bool {
    let area = [position.x, position.z].map(|axis| (axis + (1 << (AREA_SHIFT - 1))) >> AREA_SHIFT);
    let budgets = world.resource_mut::<Budgets>().into_inner();
    let (before, account) = (budgets.meter, budgets.accounts.entry((dimension, area, work)).or_default());
    if account.spent >= budgets.allowance {
        account.refused = Some(position);
        return false;
    }
    let _charge = charge_chunk(dimension, position.to_chunk_pos());
    Land::run(world, dimension, rule);
    let budgets = world.resource_mut::<Budgets>().into_inner();
    budgets.accounts.entry((dimension, area, work)).or_default().spent += 1 + budgets.meter - before;
    true
}

pub fn renew(world: &mut World) {
    let (mut slowed_count, mut to_name) = (0, Vec::new());
    let budgets = world.resource_mut::<Budgets>().into_inner();
    budgets.accounts.retain(|&(dimension, _, work), account| {
        account.spent = account.spent.saturating_sub(budgets.allowance);
        let Some(position) = account.refused.take() else { return account.spent > 0 };
        (slowed_count, account.slowed_ticks) =
            (slowed_count + 1, account.slowed_ticks % TICKS_BETWEEN_WARNINGS + 1);
        to_name.extend((account.slowed_ticks == TICKS_BEFORE_WARNING).then_some((dimension, position, work)));
        true
    });
    budgets.allowance = (SHARED_BY_THE_SLOWED / slowed_count.max(1)).clamp(LEAST_PER_AREA, MOST_PER_AREA);
    for (dimension, at, work) in to_name {
        let what = ["fluids and redstone", "plants", "hoppers and other machines", "moving entities", "mobs"]
            [work as usize];
        let name = world.resource::<Dimensions>().get(dimension).map_or("", |own| own.name());
        let island = island_name(world, dimension, at.to_chunk_pos())
            .map_or(String::new(), |island| format!(" (island {island})"));
        tracing::warn!(
            "The {what} around {} {} {} in {name}{island} do more than a tick allows, and are slowed",
            at.x,
            at.y,
            at.z
        );
    }
}
