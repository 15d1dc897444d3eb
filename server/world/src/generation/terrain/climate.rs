//! Which biome a place in the overworld has.

use self::Warmth::*;
use super::biome::Biome::{self, *};
use super::landscape::{FAR_SHORE, SEA_LEVEL, Site};

/// Where each band of [`Site::humidity`] but the wettest ends.
const HUMIDITIES: [f32; 4] = [-0.85, -0.25, 0.25, 0.85];
/// The heights at which mountains' meadows, slopes and peaks begin.
const ALTITUDES: [f32; 3] = [96.0, 122.0, 152.0];

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Warmth {
    Frozen,
    Cold,
    Mild,
    Warm,
    Hot,
}

impl Site {
    /// The biome of its surface.
    pub fn biome(&self) -> Biome {
        self.sea().or_else(|| self.waterside()).or_else(|| self.upland()).unwrap_or_else(|| self.lowland())
    }

    /// The biome that its climate would give to level land.
    pub fn lowland(&self) -> Biome {
        let wetness = HUMIDITIES.iter().filter(|&&limit| self.humidity >= limit).count();
        let (usual, odd) = match (self.warmth(), wetness) {
            (Frozen, 0 | 1) => (SnowyPlains, IceSpikes),
            (Frozen, 2) => (SnowyPlains, SnowyPlains),
            (Frozen, _) => (SnowyTaiga, SnowyTaiga),
            (Cold, 0) => (Plains, Plains),
            (Cold, 1) => (Forest, BirchForest),
            (Cold, 2) => (Taiga, Taiga),
            (Cold, 3) => (Taiga, OldGrowthPineTaiga),
            (Cold, _) => (OldGrowthSpruceTaiga, OldGrowthPineTaiga),
            (Mild, 0) => (Plains, SunflowerPlains),
            (Mild, 1) => (Plains, FlowerForest),
            (Mild, 2) => (Forest, FlowerForest),
            (Mild, 3) => (BirchForest, OldGrowthBirchForest),
            (Mild, _) => (DarkForest, DarkForest),
            (Warm, 0 | 1) => (Savanna, Savanna),
            (Warm, 2) => (Plains, SparseJungle),
            (Warm, 3) => (Jungle, SparseJungle),
            (Warm, _) => (Jungle, BambooJungle),
            (Hot, _) => (Desert, Desert),
        };
        if self.is_odd() { odd } else { usual }
    }

    /// The biome of its caves, if they have one of their own.
    pub fn cave_biome(&self) -> Option<Biome> {
        let is_lush = self.humidity > 1.1 && self.warmth() > Frozen;
        is_lush.then_some(LushCaves).or((self.inland > 1.1 && self.humidity < -0.2).then_some(DripstoneCaves))
    }

    /// Whether the deep dark lies under it.
    pub fn has_deep_dark(&self) -> bool {
        self.mountain > 0.45
    }

    fn sea(&self) -> Option<Biome> {
        if self.inland < FAR_SHORE {
            return Some(MushroomFields);
        }
        let (shallow, deep) = match self.warmth() {
            Frozen => (FrozenOcean, DeepFrozenOcean),
            Cold => (ColdOcean, DeepColdOcean),
            Mild => (Ocean, DeepOcean),
            Warm => (LukewarmOcean, DeepLukewarmOcean),
            Hot => (WarmOcean, DeepLukewarmOcean),
        };
        let is_at_sea = self.inland < 0.0 && self.height < (SEA_LEVEL - 2) as f32;
        is_at_sea.then_some(if self.height < 41.0 { deep } else { shallow })
    }

    fn waterside(&self) -> Option<Biome> {
        let (warmth, is_coast) = (self.warmth(), self.inland < 0.075);
        if self.swamp > 0.5 {
            Some(if warmth >= Warm { MangroveSwamp } else { Swamp })
        } else if self.is_river {
            Some(if warmth == Frozen { FrozenRiver } else { River })
        } else if is_coast && self.ruggedness > 0.7 {
            Some(StonyShore)
        } else {
            is_coast.then_some(if warmth == Frozen { SnowyBeach } else { Beach })
        }
    }

    fn upland(&self) -> Option<Biome> {
        let (warmth, is_wooded) = (self.warmth(), self.humidity > 0.3);
        let altitude =
            ALTITUDES.iter().filter(|&&limit| self.mountain > 0.05 && self.height >= limit).count();
        let is_windswept = self.ruggedness > 0.4 && self.oddness < -0.4;
        Some(match (altitude, warmth) {
            _ if self.badlands > 0.4 && self.is_odd() => ErodedBadlands,
            _ if self.badlands > 0.4 && is_wooded => WoodedBadlands,
            _ if self.badlands > 0.4 => Badlands,
            (3, Warm | Hot) => StonyPeaks,
            (3, _) if self.oddness > 0.0 => FrozenPeaks,
            (3, _) => JaggedPeaks,
            (2, Frozen | Cold | Mild) if is_wooded => Grove,
            (2, Frozen | Cold | Mild) | (1, Frozen) => SnowySlopes,
            (_, Cold | Mild) if is_windswept && is_wooded => WindsweptForest,
            (_, Cold | Mild) if is_windswept && self.humidity < -0.7 => WindsweptGravellyHills,
            (_, Cold | Mild) if is_windswept => WindsweptHills,
            (_, Warm) if is_windswept && !is_wooded => WindsweptSavanna,
            (1, Cold | Mild) if self.is_odd() => CherryGrove,
            (1, Cold | Mild) if self.humidity < 0.85 => Meadow,
            (1 | 2, Warm) if !is_wooded => SavannaPlateau,
            _ => return None,
        })
    }

    fn warmth(&self) -> Warmth {
        match self.temperature {
            ..-1.0 => Frozen,
            ..-0.35 => Cold,
            ..0.35 => Mild,
            ..0.95 => Warm,
            _ => Hot,
        }
    }

    fn is_odd(&self) -> bool {
        self.oddness > 0.55
    }
}
