//! Internal to Skyholm: pictures of templates and worlds, in flat colours with shading.
//!
//! A [`Source`] fills tiles of 16 by 16 columns. They are shaded on every core and painted from back to front,
//! and only a strip of them is held at a time.

mod choice;
mod colours;
mod looks;
mod picture;
mod plan;
mod saved;
mod shading;
mod shapes;
mod sources;
mod sprite;
mod sweep;
mod tile;

pub use crate::choice::Choice;
pub use crate::picture::Picture;
pub use crate::plan::{MAX_RADIUS, MAX_SCALE, Plan, Request, View};
pub use crate::saved::{SavedDimension, SavedWorld};
pub use crate::sources::{Building, Fit, Generated, Source};

/// Why there is no picture.
#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    /// It would not fit in memory.
    #[error(
        "the picture would be {width} by {height} pixels, and the limit is {} pixels in all. Choose a smaller \
         radius or scale",
        plan::MAX_PIXELS
    )]
    TooManyPixels {
        /// In pixels.
        width: u64,
        /// In pixels.
        height: u64,
    },
    /// It would take too long.
    #[error("the area is {} blocks, and the limit is {}", spelt(.0), spelt(&plan::MAX_SIZE))]
    TooManyBlocks([i32; 3]),
    /// The area asked for misses the template or the world.
    #[error("the area lies outside what there is to draw, which is from {0:?} to {1:?}")]
    Outside([i32; 3], [i32; 3]),
    /// An entry of a [`Choice`] names nothing.
    #[error("`{entry}` names no {what}{}", hint.as_ref().map_or(String::new(), |hint| format!(": {hint}")))]
    UnknownName {
        /// As it was written.
        entry: String,
        /// What it should have named.
        what: &'static str,
        /// What may have been meant.
        hint: Option<String>,
    },
}

fn spelt([x, y, z]: &[i32; 3]) -> String {
    format!("{x} by {y} by {z}")
}
