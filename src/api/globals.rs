//! Array access and the global constraints, with typed arguments. Each method posts one FlatZinc predicate.

use std::ops::RangeInclusive;

use super::{Argument, Bool, DetailedError, Error, Int, Operand, Problem};

pub(super) type Posted<T = ()> = Result<T, DetailedError>;

/// Array access and global constraints.
///
/// Wherever these methods take an [`Operand`], it may be a constant, a variable or an expression, which then gets a
/// variable. Positions count from 0, and lists that pair up must have the same length. The forms that have no method,
/// such as reified tables and those over Booleans, are posted with [`Self::constrain`].
impl Problem {
    /// The item at a position, which must be within the list.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let choice = problem.int(0..=9)?;
    /// let price = problem.element(choice, [40, 25, 30])?;
    /// assert_eq!(problem.minimize(price)?.last().unwrap()[choice], 1);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn element(
        &mut self,
        index: impl Operand,
        items: impl IntoIterator<Item = impl Operand>,
    ) -> Posted<Int> {
        let (index, items) = (self.define(index)?, self.define_all(items)?);
        let ranges = items.iter().filter_map(|item| self.model[item.id()].domain.bounds());
        let (min, max) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).ok_or(Error::EmptyDomain)?;
        let item = self.derived_int(min, max);
        self.constrain("oriel_int_element", [index.into(), 0.into(), items.into(), item.into()])
            .map(|()| item)
    }

    /// No value outside `except` is taken twice.
    pub fn all_different_except(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        except: impl IntoIterator<Item = i64>,
    ) -> Posted {
        let arguments = [self.list(items)?, Argument::set(except)];
        self.constrain("oriel_all_different_except", arguments)
    }

    /// `f[i] = j` exactly if `g[j] = i`.
    pub fn inverse(
        &mut self,
        f: impl IntoIterator<Item = impl Operand>,
        g: impl IntoIterator<Item = impl Operand>,
    ) -> Posted {
        let arguments = [self.list(f)?, 0.into(), self.list(g)?, 0.into()];
        self.constrain("oriel_inverse", arguments)
    }

    /// The successors of the nodes form one cycle through all of them.
    pub fn circuit(&mut self, successors: impl IntoIterator<Item = impl Operand>) -> Posted {
        let arguments = [self.list(successors)?, 0.into()];
        self.constrain("oriel_circuit", arguments)
    }

    /// The nodes that are not their own successors form one cycle, if there are any.
    pub fn subcircuit(&mut self, successors: impl IntoIterator<Item = impl Operand>) -> Posted {
        let arguments = [self.list(successors)?, 0.into()];
        self.constrain("oriel_subcircuit", arguments)
    }

    /// The number of items that equal `value`.
    pub fn count(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        value: impl Operand,
    ) -> Posted<Int> {
        let value = self.define(value)?.into();
        self.number_about("oriel_count", items, Some(value))
    }

    /// The number of items that are among the values.
    pub fn among(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        values: impl IntoIterator<Item = i64>,
    ) -> Posted<Int> {
        self.number_about("oriel_among", items, Some(Argument::set(values)))
    }

    /// The number of different values that the items take.
    pub fn nvalue(&mut self, items: impl IntoIterator<Item = impl Operand>) -> Posted<Int> {
        self.number_about("oriel_nvalue", items, None)
    }

    /// The first position of the greatest item.
    pub fn arg_max(&mut self, items: impl IntoIterator<Item = impl Operand>) -> Posted<Int> {
        self.number_about("oriel_int_arg_max", items, Some(0.into()))
    }

    /// The first position of the least item.
    pub fn arg_min(&mut self, items: impl IntoIterator<Item = impl Operand>) -> Posted<Int> {
        self.number_about("oriel_int_arg_min", items, Some(0.into()))
    }

    /// Each value is taken by as many items as the count that it is paired with.
    pub fn global_cardinality(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        counts: impl IntoIterator<Item = (i64, impl Operand)>,
    ) -> Posted {
        let (values, counts): (Vec<_>, Vec<_>) = counts.into_iter().unzip();
        let arguments = [self.list(items)?, values.into(), self.list(counts)?];
        self.constrain("oriel_global_cardinality", arguments)
    }

    /// The number of items that take each value is in the range that it is paired with.
    pub fn global_cardinality_within(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        limits: impl IntoIterator<Item = (i64, RangeInclusive<i64>)>,
    ) -> Posted {
        let (values, (mins, maxs)): (Vec<_>, (Vec<_>, Vec<_>)) =
            limits.into_iter().map(|(value, range)| (value, range.into_inner())).unzip();
        let arguments = [self.list(items)?, values.into(), mins.into(), maxs.into()];
        self.constrain("oriel_global_cardinality_low_up", arguments)
    }

    /// The sum of any `window` consecutive items is in the range.
    pub fn sliding_sum(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        window: u32,
        sums: RangeInclusive<i64>,
    ) -> Posted {
        let (min, max) = sums.into_inner();
        let arguments = [min.into(), max.into(), i64::from(window).into(), self.list(items)?];
        self.constrain("oriel_sliding_sum", arguments)
    }

    /// Item `i` is in the bin `bins[i]`, and the weight in any bin is at most the capacity.
    pub fn bin_packing(
        &mut self,
        bins: impl IntoIterator<Item = impl Operand>,
        weights: impl IntoIterator<Item = i64>,
        capacity: i64,
    ) -> Posted {
        let arguments = [self.list(bins)?, Argument::array(weights), capacity.into()];
        self.constrain("oriel_bin_packing", arguments)
    }

    /// Item `i` is in the bin `bins[i]`, and the weight in bin `b` is `loads[b]`.
    pub fn bin_packing_load(
        &mut self,
        bins: impl IntoIterator<Item = impl Operand>,
        weights: impl IntoIterator<Item = i64>,
        loads: impl IntoIterator<Item = impl Operand>,
    ) -> Posted {
        let arguments = [self.list(bins)?, Argument::array(weights), self.list(loads)?, 0.into()];
        self.constrain("oriel_bin_packing_load", arguments)
    }

    /// At no time do the running tasks demand more than the capacity.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let starts = [problem.int(0..=9)?, problem.int(0..=9)?, problem.int(0..=9)?];
    /// problem.cumulative(starts, [3, 3, 2], [1, 1, 2], 2)?;
    /// let end = problem.define((starts[0].max(starts[1]) + 3).max(starts[2] + 2))?;
    /// assert_eq!(problem.minimize(end)?.last().unwrap()[end], 5);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn cumulative(
        &mut self,
        starts: impl IntoIterator<Item = impl Operand>,
        durations: impl IntoIterator<Item = impl Operand>,
        demands: impl IntoIterator<Item = impl Operand>,
        capacity: impl Operand,
    ) -> Posted {
        let arguments =
            [self.list(starts)?, self.list(durations)?, self.list(demands)?, self.define(capacity)?.into()];
        self.constrain("oriel_cumulative", arguments)
    }

    /// The same, of the tasks that are present.
    pub fn cumulative_optional(
        &mut self,
        starts: impl IntoIterator<Item = impl Operand>,
        durations: impl IntoIterator<Item = impl Operand>,
        present: impl IntoIterator<Item = Bool>,
        demands: impl IntoIterator<Item = impl Operand>,
        capacity: impl Operand,
    ) -> Posted {
        let arguments = [
            self.list(starts)?,
            self.list(durations)?,
            Argument::array(present),
            self.list(demands)?,
            self.define(capacity)?.into(),
        ];
        self.constrain("oriel_cumulative_opt", arguments)
    }

    /// No two tasks overlap. One of duration 0 may lie anywhere.
    pub fn disjunctive(
        &mut self,
        starts: impl IntoIterator<Item = impl Operand>,
        durations: impl IntoIterator<Item = impl Operand>,
    ) -> Posted {
        let arguments = [self.list(starts)?, self.list(durations)?];
        self.constrain("oriel_disjunctive", arguments)
    }

    /// The same, of the tasks that are present.
    pub fn disjunctive_optional(
        &mut self,
        starts: impl IntoIterator<Item = impl Operand>,
        durations: impl IntoIterator<Item = impl Operand>,
        present: impl IntoIterator<Item = Bool>,
    ) -> Posted {
        let arguments = [self.list(starts)?, self.list(durations)?, Argument::array(present)];
        self.constrain("oriel_disjunctive_opt", arguments)
    }

    /// `present` is 0 or 1, and counts the options that are chosen. The task, a start and a duration, equals the
    /// chosen one. With none, its duration is 0.
    pub fn alternative(
        &mut self,
        (start, duration): (impl Operand, impl Operand),
        present: impl Operand,
        starts: impl IntoIterator<Item = impl Operand>,
        durations: impl IntoIterator<Item = impl Operand>,
        chosen: impl IntoIterator<Item = Bool>,
    ) -> Posted {
        let task = [self.define(start)?, self.define(duration)?, self.define(present)?].map(Argument::from);
        let options = [self.list(starts)?, self.list(durations)?, Argument::array(chosen)];
        self.constrain("oriel_alternative", task.into_iter().chain(options))
    }

    /// If some part is included, `present` is 1 and the task, a start and a duration, runs from the first start of
    /// those to their last end. Otherwise `present` and the duration are 0.
    pub fn span(
        &mut self,
        (start, duration): (impl Operand, impl Operand),
        present: impl Operand,
        starts: impl IntoIterator<Item = impl Operand>,
        durations: impl IntoIterator<Item = impl Operand>,
        included: impl IntoIterator<Item = Bool>,
    ) -> Posted {
        let task = [self.define(start)?, self.define(duration)?, self.define(present)?].map(Argument::from);
        let parts = [self.list(starts)?, self.list(durations)?, Argument::array(included)];
        self.constrain("oriel_span", task.into_iter().chain(parts))
    }

    /// No two rectangles overlap. One with a size of 0 may not lie inside another.
    pub fn diffn(
        &mut self,
        xs: impl IntoIterator<Item = impl Operand>,
        ys: impl IntoIterator<Item = impl Operand>,
        widths: impl IntoIterator<Item = impl Operand>,
        heights: impl IntoIterator<Item = impl Operand>,
    ) -> Posted {
        let arguments = [self.list(xs)?, self.list(ys)?, self.list(widths)?, self.list(heights)?];
        self.constrain("oriel_diffn", arguments)
    }

    /// `xs` comes before `ys` in lexicographic order.
    pub fn lex_less(
        &mut self,
        xs: impl IntoIterator<Item = impl Operand>,
        ys: impl IntoIterator<Item = impl Operand>,
    ) -> Posted {
        let arguments = [self.list(xs)?, self.list(ys)?];
        self.constrain("oriel_int_lex_less", arguments)
    }

    /// `xs` comes no later than `ys` in lexicographic order.
    pub fn lex_less_eq(
        &mut self,
        xs: impl IntoIterator<Item = impl Operand>,
        ys: impl IntoIterator<Item = impl Operand>,
    ) -> Posted {
        let arguments = [self.list(xs)?, self.list(ys)?];
        self.constrain("oriel_int_lex_lesseq", arguments)
    }

    /// No item is less than the one before it.
    pub fn increasing(&mut self, items: impl IntoIterator<Item = impl Operand>) -> Posted {
        let arguments = [self.list(items)?];
        self.constrain("oriel_int_increasing", arguments)
    }

    /// Each of the values but the first occurs among the items only after the one before it has.
    pub fn value_precede_chain(
        &mut self,
        values: impl IntoIterator<Item = i64>,
        items: impl IntoIterator<Item = impl Operand>,
    ) -> Posted {
        let arguments = [Argument::array(values), self.list(items)?];
        self.constrain("oriel_value_precede_chain", arguments)
    }

    /// Each value above 1 occurs among the items only after the next lower one has.
    pub fn seq_precede_chain(&mut self, items: impl IntoIterator<Item = impl Operand>) -> Posted {
        let arguments = [self.list(items)?];
        self.constrain("oriel_seq_precede_chain", arguments)
    }

    pub(super) fn define_all(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
    ) -> Result<Vec<Int>, Error> {
        items.into_iter().map(|item| self.define(item)).collect()
    }

    pub(super) fn list(&mut self, items: impl IntoIterator<Item = impl Operand>) -> Result<Argument, Error> {
        self.define_all(items).map(Argument::array)
    }

    /// The result of a predicate that takes a list, perhaps one more argument, and a number up to the list's length.
    fn number_about(
        &mut self,
        predicate: &str,
        items: impl IntoIterator<Item = impl Operand>,
        between: Option<Argument>,
    ) -> Posted<Int> {
        let items = self.define_all(items)?;
        let number = self.derived_int(0, items.len() as i64);
        self.constrain(predicate, [Some(items.into()), between, Some(number.into())].into_iter().flatten())
            .map(|()| number)
    }
}
