//! The meaning of `bin_packing_load` and `bin_packing`.

use super::{BinPacking, BinPackingLoad};
use crate::constraints::count::Totals;
use crate::model::{Check, Solution};

impl Check for BinPackingLoad {
    fn holds(&self, solution: &Solution) -> bool {
        let weights = Totals::new(self.items.iter().copied(), solution);
        let bins = self.first..self.first + self.loads.len() as i64;
        weights.0.keys().all(|bin| bins.contains(bin))
            && bins.zip(&self.loads).all(|(bin, &load)| weights.of(bin) == i128::from(solution[load]))
    }
}

impl Check for BinPacking {
    fn holds(&self, solution: &Solution) -> bool {
        Totals::new(self.items.iter().copied(), solution)
            .0
            .values()
            .all(|&load| load <= i128::from(self.capacity))
    }
}
