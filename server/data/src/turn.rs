//! Mirroring and rotating places, directions and block states.

use crate::{BlockPos, BlockState, DVec3, Direction, DirectionExt, PropName, PropValue};

/// A mirroring, and then a rotation, about the block at the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Turn {
    /// What is done first.
    #[doc(hidden)]
    pub mirror: Mirror,
    /// Quarter turns, clockwise as seen from above.
    #[doc(hidden)]
    pub quarter_count: u8,
}

/// Which axis is reversed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mirror {
    /// Neither.
    #[default]
    None,
    /// North and south swap.
    LeftRight,
    /// East and west swap.
    FrontBack,
}

impl Turn {
    /// Where a block goes.
    pub fn block(self, position: BlockPos) -> BlockPos {
        let (x, z) = self.apply(position.x, position.z);
        BlockPos { x, z, ..position }
    }

    /// Where a point goes.
    pub fn point(self, point: DVec3) -> DVec3 {
        let (x, z) = self.apply(point.x - 0.5, point.z - 0.5);
        DVec3::new(x + 0.5, point.y, z + 0.5)
    }

    /// Where a direction points afterwards.
    pub fn direction(self, direction: Direction) -> Direction {
        let turned: [i32; 3] = self.block(direction.offset().into()).into();
        Direction::ALL.into_iter().find(|other| other.offset() == turned).unwrap_or(direction)
    }

    /// The same for a yaw in degrees.
    pub fn yaw(self, yaw: f32) -> f32 {
        let mirrored = match self.mirror {
            Mirror::None => yaw,
            Mirror::LeftRight => 180.0 - yaw,
            Mirror::FrontBack => -yaw,
        };
        mirrored + 90.0 * f32::from(self.quarter_count % 4)
    }

    /// The state that looks as this one does once turned. Unlike vanilla, it makes no block an exception.
    pub fn state(self, state: BlockState) -> BlockState {
        state.to_kind().props().iter().fold(state, |turned, &name| {
            let Some(value) = state.get(name) else { return turned };
            let side = Direction::HORIZONTAL.into_iter().find(|side| side.prop_name() == name);
            match (name, side) {
                (_, Some(side)) => turned.set(self.direction(side).prop_name(), value),
                (PropName::Rotation, _) => {
                    let steps = self.yaw(f32::from(value.to_u16().unwrap_or(0)) * 22.5) / 22.5;
                    turned.set(name, PropValue::from_u16(steps.rem_euclid(16.0) as u16).unwrap_or(value))
                }
                _ => self.with_words_turned(turned, name, value),
            }
        })
    }

    /// Values spell their geometry: `ascending_east`, `north_up`, `inner_left`, `x`.
    fn with_words_turned(self, state: BlockState, name: PropName, value: PropValue) -> BlockState {
        let (is_mirrored, is_across) = (self.mirror != Mirror::None, self.quarter_count % 2 == 1);
        let turned = value.to_str().split('_').map(|word| match word {
            "left" if is_mirrored => "right",
            "right" if is_mirrored => "left",
            "x" if is_across => "z",
            "z" if is_across => "x",
            _ => Direction::HORIZONTAL
                .into_iter()
                .find(|side| side.prop_value().to_str() == word)
                .map_or(word, |side| self.direction(side).prop_value().to_str()),
        });
        let mut words: Vec<_> = turned.collect();
        let forward = words.join("_");
        // A rail's two ends have one order only.
        words.reverse();
        [forward, words.join("_")]
            .iter()
            .find_map(|text| crate::block::with_property(state, name.to_str(), text).ok())
            .unwrap_or(state)
    }

    fn apply<T: Copy + std::ops::Neg<Output = T>>(self, x: T, z: T) -> (T, T) {
        let mirrored = match self.mirror {
            Mirror::None => (x, z),
            Mirror::LeftRight => (x, -z),
            Mirror::FrontBack => (-x, z),
        };
        (0..self.quarter_count % 4).fold(mirrored, |(x, z), _| (-z, x))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::parse_state;

    const QUARTER: Turn = Turn { mirror: Mirror::None, quarter_count: 1 };
    const LEFT_RIGHT: Turn = Turn { mirror: Mirror::LeftRight, quarter_count: 0 };
    const FRONT_BACK: Turn = Turn { mirror: Mirror::FrontBack, quarter_count: 0 };

    #[test]
    fn four_rotations_or_two_mirrorings_restore_every_state() {
        let states: Vec<_> = (0..).map_while(BlockState::from_raw).collect();
        assert_eq!(states.len(), 24_135);
        for state in states {
            assert_eq!((0..4).fold(state, |state, _| QUARTER.state(state)), state);
            for mirror in [LEFT_RIGHT, FRONT_BACK] {
                assert_eq!(mirror.state(mirror.state(state)), state);
            }
            assert_eq!(LEFT_RIGHT.state(FRONT_BACK.state(state)), QUARTER.state(QUARTER.state(state)));
        }
    }

    #[test]
    fn each_kind_of_property_turns() {
        for (turn, before, after) in [
            (QUARTER, "bell[facing=north]", "bell[facing=east]"),
            (QUARTER, "oak_log[axis=x]", "oak_log[axis=z]"),
            (QUARTER, "oak_sign[rotation=14]", "oak_sign[rotation=2]"),
            (QUARTER, "rail[shape=south_east]", "rail[shape=south_west]"),
            (QUARTER, "rail[shape=ascending_west]", "rail[shape=ascending_north]"),
            (QUARTER, "jigsaw[orientation=down_east]", "jigsaw[orientation=down_south]"),
            (QUARTER, "cobblestone_wall[north=tall,east=low]", "cobblestone_wall[east=tall,south=low]"),
            (LEFT_RIGHT, "oak_sign[rotation=1]", "oak_sign[rotation=7]"),
            (FRONT_BACK, "oak_sign[rotation=1]", "oak_sign[rotation=15]"),
            (
                FRONT_BACK,
                "oak_stairs[facing=north,shape=inner_left]",
                "oak_stairs[facing=north,shape=inner_right]",
            ),
            (FRONT_BACK, "chest[facing=east,type=left]", "chest[facing=west,type=right]"),
            (LEFT_RIGHT, "oak_door[facing=north,hinge=left]", "oak_door[facing=south,hinge=right]"),
        ] {
            assert_eq!(turn.state(parse_state(before).unwrap()), parse_state(after).unwrap());
        }
        assert_eq!(QUARTER.block([2, 5, 1].into()), [-1, 5, 2].into());
        assert_eq!(QUARTER.point([2.5, 5.0, 1.25].into()), [-0.25, 5.0, 2.5].into());
    }
}
