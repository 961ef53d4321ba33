//! Replacing all of a nogood's events at one level by the one that implies them (Fleury and Biere 2021).
//!
//! A decision such as `x = 3` removes values from many variables, and a nogood that names each removal is
//! dear to watch. A level is only replaced if that needs nothing new from the levels below it.

use smallvec::SmallVec;

use super::analysis::Mark;
use super::trail::Position;
use super::{Atom, Engine};

/// The most explanations for each event that might go.
const STEPS: usize = 4;

impl Engine {
    /// Tells whether the nogood has changed. Its first event stays first.
    pub(super) fn shrink(&mut self, nogood: &mut Vec<Position>, reasons: &mut Vec<Atom>) -> bool {
        nogood[1..].sort_unstable();
        let (mut start, mut kept) = (1, 1);
        while let Some(&first) = nogood.get(start) {
            let level = self.store.trail[first as usize].level;
            let next_level = self.store.start_of(level + 1) as Position;
            let end = start + nogood[start..].iter().take_while(|&&at| at < next_level).count();
            let block = &nogood[start..end];
            if block.len() >= self.least_shrunk_block
                && let Some((at, need)) = self.point_of(block, level, reasons)
            {
                let analysis = &mut self.analysis;
                block.iter().for_each(|&at| analysis.marks[at as usize] = Mark::Implied);
                (analysis.marks[at as usize], analysis.needs[at as usize]) = (Mark::Needed, need);
                analysis.marked.push(at);
                nogood[kept] = at;
                kept += 1;
            } else {
                nogood.copy_within(start..end, kept);
                kept += end - start;
            }
            start = end;
        }
        let has_shrunk = kept < nogood.len();
        nogood.truncate(kept);
        has_shrunk
    }

    /// The last event of the level that implies the block, given the nogood's lower levels, and what is needed
    /// of it.
    fn point_of(
        &mut self,
        block: &[Position],
        level: u32,
        reasons: &mut Vec<Atom>,
    ) -> Option<(Position, Atom)> {
        let start = self.store.start_of(level) as Position;
        let analysis = &mut self.analysis;
        analysis.frontier.clear();
        analysis.frontier.extend(block.iter().map(|&at| (at, analysis.needs[at as usize])));
        for _ in 0..STEPS * block.len() {
            let frontier = &mut self.analysis.frontier;
            let (at, mut need) = frontier.pop()?;
            let event = self.store.trail[at as usize];
            while let Some(&(_, other)) = frontier.peek().filter(|next| next.0 == at) {
                frontier.pop();
                if other != need {
                    need = event.covering_both(need, other);
                }
            }
            if frontier.is_empty() {
                // A bound that passed a hole stands as a bound, which is how minimisation may have noted it.
                return Some((at, event.covering(need)));
            }
            if !self.is_cheap(event.reason) {
                return None;
            }
            reasons.clear();
            self.explain_event(at, need, reasons);
            self.store.work += 4 + 2 * reasons.len() as u64;
            while let Some(atom) = reasons.pop() {
                let mut parts = SmallVec::<[_; 2]>::new();
                self.store.locate(atom, |from, part| parts.push((from, part)));
                for (from, part) in parts {
                    if from >= start {
                        self.analysis.frontier.push((from, part));
                    } else if from > 0 && !self.follows(from, part, start, 0, reasons) {
                        return None;
                    }
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The clause learnt from four effects of one decision, which also rest on an earlier one if `is_helped`.
    fn learnt(is_helped: bool) -> (Vec<Atom>, [Atom; 8]) {
        let mut engine = Engine::new(true, &crate::tuning::Tuning::small());
        let atoms = [(); 8].map(|()| engine.new_var(&[(0, 1)]).signed().at_least(1));
        let [earlier, cause, last, clash, effects @ ..] = atoms;
        for effect in effects {
            engine.add_clause([!cause, effect].into_iter().chain(is_helped.then_some(!earlier))).unwrap();
        }
        for clash in [clash, !clash] {
            engine.add_clause(effects.map(|effect| !effect).into_iter().chain([!last, clash])).unwrap();
        }
        for decision in [earlier, cause, last] {
            engine.decide(decision);
            assert_eq!(engine.propagate().is_err(), decision == last);
        }
        assert_eq!(engine.analyze().map(|levels| levels.asserting), Some(2));
        (engine.learnt_clause().to_vec(), atoms)
    }

    #[test]
    fn the_effects_of_a_decision_give_way_to_it() {
        let (clause, [_, cause, last, ..]) = learnt(false);
        assert_eq!(clause, [!last, !cause]);
    }

    #[test]
    fn effects_stay_if_they_rest_on_another_level() {
        assert_eq!(learnt(true).0.len(), 5);
    }

    #[test]
    fn a_bound_that_passed_a_hole_implies_no_more_than_itself() {
        let mut engine = Engine::new(true, &crate::tuning::Tuning::small());
        let x = engine.new_var(&[(0, 9)]).signed();
        let [low, cause, last, clash, a, b, c, d] =
            [(); 8].map(|()| engine.new_var(&[(0, 1)]).signed().at_least(1));
        engine.add_clause([!low, x.at_most(2)]).unwrap();
        for (passed, helped) in [(a, c), (b, d)] {
            engine.add_clause([x.equals(3), passed]).unwrap();
            engine.add_clause([!cause, x.equals(1), helped]).unwrap();
        }
        for clash in [clash, !clash] {
            engine.add_clause([!low, x.at_least(5), !a, !b, !c, !d, !last, clash]).unwrap();
        }
        // The bound comes a level after its reason, so minimisation drops it and shrinking brings it back.
        engine.decide(low);
        for decision in [x.differs(1), cause, last] {
            engine.decide(decision);
            assert_eq!(engine.propagate().is_err(), decision == last);
        }
        assert_eq!(engine.analyze().map(|levels| levels.asserting), Some(3));
        // `c` and `d` also rest on `x ≠ 1`, so they may not give way to `cause`.
        let clause = engine.learnt_clause();
        assert!(clause.contains(&!c) && clause.contains(&!d), "{clause:?}");
    }
}
