//! Vanilla's biomes, as names that can be matched on.

use std::sync::LazyLock;

use skyholm_data::registry::{self, DimensionKind};

macro_rules! biomes {
    ($($name:ident)*) => {
        /// Those of the overworld's surface come first, then those of its caves, the Nether's and the End's.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Biome { $($name),* }

        impl Biome {
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

biomes! {
    Plains SunflowerPlains Forest FlowerForest BirchForest OldGrowthBirchForest DarkForest
    SnowyPlains IceSpikes SnowyTaiga Taiga OldGrowthPineTaiga OldGrowthSpruceTaiga
    Savanna SavannaPlateau Jungle SparseJungle BambooJungle Swamp MangroveSwamp
    Desert Badlands ErodedBadlands WoodedBadlands
    WindsweptHills WindsweptGravellyHills WindsweptForest WindsweptSavanna
    Meadow CherryGrove Grove SnowySlopes FrozenPeaks JaggedPeaks StonyPeaks
    Beach SnowyBeach StonyShore MushroomFields River FrozenRiver
    FrozenOcean ColdOcean Ocean LukewarmOcean WarmOcean DeepFrozenOcean DeepColdOcean DeepOcean DeepLukewarmOcean
    LushCaves DripstoneCaves DeepDark
    NetherWastes SoulSandValley CrimsonForest WarpedForest BasaltDeltas
    TheEnd EndHighlands EndMidlands EndBarrens SmallEndIslands
    TheVoid
}

static IDS: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let id_of = |biome: &Biome| {
        let name = format!("minecraft:{biome:?}");
        let found =
            registry::biomes().iter().position(|own| own.replace('_', "").eq_ignore_ascii_case(&name));
        found.expect("each is a vanilla biome") as u16
    };
    Biome::ALL.iter().map(id_of).collect()
});

impl Biome {
    pub fn from_name(name: &str) -> Option<Self> {
        let id = registry::biome_id(name)?;
        Self::ALL.iter().copied().find(|biome| biome.id() == id)
    }

    pub fn id(self) -> u16 {
        IDS[self as usize]
    }

    pub fn name(self) -> &'static str {
        &registry::biomes()[usize::from(self.id())]
    }

    /// The dimension whose pattern has it.
    pub fn home(self) -> Option<DimensionKind> {
        match self {
            Self::TheVoid => None,
            _ if self >= Self::TheEnd => Some(DimensionKind::End),
            _ if self >= Self::NetherWastes => Some(DimensionKind::Nether),
            _ => Some(DimensionKind::Overworld),
        }
    }

    pub fn is_underground(self) -> bool {
        (Self::LushCaves..=Self::DeepDark).contains(&self)
    }
}
