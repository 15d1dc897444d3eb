//! Taking a cube out of the world: a first capture, an undeploy, or a blueprint's undo.

use std::sync::Arc;

use skyholm_formats::template::pack_entities;
use skyholm_game::templates::{Draft, rework};
use skyholm_game::{runs_commands, take_entities};

use crate::content::{self, Content, MAX_NBT_BYTES};
use crate::item::Link;
use crate::job::Job;
use crate::permits::{self, Permits};
use crate::prelude::*;
use crate::{blueprint, nested, preview, records};

/// The entities that travel, beside minecarts and displays. An ender pearl would take its thrower along.
const CARRIED: [&str; 17] = [
    "area_effect_cloud",
    "armor_stand",
    "arrow",
    "boat",
    "chest_boat",
    "end_crystal",
    "falling_block",
    "glow_item_frame",
    "interaction",
    "item_frame",
    "leash_knot",
    "marker",
    "minecart",
    "painting",
    "spectral_arrow",
    "tnt",
    "trident",
];

/// What decides which blocks are taken.
struct Order {
    link: Link,
    cube: Cube,
    config: Arc<Config>,
    is_blueprint: bool,
    is_overpowered: bool,
    is_by_operator: bool,
}

struct Haul {
    packed: Compound,
    has_blocks: bool,
    nbt_byte_count: usize,
}

pub fn is_carried(kind: &str) -> bool {
    CARRIED.contains(&kind) || kind.ends_with("_minecart") || kind.ends_with("_display")
}

pub fn undeploy(world: &mut World, job: Job) {
    match job.record.site.as_ref().and_then(|site| site.find(world)) {
        Some((dimension, corner)) => {
            let cube = Cube { dimension, corner, size: job.record.size };
            capture(world, job, cube);
        }
        None => job.finish(world, Err(anyhow!("The dimension that it was deployed in is gone"))),
    }
}

pub fn capture(world: &mut World, job: Job, cube: Cube) {
    let order = Order {
        link: job.link,
        cube,
        config: Config::of(world),
        is_blueprint: job.record.is_blueprint,
        is_overpowered: job.capsule.0.is_set("overpowered"),
        is_by_operator: job.is_by_operator,
    };
    let read = (job.record.state == State::Deployed).then(|| content::reader(world, job.link));
    permits::ask(world, job.holder.cause(), ActionKind::Break, cube, move |world, permits| {
        let work = move |draft: &mut Draft, permits: Permits| {
            order.take_blocks(draft, &permits, read.map_or_else(|| Ok(Content::default()), |read| read())?)
        };
        rework(
            world,
            cube.dimension,
            cube.area(),
            |_| permits,
            work,
            move |world, haul| {
                let result = haul.and_then(|haul| keep(world, &job, cube, haul));
                job.finish(world, result);
            },
        );
    });
}

impl Order {
    fn take_blocks(&self, draft: &mut Draft, permits: &Permits, before: Content) -> Result<Haul> {
        let (cube, mut nbt_byte_count, mut holds_itself) = (self.cube, 0, false);
        let is_taken = |draft: &Draft, position| {
            let state = draft.chunks().block(position);
            let old = before.occupied.as_ref().and_then(|own| own.state_at(position - cube.corner));
            !state.is_air()
                && permits.allows(position)
                && !old.is_some_and(|old| old.is(state.to_kind()))
                && !self.config.excludes(state, self.is_overpowered)
                && (self.is_by_operator || !runs_commands(state))
        };
        let taken = cube.area().positions().filter_map(|position| {
            (is_taken(draft, position) && draft.is_free(position, |half| is_taken(draft, half)))
                .then_some(())?;
            let (entry, nbt) = draft.take(position).ok()?;
            nbt_byte_count += nbt.as_ref().map_or(0, |nbt| nbt.written_size(""));
            holds_itself |= nbt.as_ref().is_some_and(|nbt| nested::holds(nbt, self.link));
            Some((position - cube.corner, entry, nbt))
        });
        let displaced = before.displaced.iter().flat_map(Template::entries);
        let building = Template::of_blocks([cube.size; 3], displaced.chain(taken))?;
        ensure!(!holds_itself, "A capsule cannot capture itself");
        ensure!(
            nbt_byte_count <= MAX_NBT_BYTES,
            "Those blocks hold more NBT than a capsule's limit of {} MiB",
            MAX_NBT_BYTES >> 20
        );
        let has_blocks = building.blocks().next().is_some();
        let building = match before.building.filter(|_| self.is_blueprint) {
            Some(drawing) => {
                blueprint::check_undo(&drawing, &building, &self.config.whitelist).map(|()| drawing)?
            }
            None => building,
        };
        let lacks_shapes = self.is_blueprint && before.lacks_shapes;
        let packed = Content { building: Some(building), lacks_shapes, ..Content::default() }.pack();
        Ok(Haul { packed, has_blocks, nbt_byte_count })
    }
}

/// Runs in the tick in which the blocks vanish, and takes the entities in that tick too.
fn keep(world: &mut World, job: &Job, cube: Cube, mut haul: Haul) -> Result<()> {
    let mut room = MAX_NBT_BYTES - haul.nbt_byte_count;
    let wants = |kind: &str, nbt: &Compound| {
        let size = nbt.written_size("");
        let is_wanted = is_carried(kind)
            && size <= room
            && (job.is_by_operator || !matches!(kind, "command_block_minecart" | "spawner_minecart"))
            && !nested::holds(nbt, job.link);
        room -= if is_wanted { size } else { 0 };
        is_wanted
    };
    let cause = job.holder.cause();
    let can_ask =
        !job.record.is_blueprint && cause.player().is_none_or(|own| world.get::<Player>(own).is_some());
    let mut entities =
        if can_ask { take_entities(world, cube.dimension, cube.area(), cause, wants) } else { Vec::new() };
    entities.iter_mut().for_each(|(point, _)| *point -= cube.low());
    let is_full = haul.has_blocks || !entities.is_empty() || job.record.is_blueprint;
    haul.packed.child_mut("building").insert("entities", pack_entities(entities));
    content::store(world, job.link, if is_full { haul.packed } else { Compound::new() });
    records::change(world, job.link, |record| {
        (record.state, record.size, record.site) =
            (if is_full { State::Full } else { State::Empty }, cube.size, None);
    });
    ensure!(is_full, "There is nothing there that this capsule may take");
    preview::puff(world, cube);
    Ok(())
}
