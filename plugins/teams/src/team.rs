//! One team, as it is saved.

use serde::{Deserialize, Serialize};
use skyholm_plugin::*;

use crate::Claim;

/// A team's number. None is used twice.
pub type TeamId = u32;

/// A team. Its name, members and claims are indexed, so they change through this crate's functions.
#[derive(Serialize, Deserialize)]
pub struct Team {
    pub(crate) name: String,
    /// In the order in which they joined.
    pub(crate) members: Vec<Member>,
    pub(crate) claims: Vec<Claim>,
    /// Those who may join.
    pub invited: Vec<Member>,
    /// Those who have asked to.
    pub requests: Vec<Member>,
    /// Whether others may teleport to it.
    pub allows_visits: bool,
    /// Whether others may ask to join.
    pub allows_requests: bool,
    /// By [`Role`]. The owner has every right.
    pub(crate) rights: Vec<Rights>,
    /// The members who were offline when its claims were restored from a backup, and have not been back.
    #[serde(default)]
    pub(crate) absent_at_restore: Vec<Uuid>,
}

impl SavedState for Team {
    const KEY: &'static str = "teams";
    const VERSION: i32 = 1;
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Rights {
    pub role: Role,
    pub granted: Vec<Right>,
}

/// Someone whom a team knows.
#[derive(Clone, Serialize, Deserialize)]
pub struct Member {
    /// Their identity.
    pub uuid: Uuid,
    /// Their name when they were last online.
    pub name: String,
    /// Their rank.
    pub role: Role,
}

/// A rank, lowest first. Everyone outside a team is its visitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "the names say it")]
pub enum Role {
    Visitor,
    Member,
    Officer,
    Owner,
}

/// Something that a role may be allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "`Right::ALL` describes each")]
pub enum Right {
    Break,
    Place,
    Use,
    Open,
    Take,
    Trample,
    Hurt,
    Invite,
    Configure,
}

impl Right {
    /// Each right, with its icon and what it lets one do.
    pub(crate) const ALL: [(Self, ItemKind, &str); 9] = [
        (Self::Break, ItemKind::IronPickaxe, "break blocks"),
        (Self::Place, ItemKind::Bricks, "place blocks"),
        (Self::Use, ItemKind::OakDoor, "use doors, beds, workbenches, switches and portals"),
        (Self::Open, ItemKind::Chest, "open containers"),
        (Self::Take, ItemKind::Hopper, "take items"),
        (Self::Trample, ItemKind::Wheat, "trample crops"),
        (Self::Hurt, ItemKind::IronSword, "hurt others"),
        (Self::Invite, ItemKind::WritableBook, "invite and accept players"),
        (Self::Configure, ItemKind::Comparator, "change the team's settings"),
    ];

    pub(crate) fn description(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

impl Role {
    /// As a word in a sentence.
    pub fn name(self) -> &'static str {
        ["visitor", "member", "officer", "owner"][self as usize]
    }
}

impl Member {
    /// An online player, as one who is not in the team yet.
    pub fn of(world: &World, player: Entity) -> Option<Self> {
        world.get::<Player>(player).map(|own| Self {
            uuid: own.uuid(),
            name: own.name().into(),
            role: Role::Visitor,
        })
    }
}

impl Team {
    pub(crate) fn new(name: String) -> Self {
        let rights = [Role::Member, Role::Officer]
            .map(|role| Rights { role, granted: Right::ALL.map(|right| right.0).into() });
        let (members, claims, invited, requests, allows_visits, allows_requests) = Default::default();
        Self {
            name,
            members,
            claims,
            invited,
            requests,
            allows_visits,
            allows_requests,
            rights: rights.into(),
            absent_at_restore: Vec::new(),
        }
    }

    /// Its name, which is always literal text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its members, in the order in which they joined.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// Its name and its members with their ranks, as a line of chat.
    pub fn roster(&self) -> String {
        let members: Vec<_> =
            self.members.iter().map(|member| format!("{} ({})", member.name, member.role.name())).collect();
        format!("{}: {}", self.name, if members.is_empty() { "nobody".into() } else { members.join(", ") })
    }

    /// Anyone's rank in it.
    pub fn role_of(&self, uuid: Uuid) -> Role {
        self.members.iter().find(|member| member.uuid == uuid).map_or(Role::Visitor, |member| member.role)
    }

    /// Whether a role has a right.
    pub fn grants(&self, role: Role, right: Right) -> bool {
        role == Role::Owner || self.rights.iter().any(|own| own.role == role && own.granted.contains(&right))
    }

    /// Refuses, with the reason, unless someone has a right.
    pub fn check(&self, uuid: Uuid, right: Right) -> Result<(), String> {
        let role = self.role_of(uuid);
        self.grants(role, right)
            .then_some(())
            .ok_or_else(|| format!("{} does not let {}s {}", self.name, role.name(), right.description()))
    }

    /// Gives a role a right, or takes it away.
    pub fn toggle(&mut self, role: Role, right: Right) {
        match self.rights.iter_mut().find(|own| own.role == role) {
            Some(own) if own.granted.contains(&right) => own.granted.retain(|&other| other != right),
            Some(own) => own.granted.push(right),
            None => self.rights.push(Rights { role, granted: vec![right] }),
        }
    }
}
