//! Float variables in the kernel: [`propagators`] narrow their boxes, and the [`search`] finds a point in them.
//!
//! Both work from the [`System`] that lowering builds. The rest of the solver sees them only as propagators and as a
//! [`Strategy`](crate::search::Strategy).

mod propagators;
mod rows;
mod search;
mod var;

pub use propagators::{
    Application, Edge, FloatElement, FloatEquals, HalfSpace, Interval, LongSum, Row, Selection, Sense,
    System, TIE, UNTIED, Unknown, as_meant, bounds, domain_of, image_of, is_exact,
};
pub use search::{FloatChoice, FloatSearch, Point, Target, UndecidedBoxes, root_bounds};
pub use var::FloatVar;
