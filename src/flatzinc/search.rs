//! Reads the annotations of the solve item.
//!
//! They never change the set of solutions, so one that Oriel does not know is only a warning. A known one
//! with ill-typed arguments is an error.

use super::scope::Scope;
use super::source::{Fault, Result, Source};
use super::syntax::{Expr, Kind};
use crate::constraints::Sort;
use crate::model::{Annotations, Branching, FloatScope, Neighbourhood, Restarts, ValueChoice, VarChoice};

/// In each table, the first row stands in for an unknown choice.
const VAR_CHOICES: &[(&str, VarChoice)] = &[
    ("input_order", VarChoice::InputOrder),
    ("first_fail", VarChoice::FirstFail),
    ("anti_first_fail", VarChoice::AntiFirstFail),
    ("smallest", VarChoice::Smallest),
    ("largest", VarChoice::Largest),
    ("occurrence", VarChoice::Occurrence),
    ("most_constrained", VarChoice::MostConstrained),
    ("max_regret", VarChoice::MaxRegret),
    ("dom_w_deg", VarChoice::DomWDeg),
    ("impact", VarChoice::Impact),
];

const VALUE_CHOICES: &[(&str, ValueChoice)] = &[
    ("indomain_min", ValueChoice::Min),
    ("indomain", ValueChoice::Min),
    ("indomain_max", ValueChoice::Max),
    ("indomain_middle", ValueChoice::Middle),
    ("indomain_median", ValueChoice::Median),
    ("indomain_random", ValueChoice::Random),
    ("indomain_split", ValueChoice::Split),
    ("indomain_split_random", ValueChoice::SplitRandom),
    ("indomain_reverse_split", ValueChoice::ReverseSplit),
    ("indomain_interval", ValueChoice::Interval),
    ("outdomain_min", ValueChoice::OutMin),
    ("outdomain_max", ValueChoice::OutMax),
    ("outdomain_median", ValueChoice::OutMedian),
    ("outdomain_random", ValueChoice::OutRandom),
];

const EXPLORATIONS: &[(&str, ())] = &[("complete", ())];

pub fn annotations<'a>(
    annotations: &[Expr<'a>],
    scope: &mut Scope<'a>,
    source: &mut Source<'a>,
) -> Result<Annotations> {
    let mut reader = Reader { annotations: Annotations::default(), scope, source };
    annotations.iter().try_for_each(|annotation| reader.annotation(annotation))?;
    Ok(reader.annotations)
}

struct Reader<'r, 'a> {
    annotations: Annotations,
    scope: &'r mut Scope<'a>,
    source: &'r mut Source<'a>,
}

impl<'a> Reader<'_, 'a> {
    fn annotation(&mut self, annotation: &Expr<'a>) -> Result<()> {
        let Some((name, args)) = annotation.as_annotation() else {
            return Err(self.scope.mismatch(annotation, "a search annotation"));
        };
        if let ("seq_search" | "warm_start_array", [Expr { kind: Kind::Array(parts), .. }]) = (name, args) {
            return parts.iter().try_for_each(|part| self.annotation(part));
        }
        self.leaf(annotation, name, args).map_err(|fault| fault.map(|cause| format!("in `{name}`: {cause}")))
    }

    fn leaf(&mut self, annotation: &Expr<'a>, name: &str, args: &[Expr<'a>]) -> Result<()> {
        let takes = |what: &str| Err(Fault::new(annotation.at, format!("expected {what}")));
        match name {
            "seq_search" | "warm_start_array" => match args {
                [array] if self.scope.vars(array, Sort::Int).is_ok_and(|empty| empty.is_empty()) => {}
                _ => return takes("one array of annotations"),
            },
            "int_search" | "bool_search" | "set_search" => {
                let ([vars, var_choice, value_choice] | [vars, var_choice, value_choice, _]) = args else {
                    return takes("4 arguments");
                };
                let sort = self.scope.sort_of(vars)?.unwrap_or(Sort::Int);
                let (vars, sets) = match name {
                    "set_search" => (Vec::new(), self.scope.set_vars(vars)?.to_vec()),
                    _ => (self.scope.vars(vars, sort)?.to_vec(), Vec::new()),
                };
                let branching = Branching {
                    vars,
                    sets,
                    floats: None,
                    var_choice: self.choice(var_choice, VAR_CHOICES, "variable choice")?,
                    value_choice: self.choice(value_choice, VALUE_CHOICES, "value choice")?,
                };
                if let Some(exploration) = args.get(3) {
                    self.choice(exploration, EXPLORATIONS, "exploration")?;
                }
                self.annotations.branchings.push(branching);
            }
            "float_search" => {
                let ([vars, precision, var_choice, value_choice]
                | [vars, precision, var_choice, value_choice, _]) = args
                else {
                    return takes("5 arguments");
                };
                let floats = FloatScope {
                    vars: self.scope.float_vars(vars)?.to_vec(),
                    precision: self.scope.float(precision)?,
                };
                let branching = Branching {
                    vars: Vec::new(),
                    sets: Vec::new(),
                    floats: Some(floats),
                    var_choice: self.choice(var_choice, VAR_CHOICES, "variable choice")?,
                    value_choice: self.choice(value_choice, VALUE_CHOICES, "value choice")?,
                };
                if let Some(exploration) = args.get(4) {
                    self.choice(exploration, EXPLORATIONS, "exploration")?;
                }
                self.annotations.branchings.push(branching);
            }
            "warm_start" | "warm_start_int" | "warm_start_bool" | "warm_start_set" | "warm_start_float" => {
                let [vars, values] = args else { return takes("2 arguments") };
                if self.scope.is_of_floats(vars)? {
                    let (vars, values) = (self.scope.float_vars(vars)?, self.scope.floats(values)?);
                    self.annotations.warm_floats.extend(vars.iter().copied().zip(values));
                    return Ok(());
                }
                if self.scope.is_of_sets(vars)? {
                    return self.warm_sets(vars, values);
                }
                let sort = self.scope.sort_of(vars)?.unwrap_or(Sort::Int);
                let (vars, values) = (self.scope.vars(vars, sort)?, self.scope.constants(values, sort)?);
                // The standard library lets the values stop short of the variables.
                self.annotations.warm_start.extend(vars.iter().copied().zip(values.iter().copied()));
            }
            "relax_and_reconstruct" => {
                let ([vars, percent] | [vars, percent, _]) = args else { return takes("2 or 3 arguments") };
                self.neighbourhood(vars, percent, args.get(2))?;
            }
            "restart_none" => self.annotations.restarts = Some(Restarts::Never),
            "restart_constant" | "restart_linear" | "restart_luby" => {
                let [scale] = args else { return takes("1 argument") };
                let scale = self.scale(scale)?;
                self.annotations.restarts = Some(match name {
                    "restart_constant" => Restarts::Constant(scale),
                    "restart_linear" => Restarts::Linear(scale),
                    _ => Restarts::Luby(scale),
                });
            }
            "restart_geometric" => {
                let [base, scale] = args else { return takes("2 arguments") };
                let asked = self.scope.float(base)?;
                if asked < 1.0 {
                    self.source.warn(base.at, "the base of a restart sequence is below 1; using 1".into());
                }
                let scale = self.scale(scale)?;
                self.annotations.restarts = Some(Restarts::Geometric { base: asked.max(1.0), scale });
            }
            // The flattener's own notes say nothing about search.
            _ if name == "empty_annotation" || name.starts_with("mzn_") => {}
            _ => self.source.warn(annotation.at, format!("ignoring the unknown search annotation `{name}`")),
        }
        Ok(())
    }

    fn neighbourhood(
        &mut self,
        vars: &Expr<'a>,
        percent: &Expr<'a>,
        values: Option<&Expr<'a>>,
    ) -> Result<()> {
        let sort = self.scope.sort_of(vars)?.unwrap_or(Sort::Int);
        let vars = self.scope.vars(vars, sort)?.to_vec();
        let asked = self.scope.constant(percent, Sort::Int)?;
        let keep_percent = asked.clamp(0, 100) as u8;
        if asked != i64::from(keep_percent) {
            self.source.warn(percent.at, format!("the percentage is outside 0..100; using {keep_percent}"));
        }
        let mut initial = Vec::new();
        if let Some(values) = values {
            initial = self.scope.constants(values, sort)?.to_vec();
            if !initial.is_empty() && initial.len() != vars.len() {
                let cause = format!("the arrays have unequal lengths, {} and {}", vars.len(), initial.len());
                return Err(Fault::new(values.at, cause));
            }
        }
        self.annotations.neighbourhood = Some(Neighbourhood { vars, keep_percent, initial });
        Ok(())
    }

    fn warm_sets(&mut self, sets: &Expr<'a>, values: &Expr<'a>) -> Result<()> {
        for (&set, &value) in self.scope.set_vars(sets)?.iter().zip(&*self.scope.set_vars(values)?) {
            let value = &self.scope.model[value];
            if !value.is_constant() {
                return Err(Fault::new(
                    values.at,
                    format!("expected constant sets, but `{}` is a variable", value.name),
                ));
            }
            self.annotations.warm_sets.push((set, value.required.clone()));
        }
        Ok(())
    }

    fn choice<T: Copy>(&mut self, expr: &Expr<'a>, table: &[(&str, T)], what: &str) -> Result<T> {
        let Some((name, _)) = expr.as_annotation() else {
            return Err(self.scope.mismatch(expr, &format!("the {what}")));
        };
        let row = table.iter().find(|row| row.0 == name).unwrap_or_else(|| {
            self.source.warn(expr.at, format!("unknown {what} `{name}`; using `{}`", table[0].0));
            &table[0]
        });
        Ok(row.1)
    }

    fn scale(&mut self, expr: &Expr<'a>) -> Result<u64> {
        let asked = self.scope.constant(expr, Sort::Int)?;
        if asked < 1 {
            self.source.warn(expr.at, "the scale of a restart sequence is below 1; using 1".into());
        }
        Ok(asked.max(1).unsigned_abs())
    }
}
