//! Which family of blocks answers each thing that can happen to a block.

use BlockKind::*;
use skyholm_data::BlockEntityKind;
use skyholm_host::clock::Clock;
use skyholm_host::entity::Tracked;
use skyholm_net::intent::BlockClick;

use crate::fluids::{cauldrons, ice};
use crate::growth::{composters, crops, soil, stalks, vines};
use crate::prelude::*;
use crate::redstone::{
    consumers, diodes, dispensers, hoppers, note_blocks, pistons, plates, rails, sensors, switches, torches,
    tripwires, wire,
};
use crate::simulation::{is_simulated, stir};
use crate::{
    brewing, command_blocks, cooking, entities, explosions, falling, fire, fluids, growth, portals,
    structure_blocks,
};

/// A body that keeps still is felt this seldom. It may have come before its chunk had loaded.
const STILL_PERIOD: u64 = 10;

/// A block has just taken the place of another state.
pub fn arrive(land: &mut Land, position: BlockPos, old: BlockState) {
    let state = land.block(position);
    let is_new = !old.is(state.to_kind());
    if is_new && old.is(Tripwire) {
        tripwires::cut(land, position, old);
    }
    if is_new && old.is(Cobweb) {
        crate::simulation::unschedule(land, position, Cobweb);
    }
    match state.to_kind() {
        // Builders set these lit on purpose, and vanilla lets them stay.
        RedstoneLamp if state.flag(PropName::Lit) => return,
        Fire | SoulFire if is_new && portals::light(land, position) => return,
        Tripwire | TripwireHook if is_new => tripwires::string_up(land, position),
        _ if is_new && state.is_in(BlockTag::Rails) => rails::join(land, position),
        _ if is_new && state.is_in(BlockTag::PressurePlates) => plates::press(land, position),
        _ => {}
    }
    poke(land, position);
}

/// The block on one side of this one has changed.
pub fn notice(land: &mut Land, position: BlockPos, side: Direction) {
    let state = land.block(position);
    match state.to_kind() {
        Air => return,
        Observer => sensors::observe(land, position, state, side),
        NetherPortal => portals::check_frame(land, position, state, side),
        _ => {}
    }
    poke(land, position);
}

/// Something near a block has changed, so it looks again at what it depends on.
pub fn poke(land: &mut Land, position: BlockPos) {
    let state = land.block(position);
    if state.is_air() || (state.has_fluid() && fluids::poke(land, position, state)) {
        return;
    }
    match state.to_kind() {
        RedstoneWire => wire::poke(land, position, state),
        RedstoneTorch | RedstoneWallTorch => torches::poke(land, position, state),
        Repeater | Comparator => diodes::poke(land, position, state),
        RedstoneLamp => consumers::poke_lamp(land, position, state),
        NoteBlock => note_blocks::poke(land, position, state),
        Piston | StickyPiston => pistons::poke(land, position, state),
        PistonHead => pistons::poke_head(land, position, state),
        Hopper => hoppers::poke(land, position, state),
        Dispenser | Dropper => dispensers::poke(land, position, state),
        PoweredRail | ActivatorRail => rails::poke(land, position, state),
        Rail => rails::switch(land, position, state),
        Tnt => explosions::poke_tnt(land, position),
        CommandBlock | ChainCommandBlock | RepeatingCommandBlock => {
            command_blocks::poke(land, position, state)
        }
        StructureBlock => structure_blocks::poke(land, position),
        Fire | SoulFire => fire::poke(land, position, state),
        Sponge => fluids::soak_up(land, position),
        FrostedIce => ice::poke_frost(land, position),
        Farmland | DirtPath => soil::poke(land, position),
        AttachedMelonStem | AttachedPumpkinStem => crops::poke_stem(land, position, state),
        Vine => vines::poke(land, position, state),
        _ if stalks::is_stalk(state) => stalks::poke(land, position, state),
        _ if consumers::swings(state) => consumers::poke_door(land, position, state),
        _ if falling::falls(state) => falling::poke(land, position, state),
        _ => stir(land, position),
    }
}

/// A block's scheduled tick has come.
pub fn tick(land: &mut Land, position: BlockPos) {
    let state = land.block(position);
    match state.to_kind() {
        RedstoneTorch | RedstoneWallTorch => torches::tick(land, position, state),
        Repeater | Comparator => diodes::tick(land, position, state),
        Observer => sensors::tick_observer(land, position, state),
        Target | LightningRod => sensors::end_pulse(land, position, state),
        RedstoneLamp => consumers::tick_lamp(land, position, state),
        Piston | StickyPiston => pistons::tick(land, position, state),
        Dispenser | Dropper => _ = dispensers::tick(land, position, state),
        Tripwire => tripwires::press(land, position),
        TripwireHook => tripwires::string_up(land, position),
        DetectorRail => plates::press(land, position),
        CommandBlock | RepeatingCommandBlock => command_blocks::tick(land, position, state),
        Fire => fire::tick(land, position, state),
        FrostedIce => ice::tick_frost(land, position, state),
        // Only one that a plugin has spun for a while gets a tick.
        Cobweb => _ = land.set(position, BlockState::AIR),
        Composter => composters::ripen(land, position, state),
        _ if state.is_in(BlockTag::Buttons) => switches::release(land, position, state),
        _ if state.is_in(BlockTag::PressurePlates) => plates::press(land, position),
        _ if falling::falls(state) => falling::tick(land, position, state),
        _ => {}
    }
}

pub fn ticks_at_random(state: BlockState) -> bool {
    !state.is_air()
        && (matches!(state.to_kind(), Lava | Ice | Snow | FrostedIce) || growth::rule_of(state).is_some())
}

pub fn tick_at_random(land: &mut Land, position: BlockPos) {
    let state = land.block(position);
    match state.to_kind() {
        Lava => fire::spark_from_lava(land, position),
        Ice | Snow => ice::thaw(land, position, state),
        FrostedIce => ice::tick_frost(land, position, state),
        _ => growth::rule_of(state).into_iter().for_each(|rule| rule(land, position, state)),
    }
}

/// Whether its block entity works in every tick, for as long as it has something to do.
pub fn is_machine(state: BlockState) -> bool {
    use BlockEntityKind as Kind;
    matches!(
        state.block_entity_kind(),
        Some(
            Kind::CommandBlock
                | Kind::Hopper
                | Kind::Piston
                | Kind::BrewingStand
                | Kind::DaylightDetector
                | Kind::MobSpawner
        )
    ) || cooking::cooker_of(state).is_some()
}

/// Says whether it has more to do. If not, it sleeps until it is stirred.
pub fn tick_machine(land: &mut Land, position: BlockPos) -> bool {
    let state = land.block(position);
    let went_on = match state.to_kind() {
        Hopper => hoppers::tick(land, position, state),
        MovingPiston => pistons::advance(land, position),
        BrewingStand => brewing::tick(land, position, state),
        Spawner => crate::mobs::tick_spawner(land, position).or(Some(())),
        DaylightDetector => sensors::tick_daylight(land, position, state),
        // One that was pasted, or saved while command blocks were off, has no tick coming.
        CommandBlock | RepeatingCommandBlock => {
            command_blocks::poke(land, position, state);
            None
        }
        _ => cooking::tick(land, position, state),
    };
    went_on.is_some()
}

/// A right click on a block. `None` if the block does not take it.
pub fn use_block(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    let (position, state) = (click.position, actor.chunks().block(click.position));
    let rule: fn(&mut Land, BlockPos, BlockState) = match state.to_kind() {
        Composter => return composters::use_composter(actor, click, state),
        SweetBerryBush | CaveVines | CaveVinesPlant => return crops::pick_berries(actor, click, state),
        CommandBlock | ChainCommandBlock | RepeatingCommandBlock => {
            return command_blocks::open(actor, position);
        }
        StructureBlock => return actor.is_game_master().then_some(Ok(())),
        _ if state.is_in(BlockTag::Cauldrons) => return cauldrons::use_cauldron(actor, click, state),
        Bell => return Some(crate::blocks::bells::ring(actor, click)),
        Lever => return Some(switches::flip(actor, position, state)),
        _ if state.is_in(BlockTag::Buttons) => return Some(switches::flip(actor, position, state)),
        NoteBlock => return note_blocks::tune(actor, click, state),
        Repeater | Comparator => diodes::adjust,
        DaylightDetector => sensors::invert,
        RedstoneWire if wire::is_alone(actor.chunks(), position) => wire::toggle_dot,
        _ => return None,
    };
    // These change how a circuit is built, which adventure mode does not allow.
    Some(
        actor
            .check_allowed(ActionKind::Place, position)
            .map(|()| actor.on_land(|land| rule(land, position, state))),
    )
}

/// Lets the blocks that bodies have moved into feel them.
pub fn feel_bodies(world: &mut World, bodies: &mut QueryState<(Entity, Ref<Location>), With<Tracked>>) {
    let (mut felt, tick) = (Vec::new(), world.resource::<Clock>().tick);
    let is_due = |entity: Entity| (tick + u64::from(entity.index())).is_multiple_of(STILL_PERIOD);
    for (entity, at) in bodies.iter(world).filter(|(entity, at)| at.is_changed() || is_due(*entity)) {
        let Some(body) = entities::body_of(world, entity) else { continue };
        let chunks = crate::places::chunks(world, at.dimension);
        // A hopper takes from the block above it.
        let reach = if world.get::<entities::DroppedItem>(entity).is_some() { 1.0 } else { 0.0 };
        let cells = Area::between(
            BlockPos::from_pos(body.min() + 1e-4 - DVec3::Y * reach),
            BlockPos::from_pos(body.max() - 1e-4),
        );
        felt.extend(
            cells
                .positions()
                .filter(|&cell| feels(chunks.block(cell)))
                .map(|cell| (entity, at.dimension, cell, body)),
        );
    }
    for (entity, dimension, position, body) in felt {
        if world.get_entity(entity).is_some() && is_simulated(world, dimension, position.to_chunk_pos()) {
            Land::run(world, dimension, |land| feel(land, position, entity, body));
        }
    }
}

fn feels(state: BlockState) -> bool {
    !state.is_air()
        && (matches!(
            state.to_kind(),
            Hopper | Tripwire | DetectorRail | NetherPortal | EndPortal | EndGateway
        ) || state.is_in(BlockTag::PressurePlates))
}

fn feel(land: &mut Land, position: BlockPos, entity: Entity, body: Aabb) {
    let state = land.block(position);
    match state.to_kind() {
        Hopper => stir(land, position),
        _ if body.min().y >= f64::from(position.y + 1) => {}
        NetherPortal | EndPortal | EndGateway => portals::enter(land, position, entity),
        _ if state.flag(PropName::Powered) || state.number(PropName::Power) > 0 => {}
        Tripwire => tripwires::press(land, position),
        _ => plates::press(land, position),
    }
}
