//! A large `all_different`, as a [`Rule`]: each value that is taken has one owner.

use crate::HashMap;
use crate::constraints::deferred::Rule;
use crate::kernel::{Explanation, Store, Update};
use crate::model::IntSet;
use crate::views::IntVar;

pub struct Owners {
    /// The variable that last took each value. It counts only while it has that value, so backtracking need not undo this.
    last: HashMap<i64, usize>,
    except: IntSet,
}

impl Owners {
    pub fn new(except: IntSet) -> Self {
        Self { last: HashMap::default(), except }
    }

    fn rival(&self, store: &Store, vars: &[IntVar], i: usize, value: i64) -> Option<IntVar> {
        let owner = *self.last.get(&value).filter(|&&owner| owner != i)?;
        Some(vars[owner]).filter(|x| x.value(store) == Some(value))
    }
}

impl Rule for Owners {
    fn record(&mut self, store: &mut Store, vars: &[IntVar], i: usize, value: i64) -> Update {
        if let Some(rival) = self.rival(store, vars, i, value) {
            store.because(|why| [rival, vars[i]].iter().for_each(|x| why.push(x.equals(value))));
            return store.fail();
        }
        if !self.except.contains(value) {
            self.last.insert(value, i);
        }
        Ok(())
    }

    fn blocks(&self, store: &Store, vars: &[IntVar], i: usize, value: i64) -> bool {
        self.rival(store, vars, i, value).is_some()
    }

    fn explain(&self, why: &mut Explanation, vars: &[IntVar], i: usize) {
        for x in vars.iter().filter(|x| x.var() != vars[i].var()) {
            if let Some(value) = x.value(why).filter(|&value| vars[i].contains(why, value)) {
                why.push(x.equals(value));
            }
        }
    }
}
