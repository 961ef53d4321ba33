//! Posting the constraints whose operands are recovered expressions.

use std::fmt::Display;

use super::catalogue::{self, Tiling};
use super::tile::{Tile, build_all};
use super::{Lowering, Posted, Reification};
use crate::analysis::tree::{Node, Tree};
use crate::analysis::{Views, strength};
use crate::constraints::all_different::DifferentBounds;
use crate::constraints::linear::{Linear, SumAtMost};
use crate::kernel::{Atom, Origin, State};
use crate::model::{Comparison, Constraint, Control, Function, Relation, VarId};
use crate::views::{Abs, Add, Affine, Bounds, Dynamic, Either, IntVar};

/// A term of a sum that is not of the sum's type.
type Untyped = Either<Affine<IntVar>, Dynamic>;

impl Lowering<'_> {
    /// Posts what the declarations and definitions of removed variables say beyond their trees.
    pub(super) fn keep_meaning_of_removed(&mut self) -> Posted {
        for (root, (min, max)) in self.recovery.given_back().collect::<Vec<_>>() {
            let x = self.int(root);
            self.confine(x, min, max)?;
        }
        for (root, definition) in self.recovery.removed().collect::<Vec<_>>() {
            self.engine.set_origin(Origin::Constraint(definition as u32));
            let constraint = &self.model.constraints[definition];
            if let Relation::Equals(Function::Element { index, first, ref array }, _) = constraint.relation
                && !self.recovery.is_removed(self.aliases.of(index).root)
            {
                let index = self.int(index);
                self.confine(index, first, first + array.len() as i64 - 1)?;
            }
            let (range, declared) = (
                self.recovery.shallow(self.aliases).var(root).range,
                self.aliases.domain(root).bounds().unwrap_or_default(),
            );
            if declared.0 > range.1 || declared.1 < range.0 {
                return self.require(Atom::FALSE);
            }
            for (cuts, scale, offset) in
                [(declared.0 > range.0, -1, declared.0), (declared.1 < range.1, 1, -declared.1)]
            {
                if cuts {
                    let tree = self.recovery.deep(self.model, self.aliases).var(root).affine(scale, offset);
                    self.tree_statement(
                        constraint.line,
                        Control::Always,
                        tree,
                        Comparison::Le,
                        Reification::ALWAYS,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Posts a constraint that mentions a removed variable.
    pub(super) fn over_trees(&mut self, constraint: &Constraint, reified: Reification) -> Posted {
        if let Some(vars) = constraint.relation.as_all_different() {
            return self.all_different_trees(constraint, vars);
        }
        let statement =
            self.recovery.deep(self.model, self.aliases).statement(&constraint.relation, constraint.control);
        let (tree, comparison) = statement.expect("recovery saw that the constraint takes trees");
        self.tree_statement(constraint.line, constraint.control, tree, comparison, reified)
    }

    fn tree_statement(
        &mut self,
        line: u32,
        control: Control,
        tree: Tree,
        comparison: Comparison,
        reified: Reification,
    ) -> Posted {
        let described = self.report.as_ref().map(|report| {
            (report.notation.statement(&tree, comparison), strength::of_statement(&tree, comparison))
        });
        self.compare(tree, comparison, reified)?;
        if let (Some(report), Some((text, strength))) = (&mut self.report, described) {
            let control = match control {
                Control::Always => String::new(),
                Control::Iff(b) => format!("{} <-> ", self.model[b].name),
                Control::If(b) => format!("{} -> ", self.model[b].name),
            };
            report.add(line, &format!("{control}{text}"), control.is_empty().then_some(strength));
        }
        Ok(())
    }

    /// `tree ⋈ 0`.
    fn compare(&mut self, tree: Tree, comparison: Comparison, reified: Reification) -> Posted {
        if !tree.terms().iter().any(Tree::is_composite) {
            self.note_tile("Var");
            let terms: Vec<_> =
                tree.terms().iter().map(|term| (term.scale.abs().into(), self.signed_leaf(term))).collect();
            return self.linear(
                terms,
                comparison,
                tree.terms().iter().map(|term| -i128::from(term.offset)).sum(),
                reified,
            );
        }
        let equality = match comparison {
            Comparison::Eq => reified,
            Comparison::Ne => reified.negated(),
            Comparison::Le => {
                self.sum_of_trees(reified.if_true, &tree, false)?;
                return self.sum_of_trees(reified.if_false, &tree.affine(-1, 1), false);
            }
        };
        self.sum_of_trees(equality.if_true, &tree, true)?;
        self.sum_of_trees(equality.if_false, &tree.abs().affine(-1, 1), false)
    }

    /// `condition → tree ≤ 0`, or `= 0`, typed for the shape that most of its composite terms have.
    fn sum_of_trees(&mut self, condition: Atom, tree: &Tree, exactly: bool) -> Posted {
        if self.store().is_false(condition) {
            return Ok(());
        }
        let (views, terms) = (self.views, tree.terms());
        let composite: Vec<&Tree> = terms.iter().filter(|term| term.is_composite()).collect();
        let sum = PostSum { lowering: self, condition, terms, exactly };
        catalogue::closed(views, &composite, sum).unwrap_or_else(|sum| match views {
            Views::Dynamic => sum.post::<Dynamic>(),
            _ => sum.post::<Untyped>(),
        })
    }

    fn all_different_trees(&mut self, origin: &Constraint, vars: &[VarId]) -> Posted {
        type Difference = Add<IntVar, IntVar>;
        let reading = self.recovery.deep(self.model, self.aliases);
        let trees: Vec<Tree> = vars.iter().map(|&x| reading.var(x)).collect();
        drop(reading);
        if !(self.different::<Either<IntVar, Difference>>(&trees, "Plus<Var, Var>")?
            || self.different::<Either<IntVar, Abs<Difference>>>(&trees, "Absolute<Plus<Var, Var>>")?)
        {
            let views = build_all::<Dynamic>(&trees, self)?;
            self.post_with(|store| DifferentBounds::new(store, views))?;
        }
        if let Some(report) = &mut self.report {
            let text = format!("all_different([{}])", report.notation.list(&trees));
            report.add(origin.line, &text, None);
        }
        Ok(())
    }

    /// Posts `all_different` over the tile if it fits all the trees.
    fn different<T: Tile>(&mut self, trees: &[Tree], name: &'static str) -> Posted<bool> {
        let fits = matches!(self.views, Views::Auto | Views::Typed) && trees.iter().all(T::fits);
        if fits {
            self.note_tile(name);
            let views = build_all::<T>(trees, self)?;
            self.post_with(|store| DifferentBounds::new(store, views))?;
        }
        Ok(fits)
    }

    /// Tiles a tree behind a virtual call.
    pub(super) fn dynamic(&mut self, tree: &Tree) -> Posted<Dynamic> {
        match tree.node {
            Node::Apply(..) => catalogue::any(self.views, tree, Erase { lowering: self, tree }),
            _ if tree.is_var() => IntVar::build(tree, self).map(Dynamic::new),
            _ => Affine::<IntVar>::build(tree, self).map(Dynamic::new),
        }
    }

    fn note_tile(&mut self, name: impl Display) {
        if let Some(report) = &mut self.report {
            report.note_tile(name);
        }
    }
}

struct PostSum<'a, 'm> {
    lowering: &'a mut Lowering<'m>,
    condition: Atom,
    terms: &'a [Tree],
    exactly: bool,
}

impl PostSum<'_, '_> {
    fn post<T: Tile>(self) -> Posted {
        let (terms, condition) = (build_all::<T>(self.terms, self.lowering)?, self.condition);
        if self.exactly {
            self.lowering.post(Linear::new(condition, terms, Bounds::point(0)))
        } else {
            self.lowering.post_with(|store| SumAtMost::new(store, condition, terms, 0))
        }
    }
}

impl Tiling for PostSum<'_, '_> {
    type Output = Posted;

    fn with<T: Tile>(self, name: &'static str) -> Posted {
        self.lowering.note_tile(name);
        self.post::<Either<T, Untyped>>()
    }
}

struct Erase<'a, 'm> {
    lowering: &'a mut Lowering<'m>,
    tree: &'a Tree,
}

impl Tiling for Erase<'_, '_> {
    type Output = Posted<Dynamic>;

    fn with<T: Tile>(self, name: &'static str) -> Posted<Dynamic> {
        self.lowering.note_tile(format_args!("Dyn = {name}"));
        let view = T::build(self.tree, self.lowering)?;
        self.lowering.counts.typed_nodes -= 1;
        self.lowering.counts.dynamic_nodes += 1;
        Ok(Dynamic::new(view))
    }
}
