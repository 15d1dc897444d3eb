//! The courses: rows of stepping stones above the pool.

use skyholm::plugin::*;

pub const STONE_Y: i32 = -60;
const STONE_COUNT: i32 = 6;

#[derive(Clone, Copy)]
pub struct Course {
    pub name: &'static str,
    pub icon: ItemKind,
    z: i32,
    stride: i32,
}

pub const COURSES: [Course; 2] = [
    Course { name: "easy", icon: ItemKind::LimeWool, z: 0, stride: 2 },
    Course { name: "hard", icon: ItemKind::RedWool, z: 8, stride: 4 },
];

impl Course {
    pub fn blocks(self) -> Vec<(BlockPos, Block)> {
        let path = (0..STONE_COUNT - 1).map(|index| (self.stone(index), BlockState::QUARTZ_BLOCK.into()));
        path.chain([(self.goal(), BlockState::GOLD_BLOCK.into())]).collect()
    }

    pub fn start(self, pool: DimensionId) -> Location {
        let facing_east = -90.0;
        Location::at_block(pool, BlockPos::new(0, STONE_Y + 1, self.z), facing_east)
    }

    pub fn goal(self) -> BlockPos {
        self.stone(STONE_COUNT - 1)
    }

    fn stone(self, index: i32) -> BlockPos {
        BlockPos::new(index * self.stride, STONE_Y, self.z)
    }
}

impl Argument for Course {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let name = reader.token();
        COURSES.into_iter().find(|course| course.name == name).ok_or("expected easy or hard".into())
    }

    fn suggest(_: &World) -> Vec<String> {
        COURSES.map(|course| course.name.to_owned()).into()
    }
}
