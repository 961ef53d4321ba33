//! The meaning of the constraints under which variables take different values.

use crate::model::{Permutation, Solution, VarId};

pub fn holds(permutation: &Permutation, solution: &Solution) -> bool {
    // The values as positions in an array of `len` items from `first` on, if they all are.
    let positions = |vars: &[VarId], first: i64, len: usize| -> Option<Vec<usize>> {
        let position = |x: VarId| usize::try_from(i128::from(solution[x]) - i128::from(first)).ok();
        vars.iter().map(|&x| position(x).filter(|&at| at < len)).collect()
    };
    match permutation {
        Permutation::AllDifferent { vars, except } => {
            are_distinct(vars.iter().map(|&x| solution[x]).filter(|&value| !except.contains(value)).collect())
        }
        Permutation::Inverse { f, g, first } => {
            let undoes = |f: &[usize], g: &[usize]| f.iter().enumerate().all(|(i, &j)| g[j] == i);
            let both = positions(f, first.1, g.len()).zip(positions(g, first.0, f.len()));
            both.is_some_and(|(f, g)| undoes(&f, &g) && undoes(&g, &f))
        }
        Permutation::Circuit { next, first, optional } => {
            positions(next, *first, next.len()).is_some_and(|next| is_circuit(&next, *optional))
        }
    }
}

fn are_distinct<T: Ord>(mut items: Vec<T>) -> bool {
    items.sort_unstable();
    items.windows(2).all(|pair| pair[0] != pair[1])
}

fn is_circuit(next: &[usize], optional: bool) -> bool {
    let members: Vec<usize> = (0..next.len()).filter(|&node| next[node] != node).collect();
    let cycle = |&start: &usize| {
        std::iter::successors(Some(start), |&node| Some(next[node]).filter(|&node| node != start)).count()
    };
    are_distinct(next.to_vec())
        && (optional || members.len() == next.len())
        && members.first().map_or(0, cycle) == members.len()
}
