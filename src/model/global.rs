//! What the model knows of a global constraint: its arguments and its meaning.
//!
//! The globals themselves are in `constraints/`. Each declares its arguments once, and [`Arguments`] is derived
//! from that declaration, so no walk over a model needs a case for any particular global.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::{Solution, Strength, VarId};

/// A global constraint over integer and Boolean variables.
///
/// What a global does not say is taken at its most cautious: it locks each of its variables in both directions, and
/// implies no bound on one that is unbounded.
pub trait Global: Arguments + Check + Any + Debug + Send + Sync {
    /// Says what is wrong with arguments that have the right types but make no sense together. Whoever builds a
    /// global from a user's input calls this, and everything else may rely on it.
    fn validate(&self) -> Result<(), String> {
        Ok(())
    }

    /// Whether, under this annotation, its propagators use the holes in the arguments that are declared
    /// `by_value`. The answer only steers the choice between views and variables.
    fn uses_holes(&self, _strength: Strength) -> bool {
        true
    }

    /// Its variables, if all that it says is that they take different values.
    fn as_all_different(&self) -> Option<&[VarId]> {
        None
    }
}

/// The meaning of a global. It judges every solution and every test, so it shares no code with the propagators,
/// and its arithmetic is exact for any integers.
pub trait Check {
    fn holds(&self, solution: &Solution) -> bool;
}

/// What follows from the declaration of a global's arguments.
pub trait Arguments {
    /// The name of its type.
    fn name(&self) -> &'static str;

    /// Shows the visitor every argument, in the order of the declaration.
    fn visit(&self, visitor: &mut dyn Visitor);

    /// The same constraint on other variables.
    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Arc<dyn Global>;
}

/// How a constraint treats one of its arguments. [`Role::PLAIN`] is right for any argument, and each of the other
/// properties lets the solver do better.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub order: Order,
    /// The single values of its variables matter to the propagators, not only their bounds.
    pub is_by_value: bool,
    /// It is a variable that the other arguments determine. A constraint has at most one.
    pub is_result: bool,
    /// Only the extended form of the FlatZinc predicate has it.
    pub is_extension: bool,
}

/// What the order of an array of variables means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Significant,
    /// Any permutation says the same.
    Irrelevant,
    /// Each variable belongs to the task in the same position, and moves with it.
    OfTasks,
}

impl Role {
    pub const PLAIN: Self =
        Self { order: Order::Significant, is_by_value: false, is_result: false, is_extension: false };

    pub const fn unordered(self) -> Self {
        Self { order: Order::Irrelevant, ..self }
    }

    pub const fn per_task(self) -> Self {
        Self { order: Order::OfTasks, ..self }
    }

    pub const fn by_value(self) -> Self {
        Self { is_by_value: true, ..self }
    }

    pub const fn result(self) -> Self {
        Self { is_result: true, ..self }
    }

    pub const fn extension(self) -> Self {
        Self { is_extension: true, ..self }
    }
}

/// Where a variable stands within its argument.
#[derive(Clone, Copy, Debug)]
pub enum Position {
    /// Variables with the same label are interchangeable. A label is an index, a weight or the like.
    Labelled(i64),
    /// One of the up to four parts of a task or a rectangle. Whole bundles are interchangeable.
    Bundled { bundle: usize, part: usize },
}

/// Is shown the arguments of a global. Two globals of one type that show the same are equivalent.
pub trait Visitor {
    /// The calls up to the next of these are about one argument.
    fn argument(&mut self, _role: Role) {}

    fn var(&mut self, x: VarId, position: Position);

    fn numbers(&mut self, _numbers: &mut dyn Iterator<Item = i64>) {}

    /// Constant data that may be large, and that constraints share by its address.
    fn shared(&mut self, _address: *const (), _content: &dyn Fn() -> Vec<i64>) {}
}

impl dyn Global {
    pub fn downcast<T: Global>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }

    /// Visits each variable once for each place that it has, with the role of that place.
    pub fn for_each_place(&self, visit: impl FnMut(VarId, Role)) {
        struct Places<F>(F, Role);

        impl<F: FnMut(VarId, Role)> Visitor for Places<F> {
            fn argument(&mut self, role: Role) {
                self.1 = role;
            }

            fn var(&mut self, x: VarId, _: Position) {
                self.0(x, self.1);
            }
        }

        self.visit(&mut Places(visit, Role::PLAIN));
    }

    /// The variable that the other arguments determine, if there is one.
    pub fn result(&self) -> Option<VarId> {
        let mut result = None;
        self.for_each_place(|x, role| result = result.or(role.is_result.then_some(x)));
        result
    }
}
