//! The words that flags take for the solver's enumerations.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::portfolio::{Heuristic, Learning, Switch, Views};

type Choices<T> = &'static [(&'static str, T)];

pub const LEARNING: Choices<Learning> =
    &[("auto", Learning::Auto), ("on", Learning::On), ("off", Learning::Off)];

pub const SWITCH: Choices<Switch> = &[("auto", Switch::Auto), ("on", Switch::On), ("off", Switch::Off)];

pub const VIEWS: Choices<Views> = &[
    ("auto", Views::Auto),
    ("typed", Views::Typed),
    ("dynamic", Views::Dynamic),
    ("cached", Views::Cached),
    ("off", Views::Off),
];

pub const HEURISTICS: Choices<Heuristic> = &[
    ("auto", Heuristic::Auto),
    ("activity", Heuristic::Activity),
    ("dom-wdeg", Heuristic::DomWdeg),
    ("impact", Heuristic::Impact),
    ("look-ahead", Heuristic::LookAhead),
    ("look-ahead-sc", Heuristic::LookAheadSc),
    ("look-ahead-small", Heuristic::LookAheadSmall),
    ("look-ahead-sc-small", Heuristic::LookAheadScSmall),
    ("probing", Heuristic::Probing),
    ("lns", Heuristic::Lns),
    ("cores", Heuristic::Cores),
    ("local", Heuristic::Local),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    Led(Heuristic),
    /// The model's annotation to the letter, even under `-f`.
    Annotation,
}

pub fn search() -> impl TypedValueParser<Value = Search> {
    let words = HEURISTICS.iter().map(|choice| choice.0).chain(["annotation"]);
    PossibleValuesParser::new(words).map(|word| {
        HEURISTICS
            .iter()
            .find(|choice| choice.0 == word)
            .map_or(Search::Annotation, |choice| Search::Led(choice.1))
    })
}

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |word| {
        choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or("not one of the choices")
    })
}
