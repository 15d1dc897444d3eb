//! What is put on a sphere, under it or in it, once its body is drawn.

mod caves;
mod columns;
mod landmarks;
mod plants;
mod ponds;
mod portals;
mod spots;

pub use self::spots::plant;
use crate::catalogue::Reader;
use crate::prelude::*;
use crate::types::Draw;

const ALL: [(&str, fn(Fields) -> Option<Decorator>); 21] = [
    ("bamboo", plants::bamboo),
    ("cave_bottom_block", caves::bottom_block),
    ("center_pond", ponds::at_pole),
    ("chorus_fruit", plants::chorus),
    ("cocoa", landmarks::cocoa),
    ("double_block", columns::double),
    ("dripleaf", caves::dripleaf),
    ("end_gateway", portals::gateway),
    ("end_portal", portals::fountain),
    ("ground_block", columns::ground),
    ("hanging_block", columns::hanging),
    ("hanging_cave_block", columns::hanging),
    ("huge_hanging_plant", |fields| columns::huge(fields, Direction::Down)),
    ("huge_plant", |fields| columns::huge(fields, Direction::Up)),
    ("multiface_growth", caves::multiface),
    ("plant_around_pond", ponds::with_canes),
    ("ruined_portal", portals::ruin),
    ("sea_greens", caves::sea_greens),
    ("single_block", columns::single),
    ("stacked_block", columns::stacked),
    ("x_spot", landmarks::x_spot),
];

/// A decorator's file.
pub struct Decorator {
    draw: Draw,
    room: Room,
}

/// How far it may reach beyond the sphere.
#[derive(Clone, Copy)]
enum Room {
    Above(i32),
    Below(i32),
    /// The End's fountain has a height of its own.
    Fountain,
}

impl Decorator {
    pub fn read(root: Node, reader: &Reader) -> Option<Self> {
        let fields = Fields::of(root, &reader.groups);
        fields.kind("decorator type", &ALL)?.1(fields.within("type_data"))
    }

    pub fn draw(&self, model: &mut Model) {
        (self.draw)(model);
    }

    /// How many blocks it needs under a sphere, and how many over it.
    pub fn room(&self, centre: BlockPos, size: i32) -> [i32; 2] {
        match self.room {
            Room::Above(count) => [0, count],
            Room::Below(count) => [count, 0],
            Room::Fountain => [0, portals::fountain_level(centre, size) + portals::FOUNTAIN_HEIGHT - size],
        }
    }

    /// One that needs no more room than every sphere has.
    fn new(draw: impl Fn(&mut Model) + Send + Sync + 'static) -> Option<Self> {
        Self::needing(Room::Above(0), draw)
    }

    fn needing(room: Room, draw: impl Fn(&mut Model) + Send + Sync + 'static) -> Option<Self> {
        Some(Self { draw: Box::new(draw), room })
    }
}
