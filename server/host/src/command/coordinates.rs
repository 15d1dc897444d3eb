//! Positions and angles that may be relative (`~`) to the source, or local (`^`) to the way it looks.

use bevy_ecs::prelude::*;
use skyholm_data::{BlockPos, DVec3};

use super::{Argument, Reader, Source, Syntax};
use crate::entity::Location;

/// Far beyond the world, and far within what block arithmetic can hold.
const LIMIT: f64 = 1e8;

/// A point. A whole x or z means the middle of that block.
pub struct Coordinates([Axis; 3]);

/// A block.
pub struct BlockCoordinates(Coordinates);

/// Yaw and pitch.
pub struct Rotation([Axis; 2]);

/// A yaw.
pub struct Angle(Axis);

#[derive(Clone, Copy)]
enum Axis {
    Absolute(f64),
    Relative(f64),
    Local(f64),
}

impl Coordinates {
    /// The point, as seen from a place.
    pub fn resolve(&self, from: &Location) -> DVec3 {
        let point = if let [Axis::Local(left), Axis::Local(up), Axis::Local(forward)] = self.0 {
            let (ahead, above) =
                (from.direction(), Location { pitch: from.pitch - 90.0, ..*from }.direction());
            from.position + ahead * forward + above * up + above.cross(ahead) * left
        } else {
            DVec3::from_array(std::array::from_fn(|axis| self.0[axis].resolve(from.position[axis])))
        };
        point.clamp(DVec3::splat(-LIMIT), DVec3::splat(LIMIT))
    }

    /// The same for a source, whose local coordinates start from its anchor.
    pub fn seen_by(&self, source: &Source) -> DVec3 {
        let is_local = matches!(self.0[0], Axis::Local(_));
        self.resolve(&if is_local { source.anchored() } else { source.location })
    }

    fn read(reader: &mut Reader, is_block: bool) -> Result<Self, String> {
        let mut read = |is_across: bool| {
            let token = reader.token();
            match Axis::parse(token)? {
                Axis::Absolute(_) if is_block && token.contains('.') => {
                    Err(format!("`{token}` is not a whole number"))
                }
                Axis::Absolute(value) if is_across && !token.contains('.') => Ok(Axis::Absolute(value + 0.5)),
                axis => Ok(axis),
            }
        };
        let axes = [read(true)?, read(false)?, read(true)?];
        match axes.iter().filter(|axis| matches!(axis, Axis::Local(_))).count() {
            0 | 3 => Ok(Self(axes)),
            _ => Err("either all three coordinates have `^`, or none".into()),
        }
    }
}

impl BlockCoordinates {
    /// The block, as seen from a place.
    pub fn resolve(&self, from: &Location) -> BlockPos {
        BlockPos::from_pos(self.0.resolve(from))
    }

    /// The same for a source, whose local coordinates start from its anchor.
    #[doc(hidden)]
    pub fn seen_by(&self, source: &Source) -> BlockPos {
        BlockPos::from_pos(self.0.seen_by(source))
    }
}

impl Rotation {
    /// Yaw and pitch in degrees, as seen from a place.
    pub fn resolve(&self, from: &Location) -> [f32; 2] {
        [self.0[0].resolve(from.yaw.into()) as f32, self.0[1].resolve(from.pitch.into()) as f32]
    }
}

impl Angle {
    /// The yaw in degrees, from -180 to 180, as seen from a place.
    pub fn resolve(&self, from: &Location) -> f32 {
        from.with_look(self.0.resolve(from.yaw.into()) as f32, 0.0).yaw
    }
}

impl Axis {
    fn parse(token: &str) -> Result<Self, String> {
        let (make, digits): (fn(f64) -> Self, _) = match token.split_at_checked(1) {
            Some(("~", digits)) => (Self::Relative, digits),
            Some(("^", digits)) => (Self::Local, digits),
            _ if token.is_empty() => return Err("a coordinate is missing".into()),
            _ => (Self::Absolute, token),
        };
        let value = if digits.is_empty() {
            Some(0.0)
        } else {
            digits.parse().ok().filter(|value: &f64| value.is_finite())
        };
        value
            .map(|value| make(value.clamp(-LIMIT, LIMIT)))
            .ok_or_else(|| format!("`{token}` is not a number"))
    }

    fn parse_angle(reader: &mut Reader) -> Result<Self, String> {
        match Self::parse(reader.token())? {
            Self::Local(_) => Err("an angle cannot have `^`".into()),
            angle => Ok(angle),
        }
    }

    fn resolve(self, base: f64) -> f64 {
        match self {
            Self::Absolute(value) => value,
            Self::Relative(offset) | Self::Local(offset) => base + offset,
        }
    }
}

impl Argument for Coordinates {
    const SYNTAX: Syntax = Syntax::Position;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Self::read(reader, false)
    }

    fn suggest(_world: &World) -> Vec<String> {
        vec!["~ ~ ~".into()]
    }
}

impl Argument for BlockCoordinates {
    const SYNTAX: Syntax = Syntax::BlockPosition;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Coordinates::read(reader, true).map(Self)
    }

    fn suggest(world: &World) -> Vec<String> {
        Coordinates::suggest(world)
    }
}

impl Argument for Rotation {
    const SYNTAX: Syntax = Syntax::Rotation;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self([Axis::parse_angle(reader)?, Axis::parse_angle(reader)?]))
    }
}

impl Argument for Angle {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Axis::parse_angle(reader).map(Self)
    }
}
