//! `all_different` on values: a fixed variable's value leaves the other domains, unless it is excepted.

use crate::kernel::{Cell, Conflict, Cost, Propagator, Status, Store, Subscriptions};
use crate::views::IntVar;

pub struct DifferentValues {
    /// The first `open` have not yet passed their value on.
    vars: Box<[IntVar]>,
    open: Cell,
    /// Sorted ranges of the values that may repeat.
    except: Box<[(i64, i64)]>,
}

impl DifferentValues {
    pub fn new(store: &mut Store, vars: &[IntVar], except: &[(i64, i64)]) -> Self {
        Self { vars: vars.into(), open: store.new_cell(vars.len() as i64), except: except.into() }
    }

    fn is_excepted(&self, value: i64) -> bool {
        self.except.get(self.except.partition_point(|range| range.1 < value)).is_some_and(|r| r.0 <= value)
    }
}

impl Propagator for DifferentValues {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|x| on.fixed(x.var()));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut open = store.cell(self.open) as usize;
        while let Some((at, value)) =
            self.vars[..open].iter().enumerate().find_map(|(at, x)| Some((at, x.value(store)?)))
        {
            let fixed = self.vars[at];
            open -= 1;
            self.vars.swap(at, open);
            if !self.is_excepted(value) {
                store.because(|why| why.push(fixed.equals(value)));
                self.vars[..open].iter().try_for_each(|x| x.remove(store, value))?;
            }
        }
        store.set_cell(self.open, open as i64);
        Ok(if open <= 1 { Status::Subsumed } else { Status::Fixpoint })
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}
