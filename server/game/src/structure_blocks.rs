//! Structure blocks, which save to the world's `generated` folder and load from there or from a data pack.

use std::sync::Arc;

use skyholm_data::turn::{Mirror, Turn};
use skyholm_data::{List, full_id};
use skyholm_formats::file;
use skyholm_formats::template::structure::Structure;
use skyholm_host::player::tell;
use skyholm_net::intent::StructureEdit;

use crate::prelude::*;
use crate::redstone::signal;
use crate::templates::{Paste, Piece, capture, generated_path, paste, read_named};

const MAX_SIDE: i8 = 48;
const CORNER_REACH: i32 = 80;
/// Each in the order of the protocol's numbers.
const MODES: [(&str, PropValue); 4] = [
    ("SAVE", PropValue::Save),
    ("LOAD", PropValue::Load),
    ("CORNER", PropValue::Corner),
    ("DATA", PropValue::Data),
];
const MIRRORS: [(&str, Mirror); 3] =
    [("NONE", Mirror::None), ("LEFT_RIGHT", Mirror::LeftRight), ("FRONT_BACK", Mirror::FrontBack)];
const ROTATIONS: [&str; 4] = ["NONE", "CLOCKWISE_90", "CLOCKWISE_180", "COUNTERCLOCKWISE_90"];
const OFFSET_KEYS: [&str; 3] = ["posX", "posY", "posZ"];
const SIZE_KEYS: [&str; 3] = ["sizeX", "sizeY", "sizeZ"];

/// One use of a block, and who is told how it went.
#[derive(Clone, Copy)]
struct Order {
    dimension: DimensionId,
    position: BlockPos,
    player: Option<Entity>,
}

pub fn edit(actor: &mut Actor, form: &StructureEdit) -> Outcome {
    let position = form.position;
    actor.chunks().block(position).is(BlockKind::StructureBlock).then_some(()).ok_or(Refusal::Silent)?;
    actor
        .is_game_master()
        .then_some(())
        .ok_or("Only an operator in creative mode can edit a structure block")?;
    actor.check_allowed(ActionKind::Place, position)?;
    let chosen = || {
        Some((
            MODES.get(form.mode as usize)?,
            MIRRORS.get(form.mirror as usize)?.0,
            *ROTATIONS.get(form.rotation as usize)?,
        ))
    };
    let (&(mode, look), mirror, rotation) = chosen().ok_or(Refusal::Silent)?;
    let mut nbt = actor.chunks().block_entity(position).cloned().unwrap_or_default();
    nbt.extend(compound! {
        "name" => if form.name.is_empty() { String::new() } else { full_id(&form.name) }, "metadata" => &*form.metadata,
        "mode" => mode, "mirror" => mirror, "rotation" => rotation, "integrity" => form.integrity.clamp(0.0, 1.0), "seed" => form.seed,
        "ignoreEntities" => form.flags & 1 != 0, "showair" => form.flags & 2 != 0, "showboundingbox" => form.flags & 4 != 0,
    });
    set_triple(&mut nbt, OFFSET_KEYS, form.offset.map(|offset| offset.clamp(-MAX_SIDE, MAX_SIDE).into()));
    set_triple(&mut nbt, SIZE_KEYS, form.size.map(|length| length.clamp(0, MAX_SIDE).into()));
    let order = Order { dimension: actor.location.dimension, position, player: Some(actor.player) };
    let has_corners = form.action != 3 || fit_to_corners(actor.chunks(), position, &mut nbt).is_some();
    actor.set_blocks([(
        position,
        Block { state: BlockState::STRUCTURE_BLOCK.set(PropName::Mode, look), nbt: Some(nbt.clone()) },
    )]);
    match form.action {
        1 => save(actor.world, order, &nbt),
        2 => load(actor.world, order, nbt),
        _ if !has_corners => {
            order.answer(actor.world, "No corner blocks of that name enclose a space".into())
        }
        _ => {}
    }
    Ok(())
}

/// A rising signal saves or loads.
pub fn poke(land: &mut Land, position: BlockPos) {
    let is_powered = signal::received(land, position) > 0;
    if is_powered == (land.number(position, "powered") != 0) {
        return;
    }
    let Some(nbt) = land.nbt_mut(position) else { return };
    nbt.insert("powered", is_powered);
    let (nbt, order) = (nbt.clone(), Order { dimension: land.dimension, position, player: None });
    // So that a clock cannot pile up work off the tick.
    land.spend(u32::from(is_powered) * 100_000);
    match nbt.string("mode").filter(|_| is_powered) {
        Some("SAVE") => save(land.world, order, &nbt),
        Some("LOAD") => load(land.world, order, nbt),
        _ => {}
    }
}

impl Order {
    fn answer(self, world: &mut World, message: String) {
        self.player.into_iter().for_each(|player| tell(world, player, message.clone()));
    }
}

fn triple(nbt: &Compound, keys: [&str; 3]) -> [i32; 3] {
    keys.map(|key| nbt.int(key).unwrap_or(0).clamp((-MAX_SIDE).into(), MAX_SIDE.into()))
}

fn set_triple(nbt: &mut Compound, keys: [&str; 3], numbers: [i32; 3]) {
    keys.into_iter().zip(numbers).for_each(|(key, number)| drop(nbt.insert(key, number)));
}

/// The space between the corner blocks of the same name, or between one of them and this block.
fn fit_to_corners(chunks: &ChunkMap, position: BlockPos, nbt: &mut Compound) -> Option<()> {
    let marks = chunks.find(Area::around(position, CORNER_REACH), |state| {
        state.get(PropName::Mode) == Some(PropValue::Corner)
    });
    let mut corners: Vec<_> = marks
        .filter(|&at| chunks.block_entity(at).is_some_and(|own| own.get("name") == nbt.get("name")))
        .collect();
    corners.extend((corners.len() == 1).then_some(position));
    let around = corners.into_iter().map(|at| Area::around(at, 0)).reduce(Area::union)?;
    let size = Some(<[i32; 3]>::from(around.max - around.min).map(|span| span - 1))
        .filter(|size| size.iter().all(|&length| length > 0))?;
    set_triple(nbt, OFFSET_KEYS, (around.grown(-1).min - position).into());
    set_triple(nbt, SIZE_KEYS, size.map(|length| length.min(MAX_SIDE.into())));
    Some(())
}

fn save(world: &mut World, order: Order, nbt: &Compound) {
    let (id, size) = (nbt.string("name").unwrap_or("").to_owned(), triple(nbt, SIZE_KEYS));
    let Some(path) = generated_path(world, &id).filter(|_| size.iter().all(|&length| length > 0)) else {
        return order.answer(
            world,
            "A structure needs a size, and a name of lower-case letters, digits and `_-./`".into(),
        );
    };
    let (corner, has_entities) =
        (order.position + triple(nbt, OFFSET_KEYS).into(), nbt.int("ignoreEntities") == Some(0));
    let write = move |mut structure: Structure, _: &ChunkMap| {
        (!has_entities).then(|| structure.rest.insert("entities", List::End));
        file::replace(&path, &structure.to_nbt()?)
    };
    let (area, pick) = (Area::between(corner, corner + size.map(|length| length - 1).into()), |_, state| {
        Some(state).filter(|&state| state != BlockState::STRUCTURE_VOID)
    });
    capture(world, order.dimension, area, pick, write, move |world, saved| {
        let saved = saved
            .map_err(|error| error.to_string())
            .and_then(|written| written.map_err(|error| error.to_string()));
        order.answer(
            world,
            saved.map_or_else(|error| format!("{id} was not saved: {error}"), |()| format!("Saved {id}")),
        );
    });
}

/// By hand, a first press only shows the box if that has another size, as in vanilla.
fn load(world: &mut World, order: Order, mut nbt: Compound) {
    let id = full_id(nbt.string("name").unwrap_or(""));
    read_named(world, id.clone(), move |world, read| {
        let template = match read {
            Ok(template) => template,
            Err(error) => return order.answer(world, error),
        };
        let size = template.size().map(|length| length.min(MAX_SIDE.into()));
        if order.player.is_some() && triple(&nbt, SIZE_KEYS) != size {
            set_triple(&mut nbt, SIZE_KEYS, size);
            let block = Block {
                state: BlockState::STRUCTURE_BLOCK.set(PropName::Mode, PropValue::Load),
                nbt: Some(nbt),
            };
            return skyholm_host::edit::place_blocks(
                world,
                order.dimension,
                vec![(order.position, block)],
                move |world, _| {
                    order.answer(world, format!("The box now fits {id}. Load again to place it"));
                },
            );
        }
        let mirror = MIRRORS
            .into_iter()
            .find(|own| nbt.string("mirror") == Some(own.0))
            .map_or(Mirror::None, |own| own.1);
        let quarter_count =
            ROTATIONS.iter().position(|&own| nbt.string("rotation") == Some(own)).unwrap_or(0) as u8;
        let piece = Piece {
            turn: Turn { mirror, quarter_count },
            integrity: nbt.float("integrity").unwrap_or(1.0).into(),
            keeps_water: true,
            has_entities: nbt.int("ignoreEntities") == Some(0),
            ..Piece::new(Arc::new(template), order.position + triple(&nbt, OFFSET_KEYS).into())
        };
        let seed = nbt.long("seed").filter(|&seed| seed != 0).map(|seed| seed as u64);
        paste(
            world,
            order.dimension,
            Paste { pieces: vec![piece], seed, ..Paste::default() },
            move |world, placed| {
                order.answer(
                    world,
                    placed.map_or_else(
                        |error| format!("{id} was not placed: {error}"),
                        |()| format!("Placed {id}"),
                    ),
                );
            },
        );
    });
}
