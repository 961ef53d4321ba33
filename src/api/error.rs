//! What can go wrong.

use std::fmt::Display;

/// Why something was not done. The problem is unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The range of a variable is empty.
    #[error("a variable needs at least one value")]
    EmptyDomain,
    /// A value, or a part of an expression, could exceed ±2^59.
    #[error("a value or a part of an expression could exceed ±2^59")]
    Overflow,
    /// A variable belongs to another problem, or was made after the solution that it is looked up in.
    #[error("a variable belongs to another problem")]
    ForeignVariable,
    /// A float is NaN, or is infinite where it may not be.
    #[error("a float is not a finite number")]
    NotFinite,
    /// A set variable may hold more than 1,000,000 elements.
    #[error("a set variable may hold at most 1,000,000 elements")]
    SetTooLarge,
    /// A predicate is unknown, or its arguments have the wrong number, types or lengths.
    #[error("a constraint is unknown, or its arguments do not fit it")]
    InvalidConstraint,
    /// A text is not FlatZinc that Oriel can read.
    #[error("the FlatZinc cannot be read")]
    InvalidFlatZinc,
    /// The problem is beyond one of the solver's limits, or the system refused a thread.
    #[error("the problem cannot be solved")]
    Unsolvable,
    /// The solver caught a fault of its own, such as a solution that fails the check.
    #[error("internal error")]
    Internal,
}

/// An [`Error`] with a message that gives the particulars. `?` converts either into the other.
///
/// ```
/// let error = oriel::Problem::new().constrain("int_abs", [1.into()]).unwrap_err();
/// assert_eq!(error.kind(), oriel::Error::InvalidConstraint);
/// assert_eq!(error.to_string(), "in the constraint `int_abs`: expected 2 arguments, found 1");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct DetailedError {
    kind: Error,
    message: String,
}

impl DetailedError {
    pub(super) fn new(kind: Error, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// What kind of error it is.
    pub fn kind(&self) -> Error {
        self.kind
    }
}

impl From<Error> for DetailedError {
    fn from(kind: Error) -> Self {
        Self::new(kind, kind)
    }
}

impl From<DetailedError> for Error {
    fn from(error: DetailedError) -> Self {
        error.kind
    }
}
