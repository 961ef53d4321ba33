//! What a relation says, with the order of its arguments taken out wherever that does not matter.
//!
//! Relations with equal forms are equivalent, and stay so when the roots of a form are renamed to roots
//! with the same domains. A relation that has no form is opaque.

use std::sync::Arc;

use super::draft::Draft;
use super::row::Row;
use crate::HashMap;
use crate::model::{Comparison, Function, IntSet, Position, Relation, Role, VarId, Visitor};

/// An argument: `±root + offset`, or the constant `offset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    /// The list that it is in, and its position, weight or other part there.
    pub role: (u8, i64),
    pub root: Option<VarId>,
    pub negated: bool,
    pub offset: i64,
}

/// The list of a function's result.
pub const RESULT: u8 = 254;
/// The list of the Boolean that controls a relation.
pub const CONTROL: u8 = 255;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form {
    kind: &'static str,
    pub numbers: Vec<i64>,
    /// A multiset, as is the next.
    pub slots: Vec<Slot>,
    /// Arguments that belong together, such as those of a task.
    pub bundles: Vec<[Slot; 4]>,
}

impl Form {
    pub fn sort(&mut self) {
        self.slots.sort_unstable();
        self.bundles.sort_unstable();
    }

    /// A hash of all but the arguments.
    pub fn colour(&self) -> u64 {
        fxhash::hash64(&(self.kind, &self.numbers))
    }

    fn clear(&mut self) {
        self.numbers.clear();
        self.slots.clear();
        self.bundles.clear();
    }

    /// Becomes the form of the row, or of its negation if the answer is false.
    pub fn set_row(&mut self, row: &Row) -> bool {
        self.clear();
        self.kind = if row.comparison == Comparison::Le { "at most" } else { "equal" };
        self.numbers.push(row.rhs as i64);
        let slot = |&(a, x): &(i128, VarId)| Slot { role: (0, a as i64), root: Some(x), ..Slot::default() };
        self.slots.extend(row.terms.iter().map(slot));
        row.comparison != Comparison::Ne
    }
}

/// Makes forms. Large constant arguments, which constraints share, get a number for their content.
#[derive(Default)]
pub struct Describer {
    /// An address is never reused for other data, since every such argument is part of the original model.
    by_address: HashMap<*const (), Option<i64>>,
    by_content: HashMap<Vec<i64>, i64>,
}

impl Describer {
    /// Fills in the form of a relation that is not linear, or of its negation if the answer is false.
    pub fn describe(&mut self, draft: &Draft, relation: &Relation, form: &mut Form) -> Option<bool> {
        form.clear();
        let mut writer = Writer { describer: self, draft, form };
        let kind = writer.relation(relation)?;
        form.kind = kind;
        Some(!matches!(relation, Relation::All(_)))
    }

    fn number(&mut self, address: *const (), content: &dyn Fn() -> Option<Vec<i64>>) -> Option<i64> {
        *self.by_address.entry(address).or_insert_with(|| {
            let next = self.by_content.len() as i64;
            Some(*self.by_content.entry(content()?).or_insert(next))
        })
    }
}

impl Draft<'_> {
    pub fn slot(&self, role: (u8, i64), x: VarId) -> Slot {
        let alias = self.aliases.of(x);
        match self.aliases.domain(alias.root).value() {
            Some(value) => Slot { role, root: None, negated: false, offset: alias.of_root(value) },
            None => Slot { role, root: Some(alias.root), negated: alias.negated, offset: alias.offset },
        }
    }

    /// The slot for a Boolean's having this truth value.
    pub fn literal_slot(&self, role: (u8, i64), b: VarId, truth: bool) -> Slot {
        match self.slot(role, b) {
            slot @ Slot { root: None, offset, .. } => {
                Slot { offset: ((offset != 0) == truth).into(), ..slot }
            }
            slot => Slot { negated: slot.negated == truth, offset: 0, ..slot },
        }
    }
}

/// Writes the arguments of a relation into a form.
struct Writer<'a, 'm> {
    describer: &'a mut Describer,
    draft: &'a Draft<'m>,
    form: &'a mut Form,
}

impl Writer<'_, '_> {
    fn put(&mut self, list: u8, part: i64, x: VarId) {
        self.form.slots.push(self.draft.slot((list, part), x));
    }

    fn unordered(&mut self, list: u8, vars: &[VarId]) {
        vars.iter().for_each(|&x| self.put(list, 0, x));
    }

    fn ordered(&mut self, list: u8, vars: &[VarId]) {
        (0..).zip(vars).for_each(|(at, &x)| self.put(list, at, x));
    }

    fn numbers(&mut self, numbers: &[i64]) {
        self.form.numbers.extend(numbers);
    }

    fn set(&mut self, set: &IntSet) {
        set.ranges().iter().for_each(|&(min, max)| self.numbers(&[min, max]));
    }

    fn array(&mut self, array: &Arc<[VarId]>) {
        let values = || array.iter().map(|&x| self.draft.aliases.value(x)).collect();
        match self.describer.number(array.as_ptr().cast(), &values) {
            Some(number) => self.numbers(&[number]),
            None => self.ordered(1, array),
        }
    }

    fn relation(&mut self, relation: &Relation) -> Option<&'static str> {
        Some(match relation {
            Relation::Any(literals) | Relation::All(literals) => {
                let is_any = matches!(relation, Relation::Any(_));
                let slots =
                    literals.iter().map(|&(b, truth)| self.draft.literal_slot((0, 0), b, truth == is_any));
                self.form.slots.extend(slots.filter(|slot| slot.root.is_some() || slot.offset != 0));
                "any"
            }
            Relation::Odd(vars) => {
                self.unordered(0, vars);
                "odd"
            }
            Relation::Member(x, set) => {
                self.put(0, 0, *x);
                self.set(set);
                "member"
            }
            Relation::Equals(function, result) => {
                self.put(RESULT, 0, *result);
                self.function(function)
            }
            Relation::Global(global) => {
                global.visit(&mut GlobalWriter { writer: self, arguments: 0, list: 0 });
                global.name()
            }
            Relation::Linear { .. } | Relation::Set(_) | Relation::Float(_) => return None,
        })
    }

    fn function(&mut self, function: &Function) -> &'static str {
        match *function {
            Function::Abs(x) => self.put(0, 0, x),
            Function::Times(x, y) => self.unordered(0, &[x, y]),
            Function::Div(x, y) | Function::Mod(x, y) | Function::Pow(x, y) => self.ordered(0, &[x, y]),
            Function::Min(ref vars) | Function::Max(ref vars) => self.unordered(0, vars),
            Function::Element { index, first, ref array } => {
                self.put(0, first, index);
                self.array(array);
            }
            Function::Element2d { row, column, first, width, ref array } => {
                self.ordered(0, &[row, column]);
                self.numbers(&[first.0, first.1, width.into()]);
                self.array(array);
            }
        }
        match function {
            Function::Abs(_) => "abs",
            Function::Times(..) => "times",
            Function::Div(..) => "div",
            Function::Mod(..) => "mod",
            Function::Pow(..) => "pow",
            Function::Min(_) => "min",
            Function::Max(_) => "max",
            Function::Element { .. } => "element",
            Function::Element2d { .. } => "element2d",
        }
    }
}

/// Writes the arguments of a global, each as a list of its own.
struct GlobalWriter<'w, 'a, 'm> {
    writer: &'w mut Writer<'a, 'm>,
    /// The number of arguments so far.
    arguments: u8,
    list: u8,
}

impl Visitor for GlobalWriter<'_, '_, '_> {
    fn argument(&mut self, role: Role) {
        self.list = if role.is_result { RESULT } else { self.arguments };
        self.arguments += 1;
    }

    fn var(&mut self, x: VarId, position: Position) {
        match position {
            Position::Labelled(label) => self.writer.put(self.list, label, x),
            Position::Bundled { bundle, part } => {
                let bundles = &mut self.writer.form.bundles;
                bundles.resize(bundles.len().max(bundle + 1), Default::default());
                bundles[bundle][part] = self.writer.draft.slot((1, part as i64), x);
            }
        }
    }

    /// Each run of numbers ends with its length, so that no two arguments can trade numbers unnoticed.
    fn numbers(&mut self, numbers: &mut dyn Iterator<Item = i64>) {
        let all = &mut self.writer.form.numbers;
        let before = all.len();
        all.extend(numbers);
        all.push((all.len() - before) as i64);
    }

    fn shared(&mut self, address: *const (), content: &dyn Fn() -> Vec<i64>) {
        self.writer.form.numbers.extend(self.writer.describer.number(address, &|| Some(content())));
    }
}
