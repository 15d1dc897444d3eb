//! The arithmetic that packs write levels in.

use std::f64::consts::{E, PI};

use crate::prelude::*;

/// It also bounds how deep the parser goes.
const MAX_LENGTH: usize = 512;
const FUNCTIONS: [(&str, fn(f64) -> f64); 9] = [
    ("abs", f64::abs),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("ceil", f64::ceil),
    ("floor", f64::floor),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
];
/// Each with how tightly it binds on its left and on its right.
const OPERATORS: [(char, [u8; 2], fn(f64, f64) -> f64); 6] = [
    ('+', [1, 2], |a, b| a + b),
    ('-', [1, 2], |a, b| a - b),
    ('*', [3, 4], |a, b| a * b),
    ('/', [3, 4], |a, b| a / b),
    ('%', [3, 4], |a, b| a % b),
    ('^', [6, 5], f64::powf),
];
/// A sign binds tighter than a product, and less tightly than a power.
const SIGN_BINDING: u8 = 5;

pub enum Formula {
    Number(f64),
    /// By its place in the list that it was parsed with.
    Variable(usize),
    /// From 0 up to 1.
    Random,
    Function(fn(f64) -> f64, Box<Formula>),
    Operation(fn(f64, f64) -> f64, Box<[Formula; 2]>),
}

struct Parser<'a> {
    rest: &'a str,
    variables: &'a [&'a str],
}

impl Formula {
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("a formula may have {MAX_LENGTH} characters at most"));
        }
        let mut parser = Parser { rest: text, variables };
        let formula = parser.expression(0)?;
        parser.rest.trim().is_empty().then_some(formula).ok_or_else(|| parser.expected("an operator"))
    }

    /// A fault is reported.
    pub fn read(node: Node, variables: &[&str]) -> Option<Self> {
        Self::parse(node.text()?, variables).map_err(|fault| node.error(fault)).ok()
    }

    pub fn value(&self, variables: &[f64], rng: &mut impl Rng) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(place) => variables[*place],
            Self::Random => rng.r#gen(),
            Self::Function(apply, inner) => apply(inner.value(variables, rng)),
            Self::Operation(apply, sides) => {
                apply(sides[0].value(variables, rng), sides[1].value(variables, rng))
            }
        }
    }
}

impl<'a> Parser<'a> {
    fn expression(&mut self, least_binding: u8) -> Result<Formula, String> {
        let mut left = self.operand()?;
        while let Some(&(_, [_, right], apply)) =
            OPERATORS.iter().find(|own| own.1[0] >= least_binding && self.take(own.0))
        {
            left = Formula::Operation(apply, Box::new([left, self.expression(right)?]));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Formula, String> {
        if self.take('-') {
            return Ok(Formula::Function(|value| -value, Box::new(self.expression(SIGN_BINDING)?)));
        }
        if self.take('(') {
            let inner = self.expression(0)?;
            return self.take(')').then_some(inner).ok_or_else(|| self.expected("`)`"));
        }
        match self.word() {
            "" => Err(self.expected("a number")),
            "pi" => Ok(Formula::Number(PI)),
            "e" => Ok(Formula::Number(E)),
            "rand" if self.take('(') && self.take(')') => Ok(Formula::Random),
            word if let Some(place) = self.variables.iter().position(|&own| own == word) => {
                Ok(Formula::Variable(place))
            }
            word if let Some(own) = FUNCTIONS.iter().find(|own| own.0 == word) => {
                Ok(Formula::Function(own.1, Box::new(self.operand()?)))
            }
            word => word.parse().map(Formula::Number).map_err(|_| {
                format!(
                    "this formula has `{word}`, which is no number, function or variable ({})",
                    self.variables.join(", ")
                )
            }),
        }
    }

    fn word(&mut self) -> &'a str {
        let (text, word);
        text = self.rest.trim_start();
        (word, self.rest) =
            text.split_at(text.find(|own: char| !own.is_alphanumeric() && own != '.').unwrap_or(text.len()));
        word
    }

    fn take(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("this formula needs {what} at its end"),
            rest => format!("this formula needs {what} before `{rest}`"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_agree_with_pythons() {
        let cases = [
            ("1 + 2 * 3 - 4 / 8 - 1", 5.5),
            ("-2^2 + 2^3^2 + 10^-3", 508.001),
            ("abs((25)*(sin(x*10^-3)^3 + sin(y*10^-3)^3))", 3.900_092_702),
            ("ceil(sqrt(2)) * floor(pi) * cos(0) - -y", -1994.0),
        ];
        for (text, expected) in cases {
            let value =
                Formula::parse(text, &["x", "y"]).unwrap().value(&[1000.0, -2000.0], &mut rand::thread_rng());
            assert!((value - expected).abs() < 1e-6, "{text} is {value}");
        }
    }

    #[test]
    fn a_fault_says_where_it_is() {
        let fault = |text: &str| Formula::parse(text, &["x"]).err().unwrap();
        assert_eq!(fault("(x + 1"), "this formula needs `)` at its end");
        assert_eq!(fault("x 2"), "this formula needs an operator before `2`");
        assert!(fault("x + z").contains("`z`") && fault(&"(".repeat(100_000)).contains("512"));
    }
}
