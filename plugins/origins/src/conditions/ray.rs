//! What an entity looks at.

use skyholm_game::senses::{self, Fluids, Ray, Shapes};
use skyholm_world::collision::Hit;

use super::{asks, choice_or, look, looking};
use crate::prelude::*;

/// In blocks.
const MAX_DISTANCE: f64 = 256.0;

/// The fields that the condition and the action `raycast` share.
pub struct Aim {
    distance: f64,
    /// `None` if blocks do not stop it.
    stoppers: Option<(Shapes, Fluids)>,
    /// Which entities stop it, if any do.
    targets: Option<Condition<Pair>>,
}

/// What a ray has met.
#[derive(Clone, Copy)]
pub enum Met {
    Block(Hit),
    Entity(Entity),
    Nothing,
}

impl Aim {
    pub fn read(fields: Fields, condition_key: &str) -> Option<Self> {
        let (given, stoppers) =
            (fields.require("distance").number()?, read_stoppers(fields, Shapes::Outline, Fluids::Any)?);
        if given.abs() > MAX_DISTANCE {
            fields
                .get("distance")
                .warn(format!("a ray reaches {MAX_DISTANCE} blocks at most, so that is used"));
        }
        let targets = fields.condition(condition_key);
        Some(Self {
            distance: given.clamp(-MAX_DISTANCE, MAX_DISTANCE),
            stoppers: fields.get("block").flag(true).then_some(stoppers),
            targets: fields.get("entity").flag(true).then_some(targets),
        })
    }

    /// The whole line from an entity's eyes.
    pub fn ray_of(&self, world: &World, entity: Entity) -> Option<Ray> {
        let (at, from) = (world.get::<Location>(entity)?, senses::eyes(world, entity)?);
        Some(Ray { dimension: at.dimension, from, to: from + at.direction() * self.distance })
    }

    /// The first thing on a line, and the line as far as that.
    pub fn follow(&self, world: &World, actor: Entity, ray: Ray) -> (Met, Ray) {
        if !look(1 + self.distance.abs() as u32) {
            return (Met::Nothing, ray);
        }
        let block = self.stoppers.and_then(|(shapes, fluids)| ray.first_block(world, shapes, fluids));
        let ray = block.map_or(ray, |hit| Ray { to: hit.point, ..ray });
        let body = self.targets.as_ref().and_then(|targets| {
            let root = |own| senses::chain_under(world, own).last().unwrap_or(own);
            ray.first_body(world, |target| {
                root(target) != root(actor) && targets.holds(world, &Pair { actor, target })
            })
        });
        body.map_or((block.map_or(Met::Nothing, Met::Block), ray), |(entity, to)| {
            (Met::Entity(entity), Ray { to, ..ray })
        })
    }
}

pub(super) fn register(types: &mut Types) {
    types.condition::<Entity>("raycast", |fields| {
        let aim = Aim::read(fields, "match_bientity_condition")?;
        let (of_block, of_pair) =
            (fields.condition("block_condition"), fields.condition("hit_bientity_condition"));
        asks(move |world, &actor| {
            aim.ray_of(world, actor).is_some_and(|ray| {
                looking(|| match aim.follow(world, actor, ray).0 {
                    Met::Block(hit) => {
                        of_block.holds(world, &BlockAt { dimension: ray.dimension, position: hit.position })
                    }
                    Met::Entity(target) => of_pair.holds(world, &Pair { actor, target }),
                    Met::Nothing => false,
                })
            })
        })
    });
}

/// The fields `shape_type` and `fluid_handling`, or these.
pub(super) fn read_stoppers(fields: Fields, shapes: Shapes, fluids: Fluids) -> Option<(Shapes, Fluids)> {
    let of_shapes =
        [("collider", Shapes::Collider), ("outline", Shapes::Outline), ("visual", Shapes::Visual)];
    let of_fluids = [("none", Fluids::None), ("source_only", Fluids::SourceOnly), ("any", Fluids::Any)];
    choice_or(fields, "shape_type", &of_shapes, shapes).zip(choice_or(
        fields,
        "fluid_handling",
        &of_fluids,
        fluids,
    ))
}
