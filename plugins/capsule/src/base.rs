//! The capture base, which is a marked dispenser, and what any dispenser does with a capsule.

use skyholm_data::{PropName, block};
use skyholm_formats::upgrade::Upgraded;
use skyholm_game::{PLACED_FROM_KEY, PluginItemDispensedEvent, block_entity_of, change_container};

use crate::cube::Anchor;
use crate::job::{Holder, Job};
use crate::prelude::*;
use crate::{capture, deploy, records};

pub const ID: &str = "capsule:capsulemarker";

pub fn build(setup: &mut Setup) {
    setup.system(
        Phase::Simulate,
        |mut events: EventReader<PluginItemDispensedEvent>, mut commands: Commands| {
            for &PluginItemDispensedEvent { dimension, position, slot } in &mut events {
                commands.add(move |world: &mut World| _ = dispense(world, dimension, position, slot));
            }
        },
    );
}

pub fn item() -> ItemStack {
    plugin_item(ID, ItemKind::Dispenser, "Capture Base")
}

/// Whether a block entity is a capture base's.
pub fn is_base(nbt: Option<&Compound>) -> bool {
    let tag = nbt.and_then(|nbt| nbt.child(PLACED_FROM_KEY));
    tag.is_some_and(|tag| {
        plugin_item_id(&ItemStack::new(ItemKind::Dispenser, 1, Some(tag.clone()))) == Some(ID)
    })
}

/// Our block for a template's entry, if that is the mod's base.
pub fn from_mod(entry: &Upgraded) -> Option<(Upgraded, Option<Compound>)> {
    let (name, mut properties) = block::split_state(entry.original.as_deref()?);
    let facing = properties.find(|own| own.0 == "facing").map_or("up", |own| own.1);
    let state = block::with_property(BlockState::DISPENSER, "facing", facing).ok().filter(|_| name == ID)?;
    Some((state.with_flag(PropName::Triggered, false).into(), block_entity_of(&item())))
}

/// The nearest base that a capsule of this size finds from a block.
pub fn near(world: &World, dimension: DimensionId, centre: BlockPos, size: i32) -> Option<Anchor> {
    let chunks = chunks(world, dimension);
    let all = Area::around(centre, size + 1).chunks().filter_map(|at| Some((at, chunks.chunk(at)?)));
    let cells = all.flat_map(|(at, chunk)| chunk.block_entity_positions(at));
    let distance = |cell: &BlockPos| {
        <[i32; 3]>::from(*cell - centre).into_iter().fold(0, |most, step| step.abs().max(most))
    };
    let bases = cells.filter(|cell| distance(cell) <= size + 1 && is_base(chunks.block_entity(*cell)));
    bases.min_by_key(distance).and_then(|base| Some(Anchor::Base(base, chunks.block(base).facing()?)))
}

fn dispense(world: &mut World, dimension: DimensionId, position: BlockPos, slot: usize) -> Option<()> {
    let holder = Holder::Dispenser(dimension, position);
    let facing = world.resource::<Dimensions>().get(dimension)?.block(position)?.facing()?;
    let capsule = change_container(world, dimension, position, holder.cause(), |world, slots| {
        let stack = slots.get_mut(slot)?.as_mut()?;
        let mut capsule = Capsule::of(&*stack)?;
        records::link(world, &mut capsule).ok()?;
        *stack = capsule.clone().into_stack().with_count(stack.count());
        Some(capsule)
    })?;
    let job = Job::start(world, &capsule, holder).ok()?;
    match job.record.state {
        State::Full => deploy::deploy(world, job, dimension, Anchor::Base(position, facing)),
        // The guards know a machine by its block, which means nothing in another dimension.
        State::Deployed
            if !capsule.is_one_use()
                && job
                    .record
                    .site
                    .as_ref()
                    .and_then(|site| site.find(world))
                    .is_some_and(|site| site.0 == dimension) =>
        {
            capture::undeploy(world, job)
        }
        _ => job.finish(world, Ok(())),
    }
    Some(())
}
