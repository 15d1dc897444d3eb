//! The tiers, the types of raider, and how many of each come by default.

/// The level of the omen, less one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Tier(pub usize);

/// A type of raider.
pub struct RaiderType {
    /// As wave files spell it.
    pub name: &'static str,
    /// What follows `enable` in its setting.
    pub plural: &'static str,
    /// A digit for each of waves 1 to 7, in each tier.
    pub waves: [&'static str; 5],
}

const fn raider(name: &'static str, plural: &'static str, waves: [&'static str; 5]) -> RaiderType {
    RaiderType { name, plural, waves }
}

pub const TYPES: [RaiderType; 15] = [
    raider("PILLAGER", "Pillagers", ["4334442", "4334553", "4334553", "5656655", "6767766"]),
    raider("VINDICATOR", "Vindicators", ["0201425", "2112312", "2313423", "3233234", "4344345"]),
    raider("WITCH", "Witches", ["0003001", "0103102", "1123122", "1354533", "1354533"]),
    raider("RAVAGER", "Ravagers", ["0010102", "0010212", "0110212", "1110313", "1110313"]),
    raider("EVOKER", "Evokers", ["0000112", "0001022", "0221222", "1234113", "1234113"]),
    raider("ILLUSIONER", "Illusioners", ["", "0100010", "0111010", "1121123", "0121123"]),
    raider("WARRIOR_ILLAGER", "Warriors", ["", "2112132", "2233144", "3133244", "4244355"]),
    raider("TANK_ILLAGER", "Tanks", ["", "0202021", "0212121", "2223333", "2234444"]),
    raider("DART_ILLAGER", "Darts", ["", "0011100", "0212130", "0222234", "0222234"]),
    raider("ASSASSIN_ILLAGER", "Assassins", ["", "0000100", "1111111", "2222222", "2222222"]),
    raider("ELECTRO_ILLAGER", "Conductors", ["", "0000001", "0100011", "1201223", "1201223"]),
    raider("NECROMANCER_ILLAGER", "Necromancers", ["", "0001000", "0020121", "1031203", "1031203"]),
    raider("FROST_ILLAGER", "Frostmages", ["", "0000100", "0002201", "1001243", "1001243"]),
    raider("ASHENMANCER_ILLAGER", "Ashenmancers", ["", "0000001", "0010101", "1021202", "1131313"]),
    raider("SHAMAN_ILLAGER", "Shamans", ["", "0010011", "0111223", "2222333", "2222333"]),
];
/// How many of [`TYPES`], from the first, are vanilla's.
const VANILLA_COUNT: usize = 6;

pub const ELITES: [&str; 4] = ["Nuaos", "Voldon", "Xydrax", "Modur"];
/// By tier, and for each of waves 1 to 7 the initials of the elites of which one comes.
const ELITE_WAVES: [[&str; 7]; 5] = [
    [""; 7],
    ["", "", "", "", "N", "", "NV"],
    ["", "", "NV", "", "VXM", "", "NVXM"],
    ["NV", "", "NVXM", "", "XM", "XM", "XM"],
    ["NVXM"; 7],
];

impl Tier {
    pub const DEFAULT: Self = Self(0);
    pub const NAMES: [&str; 5] = ["default", "hero", "legend", "master", "grandmaster"];

    pub fn of_omen(level: i32) -> Self {
        Self(level.clamp(1, 5) as usize - 1)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self.0]
    }

    pub fn title(self) -> String {
        skyholm_data::text::titled(self.name())
    }

    /// Those of which one comes in a wave, counted from 1.
    pub fn elites(self, wave: i32) -> Vec<&'static str> {
        let initials = ELITE_WAVES[self.0].get(wave as usize - 1).unwrap_or(&"");
        ELITES.into_iter().filter(|name| initials.contains(&name[..1])).collect()
    }
}

/// The mob of one of [`TYPES`].
pub fn id_of(name: &str) -> String {
    let is_vanilla = TYPES[..VANILLA_COUNT].iter().any(|own| own.name == name);
    format!("{}{}", if is_vanilla { "" } else { "difficultraids:" }, name.to_lowercase())
}

pub fn id_of_elite(name: &str) -> String {
    format!("difficultraids:{}_elite", name.to_lowercase())
}
