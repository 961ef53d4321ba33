//! Set variables, and the common constraints on them.

use super::expression::Facts;
use super::{Argument, Bool, DetailedError, Error, Int, Operand, Problem, Set};
use crate::flatzinc::MAX_SET_UNIVERSE;
use crate::model::{IntSet, SetVariable};

/// Set variables. Their other constraints, such as `set_lt` and `set_symdiff`, are posted with
/// [`Self::constrain`].
impl Problem {
    /// A new variable whose value is a subset of the universe, which may list at most 1,000,000 elements.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let team = problem.set(1..=4)?;
    /// let (size, has_two) = (problem.cardinality(team)?, problem.contains(team, 2)?);
    /// problem.post(size.eq(3) & !has_two)?;
    /// assert_eq!(problem.solutions().next().unwrap().get(team)?, [1, 3, 4].into());
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn set(&mut self, universe: impl IntoIterator<Item = i64>) -> Result<Set, Error> {
        let elements: Vec<i64> = universe.into_iter().take(MAX_SET_UNIVERSE as usize + 1).collect();
        let mass = elements.iter().map(|element| element.unsigned_abs()).max().unwrap_or(0);
        self.admit(Facts { owner: self.owner, mass })?;
        let set = self.derived_set(elements.len() as u64, || elements.into_iter().collect())?;
        self.decisions.sets.push(set.id);
        Ok(set)
    }

    /// Whether the element is in the set.
    pub fn contains(&mut self, set: Set, element: impl Operand) -> Result<Bool, DetailedError> {
        let (element, truth) = (self.define(element)?, self.derived_bool());
        self.constrain("set_in_reif", [element.into(), set.into(), truth.into()]).map(|()| truth)
    }

    /// Whether all elements of the first set are in the second.
    pub fn is_subset(&mut self, part: Set, whole: Set) -> Result<Bool, DetailedError> {
        let truth = self.derived_bool();
        self.constrain("set_subset_reif", [part.into(), whole.into(), truth.into()]).map(|()| truth)
    }

    /// The number of elements in the set.
    pub fn cardinality(&mut self, set: Set) -> Result<Int, DetailedError> {
        let size = self.derived_int(0, self.universe(set)?.len() as i64);
        self.constrain("set_card", [set.into(), size.into()]).map(|()| size)
    }

    /// The elements that are in either set.
    pub fn union(&mut self, x: Set, y: Set) -> Result<Set, DetailedError> {
        let ranges = [self.universe(x)?.ranges(), self.universe(y)?.ranges()].concat();
        self.operation("set_union", x, y, IntSet::from_ranges(ranges))
    }

    /// The elements that are in both sets.
    pub fn intersection(&mut self, x: Set, y: Set) -> Result<Set, DetailedError> {
        self.operation("set_intersect", x, y, self.universe(x)?.intersection(self.universe(y)?))
    }

    /// The elements of the first set that are not in the second.
    pub fn difference(&mut self, x: Set, y: Set) -> Result<Set, DetailedError> {
        self.operation("set_diff", x, y, self.universe(x)?.clone())
    }

    /// No element is in two of the sets.
    pub fn all_disjoint(&mut self, sets: impl IntoIterator<Item = Set>) -> Result<(), DetailedError> {
        self.constrain("oriel_all_disjoint", [Argument::array(sets)])
    }

    /// Each of the elements is in exactly one of the sets, and no other is in any.
    pub fn partition_set(
        &mut self,
        sets: impl IntoIterator<Item = Set>,
        elements: impl IntoIterator<Item = i64>,
    ) -> Result<(), DetailedError> {
        self.constrain("oriel_partition_set", [Argument::array(sets), Argument::set(elements)])
    }

    /// The weights that are paired with the set's elements add up to `total`.
    pub fn sum_set(
        &mut self,
        set: Set,
        weights: impl IntoIterator<Item = (i64, i64)>,
        total: impl Operand,
    ) -> Result<(), DetailedError> {
        let (elements, weights): (Vec<_>, Vec<_>) = weights.into_iter().unzip();
        let arguments = [elements.into(), weights.into(), set.into(), self.define(total)?.into()];
        self.constrain("oriel_sum_set", arguments)
    }

    /// Each item is the position of a set, and `sets[j]` holds just the positions of the items that equal `j`. Positions
    /// count from 0.
    pub fn int_set_channel(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        sets: impl IntoIterator<Item = Set>,
    ) -> Result<(), DetailedError> {
        let arguments = [self.list(items)?, 0.into(), Argument::array(sets), 0.into()];
        self.constrain("oriel_int_set_channel", arguments)
    }

    /// The Boolean at each position, from 0, tells whether that number is in the set.
    pub fn link_set_to_booleans(
        &mut self,
        set: Set,
        booleans: impl IntoIterator<Item = Bool>,
    ) -> Result<(), DetailedError> {
        self.constrain("oriel_link_set_to_booleans", [set.into(), Argument::array(booleans), 0.into()])
    }

    fn operation(&mut self, predicate: &str, x: Set, y: Set, universe: IntSet) -> Result<Set, DetailedError> {
        let result = self.derived_set(universe.len(), || universe)?;
        self.constrain(predicate, [x.into(), y.into(), result.into()]).map(|()| result)
    }

    fn universe(&self, set: Set) -> Result<&IntSet, Error> {
        self.admit(Facts::of(set.owner)).map(|()| &self.model[set.id].universe)
    }

    fn derived_set(&mut self, size: u64, universe: impl FnOnce() -> IntSet) -> Result<Set, Error> {
        if size > MAX_SET_UNIVERSE {
            return Err(Error::SetTooLarge);
        }
        let name = format!("set {}", self.model.sets.len()).into();
        let id = self.model.add_set(SetVariable { name, required: IntSet::default(), universe: universe() });
        Ok(Set { id, owner: self.owner })
    }
}
