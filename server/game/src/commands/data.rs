//! `data get`, `data merge` and `data remove`.

use bevy_ecs::prelude::*;
use skyholm_data::nbt::snbt;
use skyholm_data::{BlockPos, Compound, List, Value};
use skyholm_host::command::{
    Argument, BlockCoordinates, Call, Command, CommandError, CommandResult, OnePlayer, Reader, Syntax, form,
};
use skyholm_host::entity::Location;
use skyholm_host::player::PlayerFile;
use skyholm_world::Block;

use crate::containers::{CHUNK_IS_FULL, has_room_for_nbt};
use crate::land::Land;
use crate::places::{chunks, chunks_mut};
use crate::{Effects, Experience, Inventory, Vitals, containers, entities};

/// A chat line must stay well within what a client accepts.
const MAX_SHOWN_CHARACTERS: usize = 16_384;

/// Such as `Items[0].tag."odd key"`.
struct Path(Vec<Step>);

enum Step {
    Key(String),
    /// From the end if it is negative.
    Index(i32),
}

enum Target {
    Block(BlockPos),
    Entity(Entity),
}

impl Argument for Path {
    const SYNTAX: Syntax = Syntax::Rest;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let (mut rest, mut steps) = (reader.take_while(|_| true), Vec::new());
        while !rest.is_empty() {
            let step;
            (step, rest) = if let Some(tail) = rest.strip_prefix('[') {
                let (index, tail) = tail.split_once(']').ok_or("a `]` is missing")?;
                (Step::Index(index.parse().map_err(|_| format!("`{index}` is not an index"))?), tail)
            } else if let Some(tail) = rest.strip_prefix('"') {
                tail.split_once('"')
                    .map(|(key, tail)| (Step::Key(key.into()), tail))
                    .ok_or("a quote is missing")?
            } else {
                let (key, tail) = rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len()));
                (Step::Key(key.into()), tail)
            };
            steps.push(step);
            rest = rest.strip_prefix('.').unwrap_or(rest);
        }
        Ok(Self(steps))
    }
}

pub fn commands() -> Vec<Command> {
    let mut data = Command::new("data", 2, "Reads or changes the NBT of a block or entity.");
    let targets = |verb| {
        [
            form(verb).words("block").arg::<BlockCoordinates>("position"),
            form(verb).words("entity").arg::<OnePlayer>("target"),
        ]
    };
    for ((get, merge), remove) in targets("get").into_iter().zip(targets("merge")).zip(targets("remove")) {
        data = data
            .on(get.optional::<Path>("path"), show)
            .on(merge.arg::<Compound>("nbt"), change)
            .on(remove.arg::<Path>("path"), change);
    }
    vec![data]
}

fn show(call: &mut Call) -> CommandResult {
    let (_, nbt) = read(call)?;
    let steps = call.optional::<Path>("path").map_or(&[][..], |path| &path.0);
    let value = steps
        .iter()
        .try_fold(Value::Compound(nbt), |mut value, step| take(&mut value, step))
        .ok_or("There is nothing at that path")?;
    call.reply(snbt::to_text(&value).chars().take(MAX_SHOWN_CHARACTERS).collect::<String>())
}

fn change(call: &mut Call) -> CommandResult {
    let ((target, old), dimension) = (read(call)?, call.source.location.dimension);
    let mut root = Value::Compound(old.clone());
    call.optional::<Path>("path").map(|path| remove(&mut root, &path.0));
    let Value::Compound(mut nbt) = root else { unreachable!("removing from a compound leaves a compound") };
    nbt.merge(call.optional::<Compound>("nbt").cloned().unwrap_or_default());
    let growth = nbt.written_size("").saturating_sub(old.written_size(""));
    match target {
        _ if nbt == old => return Err("Nothing changed".into()),
        Target::Block(position) if !has_room_for_nbt(call.world, dimension, position, growth) => {
            return Err(CHUNK_IS_FULL.into());
        }
        Target::Block(position) => {
            let chunks = chunks_mut(call.world, dimension);
            chunks
                .set_block(position, Block { state: chunks.block(position), nbt: Some(nbt) })
                .map_err(|error| error.to_string())?;
            containers::notice_change(&mut Land { world: call.world, dimension }, position);
        }
        Target::Entity(entity) if call.world.get::<PlayerFile>(entity).is_some() => {
            return Err("A player's data cannot be changed".into());
        }
        Target::Entity(entity)
            if call
                .world
                .get(entity)
                .is_some_and(|&at| !entities::has_room_for_entity_nbt(call.world, at, growth)) =>
        {
            return Err(CHUNK_IS_FULL.into());
        }
        Target::Entity(entity) => entities::rewrite(call.world, entity, &nbt)
            .then_some(())
            .ok_or("That NBT makes no entity in a loaded place")?,
    }
    call.announce("Changed the data")
}

fn read(call: &mut Call) -> Result<(Target, Compound), CommandError> {
    let from = call.source.location;
    if let Some(position) =
        call.optional::<BlockCoordinates>("position").map(|position| position.resolve(&from))
    {
        let nbt = chunks(call.world, from.dimension)
            .block_entity(position)
            .ok_or("No loaded block there has data")?;
        return Ok((Target::Block(position), nbt.clone()));
    }
    let entity = call.entities("target")?[0];
    Ok((
        Target::Entity(entity),
        entities::to_nbt(call.world, entity)
            .or_else(|| player_nbt(call.world, entity))
            .ok_or("It has gone")?,
    ))
}

fn player_nbt(world: &World, player: Entity) -> Option<Compound> {
    let mut nbt = world.get::<PlayerFile>(player)?.root().clone();
    nbt.insert("Pos", List::Double(world.get::<Location>(player)?.position.to_array().into()));
    world.get::<Inventory>(player)?.record(&mut nbt);
    world.get::<Vitals>(player)?.record(&mut nbt);
    world.get::<Effects>(player)?.record(&mut nbt);
    world.get::<Experience>(player)?.record(&mut nbt);
    Some(nbt)
}

/// Takes one child out of a compound or list.
fn take(parent: &mut Value, step: &Step) -> Option<Value> {
    fn element<T: Into<Value>>(list: &mut Vec<T>, index: i32) -> Option<Value> {
        position_in(list.len(), index).map(|index| list.remove(index).into())
    }
    match (parent, step) {
        (Value::Compound(compound), Step::Key(key)) => compound.remove(key),
        (Value::List(List::Compound(list)), &Step::Index(index)) => element(list, index),
        (Value::List(List::String(list)), &Step::Index(index)) => element(list, index),
        (Value::List(List::Double(list)), &Step::Index(index)) => element(list, index),
        (Value::List(List::Float(list)), &Step::Index(index)) => element(list, index),
        (Value::List(List::Int(list)) | Value::IntArray(list), &Step::Index(index)) => element(list, index),
        _ => None,
    }
}

fn remove(parent: &mut Value, steps: &[Step]) -> Option<()> {
    match (parent, steps) {
        (parent, [last]) => take(parent, last).map(drop),
        (Value::Compound(compound), [Step::Key(key), rest @ ..]) => remove(compound.get_mut(key)?, rest),
        (Value::List(List::Compound(list)), [Step::Index(index), Step::Key(key), rest @ ..]) => {
            let index = position_in(list.len(), *index)?;
            if rest.is_empty() {
                list[index].remove(key).map(drop)
            } else {
                remove(list[index].get_mut(key)?, rest)
            }
        }
        _ => None,
    }
}

fn position_in(length: usize, index: i32) -> Option<usize> {
    if index < 0 {
        length.checked_sub(index.unsigned_abs() as usize)
    } else {
        Some(index as usize).filter(|&index| index < length)
    }
}
