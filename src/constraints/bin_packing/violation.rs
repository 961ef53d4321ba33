//! Each bin's load is a weighted sum of tests, and is violated by its excess.

use super::{BinPacking, BinPackingLoad};
use crate::constraints::Measure;
use crate::constraints::count::{load_of, require_capacity};
use crate::invariants::{Scope, Value};
use crate::model::{IntSet, VarId};

fn values(items: &[(VarId, i64)], scope: &mut dyn Scope) -> Vec<(Value, i64)> {
    items.iter().map(|&(x, weight)| (scope.value(x), weight)).collect()
}

impl Measure for BinPackingLoad {
    fn require(&self, scope: &mut dyn Scope) {
        let items = values(&self.items, scope);
        for &(bin, _) in &items {
            scope.builder().require_between(0, bin - self.first, self.loads.len() as i64 - 1);
        }
        for (bin, &x) in (self.first..).zip(&self.loads) {
            let load = load_of(bin, &items, scope.builder());
            scope.equate(x, load);
        }
    }

    fn results(&self) -> Vec<VarId> {
        self.loads.to_vec()
    }
}

impl Measure for BinPacking {
    fn require(&self, scope: &mut dyn Scope) {
        let items = values(&self.items, scope);
        require_capacity(&items, self.capacity, &IntSet::default(), scope.builder());
    }
}
