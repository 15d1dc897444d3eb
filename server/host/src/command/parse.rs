//! Fitting a line to a command's forms.

use std::any::Any;

use skyholm_formats::pack::did_you_mean;

use super::Form;
use super::declaration::{BoundForm, Handler, Part};
use super::{Command, Grammar, Reader, ScriptError};
use crate::permissions::{Need, Rights};
use crate::plugin::Owner;

/// How many parts of `execute` one line may chain.
pub const MAX_CHAIN_LENGTH: usize = 64;

/// A part of a line that fits a form. A line has several only if it begins with `execute`.
pub struct Step {
    pub command: &'static str,
    pub handler: Handler,
    pub owner: Owner,
    pub need: Need,
    pub is_declaration: bool,
    pub values: Vec<(&'static str, Box<dyn Any + Send + Sync>)>,
    pub is_last: bool,
}

/// The steps of the rest of a line, the last first.
type Parsed = Vec<Step>;

/// Why a line does not fit. Of all forms, the one that got furthest explains it.
struct Misfit {
    /// How much of the line was left.
    rest_length: usize,
    /// `None` if a part was simply missing or extra, which the usage explains best.
    cause: Option<ScriptError>,
}

pub fn parse(registry: &Grammar, rights: Rights, line: &str) -> Result<Vec<Step>, ScriptError> {
    let parsed = Parser { registry, rights }.command(Reader::new(line), 0);
    let mut steps = parsed.map_err(|misfit| misfit.cause.unwrap_or(ScriptError::Misfit(String::new())))?;
    steps.reverse();
    Ok(steps)
}

struct Parser<'a> {
    registry: &'a Grammar,
    rights: Rights<'a>,
}

impl Parser<'_> {
    fn command(&self, mut reader: Reader, depth: usize) -> Result<Parsed, Misfit> {
        let name = reader.token();
        match self.registry.0.get(name) {
            Some(command) => self.any_form(command, reader, depth),
            None => Err(Misfit {
                rest_length: reader.rest().len(),
                cause: Some(ScriptError::UnknownCommand(name.into())),
            }),
        }
    }

    fn any_form(&self, command: &Command, reader: Reader, depth: usize) -> Result<Parsed, Misfit> {
        if depth > MAX_CHAIN_LENGTH {
            return Err(misfit(reader, format!("A line may chain {MAX_CHAIN_LENGTH} parts at most")));
        }
        let mut misfits = Vec::new();
        for bound in &command.forms {
            match self.form(command, bound, reader, depth) {
                Ok(parsed) if self.rights.allows(&bound.need) => return Ok(parsed),
                Ok(_) => return Err(self.forbidden(bound)),
                Err(misfit) if self.rights.allows(&bound.need) => misfits.push((misfit, bound)),
                Err(_) => {}
            }
        }
        let Some(rest_length) = misfits.iter().map(|(misfit, _)| misfit.rest_length).min() else {
            return Err(command.forms.first().map_or_else(
                || misfit(reader, "That command has no form".into()),
                |bound| self.forbidden(bound),
            ));
        };
        misfits.retain(|(misfit, _)| misfit.rest_length == rest_length);
        let forms: Vec<_> = misfits.iter().map(|(_, bound)| &bound.form).collect();
        let advice = advice(
            command.name,
            &forms,
            Reader::new(&reader.rest()[reader.rest().len() - rest_length..]).token(),
        );
        let cause = misfits.into_iter().find_map(|(misfit, _)| misfit.cause);
        Err(Misfit { rest_length, cause: cause.or(Some(ScriptError::Misfit(advice))) })
    }

    fn form(
        &self,
        command: &Command,
        bound: &BoundForm,
        mut reader: Reader,
        depth: usize,
    ) -> Result<Parsed, Misfit> {
        let (mut values, mut steps) = (Vec::new(), Vec::new());
        for (index, part) in bound.form.parts.iter().enumerate() {
            reader.skip_spaces();
            let start = reader;
            let unexplained = || Misfit { rest_length: start.rest().len(), cause: None };
            match *part {
                _ if reader.rest().is_empty() && index >= bound.form.required_count => break,
                _ if reader.rest().is_empty() => return Err(unexplained()),
                Part::Word(word) if reader.token() == word => {}
                Part::Word(_) => return Err(unexplained()),
                Part::Argument { name, parse, .. } => {
                    let value = parse(&mut reader)
                        .map_err(|cause| misfit(reader, format!("Bad <{name}>: {cause}")))?;
                    values.push((name, value));
                }
                Part::Again => {
                    (steps, reader) = (self.any_form(command, reader, depth + 1)?, Reader::new(""))
                }
                Part::AnyCommand => (steps, reader) = (self.command(reader, depth + 1)?, Reader::new("")),
            }
            if !reader.is_at_boundary() {
                return Err(unexplained());
            }
        }
        reader.skip_spaces();
        if !reader.rest().is_empty() {
            return Err(Misfit { rest_length: reader.rest().len(), cause: None });
        }
        steps.push(Step {
            command: command.name,
            handler: bound.handler.clone(),
            owner: bound.owner.clone(),
            need: bound.need.clone(),
            is_declaration: bound.is_declaration,
            values,
            is_last: steps.is_empty(),
        });
        Ok(steps)
    }

    fn forbidden(&self, bound: &BoundForm) -> Misfit {
        Misfit { rest_length: 0, cause: Some(ScriptError::Misfit(self.rights.refusal(&bound.need))) }
    }
}

fn misfit(at: Reader, cause: String) -> Misfit {
    Misfit { rest_length: at.rest().len(), cause: Some(ScriptError::Misfit(cause)) }
}

/// The usage of the forms that came closest, or if they are many a guess at the word that was meant.
fn advice(command: &str, forms: &[&Form], word: &str) -> String {
    const MAX_USAGES: usize = 12;
    if forms.len() <= MAX_USAGES {
        return format!(
            "Usage: {}",
            forms.iter().map(|form| form.usage(command)).collect::<Vec<_>>().join(", ")
        );
    }
    let words = forms
        .iter()
        .flat_map(|form| &form.parts)
        .filter_map(|part| if let Part::Word(word) = part { Some(word) } else { None });
    let guess = did_you_mean(word, words).map_or(".".into(), |guess| format!(": {guess}"));
    format!("That is not a form of /{command}{guess} /help {command} lists them")
}
