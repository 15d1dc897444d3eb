//! Blocks that hang on a floor, wall or ceiling: torches, signs, buttons, ladders, lanterns, vines.

use skyholm_data::{
    BlockKind, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue,
};

use super::Site;

impl Site<'_> {
    pub(super) fn needs_attaching(state: BlockState) -> bool {
        use BlockKind::*;
        state.wall_block_id().is_some()
            || state.get(PropName::Face).is_some()
            || matches!(
                state.to_kind(),
                Bell | Cocoa
                    | GlowLichen
                    | Ladder
                    | Lantern
                    | PointedDripstone
                    | SculkVein
                    | SoulLantern
                    | TripwireHook
                    | Vine
            )
    }

    /// Tries the clicked block first, and then the others in the order in which the player looks at them.
    pub(super) fn attached(&self, state: BlockState) -> Option<BlockState> {
        let clicked = (!self.is_clicked_block).then_some(self.face.opposite());
        clicked.into_iter().chain(self.looking_order()).find_map(|toward| self.attached_toward(state, toward))
    }

    /// The state that hangs on the block in this direction, if it can.
    fn attached_toward(&self, state: BlockState, toward: Direction) -> Option<BlockState> {
        let (holder, away, on_wall) =
            (self.beside(toward).physics(), toward.opposite(), toward.is_horizontal());
        let (is_sturdy, holds_centre) = (holder.is_sturdy(away), holder.supports_centre(away));
        let upright = |floor, ceiling| if toward == Direction::Down { floor } else { ceiling };
        let (attached, holds) = match state.to_kind() {
            _ if let Some(wall_form) = state.wall_block_id() => {
                return self.standing_or_on_wall(state, wall_form, toward);
            }
            BlockKind::Ladder | BlockKind::TripwireHook => (state.with_facing(away), on_wall && is_sturdy),
            BlockKind::Cocoa => {
                (state.with_facing(toward), on_wall && self.beside(toward).is_in(BlockTag::JungleLogs))
            }
            BlockKind::Lantern | BlockKind::SoulLantern => {
                (state.with_flag(PropName::Hanging, toward == Direction::Up), !on_wall && holds_centre)
            }
            BlockKind::PointedDripstone => {
                let holds = is_sturdy || self.beside(toward).to_kind() == BlockKind::PointedDripstone;
                (state.set(PropName::VerticalDirection, away.prop_value()), !on_wall && holds)
            }
            BlockKind::Vine | BlockKind::GlowLichen | BlockKind::SculkVein => {
                let is_full = is_sturdy || self.beside(toward).is_in(BlockTag::Leaves);
                (
                    state.with_flag(toward.prop_name(), true),
                    is_full && state.get(toward.prop_name()).is_some(),
                )
            }
            BlockKind::Bell if on_wall => {
                let is_double = self.beside(away).physics().is_sturdy(toward);
                let attachment = if is_double { PropValue::DoubleWall } else { PropValue::SingleWall };
                (state.with_facing(toward).set(PropName::Attachment, attachment), is_sturdy)
            }
            BlockKind::Bell => (
                state
                    .with_facing(self.heading())
                    .set(PropName::Attachment, upright(PropValue::Floor, PropValue::Ceiling)),
                holds_centre,
            ),
            // Buttons, levers and the grindstone.
            kind => {
                let face =
                    if on_wall { PropValue::Wall } else { upright(PropValue::Floor, PropValue::Ceiling) };
                let facing = if on_wall { away } else { self.heading() };
                (
                    state.set(PropName::Face, face).with_facing(facing),
                    is_sturdy || kind == BlockKind::Grindstone,
                )
            }
        };
        holds.then_some(attached)
    }

    fn standing_or_on_wall(
        &self,
        standing: BlockState,
        wall_form: BlockState,
        toward: Direction,
    ) -> Option<BlockState> {
        let (holder, away) = (self.beside(toward), toward.opposite());
        let is_hanging_sign = standing.is_in(BlockTag::CeilingHangingSigns);
        let is_on_post = standing.is_in(BlockTag::StandingSigns) || standing.is_in(BlockTag::Banners);
        let is_head = standing.get(PropName::Rotation).is_some() && !is_on_post && !is_hanging_sign;
        let holds = match toward.is_horizontal() {
            false if (toward == Direction::Up) != is_hanging_sign => false,
            _ if is_on_post => holder.physics().solid,
            true if is_head => !holder.is_replaceable(),
            true => holder.physics().is_sturdy(away),
            false => {
                is_head
                    || holder.physics().supports_centre(away)
                    || (is_hanging_sign && holder.is_in(BlockTag::AllSigns))
            }
        };
        let state = match (toward.is_horizontal(), is_hanging_sign) {
            // A hanging sign's bracket sticks out of the wall, so its text faces along it.
            (true, true) => wall_form.with_facing(
                self.looking_order()
                    .into_iter()
                    .find(|side| side.is_horizontal() && side.axis() != toward.axis())?
                    .opposite(),
            ),
            (true, false) => wall_form.with_facing(away),
            (false, true) if holder.physics().is_sturdy(away) && !self.is_sneaking => {
                turned(standing, (self.player.yaw / 90.0).round() * 90.0 + 180.0)
            }
            (false, _) => turned(standing, self.player.yaw + if is_head { 0.0 } else { 180.0 })
                .with_flag(PropName::Attached, true),
        };
        holds.then_some(state)
    }
}

/// With the nearest of the sixteen rotations, for a block that has them.
fn turned(state: BlockState, degrees: f32) -> BlockState {
    let sixteenths = (degrees / 22.5 + 0.5).floor() as i32 & 15;
    PropValue::from_u16(sixteenths as u16).map_or(state, |rotation| state.set(PropName::Rotation, rotation))
}
