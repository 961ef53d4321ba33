//! Cliques: of literals that exclude each other in pairs, at most one is true.

use super::Separator;
use super::cut::Cut;
use crate::constraints::relaxation::{Literal, Row};
use crate::lp::program::Program;

/// How many fractional literals are tried as the start of a clique.
const STARTS: usize = 100;
/// The most steps for one round.
const MOST_STEPS: usize = 2_000_000;

#[derive(Default)]
pub struct Cliques(Option<Conflicts>);

impl Separator for Cliques {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        let found = self.0.get_or_insert_with(|| Conflicts::of(program)).violated_cliques(program);
        cuts.extend(found.into_iter().filter_map(|cut| cut.into_row(program)));
    }
}

/// The at-most-ones that the rows imply.
struct Conflicts {
    groups: Vec<Vec<Literal>>,
    /// By literal.
    memberships: Vec<Vec<u32>>,
}

fn index(literal: Literal) -> usize {
    2 * literal.column as usize + usize::from(literal.negated)
}

impl Conflicts {
    fn of(program: &Program) -> Self {
        let mut conflicts =
            Self { groups: Vec::new(), memberships: vec![Vec::new(); 2 * program.root.len()] };
        for row in program.relaxation.rows.iter().filter(|row| !row.is_real) {
            for (sign, side) in
                [(1, row.upper), (-1, row.lower)].into_iter().filter(|side| side.1.is_finite())
            {
                let (mut room, mut items) = (Some(i128::from(sign * side as i64)), Vec::new());
                for &(column, a) in &row.terms {
                    let (a, bounds) = (sign * a as i64, program.root[column as usize]);
                    let least = crate::lp::proof::product(a, if a > 0 { bounds.0 } else { bounds.1 });
                    room = room.and_then(|room| room.checked_sub(least));
                    items.extend((bounds == (0, 1)).then_some((a.abs(), Literal { column, negated: a < 0 })));
                }
                items.sort_unstable_by(|a, b| b.cmp(a));
                let clash =
                    |pair: &&[(i64, _)]| room.is_some_and(|room| room < (pair[0].0 + pair[1].0).into());
                if let size @ 2.. = 1 + items.windows(2).take_while(clash).count() {
                    conflicts.add(items[..size].iter().map(|item| item.1).collect());
                }
            }
        }
        conflicts
    }

    fn add(&mut self, group: Vec<Literal>) {
        group.iter().for_each(|&literal| self.memberships[index(literal)].push(self.groups.len() as u32));
        self.groups.push(group);
    }

    fn rivals(&self, literal: Literal) -> impl Iterator<Item = Literal> {
        let groups = self.memberships[index(literal)].iter().map(|&group| &self.groups[group as usize]);
        groups.flatten().copied().filter(move |other| other.column != literal.column)
    }

    /// Grows a clique from each start, by the literals of greatest value first.
    fn violated_cliques(&self, program: &mut Program) -> Vec<Cut> {
        let (point, mut cuts) = (&program.point, Vec::new());
        let by_value = |a: &Literal, b: &Literal| b.value(point).total_cmp(&a.value(point)).then(a.cmp(b));
        let literals = program
            .columns
            .iter()
            .flat_map(|&column| [false, true].map(|negated| Literal { column, negated }));
        let is_open = |&start: &Literal| {
            (0.1..0.99).contains(&start.value(point)) && self.memberships[index(start)].len() > 1
        };
        let mut starts: Vec<Literal> = literals.filter(is_open).collect();
        starts.sort_by(by_value);
        let (mut marks, mut mark, mut steps) = (vec![0; self.memberships.len()], 0, 0);
        let mut is_used = vec![false; self.memberships.len()];
        for start in starts {
            if is_used[index(start)] || cuts.len() >= STARTS || steps > MOST_STEPS {
                continue;
            }
            let (mut clique, mut candidates) = (vec![start], self.rivals(start).collect::<Vec<_>>());
            steps += 20 * candidates.len();
            candidates.sort_by(|a, b| by_value(b, a));
            candidates.dedup();
            let mut total = start.value(point);
            while let Some(next) = candidates.pop().filter(|next| total > 1.01 || next.value(point) > 1e-6) {
                mark += 1;
                steps += self.rivals(next).map(|rival| marks[index(rival)] = mark).count() + candidates.len();
                candidates.retain(|&other| marks[index(other)] == mark);
                total += next.value(point);
                clique.push(next);
            }
            if total > 1.01 {
                clique.iter().for_each(|&literal| is_used[index(literal)] = true);
                let mut cut = Cut::at_most(1);
                clique.into_iter().for_each(|literal| cut.add(1, Some(literal)));
                cuts.push(cut);
            }
        }
        program.work += (steps / 4 + marks.len() / 4) as u64;
        cuts
    }
}
