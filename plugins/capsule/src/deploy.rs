//! Building a capsule's content in the world, whole or not at all.

use std::collections::HashMap;
use std::sync::Arc;

use skyholm_data::short_id;
use skyholm_game::templates::{Draft, rework};
use skyholm_game::{add_entity, copies_within, has_room_for_entities};
use skyholm_host::player::{Stance, teleport};
use skyholm_world::{ChunkMap, collision};

use crate::capture::is_carried;
use crate::content::{self, Content};
use crate::cube::{Anchor, size_for, spell};
use crate::item::Place;
use crate::job::Job;
use crate::permits::{self, Permits};
use crate::prelude::*;
use crate::{preview, records};

/// What becomes of one block of a template.
pub enum Fit {
    Placed,
    /// It gives way to the world's block.
    Displaced,
    Blocked,
    OutsideWorld,
}

struct Plan {
    config: Arc<Config>,
    cube: Cube,
    turn: Turn,
    building: Template,
    lacks_shapes: bool,
    is_blueprint: bool,
}

/// The kinds of the mobs and armour stands in the cube, by the cells that they stand in.
type Bodies = HashMap<BlockPos, String>;

pub fn fit(config: &Config, chunks: &ChunkMap, position: BlockPos, state: BlockState) -> Fit {
    if !chunks.is_inside_world(position) || position.y == chunks.kind().min_y() {
        if state.is_air() { Fit::Displaced } else { Fit::OutsideWorld }
    } else if config.is_overridable(chunks.block(position)) {
        Fit::Placed
    } else if config.is_overridable(state) {
        Fit::Displaced
    } else {
        Fit::Blocked
    }
}

pub fn deploy(world: &mut World, job: Job, dimension: DimensionId, anchor: Anchor) {
    let (read, config) = (content::reader(world, job.link), Config::of(world));
    let (least_size, is_blueprint, turn) =
        (job.record.size, job.record.is_blueprint, config.turn_of(&job.capsule));
    let plan = move || {
        let mut content = read()?;
        let building = content.take_building()?;
        let cube = Cube::new(dimension, anchor, size_for(&building)?.max(least_size));
        let (low, origin) = (cube.low(), middle_of(cube.origin(turn)) - 0.5);
        let inside = |point: DVec3| (point + origin).clamp(low, low + f64::from(cube.size) - 0.01);
        let entities: Vec<_> = building.entities(turn).map(|(point, nbt)| (inside(point), nbt)).collect();
        Ok((
            Plan { config, cube, turn, building, lacks_shapes: content.lacks_shapes, is_blueprint },
            entities,
        ))
    };
    run_job(world, plan, move |world, planned: Result<_>| match planned {
        Ok((plan, entities)) => {
            permits::ask(world, job.holder.cause(), ActionKind::Place, plan.cube, |world, permits| {
                build(world, job, plan, entities, permits);
            })
        }
        Err(error) => job.finish(world, Err(error)),
    });
}

fn build(
    world: &mut World,
    job: Job,
    plan: Plan,
    entities: Vec<(DVec3, Compound)>,
    permits: Result<Permits>,
) {
    let cube = plan.cube;
    let prepare = move |world: &mut World| {
        let permits = permits?;
        let mut cells = entities.iter().map(|own| BlockPos::from_pos(own.0));
        cells.find(|&cell| !permits.allows(cell)).map_or(Ok(()), |cell| Err(protected(cell)))?;
        ensure!(
            has_room_for_entities(world, cube.dimension, &entities),
            "That place holds as much NBT as it can"
        );
        Ok((permits, bodies_in(world, cube), entities))
    };
    let work = move |draft: &mut Draft, (permits, bodies, entities)| {
        Ok((plan.put(draft, &permits, &bodies)?, entities))
    };
    rework(world, cube.dimension, cube.area(), prepare, work, move |world, built: Result<_>| {
        let result = built.map(|(packed, entities): (_, Vec<_>)| {
            for (point, nbt) in entities {
                if add_entity(world, cube.dimension, point, nbt).is_none() {
                    tracing::error!("An entity of capsule {} found no room, and is lost", job.link.id);
                }
            }
            conclude(world, &job, cube, packed);
        });
        job.finish(world, result);
    });
}

fn protected(position: BlockPos) -> anyhow::Error {
    anyhow!("It cannot be deployed there: {} is protected", spell(position))
}

pub fn bodies_in(world: &World, cube: Cube) -> Bodies {
    const PASSING: [&str; 9] = [
        "egg",
        "ender_pearl",
        "experience_bottle",
        "experience_orb",
        "firework_rocket",
        "item",
        "potion",
        "small_fireball",
        "snowball",
    ];
    let bodies = copies_within(world, cube.dimension, cube.area()).into_iter().filter_map(|(point, nbt)| {
        let kind = short_id(nbt.string("id")?);
        let is_body = kind == "armor_stand" || !(is_carried(kind) || PASSING.contains(&kind));
        is_body.then(|| (BlockPos::from_pos(point), kind.to_owned()))
    });
    bodies.flat_map(|(feet, kind)| [(feet.up(), kind.clone()), (feet, kind)]).collect()
}

impl Plan {
    /// Gives what the capsule's file is to hold afterwards.
    fn put(self, draft: &mut Draft, permits: &Permits, bodies: &Bodies) -> Result<Compound> {
        let (cube, origin) = (self.cube, self.cube.origin(self.turn));
        let (mut is_placed, mut displaced) = (vec![false; cube.cell_count()], Vec::new());
        for (offset, mut entry, nbt) in self.building.entries() {
            let position = origin + self.turn.block(offset);
            entry.state = self.turn.state(entry.state);
            let (state, old) = (entry.state, draft.chunks().block(position));
            let in_the_way = |what: &str| {
                anyhow!("It cannot be deployed there: {what} at {} is in the way", spell(position))
            };
            match fit(&self.config, draft.chunks(), position, state) {
                Fit::Placed if state.is_air() && old.is_air() => {}
                Fit::Placed if !permits.allows(position) => return Err(protected(position)),
                Fit::Placed => {
                    if let Some(kind) = bodies.get(&position).filter(|_| !self.config.is_overridable(state)) {
                        return Err(in_the_way(kind));
                    }
                    draft.put(position, entry, nbt)?;
                    cube.index_of(position).into_iter().for_each(|index| is_placed[index] = true);
                }
                Fit::Displaced => {
                    displaced.extend((!state.is_air()).then(|| (position - cube.corner, entry, nbt)))
                }
                Fit::Blocked => return Err(in_the_way(old.to_kind().to_str())),
                Fit::OutsideWorld => {
                    bail!("It cannot be deployed there: {} is too high or too low", spell(position))
                }
            }
        }
        let cells = || is_placed.iter().enumerate().map(|(index, &is_placed)| (cube.cell(index), is_placed));
        for (position, _) in
            cells().filter(|own| own.1 && (self.lacks_shapes || cube.area().is_on_surface(own.0)))
        {
            // Half of a chest may have stayed behind.
            if self.lacks_shapes || draft.chunks().block(position).block_entity_kind().is_some() {
                draft.fit(position);
            }
        }
        let others =
            cells().filter(|own| !own.1).map(|(position, _)| (position, draft.chunks().block(position)));
        let occupied =
            others.filter(|own| !own.1.is_air()).map(|(at, state)| (at - cube.corner, state.into(), None));
        let after = Content {
            occupied: Some(Template::of_blocks([cube.size; 3], occupied)?),
            displaced: (!displaced.is_empty())
                .then(|| Template::of_blocks([cube.size; 3], displaced))
                .transpose()?,
            lacks_shapes: self.lacks_shapes,
            building: Some(self.building).filter(|_| self.is_blueprint),
        };
        Ok(after.pack())
    }
}

/// Runs in the tick in which the blocks appear.
fn conclude(world: &mut World, job: &Job, cube: Cube, packed: Compound) {
    let site = Some(Place::new(world, cube.dimension, cube.corner)).filter(|_| !job.capsule.is_one_use());
    if !job.record.is_reward {
        content::store(world, job.link, if site.is_some() { packed } else { Compound::new() });
    }
    records::change(world, job.link, |record| {
        record.state = if site.is_some() { State::Deployed } else { State::Empty };
        (record.site, record.size) = (site, cube.size);
    });
    if job.capsule.is_one_use() || job.record.is_reward {
        job.use_up(world);
    }
    for player in world.resource::<Players>().all().to_vec() {
        lift(world, player, cube);
    }
    preview::puff(world, cube);
}

fn lift(world: &mut World, player: Entity, cube: Cube) -> Option<()> {
    let (at, stance) = (*world.get::<Location>(player)?, *world.get::<Stance>(player)?);
    (at.dimension == cube.dimension && cube.area().grown(1).contains(BlockPos::from_pos(at.position)))
        .then_some(())?;
    let is_clear = |feet: &DVec3| collision::is_clear(chunks(world, at.dimension), stance.body(*feet));
    (!is_clear(&at.position)).then_some(())?;
    let mut above =
        (1..=cube.size + 1).map(|rise| DVec3 { y: at.position.y.floor() + f64::from(rise), ..at.position });
    let position = above.find(is_clear)?;
    teleport(world, player, Location { position, ..at }).then_some(())
}
