//! The meaning of `inverse`.

use super::Inverse;
use crate::model::{Check, Solution, VarId};

impl Check for Inverse {
    fn holds(&self, solution: &Solution) -> bool {
        let undoes = |f: &[usize], g: &[usize]| f.iter().enumerate().all(|(i, &j)| g[j] == i);
        let f = positions(&self.f, self.g_first, self.g.len(), solution);
        let g = positions(&self.g, self.f_first, self.f.len(), solution);
        f.zip(g).is_some_and(|(f, g)| undoes(&f, &g) && undoes(&g, &f))
    }
}

/// The values as positions in an array of `len` items that is indexed from `first`, if they all are.
pub fn positions(vars: &[VarId], first: i64, len: usize, solution: &Solution) -> Option<Vec<usize>> {
    let position = |x: VarId| usize::try_from(i128::from(solution[x]) - i128::from(first)).ok();
    vars.iter().map(|&x| position(x).filter(|&at| at < len)).collect()
}
