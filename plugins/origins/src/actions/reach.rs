//! Actions that find what to act on: around an entity, along its look, or by a selector.

use skyholm_data::{Direction, DirectionExt};
use skyholm_game::senses::{self, Ray, bodies_within};
use skyholm_host::command::{Argument, Reader};

use super::command::{LEVEL, PowerCommand};
use super::{BlockSide, does, limited, may, needed};
use crate::conditions::{Aim, Met, holds_now, look, looking};
use crate::prelude::*;

/// In blocks.
const MAX_RADIUS: f64 = 128.0;
/// How many times a command runs along one ray.
const MAX_RAY_STEPS: usize = 1024;
/// What a command along a ray costs of a search's looks.
const LOOKS_PER_COMMAND: u32 = 32;
/// How far short of what it has met a ray's command runs.
const CLEARANCE: f64 = 0.05;

pub(super) fn register(types: &mut Types) {
    types.action::<Entity>("area_of_effect", |fields| {
        let (sweep, radius) = (Sweep::read(fields)?, limited(fields.get("radius"), 16.0, MAX_RADIUS));
        let includes_self = fields.get("include_target").flag(false);
        does(move |world, &actor| {
            let found =
                bodies_within(world, *world.get(actor)?, radius).filter(|&own| includes_self || own != actor);
            let found = found.collect();
            sweep.run(world, actor, found);
            Some(())
        })
    });
    types.action::<Entity>("selector_action", |fields| {
        let (sweep, field) = (Sweep::read(fields)?, fields.required("selector")?);
        let selector = Selector::parse(&mut Reader::new(field.text()?.trim()));
        let selector =
            selector.map_err(|error| field.error(format!("this selector cannot be read: {error}"))).ok()?;
        does(move |world, &actor| {
            let source = Source::silent(world, Some(actor), *world.get(actor)?, LEVEL);
            selector.select(world, &source).ok().map(|found| sweep.run(world, actor, found))
        })
    });
    types.action::<Entity>("raycast", |fields| {
        let cast = Cast::read(fields)?;
        does(move |world, &actor| looking(|| cast.run(world, actor)))
    });
}

/// What is done to each of some entities that the guards do not shield from the holder.
struct Sweep(Condition<Pair>, Action<Pair>);

impl Sweep {
    fn read(fields: Fields) -> Option<Self> {
        Some(Self(fields.condition("bientity_condition"), needed(fields, "bientity_action")?))
    }

    fn run(&self, world: &mut World, actor: Entity, targets: Vec<Entity>) {
        looking(|| {
            for pair in targets.into_iter().take_while(|_| look(1)).map(|target| Pair { actor, target }) {
                if holds_now(world, &self.0, &pair) && may(world, ActionKind::Hurt, pair.target) {
                    self.1.run(world, &pair);
                }
            }
        });
    }
}

struct Cast {
    aim: Aim,
    before: Action<Entity>,
    on_hit: Action<Entity>,
    on_miss: Action<Entity>,
    on_block: Action<BlockSide>,
    on_entity: Action<Pair>,
    at_hit: Option<PowerCommand>,
    hit_offset: Option<f64>,
    along: Option<PowerCommand>,
    step: f64,
    is_along_only_on_hit: bool,
}

impl Cast {
    fn read(fields: Fields) -> Option<Self> {
        let command = |key| {
            if fields.get(key).exists() {
                PowerCommand::read(fields.field(key)).map(Some)
            } else {
                Some(None)
            }
        };
        Some(Self {
            aim: Aim::read(fields, "bientity_condition")?,
            before: fields.action("before_action"),
            on_hit: fields.action("hit_action"),
            on_miss: fields.action("miss_action"),
            on_block: fields.action("block_action"),
            on_entity: fields.action("bientity_action"),
            at_hit: command("command_at_hit")?,
            hit_offset: fields.get("command_hit_offset").number(),
            along: command("command_along_ray")?,
            step: fields.number_or("command_step", 1.0),
            is_along_only_on_hit: fields.get("command_along_ray_only_on_hit").flag(false),
        })
    }

    fn run(&self, world: &mut World, actor: Entity) -> Option<()> {
        let whole = self.aim.ray_of(world, actor)?;
        self.before.run(world, &actor);
        world.resource::<Dimensions>().get(whole.dimension)?;
        let (met, ray) = self.aim.follow(world, actor, whole);
        let (is_hit, ahead) = (!matches!(met, Met::Nothing), (whole.to - whole.from).normalize_or_zero());
        if let Some(command) = self.at_hit.as_ref().filter(|_| is_hit) {
            let point = ray.to + self.offset(world, actor, met, ahead)?;
            run_at(world, command, actor, ray, point);
        }
        if let Some(command) = self.along.as_ref().filter(|_| is_hit || !self.is_along_only_on_hit) {
            let length = ray.from.distance(ray.to);
            let step = self.step.max(length / MAX_RAY_STEPS as f64);
            let distances = (0..MAX_RAY_STEPS).map(|index| index as f64 * step);
            for distance in distances.take_while(|&own| own < length && look(LOOKS_PER_COMMAND)) {
                run_at(world, command, actor, ray, ray.from + ahead * distance);
            }
        }
        match met {
            Met::Block(hit) => {
                let at = BlockAt { dimension: ray.dimension, position: hit.position };
                self.on_block.run(world, &BlockSide { at, face: hit.face });
            }
            Met::Entity(target) => self.on_entity.run(world, &Pair { actor, target }),
            Met::Nothing => {}
        }
        let after = if is_hit { &self.on_hit } else { &self.on_miss };
        after.run(world, &actor);
        Some(())
    }

    /// By default the command runs where the caster would fit, since it is often a teleport.
    fn offset(&self, world: &World, actor: Entity, met: Met, ahead: DVec3) -> Option<DVec3> {
        let size = senses::space(world, actor).map(|body| body.max() - body.min())?;
        Some(match (self.hit_offset, met) {
            (Some(offset), _) => -ahead * offset,
            (_, Met::Block(hit)) if hit.face == Direction::Down => -ahead * (size.y + CLEARANCE),
            (_, Met::Block(hit)) if hit.face != Direction::Up => {
                hit.face.vector() * (size.x / 2.0 + CLEARANCE)
            }
            _ => -ahead * CLEARANCE,
        })
    }
}

fn run_at(
    world: &mut World,
    command: &PowerCommand,
    actor: Entity,
    ray: Ray,
    position: DVec3,
) -> Option<i32> {
    let at = Location { dimension: ray.dimension, position, ..*world.get(actor)? };
    Some(command.run(world, Some(actor), at))
}
