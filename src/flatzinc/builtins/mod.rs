//! The predicates that Oriel knows: a row for each of the core relations, and the signatures of the globals.
//!
//! A row turns arguments into a [`Relation`]. Its `_reif` and `_imp` forms follow from it, and have no
//! rows of their own.

mod args;
mod boolean;
mod element;
mod floats;
mod globals;
mod integer;
mod sets;

use super::scope::{Scope, Value};
use super::source::{Fault, Result};
use super::syntax::{Call, Expr, Kind};
use crate::HashMap;
use crate::constraints::{Signature, Sort};
use crate::model::{Comparison, Constraint, Control, IntSet, Relation, Strength, VarId, Variable};
use args::Args;

const FAMILIES: &[&[Builtin]] =
    &[integer::BUILTINS, boolean::BUILTINS, element::BUILTINS, sets::BUILTINS, floats::BUILTINS];

enum Build {
    Core(fn(&mut Args) -> Result<Relation>),
    Global(&'static dyn Signature),
}

struct Builtin {
    name: &'static str,
    /// The number of arguments that `build` reads.
    arity: usize,
    truth: Truth,
    /// Whether it has `_reif` and `_imp` forms.
    reifiable: bool,
    build: Build,
}

/// Whether the plain form ends in a Boolean that holds the truth of the relation, as `bool_and` does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Truth {
    Absent,
    Optional,
    Required,
}

const fn row(name: &'static str, arity: usize, build: fn(&mut Args) -> Result<Relation>) -> Builtin {
    Builtin { name, arity, truth: Truth::Absent, reifiable: true, build: Build::Core(build) }
}

impl Builtin {
    const fn with_truth(self, truth: Truth) -> Self {
        Self { truth, ..self }
    }

    const fn unreified(self) -> Self {
        Self { reifiable: false, ..self }
    }

    /// The least and the greatest number of arguments.
    fn counts(&self, form: Form) -> (usize, usize) {
        let (least, most) = match (form, self.truth) {
            (Form::Plain, Truth::Absent) => (0, 0),
            (Form::Plain, Truth::Optional) => (0, 1),
            (Form::Plain, Truth::Required) | (_, Truth::Absent) => (1, 1),
            // `bool_and_imp(x, y, b)` is MiniZinc's `b → x ∧ y`; one more argument governs the plain form.
            _ => (1, 2),
        };
        (self.arity + least, self.arity + most)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Plain,
    Reified,
    Implied,
}

/// The predicates met so far, by their names in the file.
#[derive(Default)]
pub struct Predicates<'a>(HashMap<&'a str, (&'static Builtin, Form)>);

impl<'a> Predicates<'a> {
    /// Adds a constraint item to the model.
    pub fn post(&mut self, call: &Call<'a>, line: u32, scope: &mut Scope<'a>) -> Result<()> {
        let (builtin, form) = match self.0.get(call.name) {
            Some(&known) => known,
            None => *self.0.entry(call.name).or_insert(find(call.name).ok_or_else(|| unknown(call))?),
        };
        post(builtin, form, call, line, scope)
            .map_err(|fault| fault.map(|cause| format!("in the constraint `{}`: {cause}", call.name)))
    }
}

fn find(name: &str) -> Option<(&'static Builtin, Form)> {
    [("", Form::Plain), ("_reif", Form::Reified), ("_imp", Form::Implied)].into_iter().find_map(
        |(suffix, form)| {
            let stem = name.strip_suffix(suffix)?;
            let mut builtins = FAMILIES.iter().copied().flatten().chain(&*globals::BUILTINS);
            Some((builtins.find(|builtin| builtin.name == stem)?, form))
        },
    )
}

fn unknown(call: &Call) -> Fault {
    let (name, reason) = (call.name, "was the model compiled with `minizinc --solver oriel`?");
    Fault::new(call.at, format!("unknown constraint `{name}`: {reason}"))
}

fn post<'a>(builtin: &Builtin, form: Form, call: &Call<'a>, line: u32, scope: &mut Scope<'a>) -> Result<()> {
    if form != Form::Plain && !builtin.reifiable {
        return Err(Fault::new(call.at, format!("`{}` has no reified or half-reified form", builtin.name)));
    }
    let ((least, most), found) = (builtin.counts(form), call.args.len());
    if !(least..=most).contains(&found) {
        let expected = if least == most { least.to_string() } else { format!("{least} or {most}") };
        let plural = if most == 1 { "" } else { "s" };
        return Err(Fault::new(call.at, format!("expected {expected} argument{plural}, found {found}")));
    }
    let (own, booleans) = call.args.split_at(builtin.arity);
    let mut args = Args::new(call.at, own, scope);
    let mut relation = match builtin.build {
        Build::Core(build) => build(&mut args)?,
        Build::Global(signature) => globals::read(signature, call.at, args)?,
    };
    let (strength, defines) = annotations(&call.annotations, scope)?;
    let constraint = |relation, control, defines| Constraint {
        control,
        strength,
        defines,
        line,
        ..Constraint::new(relation, builtin.name)
    };
    if let [truth, _] = booleans {
        // A relation has only one control, so the inner truth gets a variable of its own.
        let (stated, actual) = (scope.var(truth, Sort::Bool)?, new_boolean(builtin.name, line, scope));
        scope.model.constraints.push(constraint(relation, Control::Iff(actual), Some(actual)));
        let terms = [(1, stated), (-1, actual)].into();
        relation = Relation::Linear { terms, comparison: Comparison::Eq, rhs: 0 };
    }
    let control = match booleans.last() {
        None | Some(Expr { kind: Kind::Bool(true), .. }) => Control::Always,
        Some(b) if form == Form::Implied => Control::If(scope.var(b, Sort::Bool)?),
        Some(b) => Control::Iff(scope.var(b, Sort::Bool)?),
    };
    scope.model.constraints.push(constraint(relation, control, defines));
    Ok(())
}

fn new_boolean(predicate: &str, line: u32, scope: &mut Scope) -> VarId {
    let (name, domain) = (format!("{predicate} on line {line}").into(), IntSet::range(0, 1));
    scope.model.add_variable(Variable { name, domain, unbounded: false, introduced: true })
}

/// The strength asked for, and the variable defined.
fn annotations<'a>(annotations: &[Expr<'a>], scope: &Scope<'a>) -> Result<(Strength, Option<VarId>)> {
    let (mut strength, mut defines) = (Strength::Default, None);
    for annotation in annotations.iter().filter_map(Expr::as_annotation) {
        match annotation {
            ("defines_var", [defined]) => {
                if let Some(Value::Var(_, id)) = scope.value(defined)? {
                    defines = Some(id);
                }
            }
            ("domain" | "domain_propagation", _) => strength = Strength::Domain,
            ("bounds" | "bounds_propagation" | "boundsZ" | "boundsR" | "boundsD", _) => {
                strength = Strength::Bounds
            }
            ("value_propagation", _) => strength = Strength::Value,
            _ => {}
        }
    }
    Ok((strength, defines))
}
