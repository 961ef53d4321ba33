//! The automaton is run as a chain of look-ups, so a change goes on only until the states agree again.
//!
//! A symbol without a transition is one violation, and the run goes on as if it were the nearest that has one.

use std::rc::Rc;

use super::Regular;
use crate::constraints::Measure;
use crate::invariants::{Builder, Expr, Invariant, Scope, Value};
use crate::model::VarId;

impl Measure for Regular {
    fn require(&self, scope: &mut dyn Scope) {
        let (word, builder, states) = (scope.values(&self.word), scope.builder(), &self.automaton.states);
        // Symbols from one start up to the next are alike in every state. The first class is below all transitions.
        let transitions = states.iter().flat_map(|state| &state.transitions);
        let mut starts: Vec<i64> =
            transitions.flat_map(|it| [it.min, it.max.saturating_add(1)]).chain([i64::MIN]).collect();
        starts.sort_unstable();
        starts.dedup();
        if !builder.spend(3 * states.len() * starts.len()) {
            return;
        }
        let steps = (0..).zip(states).flat_map(|(own, state)| {
            starts.iter().map(move |&symbol| {
                let at = state.transitions.partition_point(|it| it.max < symbol);
                let nearest = state.transitions.get(at).or(state.transitions.last());
                nearest.map_or([own, 1, 0], |it| {
                    [it.to.into(), (symbol < it.min || symbol > it.max).into(), it.weight]
                })
            })
        });
        let steps: Vec<[i64; 3]> = steps.collect();
        let [targets, faults, weights] =
            [0, 1, 2].map(|part| steps.iter().map(|step| step[part]).collect::<Rc<[i64]>>());

        let (starts, mut state, mut cost) =
            (Rc::from(starts), Value::constant(self.automaton.start.into()), Expr::default());
        for symbol in word {
            let step = class(symbol, &starts, builder) + state * starts.len() as i64;
            let fault = builder.lookup(step.clone(), &faults);
            builder.require_zero(fault);
            cost = cost + builder.lookup(step.clone(), &weights);
            state = builder.lookup(step, &targets);
        }
        let accepts = builder.lookup(state, &states.iter().map(|state| state.accepts.into()).collect());
        builder.require_at_most(1, accepts);
        self.cost.inspect(|&x| scope.equate(x, cost));
    }

    fn results(&self) -> Vec<VarId> {
        self.cost.into_iter().collect()
    }
}

fn class(symbol: Value, starts: &Rc<[i64]>, builder: &mut Builder) -> Value {
    let (last, greatest) = (starts.len() as i64 - 1, starts[starts.len() - 1]);
    if last > 0 && starts[1].checked_add(last - 1) == Some(greatest) {
        return builder.clamp(symbol - starts[1] + 1, 0, last);
    }
    builder.custom(Class { starts: Rc::clone(starts), symbol: 0 }, vec![symbol], last.into())
}

struct Class {
    starts: Rc<[i64]>,
    symbol: i64,
}

impl Invariant for Class {
    fn set(&mut self, _: usize, value: i64) -> usize {
        self.symbol = value;
        2
    }

    fn value(&mut self) -> i64 {
        self.starts.partition_point(|&start| start <= self.symbol) as i64 - 1
    }
}
