//! Number providers, and ranges whose ends are such.

use rand::Rng;
use serde_json::Value;
use skyholm_host::scoreboard::{holder_of, score};

use super::json::{figure, name};
use super::{MAX_NUMBER, Roll};

impl Roll<'_> {
    /// For what takes work in proportion to it.
    pub(super) fn number(&mut self, provider: &Value) -> f64 {
        self.unbounded(provider).clamp(-MAX_NUMBER, MAX_NUMBER)
    }

    pub(super) fn whole(&mut self, provider: &Value) -> i32 {
        self.unbounded_whole(provider).clamp(-MAX_NUMBER as i32, MAX_NUMBER as i32)
    }

    pub(super) fn unbounded(&mut self, provider: &Value) -> f64 {
        match name(&provider["type"]) {
            _ if !provider.is_object() => figure(provider).unwrap_or(0.0),
            "constant" => self.unbounded(&provider["value"]),
            "binomial" => {
                let (tries, odds) = (self.whole(&provider["n"]), self.number(&provider["p"]));
                self.successes(tries, odds).into()
            }
            "score" => {
                let own = self.score(&provider["target"], provider["score"].as_str().unwrap_or(""));
                f64::from(own.unwrap_or(0)) * figure(&provider["scale"]).unwrap_or(1.0)
            }
            _ => {
                let (min, max) = (self.unbounded(&provider["min"]), self.unbounded(&provider["max"]));
                min + (max - min) * self.rng.r#gen::<f64>()
            }
        }
    }

    /// A uniform whole number can be either of its ends.
    pub(super) fn unbounded_whole(&mut self, provider: &Value) -> i32 {
        if provider.get("max").is_none() {
            return self.unbounded(provider).round() as i32;
        }
        let (min, max) = (self.unbounded_whole(&provider["min"]), self.unbounded_whole(&provider["max"]));
        self.rng.gen_range(min..=max.max(min))
    }

    pub(super) fn successes(&mut self, tries: i32, odds: f64) -> i32 {
        (0..tries).filter(|_| self.rng.r#gen::<f64>() < odds).count() as i32
    }

    /// Those of a number, or of `{min, max}` with either left out.
    pub(super) fn ends(&mut self, range: &Value) -> [i32; 2] {
        [("min", i32::MIN), ("max", i32::MAX)].map(|(key, open)| {
            let end = if range.is_object() { &range[key] } else { range };
            if end.is_null() { open } else { self.unbounded_whole(end) }
        })
    }

    pub(super) fn is_in_range(&mut self, range: &Value, number: i32) -> bool {
        let [min, max] = self.ends(range);
        (min..=max).contains(&number)
    }

    /// The target is an entity of the context, `{type: context, target}` or `{type: fixed, name}`.
    pub(super) fn score(&self, target: &Value, objective: &str) -> Option<i32> {
        let holder = match target["name"].as_str() {
            Some(fixed) => fixed.to_owned(),
            None => holder_of(self.world, self.entity(target.get("target").unwrap_or(target))?),
        };
        score(self.world, &holder, objective)
    }
}
