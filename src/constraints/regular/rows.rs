//! One unit of flow through the unrolled automaton (Côté, Gendron and Rousseau 2007). For one constraint that is exact.

use std::collections::{BTreeMap, BTreeSet};

use super::Regular;
use super::diagram::Step;
use crate::constraints::relaxation::{Encoding, Expr, MOST_TERMS, Relax, RowWriter};

/// An automaton that unrolls to more steps has no rows.
const MOST_STEPS: usize = 5000;

impl Relax for Regular {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let encodings = rows.encodings(self.word.iter().copied()).filter(|_| rows.terms < MOST_TERMS / 2)?;
        let (layers, mut cost) = (self.accepted_steps(&encodings)?, Expr::from(0));
        let mut balances = BTreeMap::from([(self.automaton.start, vec![Expr::from(1)])]);
        for (steps, encoding) in layers.into_iter().zip(encodings) {
            let (mut arriving, mut by_value) =
                (BTreeMap::<_, Vec<Expr>>::new(), BTreeMap::<_, Vec<Expr>>::new());
            for step in steps {
                let flow = rows.hidden(0, 1);
                balances.entry(step.from).or_default().push(-flow.clone());
                arriving.entry(step.to).or_default().push(flow.clone());
                by_value.entry(step.value).or_default().push(flow.clone());
                cost = cost + flow * step.weight;
            }
            for balance in std::mem::replace(&mut balances, arriving).into_values() {
                rows.equal(balance.into_iter().sum(), 0.into());
            }
            for (value, taken) in encoding {
                rows.equal(by_value.remove(&value).into_iter().flatten().sum(), taken);
            }
        }
        let total = rows.value(self.cost?);
        rows.equal(cost, total);
        Some(())
    }
}

impl Regular {
    /// For each variable: the steps that some accepted word takes. None if there are too many.
    fn accepted_steps(&self, encodings: &[Encoding]) -> Option<Vec<Vec<Step>>> {
        let (mut layers, mut states, mut count) = (Vec::new(), BTreeSet::from([self.automaton.start]), 0);
        for encoding in encodings {
            let mut steps = Vec::new();
            for from in states {
                for transition in &self.automaton.states[from as usize].transitions {
                    let values =
                        encoding[encoding.partition_point(|value| value.0 < transition.min)..].iter();
                    let values = values.map(|value| value.0).take_while(|&value| value <= transition.max);
                    steps.extend(values.map(|value| Step {
                        from,
                        value,
                        to: transition.to,
                        weight: transition.weight,
                    }));
                }
            }
            count = Some(count + steps.len()).filter(|&count| count <= MOST_STEPS)?;
            states = steps.iter().map(|step| step.to).collect();
            layers.push(steps);
        }
        states.retain(|&state| self.automaton.states[state as usize].accepts);
        for steps in layers.iter_mut().rev() {
            steps.retain(|step| states.contains(&step.to));
            states = steps.iter().map(|step| step.from).collect();
        }
        Some(layers)
    }
}
