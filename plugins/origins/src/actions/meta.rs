//! The actions that only choose among others, or put them off. Every subject has them.

use rand::Rng;
use rand::seq::SliceRandom;
use skyholm_game::chance;

use super::{does, needed, number};
use crate::conditions::{self, holds_now};
use crate::prelude::*;

/// The subject of an action.
pub trait Target: Subject + Clone {
    /// What conditions on it are about.
    type Asked: Subject;

    fn asked(&self, world: &World) -> Self::Asked;

    /// Has an action done to it after so many ticks.
    fn put_off(&self, world: &mut World, ticks: u32, action: &Action<Self>) {
        action.run_later(world, ticks, self.clone());
    }
}

impl Target for Entity {
    type Asked = Self;

    fn asked(&self, _: &World) -> Self {
        *self
    }
}

impl Target for Pair {
    type Asked = Self;

    fn asked(&self, _: &World) -> Self {
        *self
    }
}

pub(super) fn register<S: Target>(types: &mut Types) {
    types.action::<S>("nothing", |_| does(|_, _| ()));
    types.action::<S>("and", |fields| needed(fields, "actions"));
    types.action::<S>("chance", |fields| {
        let odds = number(fields, "chance")?;
        let (action, otherwise) = (needed::<S>(fields, "action")?, fields.action("fail_action"));
        does(move |world, subject| {
            let chosen = if chance(world).r#gen::<f64>() < odds { &action } else { &otherwise };
            chosen.run(world, subject);
        })
    });
    types.action::<S>("choice", |fields| {
        let read = |own: Fields| Some((needed::<S>(own, "element")?, number(own, "weight")?.max(0.0)));
        let all: Vec<_> = fields.required("actions")?.each().map(read).collect::<Option<_>>()?;
        does(move |world, subject| {
            all.choose_weighted(chance(world), |own| own.1).map(|own| own.0.run(world, subject))
        })
    });
    types.action::<S>("delay", |fields| {
        let (ticks, action) = (number(fields, "ticks")? as u32, needed(fields, "action")?);
        does(move |world, subject: &S| subject.put_off(world, ticks, &action))
    });
    types.action::<S>("if_else", |fields| {
        let first = (conditions::needed(fields, "condition")?, needed(fields, "if_action")?);
        first_that_holds(vec![first, (Condition::default(), fields.action("else_action"))])
    });
    types.action::<S>("if_else_list", |fields| {
        let read = |own| Some((conditions::needed(own, "condition")?, needed(own, "action")?));
        first_that_holds(fields.required("actions")?.each().map(read).collect::<Option<_>>()?)
    });
    types.action::<S>("side", |fields| {
        if fields.require("side").choice(&[("server", true), ("client", false)])? {
            return needed(fields, "action");
        }
        fields.gap(Gap::Partly("a modded client for one of its actions".into()));
        does(|_, _| ())
    });
}

fn first_that_holds<S: Target>(branches: Vec<(Condition<S::Asked>, Action<S>)>) -> Option<Action<S>> {
    does(move |world, subject: &S| {
        let asked = subject.asked(world);
        let chosen = branches.iter().find(|branch| holds_now(world, &branch.0, &asked));
        chosen.map(|(_, action)| action.run(world, subject))
    })
}
