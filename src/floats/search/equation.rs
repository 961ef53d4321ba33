//! A float constraint that is in force, evaluated at a point.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::floats::{Application, Interval, Row, Sense, System};
use crate::kernel::{State, Store};
use crate::model::{FloatFunction, FloatId};
use crate::views::View;

pub enum Equation<'s> {
    Row(Cow<'s, Row>),
    Function(&'s Application),
}

/// The left side less the right, and the magnitude of their terms. It is NaN where undefined.
#[derive(Clone, Copy)]
pub struct Excess {
    pub amount: f64,
    pub scale: f64,
}

/// The constraints that the integers, which are all fixed, leave to the floats.
pub fn in_force<'s>(system: &'s System, store: &Store) -> Vec<Equation<'s>> {
    let rows = system.rows.iter().filter(|row| store.is_true(row.condition)).map(Cow::Borrowed);
    let selected = system.selections.iter().filter_map(|selection| {
        let item = selection.array[(selection.index.min(store) - selection.first) as usize];
        let terms = [(1.0, selection.result), (-1.0, item)].into();
        let row = Row {
            condition: crate::kernel::Atom::TRUE,
            terms,
            sense: Sense::Eq,
            rhs: 0.0,
            is_complement: false,
        };
        (item != selection.result).then_some(Cow::Owned(row))
    });
    rows.chain(selected)
        .map(Equation::Row)
        .chain(system.applications.iter().map(Equation::Function))
        .collect()
}

impl Equation<'_> {
    pub fn sense(&self) -> Sense {
        match self {
            Self::Row(row) => row.sense,
            Self::Function(_) => Sense::Eq,
        }
    }

    pub fn vars(&self) -> impl Iterator<Item = usize> {
        let (terms, args, result): (&[(f64, FloatId)], &[FloatId], _) = match self {
            Self::Row(row) => (&row.terms, &[], None),
            Self::Function(call) => (&[], &call.args, Some(call.result)),
        };
        terms.iter().map(|term| term.1).chain(args.iter().copied()).chain(result).map(FloatId::index)
    }

    pub fn excess(&self, point: &[f64]) -> Excess {
        let (amount, scale) = match self {
            Self::Row(row) => {
                let terms = row.terms.iter().map(|&(a, x)| a * point[x.index()]);
                let (sum, scale) =
                    terms.fold((0.0, 0.0), |(sum, scale), term| (sum + term, scale + term.abs()));
                (sum - row.rhs, scale + row.rhs.abs())
            }
            Self::Function(call) => {
                let (value, result) = (value_of(call, point), point[call.result.index()]);
                (value - result, value.abs() + result.abs())
            }
        };
        Excess { amount: if scale.is_finite() { amount } else { f64::NAN }, scale }
    }

    /// For a row, the least excess in the boxes.
    pub fn least_excess(&self, boxes: &[Interval]) -> Option<f64> {
        let Self::Row(row) = self else { return None };
        let least =
            |&(a, x): &(f64, FloatId)| a * if a > 0.0 { boxes[x.index()].min } else { boxes[x.index()].max };
        Some(row.terms.iter().map(least).sum::<f64>() - row.rhs)
    }

    /// Whether every point in the boxes satisfies it.
    pub fn is_entailed(&self, boxes: &[Interval]) -> bool {
        let Self::Row(row) = self else { return false };
        let most =
            |&(a, x): &(f64, FloatId)| a * if a < 0.0 { boxes[x.index()].min } else { boxes[x.index()].max };
        row.sense == Sense::Le && row.terms.iter().map(most).sum::<f64>() <= row.rhs
    }

    /// Visits the slope of the excess along each variable.
    pub fn for_each_slope(&self, point: &[f64], mut visit: impl FnMut(usize, f64)) {
        let call = match self {
            Self::Row(row) => return row.terms.iter().for_each(|&(a, x)| visit(x.index(), a)),
            Self::Function(call) => call,
        };
        visit(call.result.index(), -1.0);
        let mut args = arguments(call, point);
        let value = evaluate(call.function, &args);
        if matches!(call.function, FloatFunction::Min | FloatFunction::Max) {
            let extreme = args.iter().position(|&x| x == value);
            return extreme.into_iter().for_each(|at| visit(call.args[at].index(), 1.0));
        }
        for (at, x) in call.args.iter().enumerate() {
            let here = args[at];
            let step = 1e-8 * here.abs().max(1e-4);
            // At the edge of a domain only one side has a slope.
            let mut slopes = [here + step, here - step].into_iter().map(|there| {
                args[at] = there;
                (evaluate(call.function, &args) - value) / (there - here)
            });
            visit(x.index(), slopes.find(|slope| slope.is_finite()).unwrap_or(0.0));
            args[at] = here;
        }
    }

    /// The one variable that is not `known`, and its value, if that follows from the others.
    pub fn solve(&self, known: &[bool], point: &[f64]) -> Option<(usize, f64)> {
        let mut open = self.vars().filter(|&x| !known[x]);
        let x = open.next().filter(|_| self.sense() == Sense::Eq && open.next().is_none())?;
        let value = match self {
            Self::Row(row) => {
                let others = row.terms.iter().filter(|term| term.1.index() != x);
                let own = row.terms.iter().find(|term| term.1.index() == x)?.0;
                (row.rhs - others.map(|&(a, y)| a * point[y.index()]).sum::<f64>()) / own
            }
            Self::Function(call) if call.result.index() == x => value_of(call, point),
            Self::Function(_) => return None,
        };
        value.is_finite().then_some((x, value))
    }

    /// Whether the arguments that matter are on a pole of the function, for sure.
    pub fn is_on_pole(&self, is_sure: impl Fn(usize) -> bool, point: &[f64]) -> bool {
        use FloatFunction::*;
        let Self::Function(call) = self else { return false };
        let value = |at: usize| is_sure(call.args[at].index()).then(|| point[call.args[at].index()]);
        match call.function {
            Div => value(1) == Some(0.0),
            Ln | Log2 | Log10 => value(0) == Some(0.0),
            Atanh => value(0).is_some_and(|x| x.abs() == 1.0),
            Pow => value(0) == Some(0.0) && value(1).is_some_and(|y| y < 0.0),
            _ => false,
        }
    }
}

pub fn value_of(call: &Application, point: &[f64]) -> f64 {
    evaluate(call.function, &arguments(call, point))
}

fn arguments(call: &Application, point: &[f64]) -> SmallVec<[f64; 4]> {
    call.args.iter().map(|x| point[x.index()]).collect()
}

fn evaluate(function: FloatFunction, args: &[f64]) -> f64 {
    use FloatFunction::*;
    let x = args[0];
    let value = match function {
        Times => x * args[1],
        Div => x / args[1],
        Pow => x.powf(args[1]),
        Min => args.iter().copied().fold(x, f64::min),
        Max => args.iter().copied().fold(x, f64::max),
        Abs => x.abs(),
        Sqrt => x.sqrt(),
        Exp => x.exp(),
        Ln => x.ln(),
        Log2 => x.log2(),
        Log10 => x.log10(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        // Near -1, the standard library's formula loses most of its digits.
        Atanh => x.abs().atanh().copysign(x),
    };
    // An underflow must not pass for a tie with zero.
    let has_underflowed = value == 0.0 && matches!(function, Times | Div | Pow | Exp) && !args.contains(&0.0);
    if has_underflowed { f64::MIN_POSITIVE.copysign(value) } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::check::satisfies;
    use crate::model::{FloatRelation, Real, Relation, Solution};

    #[test]
    fn the_checker_accepts_what_the_search_computes_and_nothing_far_from_it() {
        use FloatFunction::*;
        let text =
            b"var float: x; var float: y; var float: z; constraint float_times(x, y, z); solve satisfy;";
        let mut constraint = crate::flatzinc::read("model.fzn", text).unwrap().constraints.remove(0);
        let magnitudes = [
            0.0,
            1e-200,
            1e-9,
            0.3,
            1.0 - 3e-15,
            1.0,
            1.0 + 3e-15,
            1.0 + 1e-8,
            std::f64::consts::FRAC_PI_2,
            3.0,
            700.0,
            1e22,
            1e150,
        ];
        let values: Vec<f64> = magnitudes.iter().flat_map(|&x| [x, -x]).collect();
        let unary = [
            Abs, Sqrt, Exp, Ln, Log2, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh,
            Atanh,
        ];
        let binary = [Times, Div, Pow, Min, Max];
        for (function, arity) in unary.map(|f| (f, 1)).into_iter().chain(binary.map(|f| (f, 2))) {
            let args = (0..arity).map(FloatId).collect();
            constraint.relation =
                Relation::Float(FloatRelation::Equals { function, args, result: FloatId(2) });
            for (x, y) in values.iter().flat_map(|&x| values.iter().map(move |&y| (x, y))) {
                let holds = |z| {
                    satisfies(
                        &constraint,
                        &Solution { floats: [x, y, z].map(Real).into(), ..Solution::default() },
                    )
                };
                let z = evaluate(function, &[x, y][..arity as usize]);
                if z.abs() < 1e300 {
                    assert!(holds(z) && !holds(z + 1e-7 * (1.0 + z.abs())), "{function:?}({x}, {y}) = {z}");
                }
            }
        }
    }
}
