//! Every name that a spec may use: one row each, from which the parser and the help are made.

use std::fmt::Write;

use super::setup::Nothing;
use super::{Built, Setup, Spec, str2};

pub struct Row {
    pub name: &'static str,
    about: &'static str,
    pub parameters: &'static [Parameter],
    /// The most specs that it drives: 0, 1 or any number.
    pub children: usize,
    /// Each run leaves every relation of its part GAC, whatever its arity.
    pub is_gac: bool,
    pub build: fn(&mut Setup, &Spec) -> Built,
}

impl Row {
    const fn new(name: &'static str, about: &'static str, build: fn(&mut Setup, &Spec) -> Built) -> Self {
        Self { name, about, parameters: &[], children: 0, is_gac: false, build }
    }

    const fn with(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    const fn gac(self) -> Self {
        Self { is_gac: true, ..self }
    }

    const fn driving(self, children: usize) -> Self {
        Self { children, ..self }
    }
}

/// The first is the default.
#[rustfmt::skip]
pub static ROWS: &[Row] = &[
    Row::new("auto", "Tries what the tables' structure suggests, and keeps what pays", |_, _| Ok(Box::new(Nothing))),
    Row::new("gac", "Compact-Table alone", |_, _| Ok(Box::new(Nothing))),
    Row::new("str2", "GAC by simple tabular reduction", str2::build).gac(),

    // Paparrizou and Stergiou.

    // Reeson.

    // Drivers.
];

pub struct Parameter {
    pub name: &'static str,
    about: &'static str,
    pub values: Values,
}

pub enum Values {
    /// `all` stands for a `max` of `u64::MAX`.
    Number { default: u64, min: u64, max: u64 },
    /// The first is the default.
    Words(&'static [&'static str]),
}

const fn number(name: &'static str, default: u64, min: u64, max: u64, about: &'static str) -> Parameter {
    Parameter { name, about, values: Values::Number { default, min, max } }
}

const fn words(name: &'static str, words: &'static [&'static str], about: &'static str) -> Parameter {
    Parameter { name, about, values: Values::Words(words) }
}

const fn switch(name: &'static str, default: bool, about: &'static str) -> Parameter {
    words(name, if default { &["on", "off"] } else { &["off", "on"] }, about)
}

impl Parameter {
    pub fn default(&self) -> u64 {
        if let Values::Number { default, .. } = self.values { default } else { 0 }
    }

    pub fn parse(&self, text: &str) -> Result<u64, String> {
        let value = match self.values {
            Values::Number { max: u64::MAX, .. } if text == "all" => Some(u64::MAX),
            Values::Number { min, max, .. } => text.parse().ok().filter(|n| (min..=max).contains(n)),
            Values::Words(words) => words.iter().position(|&word| word == text).map(|at| at as u64),
        };
        value.ok_or_else(|| format!("`{}` takes {}, not `{text}`", self.name, self.range()))
    }

    pub fn show(&self, value: u64) -> String {
        match self.values {
            Values::Number { .. } if value == u64::MAX => "all".into(),
            Values::Number { .. } => value.to_string(),
            Values::Words(words) => words[value as usize].into(),
        }
    }

    fn range(&self) -> String {
        match self.values {
            Values::Number { min, max: u64::MAX, .. } => format!("a number from {min}, or all"),
            Values::Number { min, max, .. } => format!("{min} to {max}"),
            Values::Words(words) => words.join(" or "),
        }
    }
}

/// What `--consistency=help` prints.
pub fn help() -> String {
    let mut text = String::from(
        "A SPEC is a name, or a name with arguments: trigger(per-fb(m=3)). Defaults are shown.\n",
    );
    for (heading, is_driver) in [("Algorithms", false), ("Drivers", true)] {
        _ = writeln!(text, "\n{heading}:");
        for row in ROWS.iter().filter(|row| (row.children > 0) == is_driver) {
            let call = format!("{}{}", row.name, ["", "(SPEC)", "(SPEC, ...)"][row.children.min(2)]);
            _ = writeln!(text, "  {call:<21}{}", row.about);
            for parameter in row.parameters {
                let setting = format!("{}={}", parameter.name, parameter.show(parameter.default()));
                _ = writeln!(text, "      {setting:<19}{} ({})", parameter.about, parameter.range());
            }
        }
    }
    text
}
