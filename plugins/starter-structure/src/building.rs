//! Where the structure goes, and where the spawn then is.

use rand::seq::IteratorRandom;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{BlockKind, BlockStateExt, BlockTag, CompoundExt, List, PropName, Value};
use skyholm_game::templates::{Paste, Piece, paste};
use skyholm_host::arrival::{footing_at, override_spawn};
use skyholm_host::dimension::ChunkAccess;
use skyholm_host::packs::{FirstSpawnOwner, ReloadedEvent};
use skyholm_host::when_loaded;
use skyholm_plugin::*;
use skyholm_world::{Area, ChunkMap};

use crate::NAME;
use crate::config::{Config, Schematic, Schematics};
use crate::protection::{Built, PROTECTED_TAG};

const OVERWORLD: DimensionId = DimensionId::OVERWORLD;
const BOTTOM: i32 = -64;
const TOP: i32 = 319;
const AIR_SEARCH_RADIUS: i32 = 10;
const UP: BlockPos = BlockPos::new(0, 1, 0);

/// Builds the structure if the world is new. It is saved with the world's first checkpoint, so it is never built twice.
pub fn start(world: &mut World) {
    let schematics = std::mem::take(&mut world.resource_mut::<Schematics>().0);
    let is_due = world.resource::<Level>().is_new() && world.resource::<FirstSpawnOwner>().is(NAME);
    // As in the mod, the seed has no say in which.
    let Some(schematic) = schematics.into_iter().choose(&mut rand::thread_rng()).filter(|_| is_due) else {
        return apply_spawn(world);
    };
    let config = *world.resource::<Config>();
    let start = config.position.unwrap_or(world.resource::<Level>().spawn().0);
    when_loaded(world, OVERWORLD, Area::around(start, 0), None, move |world| {
        let is_on_surface = config.ignores_trees && config.position.is_none_or(|position| position.y == 0);
        let anchor = match config.spawn {
            Some(spawn) if is_on_surface || config.position.is_none() => spawn,
            _ if is_on_surface => BlockPos { y: surface(chunks(world), start), ..start },
            _ => start,
        };
        let inside = |position: BlockPos| {
            BlockPos { y: position.y.clamp(BOTTOM + 1, TOP), ..position } + config.offset
        };
        build(world, schematic, inside(anchor), inside(config.spawn.unwrap_or(anchor)) + config.spawn_offset);
    });
}

pub fn follow_reloads(mut reloads: EventReader<ReloadedEvent>, mut commands: Commands) {
    if reloads.iter().count() > 0 {
        commands.add(apply_spawn);
    }
}

fn build(world: &mut World, schematic: Schematic, anchor: BlockPos, spawn: BlockPos) {
    let (config, Schematic { file, template, signs }) = (*world.resource::<Config>(), schematic);
    let [width, height, length] = template.size();
    let mut corner =
        anchor + template.paste_offset.map_or(BlockPos::new(-(width / 2), 0, -(length / 2)), within_reach);
    corner.y = corner.y.min(TOP + 1 - height);
    let skips: fn(BlockState) -> bool = if config.skips_markers { is_marker } else { |_| false };
    let piece = Piece { skips, has_entities: false, ..Piece::new(template.clone(), corner) };

    let sign_cells: Vec<_> = signs.iter().map(|sign| corner + sign.0).collect();
    let of_signs = signs
        .into_iter()
        .map(|(offset, nbt)| (Location::at_block(OVERWORLD, corner + offset, 0.0).position, nbt));
    let entities = piece
        .entities()
        .filter(|_| config.has_own_entities)
        .chain(of_signs)
        .map(|(point, nbt)| (point, marked(nbt, &config)))
        .collect();
    let clear_signs = move |chunks: &mut ChunkMap, _: &mut _| {
        sign_cells.into_iter().for_each(|cell| _ = chunks.set_block(cell, BlockState::AIR))
    };
    let area = piece.area();
    let cells = template
        .blocks()
        .filter(|&(_, entry, _)| config.protects_blocks && !skips(template.palette(0)[entry].state));
    let mut built = Built::new(corner, template.size(), cells.map(|cell| cell.0));

    let all = Paste {
        pieces: vec![piece],
        entities,
        touches: vec![(area, Box::new(clear_signs))],
        ..Paste::default()
    };
    paste(world, OVERWORLD, all, move |world, placed| {
        if let Err(error) = placed {
            return tracing::error!("{file} could not be built: {error}");
        }
        when_loaded(world, OVERWORLD, Area::around(spawn, AIR_SEARCH_RADIUS), None, move |world| {
            let spawn = find_room(chunks(world), spawn, area);
            world.resource_mut::<Level>().set_spawn(spawn, 0.0);
            built.spawn = Some(spawn.into());
            *world.resource_mut::<Built>() = built;
            apply_spawn(world);
            let [corner, spawn] = [corner, spawn].map(|at| format!("{}, {}, {}", at.x, at.y, at.z));
            tracing::info!("Built {file} from {corner}, with the spawn at {spawn}");
            if !template.replaced.is_empty() {
                let some: Vec<_> = template.replaced.keys().take(8).map(String::as_str).collect();
                tracing::info!(
                    "It has stand-ins for {} id(s), such as {}",
                    template.replaced.len(),
                    some.join(", ")
                );
            }
        });
    });
}

fn apply_spawn(world: &mut World) {
    let Some(spawn) = world.resource::<Built>().spawn.map(BlockPos::from) else { return };
    let radius = world
        .resource::<Level>()
        .game_rule("spawnRadius")
        .and_then(|radius| radius.parse().ok())
        .unwrap_or(10);
    let scatter = if world.resource::<Config>().is_spawn_exact { 0 } else { radius };
    let arrival = Arrival::from(Location::at_block(OVERWORLD, spawn, 0.0))
        .searching(64)
        .scattered(scatter)
        .never_in_void();
    override_spawn(world, spawn, arrival);
}

fn chunks(world: &World) -> &ChunkMap {
    world.resource::<Dimensions>()[OVERWORLD].chunks()
}

/// A file's offset can be any number, and one beyond the world must be refused, not overflow.
fn within_reach(offset: BlockPos) -> BlockPos {
    <[i32; 3]>::from(offset).map(|length| length.clamp(-100_000_000, 100_000_000)).into()
}

fn is_marker(state: BlockState) -> bool {
    matches!(state.to_kind(), BlockKind::Jigsaw | BlockKind::StructureBlock | BlockKind::StructureVoid)
}

/// One above the highest ground of a column, passing over trees. Over void that is the top of the world.
fn surface(chunks: &ChunkMap, column: BlockPos) -> i32 {
    let is_ground = |state: BlockState| {
        let is_tree = state.is_in(BlockTag::Leaves) || state.get(PropName::Axis).is_some();
        (state.physics().opacity == 15 && !is_tree)
            || matches!(state.to_kind(), BlockKind::Water | BlockKind::Ice)
    };
    (BOTTOM..=TOP).rev().find(|&y| is_ground(chunks.block(BlockPos { y, ..column }))).map_or(TOP, |y| y + 1)
}

/// The spawn, or if a block is there the nearest room for a player: best on a floor, and then inside the structure.
fn find_room(chunks: &ChunkMap, spawn: BlockPos, structure: Area) -> BlockPos {
    if chunks.block(spawn).is_air() {
        return spawn;
    }
    let rooms = Area::around(spawn, AIR_SEARCH_RADIUS)
        .positions()
        .filter(|&feet| chunks.block(feet).is_air() && chunks.block(feet + UP).is_air());
    let distance = |feet: BlockPos| {
        <[i32; 3]>::from(feet - spawn).into_iter().map(|length| length * length).sum::<i32>()
    };
    rooms
        .min_by_key(|&feet| (footing_at(chunks, feet).is_none(), !structure.contains(feet), distance(feet)))
        .unwrap_or(spawn)
}

fn marked(mut entity: Compound, config: &Config) -> Compound {
    let mut tags =
        if let Some(Value::List(List::String(tags))) = entity.remove("Tags") { tags } else { Vec::new() };
    tags.push(PROTECTED_TAG.into());
    entity.insert("Tags", List::String(tags));
    if entity.string("id").is_some_and(skyholm_game::is_vanilla_mob) {
        entity.insert("PersistenceRequired", true);
    }
    if config.freezes_entities {
        let mut attributes = entity.take_children("Attributes");
        attributes.retain(|own| !own.string("Name").is_some_and(|name| name.ends_with("movement_speed")));
        attributes.push(compound! { "Name" => "minecraft:generic.movement_speed", "Base" => 0.0 });
        entity.insert("Attributes", list_of(attributes));
    }
    entity
}
