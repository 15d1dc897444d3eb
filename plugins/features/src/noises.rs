//! The noise by which a pack thins features out or chooses among blocks.

use skyholm_world::generation::noise::Noise;

use crate::prelude::*;

const MAX_OCTAVES: usize = 16;
/// The standard deviation of the game's noises, which packs' thresholds assume.
const DEVIATION: f32 = 1.0 / 3.0;

/// Noise from about -1 to 1. As in the game, it is the same in every world.
pub struct Field(Vec<(Noise, f32)>);

impl Field {
    pub fn new(name: &str, wavelength: f64) -> Self {
        Self(vec![(Noise::new(0, name, wavelength, 1), DEVIATION)])
    }

    /// `{firstOctave, amplitudes}`, or the id of a file with them. Positions are multiplied by `scale`.
    pub fn read(node: Node, seed: i64, scale: f32) -> Option<Self> {
        let Some(id) = node.json()?.as_str() else { return Self::read_octaves(node, seed, "", scale) };
        let Some(file) = node.pack().data.find("worldgen/noise", id, &["json"]) else {
            node.warn(format!("no data pack has the noise `{id}`, so a plain one is used"));
            return Some(Self::new(id, f64::from(128.0 / scale)));
        };
        Self::read_octaves(node.pack().data_json(file).root(), seed, id, scale)
    }

    fn read_octaves(node: Node, seed: i64, name: &str, scale: f32) -> Option<Self> {
        let first = node.require("firstOctave").int(-32..=8)?;
        let amplitudes = node.require("amplitudes").items().take(MAX_OCTAVES);
        let octaves = amplitudes.zip(0..).map(|(amplitude, octave)| {
            let wavelength = 0.5f64.powi(first + octave) / f64::from(scale);
            let noise = Noise::new(seed.wrapping_add(octave.into()), name, wavelength, 1);
            Some((noise, DEVIATION * amplitude.float(-1e6..=1e6)? * 0.5f32.powi(octave)))
        });
        octaves.collect::<Option<_>>().map(Self)
    }

    pub fn at(&self, position: BlockPos) -> f32 {
        self.in_space(position.x, position.y.into(), position.z)
    }

    pub fn in_space(&self, x: i32, y: f64, z: i32) -> f32 {
        self.0.iter().map(|(noise, amplitude)| amplitude * noise.in_space(x, y, z)).sum()
    }
}

/// The one of some choices that a value of noise stands for.
pub fn share_of(value: f32, count: usize) -> usize {
    (((1.0 + value) / 2.0).clamp(0.0, 0.9999) * count as f32) as usize
}
