//! Dungeons and wells. With no config they are vanilla's.

use super::{built, square};
use crate::prelude::*;

const MAX_RADIUS: i32 = 16;
const MAX_CHESTS: i32 = 256;
const CHEST_TRY_COUNT: usize = 3;

struct Dungeon {
    openings: [i32; 2],
    radius: IntProvider,
    chest_count: i32,
    mobs: Weighted<String>,
    floor: States,
    wall: States,
    spared: BlockSet,
    loot_table: String,
}

pub fn dungeon(config: Node, reader: &mut Reader) -> Option<Build> {
    let field = |key| config.get(key).lenient();
    let mob = |node: Node| node.text().map(full_id);
    let usual_mobs =
        [("zombie", 2), ("skeleton", 1), ("spider", 1)].map(|(id, weight)| (full_id(id), weight));
    let usual_floor = [(BlockState::MOSSY_COBBLESTONE.into(), 3), (BlockState::COBBLESTONE.into(), 1)];
    let dungeon = Dungeon {
        openings: [("min_openings", 1), ("max_openings", 5)]
            .map(|(key, default)| field(key).int(0..=i32::MAX).unwrap_or(default)),
        radius: IntProvider::read(field("radius"), 1..=MAX_RADIUS).unwrap_or(IntProvider::Uniform(2, 3)),
        chest_count: field("max_chests").int(0..=MAX_CHESTS).unwrap_or(2),
        mobs: Weighted::read(field("spawner_entity"), mob).or_else(|| Weighted::new(usual_mobs))?,
        floor: States::read(field("floor_provider"))
            .or_else(|| Weighted::new(usual_floor).map(States::Weighted))?,
        wall: States::read(field("wall_provider")).unwrap_or(BlockState::COBBLESTONE.into()),
        spared: BlockSet::read(field("dungeon_invalid_blocks"))
            .unwrap_or_else(|| BlockSet::of_tag(reader.pack, "features_cannot_replace")),
        loot_table: full_id(field("loot_table").text().unwrap_or("chests/simple_dungeon")),
    };
    reader.reach += dungeon.radius.bounds()[1] + 1;
    built(move |site, origin| dungeon.build(site, origin))
}

impl Dungeon {
    fn build(&self, site: &mut Site, origin: BlockPos) -> bool {
        let inner = BlockPos::new(site.draw(&self.radius), 0, site.draw(&self.radius));
        let shell = Area { min: origin - inner, max: origin + inner + BlockPos::new(0, 3, 0) }.grown(1);
        if !self.fits(site, shell) {
            return false;
        }
        // From the top down, so that a wall is judged by the ground as it was.
        let cells: Vec<_> = shell.positions().filter(|at| at.y < shell.max.y).collect();
        for at in cells.into_iter().rev() {
            let old = site.block(at);
            if self.spared.contains(old) || old.is(BlockKind::Chest) || old.is(BlockKind::Spawner) {
                continue;
            }
            let hangs = site.is_inside_world(at.down()) && !site.is_solid(at.down());
            if !shell.is_on_surface(at) || hangs {
                site.set(at, BlockState::CAVE_AIR);
            } else if old.physics().solid {
                site.fill(at, if at.y < origin.y { &self.floor } else { &self.wall });
            }
        }
        for _ in 0..self.chest_count {
            (0..CHEST_TRY_COUNT).any(|_| self.place_chest(site, origin, inner));
        }
        let entity = compound! { "id" => self.mobs.pick(&mut site.random).as_str() };
        let nbt = compound! { "SpawnData" => compound! { "entity" => entity }, "Delay" => 20i16 };
        if !self.spared.contains(site.block(origin)) {
            site.put(origin, BlockState::SPAWNER.into(), Some(nbt));
        }
        true
    }

    fn fits(&self, site: &Site, shell: Area) -> bool {
        let layer =
            |y| Area { min: BlockPos { y, ..shell.min }, max: BlockPos { y, ..shell.max } }.positions();
        let is_opening = |&at: &BlockPos| shell.is_on_surface(at) && site.is_air(at) && site.is_air(at.up());
        let opening_count = || layer(shell.min.y + 1).filter(is_opening).count() as i32;
        site.is_solid(shell.min)
            && (self.openings[0]..=self.openings[1]).contains(&opening_count())
            && layer(shell.min.y).chain(layer(shell.max.y)).all(|at| site.is_solid(at))
    }

    fn place_chest(&self, site: &mut Site, origin: BlockPos, inner: BlockPos) -> bool {
        let at = origin + BlockPos::new(site.between(-inner.x, inner.x), 0, site.between(-inner.z, inner.z));
        let mut walls = Direction::HORIZONTAL.into_iter().filter(|&side| site.is_solid(at.step(side)));
        let (Some(wall), None, true) = (walls.next(), walls.next(), at != origin && site.is_air(at)) else {
            return false;
        };
        let loot = site.loot(&self.loot_table);
        site.put(at, BlockState::CHEST.with_facing(wall.opposite()).into(), Some(loot))
    }
}

pub fn well(config: Node, reader: &mut Reader) -> Option<Build> {
    let field = |key| config.get(key).lenient();
    let [standard, slab, fluid, ground, suspicious] = [
        ("standard_provider", BlockState::SANDSTONE),
        ("slab_provider", BlockState::SANDSTONE_SLAB),
        ("fluid_provider", BlockState::WATER),
        ("ground_provider", BlockState::SAND),
        ("suspicious_provider", BlockState::SUSPICIOUS_SAND),
    ]
    .map(|(key, default)| States::read(field(key)).unwrap_or(default.into()));
    let count =
        IntProvider::read(field("suspicious_block_placements"), 0..=4).unwrap_or(IntProvider::Constant(1));
    let table = full_id(field("suspicious_loot_table").text().unwrap_or("archaeology/desert_well"));
    let air = States::from(BlockState::AIR);
    reader.reach += 2;
    built(move |site, origin| {
        let at = |x, y, z| origin + BlockPos::new(x, y, z);
        if square(2).any(|(x, z)| site.is_air(at(x, -1, z)) && site.is_air(at(x, -2, z))) {
            return false;
        }
        for (y, (x, z)) in (-3..=3).flat_map(|y| square(2).map(move |cell| (y, cell))) {
            let states = match (y, x.abs().min(z.abs()), x.abs().max(z.abs())) {
                (-2, 0, 0 | 1) => &ground,
                (-1, 0, 0 | 1) => &fluid,
                (0, 0, 2) | (3, _, 1) => &slab,
                (..0, ..) | (0, _, 2) | (0..=2, 1, 1) | (3, 0, 0) => &standard,
                _ => &air,
            };
            site.fill(at(x, y, z), states);
        }
        for y in (0..site.draw(&count)).flat_map(|_| [-2, -3]) {
            let cell = at(0, y, 0).step(site.any_side());
            let (entry, loot) = (suspicious.pick(site, cell), site.loot(&table));
            let nbt = entry.state.block_entity_kind().map(|_| loot);
            site.put(cell, entry, nbt);
        }
        true
    })
}
