//! Every name that a spec may use: one row each, from which the parser and the help are made.

use std::fmt::Write;

use super::drivers::{self, adaptive, bandit, cluster, trigger};
use super::m_wise::{self, Method};
use super::overlaps::{hostr, max_rpwc};
use super::pairwise::{pw_ac2, pw_ct};
use super::path::{self, Schedule};
use super::setup::Nothing;
use super::{Built, Setup, Spec, dangles, str2};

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

const LOOKUP: &[Parameter] =
    &[words("lookup", &["hybrid", "binary", "linear"], "How an extension is sought")];
const SUPPORTS: &[Parameter] =
    &[words("supports", &["none", "shared", "last"], "What is stored for each pair")];
const PATH_SWITCHES: &[Parameter] = &[
    switch("flag", true, "Ignore the loss of pairs that supported none"),
    switch("ordering", true, "Repeat less of the first pass"),
];

/// The first is the default.
#[rustfmt::skip]
pub static ROWS: &[Row] = &[
    Row::new("auto", "Tries what the tables' structure suggests, and keeps what pays", adaptive::auto),
    Row::new("gac", "Compact-Table alone", |_, _| Ok(Box::new(Nothing))),
    Row::new("str2", "GAC by simple tabular reduction", str2::build).gac(),

    // Schneider.
    Row::new("pw-ct", "Full pairwise consistency, on top of Compact-Table", pw_ct::build).gac().with(PAIRWISE),
    Row::new("pw-ac2", "Full pairwise consistency, by counting in stored blocks", pw_ac2::build).gac().with(PAIRWISE),
    Row::new("per-tuple", "m-wise consistency, by a search for each tuple", m_wise::<false, false>).gac().with(PER_TUPLE),
    Row::new("per-fb", "per-tuple, searching once for tuples that are alike", m_wise::<false, true>).gac().with(PER_TUPLE),
    Row::new("allsol", "m-wise consistency, by one search through all solutions", m_wise::<true, false>).gac().with(ALL_SOLUTIONS),
    Row::new("allsol-fb", "allsol, searching once for tuples that are alike", m_wise::<true, true>).gac().with(ALL_SOLUTIONS),
    Row::new("dangles", "Solves the acyclic parts, and has a free search take them last", dangles::build).gac(),

    // Paparrizou and Stergiou.
    Row::new("maxrpwc+", "Keeps the values with a tuple that extends to all overlapping tables", |s, _| max_rpwc::build(s, false)).gac(),
    Row::new("maxrpwc+r", "maxrpwc+ with residues: a little weaker, with less to undo", |s, _| max_rpwc::build(s, true)).gac(),
    Row::new("hostr", "STR2 that also drops the tuples which do not extend", |s, spec| hostr::build(s, spec, false)).gac().with(LOOKUP),
    Row::new("fhostr", "hostr up to full pairwise consistency", |s, spec| hostr::build(s, spec, true)).gac().with(LOOKUP),

    // Reeson.
    Row::new("dpc", "Directional path consistency on the binary constraints", path::directional),
    Row::new("ppc-ap", "Partial path consistency, with a queue of edges", |s, spec| path::partial(s, spec, Schedule::Edges)).with(SUPPORTS),
    Row::new("delta-ppc", "Partial path consistency, with a queue of triangles", |s, spec| path::partial(s, spec, Schedule::Triangles)).with(SUPPORTS),
    Row::new("sigma-ppc", "Partial path consistency, in sweeps over the triangles", |s, spec| path::partial(s, spec, Schedule::Sweeps)).with(SUPPORTS),
    Row::new("scdc1", "Conservative dual consistency, which adds no constraint", |s, _| path::dual(s, false)),
    Row::new("sdc2", "Path consistency by singleton tests", |s, _| path::dual(s, true)),
    Row::new("pc8+", "Path consistency", |s, spec| path::complete(s, spec, false)).with(PATH_SWITCHES),
    Row::new("pc2001+", "Path consistency, with a stored support for each pair", |s, spec| path::complete(s, spec, true)).with(PATH_SWITCHES),

    // Drivers.
    Row::new("seq", "Runs each once, in order", |s, spec| drivers::sequence(s, spec, false)).driving(MANY),
    Row::new("repeat", "Runs them in turn until nothing changes", |s, spec| drivers::sequence(s, spec, true)).driving(MANY),
    Row::new("root", "Runs only at the root; the search keeps what it derived", drivers::root).driving(1)
        .with(&[number("depth", 0, 0, ALL, "Also under this many decisions")]),
    Row::new("budget", "Cuts each run short", drivers::budget).driving(1)
        .with(&[number("work", 100_000, 0, ALL, "Steps of a few nanoseconds")]),
    Row::new("cluster", "Runs on each cluster of a tree decomposition", cluster::build).driving(1)
        .with(&[number("width", ALL, 2, ALL, "Leaves out clusters with more variables")]),
    Row::new("density", "Runs only if the primal graph's density is in range", drivers::density).driving(1)
        .with(&[number("min", 0, 0, 100, "Per cent"), number("max", 50, 0, 100, "Per cent")]),
    Row::new("trigger", "Runs where the search thrashes", trigger::build).driving(1)
        .with(&[number("backtracks", 32, 1, ALL, "To one depth, before the first run")]),
    Row::new("bandit", "Learns which of them does best at each depth", bandit::build).driving(MANY),
    Row::new("adaptive", "Runs as much as the subtrees that it saves pay for", adaptive::build).driving(1),
];

const MANY: usize = usize::MAX;
const ALL: u64 = u64::MAX;

const PAIRWISE: &[Parameter] = &[words("graph", &["minimal", "full"], "The dual graph; both prune alike")];
const PER_TUPLE: &[Parameter] = &[
    number("m", 3, 2, ALL, "Relations in a combination"),
    words("graph", &["full", "minimal"], "The dual graph; a minimal one prunes less"),
    switch("supports", false, "Store a solution for each tuple"),
];
const ALL_SOLUTIONS: &[Parameter] = PER_TUPLE.split_at(2).0;

fn m_wise<const EXHAUSTIVE: bool, const BLOCK_CACHE: bool>(setup: &mut Setup, spec: &Spec) -> Built {
    m_wise::build(setup, spec, Method { all_solutions: EXHAUSTIVE, block_cache: BLOCK_CACHE })
}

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

/// The names of all that are stronger than the constraints' own propagators, or take their place.
#[cfg(test)]
pub fn every_algorithm() -> impl Iterator<Item = &'static str> {
    ROWS.iter()
        .filter(|row| row.children == 0)
        .map(|row| row.name)
        .filter(|&name| name != "auto" && name != "gac")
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
