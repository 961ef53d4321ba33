//! The float constraints of a model as data, from which the search works out a point.

use std::sync::Arc;

use super::{Interval, Proposal};
use crate::constraints::relaxation::Convex;
use crate::floats::FloatVar;
use crate::kernel::Atom;
use crate::model::{FloatFunction, FloatId};
use crate::views::IntVar;

#[derive(Clone, Default)]
pub struct System {
    /// By [`FloatId`]: the model's variables, then some that lowering adds.
    pub unknowns: Vec<Unknown>,
    pub rows: Vec<Row>,
    pub applications: Vec<Application>,
    pub selections: Vec<Selection>,
    pub proposal: Proposal,
}

#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    pub var: FloatVar,
    /// Not rounded, unlike the kernel's bounds.
    pub declared: Interval,
    /// It stands for an expression over others, which are the better ones to split.
    pub is_derived: bool,
    /// Assumptions give it its value, so no point may leave its box.
    pub is_steered: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Eq,
    Le,
    Lt,
}

/// `condition → Σ a · x ⋈ rhs`. No variable occurs twice, and no coefficient is zero.
#[derive(Clone, Debug)]
pub struct Row {
    pub condition: Atom,
    pub terms: Box<[(f64, FloatId)]>,
    pub sense: Sense,
    pub rhs: f64,
    /// The opposite strict row holds when this one does not, so the two must agree on what a tie is.
    pub is_complement: bool,
}

/// `result = function(args)`.
#[derive(Clone, Debug)]
pub struct Application {
    pub function: FloatFunction,
    pub args: Box<[FloatId]>,
    pub result: FloatId,
}

/// `result = array[index - first]`.
#[derive(Clone, Debug)]
pub struct Selection {
    pub index: IntVar,
    pub first: i64,
    pub array: Arc<[FloatId]>,
    pub result: FloatId,
}

impl System {
    /// Whether every function is linear once the integers are fixed, or the greater or lesser of linear ones.
    pub fn is_piecewise_linear(&self) -> bool {
        self.applications.iter().all(|application| self.is_linear(application))
    }

    /// Whether some functions are not, and those are all convex or concave, so that a relaxation has their tangents.
    pub fn has_tangents(&self) -> bool {
        let mut curves =
            self.applications.iter().filter(|application| !self.is_linear(application)).peekable();
        curves.peek().is_some() && curves.all(|application| self.as_convex(application).is_some())
    }

    fn is_linear(&self, application: &Application) -> bool {
        let is_continuous = |x: &FloatId| matches!(self[*x].var, FloatVar::Ordinal(_));
        match application.function {
            FloatFunction::Min | FloatFunction::Max | FloatFunction::Abs => true,
            FloatFunction::Times => !application.args.iter().all(is_continuous),
            _ => !application.args.iter().any(is_continuous),
        }
    }

    /// The convex function of the first argument that is the result, or if the sign is -1, its negation.
    pub fn as_convex(&self, application: &Application) -> Option<(Convex, f64)> {
        match (application.function, &application.args[..]) {
            (FloatFunction::Times, &[x, y]) if x == y => Some((Convex::Square, 1.0)),
            (FloatFunction::Pow, &[_, y]) if matches!(self[y].var, FloatVar::Constant(2.0)) => {
                Some((Convex::Square, 1.0))
            }
            (FloatFunction::Exp, _) => Some((Convex::Exp, 1.0)),
            (FloatFunction::Ln, _) => Some((Convex::MinusLn, -1.0)),
            (FloatFunction::Sqrt, _) => Some((Convex::MinusSqrt, -1.0)),
            _ => None,
        }
    }
}

impl std::ops::Index<FloatId> for System {
    type Output = Unknown;

    fn index(&self, id: FloatId) -> &Unknown {
        &self.unknowns[id.index()]
    }
}
