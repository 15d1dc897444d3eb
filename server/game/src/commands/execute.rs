//! The parts of `execute`, and the options of selectors, that need the game's rules.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skyholm_data::registry::biome_id;
use skyholm_data::{Value, nbt, short_id};
use skyholm_formats::pack::Pack;
use skyholm_host::command::{
    BlockCoordinates, Call, Command, CommandError, CommandResult, Earned, GameTest, Id, Sink, Word, form,
    unknown,
};
use skyholm_host::edit::EditError;
use skyholm_host::entity::{Riding, Tether, riders_of};
use skyholm_host::packs::Loaded;
use skyholm_world::chunk::Heightmap;

use super::arguments::{EntityName, names};
use super::edits::{explain, volume_limit};
use super::filters::BlockTest;
use super::holders::{Holder, Path, TARGET};
use super::summon::make_entity;
use crate::advancements::{has_advancement, has_criterion};
use crate::entities::{attacker_of, entity_matches, owner_of, saved};
use crate::loot;
use crate::mobs::Mob;
use crate::places::chunks;
use crate::prelude::*;
use crate::vitals::{Experience, Vitals};

const HEIGHTMAPS: [&str; 4] =
    ["world_surface", "ocean_floor", "motion_blocking", "motion_blocking_no_leaves"];
const NUMBER_TYPES: [(&str, Value); 6] = [
    ("byte", Value::Byte(0)),
    ("short", Value::Short(0)),
    ("int", Value::Int(0)),
    ("long", Value::Long(0)),
    ("float", Value::Float(0.0)),
    ("double", Value::Double(0.0)),
];
/// The most blocks that `if blocks` compares, whatever the game rule says.
const MAX_COMPARED_BLOCKS: u64 = 262_144;

type Relation = fn(&World, Entity) -> Vec<Entity>;

const RELATIONS: [(&str, Relation); 8] = [
    ("attacker", |world, own| Vec::from_iter(attacker_of(world, own))),
    ("controller", |world, own| Vec::from_iter(controller_of(world, own))),
    ("leasher", |world, own| Vec::from_iter(world.get::<Tether>(own).map(|held| held.0))),
    ("origin", |world, own| Vec::from_iter(owner_of(world, own).filter(|_| !is_pet(world, own)))),
    ("owner", |world, own| Vec::from_iter(owner_of(world, own).filter(|_| is_pet(world, own)))),
    ("passengers", riders_of),
    ("target", |world, own| Vec::from_iter(world.get::<Mob>(own).and_then(|mob| mob.target))),
    ("vehicle", |world, own| Vec::from_iter(world.get::<Riding>(own).map(|seat| seat.0))),
];

names! {
    HeightmapName, "a heightmap", HEIGHTMAPS.into_iter();
    NumberType, "a type of number", NUMBER_TYPES.into_iter().map(|own| own.0);
}

/// The biomes of each tag. Neither has `minecraft:`.
#[derive(Resource)]
struct BiomeSets(BTreeMap<String, Arc<BTreeSet<String>>>);

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let tags = pack.biome_tags();
    loaded.provide(BiomeSets(
        tags.names().filter_map(|name| Some((name.to_owned(), tags.get(name)?.clone()))).collect(),
    ));
}

pub fn commands() -> Vec<Command> {
    let at = |word| form(word).arg::<BlockCoordinates>("position");
    let boxes = |mode| {
        let corners = form("blocks").arg::<BlockCoordinates>("start").arg::<BlockCoordinates>("end");
        corners.arg::<BlockCoordinates>("destination").words(mode)
    };
    let mut execute = Command::new("execute", 2, "")
        .condition(at("block").arg::<BlockTest>("block"), |call| {
            let (chunks, at) = loaded_block(call, call.block("position"))?;
            Ok(call.arg::<BlockTest>("block").checked()?.passes(chunks, at).into())
        })
        .condition(at("biome").arg::<Word>("biome"), is_in_biome)
        .condition(at("loaded"), |call| {
            let chunk = chunks(call.world, call.source.location.dimension)
                .chunk(call.block("position").to_chunk_pos());
            Ok(chunk.is_some().into())
        })
        .condition(boxes("all"), |call| compare_blocks(call, false))
        .condition(boxes("masked"), |call| compare_blocks(call, true))
        .condition(form("predicate").arg::<Id>("predicate"), |call| {
            let Id(id) = call.arg("predicate");
            let holds = loot::test_predicate(call.world, id, call.source.player, call.source.location);
            Ok(holds.ok_or_else(|| unknown("predicate", id, loot::predicate_names(call.world)))?.into())
        })
        .on(form("summon").arg::<EntityName>("entity").then_again(), |call| {
            let entity = make_entity(
                call.world,
                &call.arg::<EntityName>("entity").0,
                call.source.location,
                Compound::new(),
            )?;
            call.go_on(call.source.as_entity(call.world, entity));
            Ok(())
        })
        .on(form("positioned over").arg::<HeightmapName>("heightmap").then_again(), run_on_top);
    for (tested, stored) in
        Holder::forms(form("data"), TARGET).into_iter().zip(Holder::forms(form(""), TARGET))
    {
        execute = execute
            .condition(tested.arg::<Path>("path"), |call| {
                let (holder, Path(path)) = (Holder::of(call, TARGET)?, call.arg("path"));
                Ok(path.count(&*holder.read(call.world, &path.root_keys())?) as i32)
            })
            .store(stored.arg::<Path>("path").arg::<NumberType>("type").arg::<f64>("scale"), sink);
    }
    for (word, related) in RELATIONS {
        execute = execute.on(form("on").words(word).then_again(), move |call| {
            for other in call.source.player.map_or(Vec::new(), |own| related(call.world, own)) {
                if call.world.get_entity(other).is_some() {
                    call.run_rest(&call.source.as_entity(call.world, other));
                }
            }
            Ok(())
        });
    }
    vec![execute]
}

/// Whether an entity passes one of a selector's options.
pub fn passes(world: &mut World, entity: Entity, test: &GameTest) -> bool {
    match test {
        GameTest::Nbt(pattern) => entity_matches(world, entity, pattern),
        GameTest::Predicate(id) => {
            world.get(entity).and_then(|&at| loot::test_predicate(world, id, Some(entity), at)) == Some(true)
        }
        GameTest::Level(bounds) => {
            world.get::<Experience>(entity).is_some_and(|own| bounds.contains(own.level))
        }
        GameTest::Advancements(all) => {
            let has = |(id, earned): &(String, Earned)| match earned {
                Earned::Whole(is_earned) => {
                    crate::advancements::exists(world, id) && has_advancement(world, entity, id) == *is_earned
                }
                Earned::Criteria(criteria) => criteria
                    .iter()
                    .all(|(name, is_met)| has_criterion(world, entity, id, name) == Some(*is_met)),
            };
            world.get::<Experience>(entity).is_some() && all.iter().all(has)
        }
    }
}

fn loaded_block<'a>(call: &'a Call, at: BlockPos) -> Result<(&'a ChunkMap, BlockPos), &'static str> {
    let chunks = chunks(call.world, call.source.location.dimension);
    chunks.chunk(at.to_chunk_pos()).ok_or("That position is not loaded")?;
    chunks.is_inside_world(at).then_some((chunks, at)).ok_or("That position is outside the world")
}

fn is_in_biome(call: &mut Call) -> Result<i32, CommandError> {
    let ((chunks, at), Word(wanted)) = (loaded_block(call, call.block("position"))?, call.arg("biome"));
    let biome = chunks.chunk(at.to_chunk_pos()).map_or("", |chunk| short_id(chunk.biome_name(at)));
    let is_in = match wanted.strip_prefix('#') {
        Some(tag) => {
            call.world.resource::<BiomeSets>().0.get(short_id(tag)).map(|members| members.contains(biome))
        }
        None if short_id(wanted).contains(':') || biome_id(short_id(wanted)).is_some() => {
            Some(short_id(wanted) == biome)
        }
        None => None,
    };
    Ok(is_in.ok_or_else(|| format!("There is no biome or biome tag named `{wanted}`"))?.into())
}

/// How many blocks were compared, or 0 if any differs.
fn compare_blocks(call: &mut Call, skips_air: bool) -> Result<i32, CommandError> {
    let area = Area::between(call.block("start"), call.block("end"));
    let (limit, volume) = (volume_limit(call.world).min(MAX_COMPARED_BLOCKS), area.volume());
    if volume > limit {
        return Err(explain(EditError::TooLarge { limit, volume }).into());
    }
    let (offset, mut count) = (call.block("destination") - area.min, 0);
    for at in area.positions() {
        let ((chunks, here), (_, there)) = (loaded_block(call, at)?, loaded_block(call, at + offset)?);
        if skips_air && chunks.block(here).is(BlockKind::Air) {
            continue;
        }
        if chunks.block(here) != chunks.block(there)
            || chunks.block_entity(here) != chunks.block_entity(there)
        {
            return Ok(0);
        }
        count += 1;
    }
    // A mask that leaves nothing to compare still matches.
    Ok(count.max(1))
}

fn run_on_top(call: &mut Call) -> CommandResult {
    let (mut source, HeightmapName(name)) = (call.source.clone(), call.arg("heightmap"));
    let map = Heightmap::ALL[HEIGHTMAPS.iter().position(|own| own == name).unwrap_or(0)];
    let (at, column) = (source.location, BlockPos::from_pos(source.location.position));
    let chunk = chunks(call.world, at.dimension).chunk(at.chunk()).ok_or("That position is not loaded")?;
    source.location.position.y = chunk.height(map, column.x, column.z).into();
    call.go_on(source);
    Ok(())
}

/// As in vanilla, what cannot be stored is dropped without a word.
fn sink(call: &mut Call) -> Result<Sink, CommandError> {
    let (holder, path, scale) =
        (Holder::of(call, TARGET)?, call.arg::<Path>("path").0.clone(), *call.arg::<f64>("scale"));
    let model =
        NUMBER_TYPES.into_iter().find(|own| own.0 == call.arg::<NumberType>("type").0).map(|own| own.1);
    Ok(Box::new(move |world, result| {
        if let Some(value) =
            model.as_ref().and_then(|model| nbt::number_like(model, f64::from(result) * scale))
        {
            holder.set(world, &path, &value).ok();
        }
    }))
}

fn is_pet(world: &World, entity: Entity) -> bool {
    world.get::<Mob>(entity).is_some_and(|mob| mob.facts.owner.is_some())
}

/// The first rider, if that steers: anyone in a boat, a mob on a mob, or a player in a saddle.
fn controller_of(world: &World, vehicle: Entity) -> Option<Entity> {
    let rider =
        riders_of(world, vehicle).into_iter().next().filter(|&own| world.get::<Vitals>(own).is_some())?;
    let (nbt, EntityKind(kind)) = (saved(world, vehicle), world.get(vehicle)?);
    let steers = match (world.get::<Mob>(vehicle), world.get::<Mob>(rider)) {
        (Some(mount), Some(_)) => mount.facts.has_ai,
        (Some(_), None) => nbt.is_set("Saddle") || nbt.contains_key("SaddleItem"),
        (None, _) => kind.ends_with("boat"),
    };
    steers.then_some(rider)
}
