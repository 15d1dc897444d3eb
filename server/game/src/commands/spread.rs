//! `spreadplayers`. Places are drawn one at a time, so that only the chunks of those are loaded.

use skyholm_data::Text;
use skyholm_host::arrival::footing_at;
use skyholm_host::command::{
    Argument, Call, Command, CommandResult, Coordinates, Reader, Selector, Source, Syntax, form,
};
use skyholm_host::entity::dismount;
use skyholm_host::player::teleport;
use skyholm_host::scoreboard::team_of;
use skyholm_host::when_loaded;

use super::conclude;
use crate::entities::relocate;
use crate::places::{chance, chunks};
use crate::prelude::*;

const MAX_GROUPS: usize = 1024;
/// How many places are drawn in all before it gives up.
const MAX_DRAWS: u32 = 10_000;
/// How many of them may need their chunk loaded, beyond one for each group.
const MAX_SPARE_LOADS: usize = 64;

/// An x and a z.
struct Column(Coordinates);

impl Argument for Column {
    const SYNTAX: Syntax = Syntax::Rotation;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Coordinates::parse(&mut Reader::new(&format!("{} ~ {}", reader.token(), reader.token()))).map(Self)
    }
}

struct Spread {
    source: Source,
    centre: DVec3,
    distance: f64,
    range: f64,
    ceiling: i32,
    /// Those still to be placed. Each group goes to one place.
    groups: Vec<Vec<Entity>>,
    taken: Vec<DVec3>,
    draws_left: u32,
    loads_left: usize,
}

pub fn commands() -> Vec<Command> {
    let start = || form("").arg::<Column>("centre").arg::<f64>("spreadDistance").arg::<f64>("maxRange");
    let command = Command::new(
        "spreadplayers",
        2,
        "Puts entities on the ground at random places, apart from each other.",
    );
    let forms = [start(), start().words("under").arg::<i32>("maxHeight")];
    vec![forms.into_iter().fold(command, |command, start| {
        command.on(start.arg::<bool>("respectTeams").arg::<Selector>("targets"), begin)
    })]
}

fn begin(call: &mut Call) -> CommandResult {
    let (distance, range) = (*call.arg::<f64>("spreadDistance"), *call.arg::<f64>("maxRange"));
    let mut groups: Vec<Vec<Entity>> = Vec::new();
    for entity in call.entities("targets")? {
        let is_mate = |group: &&mut Vec<Entity>| {
            *call.arg::<bool>("respectTeams") && team_of(call.world, group[0]) == team_of(call.world, entity)
        };
        match groups.iter_mut().find(is_mate) {
            Some(group) => group.push(entity),
            None => groups.push(vec![entity]),
        }
        if distance < 0.0 || range < 1.0 || groups.len() > MAX_GROUPS {
            return Err(format!(
                "The distance is 0 or more, the range 1 or more, and the targets {MAX_GROUPS} at most"
            )
            .into());
        }
    }
    let (count, centre) = (groups.len(), call.arg::<Column>("centre").0.seen_by(call.source));
    let spread = Spread {
        source: call.source.clone(),
        centre,
        distance,
        range,
        ceiling: call.optional("maxHeight").copied().unwrap_or(i32::MAX),
        groups,
        taken: Vec::new(),
        draws_left: MAX_DRAWS,
        loads_left: count + MAX_SPARE_LOADS,
    };
    call.set_result(count as i32);
    spread.go_on(call.world).map_or(Ok(()), |outcome| conclude(call, count, outcome?))
}

impl Spread {
    /// `None` if it waits for a chunk, and will tell its source the outcome by itself.
    fn go_on(mut self, world: &mut World) -> Option<Result<Text, String>> {
        let dimension = self.source.location.dimension;
        while !self.groups.is_empty() {
            if self.draws_left == 0 || self.loads_left == 0 {
                return Some(Err(format!(
                    "No safe place that is far enough apart was found for {} of them",
                    self.groups.len()
                )));
            }
            self.draws_left -= 1;
            let [x, z] = [(); 2].map(|()| chance(world).gen_range(-self.range..self.range));
            let column = BlockPos { y: 0, ..BlockPos::from_pos(self.centre + DVec3::new(x, 0.0, z)) };
            let is_apart = self.taken.iter().all(|other| other.distance(middle_of(column)) >= self.distance);
            if !is_apart || !chunks(world, dimension).is_inside_world(column) {
                continue;
            }
            if chunks(world, dimension).chunk(column.to_chunk_pos()).is_some() {
                self.try_column(world, column);
                continue;
            }
            self.loads_left -= 1;
            when_loaded(world, dimension, Area::around(column, 0), None, move |world| {
                let source = self.source.clone();
                self.try_column(world, column);
                self.go_on(world).into_iter().for_each(|outcome| source.conclude(world, outcome));
            });
            return None;
        }
        Some(Ok(format!("Spread them over {} place(s)", self.taken.len()).into()))
    }

    /// Puts the next group on the highest block under the ceiling that has room over it, if that is dry and safe.
    fn try_column(&mut self, world: &mut World, column: BlockPos) -> Option<()> {
        let dimension = self.source.location.dimension;
        let (chunks, at) = (chunks(world, dimension), |y| BlockPos { y, ..column });
        let top = chunks.chunk(column.to_chunk_pos())?.height(
            skyholm_world::chunk::Heightmap::WorldSurface,
            column.x,
            column.z,
        );
        let is_free = |y| !chunks.block(at(y)).physics().solid && !chunks.block(at(y)).has_fluid();
        let mut heights = (chunks.kind().min_y() + 1..=top.min(self.ceiling)).rev();
        let position =
            footing_at(chunks, at(heights.find(|&y| !is_free(y - 1) && is_free(y) && is_free(y + 1))?))?;
        self.taken.push(middle_of(column));
        for entity in self.groups.pop()? {
            let Some(&from) = world.get::<Location>(entity) else { continue };
            let to = Location { dimension, position, ..from };
            if !teleport(world, entity, to) {
                dismount(world, entity);
                relocate(world, entity, to);
            }
        }
        Some(())
    }
}
