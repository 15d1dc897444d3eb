//! Turning and naming the six directions, and stepping along them.

use crate::{BlockPos, DVec3, Direction, PropName, PropValue};

/// What [`Direction`] lacks in valence.
pub trait DirectionExt: Copy {
    /// All six, in protocol order.
    const ALL: [Direction; 6] = [
        Direction::Down,
        Direction::Up,
        Direction::North,
        Direction::South,
        Direction::West,
        Direction::East,
    ];
    /// The four sides, in the order of rising yaw.
    const HORIZONTAL: [Direction; 4] = [Direction::South, Direction::West, Direction::North, Direction::East];

    /// The side that someone with this yaw, in degrees, looks toward.
    fn from_yaw(yaw: f32) -> Direction {
        Self::HORIZONTAL[((yaw / 90.0 + 0.5).floor() as i32 & 3) as usize]
    }

    /// The other way.
    fn opposite(self) -> Direction;
    /// A quarter turn to the right, seen from above. Up and down stay.
    fn clockwise(self) -> Direction;
    /// A quarter turn to the left, seen from above. Up and down stay.
    fn counter_clockwise(self) -> Direction;
    /// One step, as x, y and z.
    fn offset(self) -> [i32; 3];
    /// The same step, as a vector.
    fn vector(self) -> DVec3 {
        self.offset().map(f64::from).into()
    }
    /// 0 for x, 1 for y, 2 for z.
    fn axis(self) -> usize;
    /// Whether it is one of the four sides.
    fn is_horizontal(self) -> bool {
        self.axis() != 1
    }
    /// Its spelling as a property's value, as in `facing=north`.
    fn prop_value(self) -> PropValue;
    /// Its spelling as a property's name, as in `north=true`.
    fn prop_name(self) -> PropName;
}

impl DirectionExt for Direction {
    #[inline]
    fn opposite(self) -> Direction {
        Self::ALL[self as usize ^ 1]
    }

    fn clockwise(self) -> Direction {
        match self {
            Self::North => Self::East,
            Self::East => Self::South,
            Self::South => Self::West,
            Self::West => Self::North,
            vertical => vertical,
        }
    }

    fn counter_clockwise(self) -> Direction {
        self.clockwise().clockwise().clockwise()
    }

    #[inline]
    fn offset(self) -> [i32; 3] {
        [[0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1], [-1, 0, 0], [1, 0, 0]][self as usize]
    }

    fn axis(self) -> usize {
        [1, 2, 0][self as usize / 2]
    }

    fn prop_value(self) -> PropValue {
        use PropValue::{Down, East, North, South, Up, West};
        [Down, Up, North, South, West, East][self as usize]
    }

    fn prop_name(self) -> PropName {
        use PropName::{Down, East, North, South, Up, West};
        [Down, Up, North, South, West, East][self as usize]
    }
}

/// Short ways to the blocks around one.
pub trait BlockPosExt: Copy {
    /// The block this many steps away.
    fn along(self, direction: Direction, step_count: i32) -> BlockPos;

    /// The neighbour on one side.
    #[inline]
    fn step(self, direction: Direction) -> BlockPos {
        self.along(direction, 1)
    }

    /// The block above.
    fn up(self) -> BlockPos {
        self.step(Direction::Up)
    }

    /// The block below.
    fn down(self) -> BlockPos {
        self.step(Direction::Down)
    }

    /// All six neighbours.
    #[inline]
    fn around(self) -> [BlockPos; 6] {
        steps_from(self, Direction::ALL)
    }

    /// The four at the same height.
    #[inline]
    fn beside(self) -> [BlockPos; 4] {
        steps_from(self, Direction::HORIZONTAL)
    }
}

impl BlockPosExt for BlockPos {
    #[inline]
    fn along(self, direction: Direction, step_count: i32) -> BlockPos {
        let [x, y, z] = direction.offset();
        BlockPos::new(self.x + x * step_count, self.y + y * step_count, self.z + z * step_count)
    }
}

/// An array's `map` is not inlined, and is then several times slower than this.
#[inline(always)]
fn steps_from<const N: usize>(position: impl BlockPosExt, directions: [Direction; N]) -> [BlockPos; N] {
    let mut all = [BlockPos::default(); N];
    all.iter_mut().zip(directions).for_each(|(own, direction)| *own = position.step(direction));
    all
}
