//! The directions in which the continuous variables of a solution can move for ever.

use super::Cone;
use crate::floats::{Application, FloatVar, Sense, System, Target, is_exact, root_bounds};
use crate::kernel::{State, Store};
use crate::model::{FloatFunction, FloatId, Model};

/// Whether a ray from the solution in the store and `point` improves the model's float objective without end.
pub fn has_float_ray(model: &Model, system: &System, store: &Store, point: &[f64]) -> bool {
    Target::of(model).is_some_and(|target| {
        root_bounds(target.view(system), store).min.is_infinite()
            && Cone::at(system, store, point).is_some_and(|cone| cone.improves(target.index, target.sign))
    })
}

/// Variables are numbered as in the system.
impl Cone {
    fn at(system: &System, store: &Store, point: &[f64]) -> Option<Self> {
        let steps = system.unknowns.iter().map(|unknown| {
            let step = |end: f64| if end.is_infinite() { end.signum() } else { 0.0 };
            let is_continuous = matches!(unknown.var, FloatVar::Ordinal(_));
            if is_continuous { (step(unknown.declared.min), step(unknown.declared.max)) } else { (0.0, 0.0) }
        });
        let mut cone = Self { steps: steps.collect(), rows: Vec::new() };
        system.applications.iter().for_each(|call| cone.follow(call, system, point));
        for row in system.rows.iter().filter(|row| !store.is_false(row.condition)) {
            cone.add(&row.terms, row.sense == Sense::Eq);
        }
        for selection in &system.selections {
            let chosen = selection.array[(selection.index.value(store)? - selection.first) as usize];
            cone.add(&[(1.0, chosen), (-1.0, selection.result)], true);
        }
        Some(cone)
    }

    /// Keeps a function to the linear piece that the point is on. If it has none, its variables stand still.
    fn follow(&mut self, call: &Application, system: &System, point: &[f64]) {
        let value = |x: FloatId| point[x.index()];
        let is_factor = |x: FloatId| match system[x].var {
            FloatVar::Int(_) => is_exact(value(x)),
            var => matches!(var, FloatVar::Constant(_)),
        };
        let (slope, along) = match (call.function, &call.args[..]) {
            (FloatFunction::Abs, &[x]) => {
                self.add(&[(-value(x).signum(), x)], false);
                (value(x).signum(), x)
            }
            (FloatFunction::Max | FloatFunction::Min, &[first, ..]) => {
                let sign = if call.function == FloatFunction::Max { 1.0 } else { -1.0 };
                let further = |best, &x| if sign * value(x) > sign * value(best) { x } else { best };
                let extreme = call.args.iter().fold(first, further);
                call.args.iter().for_each(|&x| self.add(&[(sign, x), (-sign, extreme)], false));
                (1.0, extreme)
            }
            (FloatFunction::Times, &[k, x]) if is_factor(k) => (value(k), x),
            (FloatFunction::Times, &[x, k]) if is_factor(k) => (value(k), x),
            (FloatFunction::Div, &[x, k]) if is_factor(k) => {
                return self.add(&[(value(k), call.result), (-1.0, x)], true);
            }
            (_, args) => {
                return args.iter().chain([&call.result]).for_each(|x| self.steps[x.index()] = (0.0, 0.0));
            }
        };
        self.add(&[(slope, along), (-1.0, call.result)], true);
    }

    /// Only a sum of two terms may have a variable twice.
    fn add(&mut self, terms: &[(f64, FloatId)], is_equation: bool) {
        let terms = match *terms {
            [(a, x), (b, y)] if x == y => vec![(x.0, a + b)],
            _ => terms.iter().map(|&(a, x)| (x.0, a)).collect(),
        };
        self.add_row(terms, is_equation);
    }
}
