//! A power as a file defines it. Its type fills it with parts, which the game's hooks look for, and with callbacks.

use std::any::Any;
use std::fmt;

use crate::bars::Gauge;
use crate::prelude::*;

/// With its namespace. A sub-power's is its parent's, `_` and its key.
pub type PowerId = Arc<str>;
/// What a power does for its holder at some moment.
pub(crate) type Callback = Box<dyn Fn(&mut World, Entity, &Arc<Power>) + Send + Sync>;

/// A power. What differs from holder to holder is in their [`State`].
#[derive(Default)]
pub struct Power {
    /// Its id.
    pub id: PowerId,
    /// What players see.
    pub name: String,
    /// What players are told of it.
    pub description: String,
    /// Whether menus leave it out.
    pub is_hidden: bool,
    /// What it lacks here.
    pub gaps: Vec<Gap>,
    /// The sub-powers of a `multiple`.
    pub children: Vec<Arc<Power>>,
    /// What its value means.
    pub(crate) meter: Meter,
    /// Its type, without the mod's own namespaces.
    pub(crate) kind: String,
    pub(crate) is_child: bool,
    pub(crate) badges: Vec<String>,
    pub(crate) condition: Condition<Entity>,
    pub(crate) gauge: Option<Gauge>,
    pub(crate) parts: Vec<Arc<dyn Any + Send + Sync>>,
    pub(crate) callbacks: Vec<(Moment, Callback)>,
    pub(crate) ticking: Vec<(u64, Callback)>,
    pub(crate) keys: Vec<(Key, Callback)>,
}

/// What a power's [`State::value`] stands for.
#[derive(Default)]
pub(crate) enum Meter {
    /// Whatever its type likes.
    #[default]
    Plain,
    /// A number within bounds, with the actions for arriving at each.
    Resource { bounds: [i32; 2], start: i32, actions: [Action<Entity>; 2] },
    /// The world's age at its last use.
    Cooldown(i32),
    /// 1 if it is on.
    Toggle { is_on_at_first: bool },
}

/// When a power's callback runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// It was granted. `Added` follows.
    Gained,
    /// It was granted, or its holder has joined, woken or respawned, or the packs were reloaded.
    Added,
    /// The opposite of `Added`: undo here whatever stands in for the power.
    Removed,
    /// Its last source was revoked. `Removed` comes first, and its state is still there.
    Lost,
    /// Its holder has respawned. `Removed` and `Added` come first.
    Respawned,
    /// Its origin was chosen, and every layer is filled.
    Chosen {
        /// Whether the player had an origin before.
        is_change: bool,
    },
}

/// Something that a power needs, and that is not to be had here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Gap {
    /// A type or entity of another mod.
    AddOn(String),
    /// What only a modded client can show or do.
    Client,
    /// A type, field or command that Skyholm lacks, as a phrase.
    Unsupported(String),
    /// An error in its file, which has been reported.
    Fault,
    /// Pehkui's `scale` command. The rest of the power works.
    Scale,
    /// A function that no pack has. The rest of the power works.
    MissingFunction(String),
    /// A command that cannot be read, which has been reported. The rest of the power works.
    WrongCommand,
    /// A part that needs another mod, as a phrase. The rest of the power works.
    Partly(String),
}

impl Power {
    /// Adds a part, which [`active`] then finds on its holders by its type.
    pub fn add(&mut self, part: impl Any + Send + Sync) -> &mut Self {
        self.parts.push(Arc::new(part));
        self
    }

    /// Its part of a type.
    pub fn part<T: Any>(&self) -> Option<&T> {
        self.parts.iter().find_map(|part| part.downcast_ref())
    }

    /// Adds a callback. It runs whatever the power's condition says.
    pub fn on(
        &mut self,
        moment: Moment,
        callback: impl Fn(&mut World, Entity, &Arc<Power>) + Send + Sync + 'static,
    ) -> &mut Self {
        self.callbacks.push((moment, Box::new(callback)));
        self
    }

    /// Adds a callback for every so many ticks of a living holder. It runs whatever the power's condition says.
    pub fn every(
        &mut self,
        ticks: i32,
        callback: impl Fn(&mut World, Entity, &Arc<Power>) + Send + Sync + 'static,
    ) -> &mut Self {
        self.ticking.push((ticks.max(1) as u64, Box::new(callback)));
        self
    }

    /// Adds a callback for the key in the field `key`. It runs whatever the power's condition says.
    pub fn on_key(
        &mut self,
        fields: Fields,
        callback: impl Fn(&mut World, Entity, &Arc<Power>) + Send + Sync + 'static,
    ) -> &mut Self {
        self.keys.push((Key::read(fields.field("key")), Box::new(callback)));
        self
    }

    /// Gives it the fields `cooldown` and `hud_render`. See [`is_ready`] and [`start_cooldown`].
    pub fn with_cooldown(&mut self, fields: Fields) -> &mut Self {
        self.meter = Meter::Cooldown(fields.int_or("cooldown", 1).max(0));
        self.gauge = Gauge::read(fields.field("hud_render"));
        self
    }

    /// The first gap that keeps it from working at all.
    pub fn obstacle(&self) -> Option<&Gap> {
        self.gaps.iter().find(|gap| gap.stops_power())
    }

    /// It and its sub-powers.
    pub fn family(self: &Arc<Self>) -> impl Iterator<Item = &Arc<Self>> {
        [self].into_iter().chain(&self.children)
    }
}

impl Gap {
    /// Whether a power that has it is inactive.
    pub fn stops_power(&self) -> bool {
        !matches!(self, Self::Scale | Self::WrongCommand | Self::MissingFunction(_) | Self::Partly(_))
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::AddOn(id) => write!(formatter, "needs `{id}` of another mod"),
            Self::Client => write!(formatter, "needs a modded client"),
            Self::Unsupported(what) => write!(formatter, "needs {what}, which Skyholm lacks"),
            Self::Fault => write!(formatter, "has an error in its file"),
            Self::WrongCommand => write!(formatter, "has a command that cannot be read"),
            Self::Scale => write!(formatter, "needs Pehkui's `scale`"),
            Self::MissingFunction(id) => write!(formatter, "needs the function `{id}`, which no pack has"),
            Self::Partly(what) => write!(formatter, "needs {what}"),
        }
    }
}
