//! Conditions and actions, which powers are made of. Each is about one kind of subject.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use skyholm_host::clock::Clock;

use crate::prelude::*;

/// How deep actions may nest, by way of powers, resources and commands.
const MAX_DEPTH: u32 = 128;
/// How many actions one cause may set off.
const MAX_STEPS: u32 = 65_536;
/// How many delayed actions may wait at once.
const MAX_DELAYED: usize = 16_384;

/// What a condition or an action can be about.
pub trait Subject: Send + Sync + 'static {
    /// As reports name it.
    const NAME: &'static str;
}

/// One entity that does something to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    /// Who does it.
    pub actor: Entity,
    /// To whom.
    pub target: Entity,
}

/// A block of a dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockAt {
    /// It may have been dropped since.
    pub dimension: DimensionId,
    /// It may not be loaded.
    pub position: BlockPos,
}

impl Subject for Entity {
    const NAME: &'static str = "entity";
}

impl Subject for Pair {
    const NAME: &'static str = "bi-entity";
}

impl Subject for BlockAt {
    const NAME: &'static str = "block";
}

impl Subject for ItemStack {
    const NAME: &'static str = "item";
}

/// A question. One that a file leaves out always holds.
pub struct Condition<S>(Option<Arc<dyn Fn(&World, &S) -> bool + Send + Sync>>);

impl<S> Condition<S> {
    /// Makes one from its test.
    pub fn new(test: impl Fn(&World, &S) -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(test)))
    }

    /// Asks it.
    pub fn holds(&self, world: &World, subject: &S) -> bool {
        self.0.as_ref().is_none_or(|test| test(world, subject))
    }

    /// Whether the file has it.
    pub fn is_given(&self) -> bool {
        self.0.is_some()
    }
}

impl Condition<ItemStack> {
    /// Asks it of a slot. An empty one counts as air.
    pub fn holds_for<'a>(&self, world: &World, stack: impl Into<Option<&'a ItemStack>>) -> bool {
        self.holds(world, stack.into().unwrap_or(&ItemStack::new(ItemKind::Air, 1, None)))
    }
}

impl<S> Clone for Condition<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S> Default for Condition<S> {
    fn default() -> Self {
        Self(None)
    }
}

/// Something to do. One that a file leaves out does nothing.
pub struct Action<S> {
    deed: Option<Arc<dyn Fn(&mut World, &S) + Send + Sync>>,
    /// The power that it is part of, for the log.
    pub(crate) power: Option<PowerId>,
}

/// The actions that are under way.
#[derive(Clone, Copy, Default)]
struct Running {
    holder: Option<Entity>,
    depth: u32,
    step_count: u32,
}

thread_local! {
    static RUNNING: Cell<Running> = Cell::default();
}

/// The powers that have been stopped at a limit. Each is logged once.
#[derive(Default, Resource)]
struct Stopped(FxHashSet<PowerId>);

/// Actions that wait, by their tick and their order.
#[derive(Default, Resource)]
struct Delayed(BTreeMap<(u64, u64), Box<dyn FnOnce(&mut World) + Send + Sync>>, u64);

impl<S: Subject> Action<S> {
    /// Makes one from its effect.
    pub fn new(deed: impl Fn(&mut World, &S) + Send + Sync + 'static) -> Self {
        Self { deed: Some(Arc::new(deed)), power: None }
    }

    /// Whether the file has it.
    pub fn is_given(&self) -> bool {
        self.deed.is_some()
    }

    /// Does it for the holder of a power, who answers for it to the guards. This is how a power starts one.
    pub fn run_for(&self, world: &mut World, holder: Entity, subject: &S) {
        if let Some(deed) = &self.deed {
            within_limits(world, Some(holder), self.power.as_ref(), |world| deed(world, subject));
        }
    }

    /// Does it as a part of another action.
    pub fn run(&self, world: &mut World, subject: &S) {
        if let Some(deed) = &self.deed {
            within_limits(world, acting(), self.power.as_ref(), |world| deed(world, subject));
        }
    }

    /// The same after so many ticks, at least one. A stop or a crash forgets it, as in the mod.
    pub fn run_later(&self, world: &mut World, ticks: u32, subject: S) {
        let (action, holder) = (self.clone(), acting());
        run_later(world, ticks, self.power.as_ref(), move |world| match holder {
            Some(holder) if world.get_entity(holder).is_some() => action.run_for(world, holder, &subject),
            Some(_) => {}
            None => action.run(world, &subject),
        });
    }
}

impl Action<Entity> {
    /// Does it to the holder of its power.
    pub fn run_on(&self, world: &mut World, holder: Entity) {
        self.run_for(world, holder, &holder);
    }
}

impl<S> Clone for Action<S> {
    fn clone(&self) -> Self {
        Self { deed: self.deed.clone(), power: self.power.clone() }
    }
}

impl<S> Default for Action<S> {
    fn default() -> Self {
        Self { deed: None, power: None }
    }
}

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<Stopped>();
    setup.system(Phase::Simulate, run_delayed).world().init_resource::<Delayed>();
}

/// The holder of the power whose action is running.
pub fn acting() -> Option<Entity> {
    RUNNING.get().holder
}

/// Who answers to the guards for the action that is running.
pub fn cause(world: &World) -> Cause {
    match acting() {
        Some(holder) if world.get::<Player>(holder).is_some() => Cause::Player(holder),
        holder => {
            let at = holder.and_then(|holder| world.get::<Location>(holder));
            Cause::Force(Force::Mob, at.map(|at| BlockPos::from_pos(at.position)))
        }
    }
}

/// Counts a scan of many blocks or entities against the action that is running.
pub(crate) fn charge(step_count: u32) {
    let running = RUNNING.get();
    if running.depth > 0 && running.step_count < MAX_STEPS {
        RUNNING.set(Running {
            step_count: running.step_count.saturating_add(step_count).min(MAX_STEPS),
            ..running
        });
    }
}

/// Runs a power's code, unless it has called itself too often. Then the whole chain unwinds.
pub(crate) fn within_limits(
    world: &mut World,
    holder: Option<Entity>,
    power: Option<&PowerId>,
    code: impl FnOnce(&mut World),
) {
    /// Also after a panic, which the next server on this thread must not inherit.
    struct Leave(Running);

    impl Drop for Leave {
        fn drop(&mut self) {
            let step_count = if self.0.depth == 0 { 0 } else { RUNNING.get().step_count };
            RUNNING.set(Running { step_count, ..self.0 });
        }
    }

    let outer = RUNNING.get();
    if outer.step_count > MAX_STEPS {
        return;
    }
    if outer.depth == MAX_DEPTH || outer.step_count == MAX_STEPS {
        RUNNING.set(Running { step_count: MAX_STEPS + 1, ..outer });
        return report(world, power, &format!("{MAX_DEPTH} nested actions or {MAX_STEPS} in all"));
    }
    let _leave = Leave(outer);
    RUNNING.set(Running { holder, depth: outer.depth + 1, step_count: outer.step_count + 1 });
    code(world);
}

pub(crate) fn run_later(
    world: &mut World,
    ticks: u32,
    power: Option<&PowerId>,
    code: impl FnOnce(&mut World) + Send + Sync + 'static,
) {
    let due = world.resource::<Clock>().tick + u64::from(ticks.max(1));
    let Delayed(waiting, count) = world.resource_mut::<Delayed>().into_inner();
    if waiting.len() == MAX_DELAYED {
        return report(world, power, &format!("{MAX_DELAYED} delayed actions"));
    }
    *count += 1;
    waiting.insert((due, *count), Box::new(code));
}

fn run_delayed(world: &mut World) {
    let now = world.resource::<Clock>().tick;
    while let Some(code) = world
        .resource_mut::<Delayed>()
        .0
        .first_entry()
        .filter(|first| first.key().0 <= now)
        .map(|first| first.remove())
    {
        code(world);
    }
}

fn report(world: &mut World, power: Option<&PowerId>, limit: &str) {
    if let Some(power) = power.filter(|&power| world.resource_mut::<Stopped>().0.insert(power.clone())) {
        tracing::warn!("The power {power} was stopped at the limit of {limit}. It may call itself");
    }
}
