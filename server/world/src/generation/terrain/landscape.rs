//! The lie of the overworld's land and its climate, from which its biomes follow.

use crate::generation::noise::{Noise, curve, lerp, ramp};

/// The first y over the sea.
pub const SEA_LEVEL: i32 = 63;
/// The sea's [`Site::inland`] ends here, and beyond it are the mushroom islands.
pub const FAR_SHORE: f32 = -1.62;
/// The height of level ground, by [`Site::inland`].
const SHELVES: [(f32, f32); 10] = [
    (-2.3, 78.0),
    (-1.8, 66.0),
    (-1.7, 62.0),
    (-1.45, 31.0),
    (-0.8, 33.0),
    (-0.55, 46.0),
    (-0.15, 52.0),
    (0.0, 63.0),
    (0.12, 66.0),
    (2.0, 76.0),
];
/// The height of hills, by [`Site::ruggedness`].
const HILLS: [(f32, f32); 4] = [(-1.0, 1.5), (-0.2, 3.0), (0.3, 6.0), (0.9, 11.0)];
/// How far from 0 the rivers' noise is at their banks.
const RIVER_WIDTH: f32 = 0.045;
const RIVER_BED: f32 = 56.0;
/// What any height is kept under, so that there is room for trees.
const HIGHEST: f32 = 300.0;

/// How the land departs from the usual.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relief {
    Usual,
    /// Continents and climates are four times as wide.
    Wide,
    /// Hills and mountains are twice as high.
    Amplified,
}

/// The noises of one seed.
#[derive(Clone, Debug)]
pub struct Landscape {
    continents: Noise,
    ruggedness: Noise,
    temperature: Noise,
    humidity: Noise,
    oddness: Noise,
    hills: Noise,
    ridges: Noise,
    rivers: Noise,
    bumps: Noise,
    is_amplified: bool,
}

/// One column. What has no unit is noise, which is within -1 and 1 in two columns of three.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Its first free y, with a fraction, if no cave opens there.
    pub height: f32,
    /// 0 at the coast, and less at sea.
    pub inland: f32,
    pub ruggedness: f32,
    pub temperature: f32,
    pub humidity: f32,
    /// Picks the rarer kinds of a biome.
    pub oddness: f32,
    /// How far it is a mountain, a swamp or badlands, from 0 to 1.
    pub mountain: f32,
    pub swamp: f32,
    pub badlands: f32,
    pub is_river: bool,
}

impl Landscape {
    pub fn new(seed: i64, relief: Relief) -> Self {
        let width = if relief == Relief::Wide { 4.0 } else { 1.0 };
        let noise = |name, wavelength, octave_count| Noise::new(seed, name, wavelength, octave_count);
        Self {
            continents: noise("continents", 1700.0 * width, 6),
            ruggedness: noise("ruggedness", 1000.0 * width, 3),
            temperature: noise("temperature", 1900.0 * width, 5),
            humidity: noise("humidity", 900.0 * width, 5),
            oddness: noise("oddness", 600.0 * width, 4),
            hills: noise("hills", 170.0, 3),
            ridges: noise("ridges", 400.0, 5),
            rivers: noise("rivers", 900.0, 4),
            bumps: noise("bumps", 26.0, 2),
            is_amplified: relief == Relief::Amplified,
        }
    }

    pub fn site(&self, x: i32, z: i32) -> Site {
        self.sites(&[(x, z)])[0]
    }

    /// Many that are near each other, several times faster than one at a time.
    pub fn sites<const N: usize>(&self, columns: &[(i32, i32); N]) -> [Site; N] {
        let climate = [self.continents, self.ruggedness, self.temperature, self.humidity, self.oddness];
        let climate = climate.map(|noise| noise.over(columns));
        let [hills, bumps, rivers] = [self.hills, self.bumps, self.rivers].map(|noise| noise.over(columns));
        let mut sites: [_; N] =
            std::array::from_fn(|index| Site::level(climate.each_ref().map(|own| own[index])));
        let has_mountain = sites.iter().any(|site| site.mountain > 0.0);
        let ridges = if has_mountain { self.ridges.over(columns) } else { [0.0; N] };
        for (index, site) in sites.iter_mut().enumerate() {
            site.raise([hills[index], bumps[index], ridges[index]], self.is_amplified);
            site.cut_river(rivers[index]);
        }
        sites
    }
}

impl Site {
    fn level([continents, ruggedness, temperature, humidity, oddness]: [f32; 5]) -> Self {
        let inland = continents + 0.5;
        let ashore = ramp(inland, 0.0, 0.3);
        Self {
            height: curve(inland, &SHELVES),
            inland,
            ruggedness,
            temperature,
            humidity,
            oddness,
            mountain: ramp(ruggedness, 0.5, 1.7) * ramp(inland, 0.1, 0.9),
            swamp: ramp(ruggedness, -0.55, -0.9)
                * ramp(humidity, 0.3, 0.6)
                * ramp(temperature, -0.45, -0.25)
                * ramp(inland, -0.1, 0.05),
            badlands: ramp(temperature, 0.9, 1.1)
                * ramp(ruggedness, -0.1, 0.15)
                * ramp(ruggedness, 1.3, 1.0)
                * ashore,
            is_river: false,
        }
    }

    fn raise(&mut self, [hills, bumps, ridges]: [f32; 3], is_amplified: bool) {
        // Rugged land meets the sea in cliffs, and other land in beaches.
        let ashore = ramp(self.inland, 0.0, lerp(0.4, 0.08, ramp(self.ruggedness, 0.5, 0.9)));
        let mut rise = (hills + 1.1) * curve(self.ruggedness, &HILLS) * ashore;
        if self.mountain > 0.0 {
            let ridge = (1.0 - ridges.abs() * 0.45).max(0.0);
            rise += self.mountain * (35.0 + 90.0 * ridge * ridge + 2.5 * bumps);
        }
        let spires = ramp(self.oddness, 0.4, 0.6) * ramp(bumps, 0.7, 1.8);
        rise += self.badlands * (17.0 * ramp(hills, 0.0, 0.3) + 14.0 * spires);
        if is_amplified {
            rise += rise.max(0.0);
        }
        let sea_bed = 2.5 * hills * ramp(self.inland, -0.05, -0.4);
        let height = (self.height + rise + sea_bed + 0.45 * bumps).min(HIGHEST);
        self.height = lerp(height, SEA_LEVEL as f32 + 0.2 + 0.9 * bumps, self.swamp);
    }

    /// Rivers are all at the level of the sea. They end where they meet mountains.
    fn cut_river(&mut self, rivers: f32) {
        let bank = SEA_LEVEL as f32;
        let distance = rivers.abs() + 0.8 * self.mountain + ramp(self.inland, -0.2, -0.8);
        let valley_width = 0.08 + 0.009 * (self.height - bank).max(0.0);
        self.is_river = distance < RIVER_WIDTH;
        self.height = self.height.min(match self.is_river {
            true => lerp(RIVER_BED, bank, ramp(distance, 0.0, RIVER_WIDTH * 1.1)),
            false => lerp(bank, self.height, ramp(distance - RIVER_WIDTH, -0.01, valley_width)),
        });
    }
}
