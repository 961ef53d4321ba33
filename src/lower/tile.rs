//! Matching view types against trees (Correia 2010, §8.5).
//!
//! A view type is a *tile*: it covers the top of the trees that it fits. Each combinator says here, once,
//! which node it covers, so any nesting of them is a tile. [`Dynamic`] fits every tree, and tiles it anew.

use super::{Lowering, Posted};
use crate::analysis::tree::{Node, Operator, Tree};
use crate::constraints::arithmetic::Remembered;
use crate::views::{
    Abs, Add, Affine, Binary, Cached, Div, Dynamic, Either, Equals, IfThenElse, IntVar, Max, MaxOf, Mod,
    NaturalProduct, NonPositive, Select, Square, SumOf, Times, View,
};

pub(super) trait Tile: View + Clone + 'static {
    fn fits(tree: &Tree) -> bool;

    /// The tree fits.
    fn build(tree: &Tree, lowering: &mut Lowering) -> Posted<Self>;
}

/// A view of one operator, without the tree's affine map.
pub(super) trait Combinator: View + Clone + 'static {
    fn fits(operator: Operator, operands: &[Tree]) -> bool;

    fn build(operands: &[Tree], lowering: &mut Lowering) -> Posted<Self>;
}

fn node_fits<C: Combinator>(tree: &Tree) -> bool {
    matches!(&tree.node, Node::Apply(operator, operands) if C::fits(*operator, operands))
}

fn build_node<C: Combinator>(tree: &Tree, lowering: &mut Lowering) -> Posted<C> {
    let Node::Apply(_, operands) = &tree.node else { unreachable!("the tile was seen to fit") };
    lowering.counts.typed_nodes += 1;
    C::build(operands, lowering)
}

impl<C: Combinator> Tile for C {
    fn fits(tree: &Tree) -> bool {
        tree.is_plain() && node_fits::<C>(tree)
    }

    fn build(tree: &Tree, lowering: &mut Lowering) -> Posted<Self> {
        build_node(tree, lowering)
    }
}

impl<C: Combinator> Tile for Affine<C> {
    fn fits(tree: &Tree) -> bool {
        node_fits::<C>(tree)
    }

    fn build(tree: &Tree, lowering: &mut Lowering) -> Posted<Self> {
        Ok(Self { scale: tree.scale, x: build_node(tree, lowering)?, offset: tree.offset })
    }
}

impl Lowering<'_> {
    /// The variable of a leaf, with the sign of its scale.
    pub(super) fn signed_leaf(&mut self, tree: &Tree) -> IntVar {
        let x = if let Node::Leaf(root) = tree.node { self.int(root) } else { self.constant(0) };
        if tree.scale < 0 { -x } else { x }
    }
}

impl Tile for IntVar {
    fn fits(tree: &Tree) -> bool {
        tree.is_var()
    }

    fn build(tree: &Tree, lowering: &mut Lowering) -> Posted<Self> {
        let x = lowering.signed_leaf(tree);
        Ok(lowering.shifted(x, tree.offset))
    }
}

impl Tile for Affine<IntVar> {
    fn fits(tree: &Tree) -> bool {
        !tree.is_composite()
    }

    fn build(tree: &Tree, lowering: &mut Lowering) -> Posted<Self> {
        Ok(Self { scale: tree.scale.abs(), x: lowering.signed_leaf(tree), offset: tree.offset })
    }
}

impl Tile for Dynamic {
    fn fits(_: &Tree) -> bool {
        true
    }

    fn build(tree: &Tree, lowering: &mut Lowering) -> Posted<Self> {
        lowering.dynamic(tree)
    }
}

impl<A: Tile, B: Tile> Tile for Either<A, B> {
    fn fits(tree: &Tree) -> bool {
        A::fits(tree) || B::fits(tree)
    }

    fn build(tree: &Tree, lowering: &mut Lowering) -> Posted<Self> {
        if A::fits(tree) {
            A::build(tree, lowering).map(Self::Left)
        } else {
            B::build(tree, lowering).map(Self::Right)
        }
    }
}

impl<C: Combinator> Combinator for Cached<C> {
    fn fits(operator: Operator, operands: &[Tree]) -> bool {
        C::fits(operator, operands)
    }

    fn build(operands: &[Tree], lowering: &mut Lowering) -> Posted<Self> {
        let view = C::build(operands, lowering)?;
        let bounds = view.bounds(lowering.store());
        let cells = lowering.engine.store.new_cells([bounds.min, bounds.max]);
        lowering.post(Remembered(Cached { view: Dynamic::new(view.clone()), cells }))?;
        Ok(Self { view, cells })
    }
}

/// Makes a combinator of a view with a fixed number of operands: its type parameters, the operator that
/// it covers, the tile of each operand, its constructor, and any further condition on the operands.
macro_rules! combinator {
    (<$($parameter:ident),*> $view:ty, $operator:ident($($operand:ident: $tile:ty),+) => $make:expr $(, if $condition:expr)?) => {
        impl<$($parameter: Tile),*> Combinator for $view {
            fn fits(operator: Operator, operands: &[Tree]) -> bool {
                let [$($operand),+] = operands else { return false };
                operator == Operator::$operator $(&& <$tile as Tile>::fits($operand))+ $(&& $condition)?
            }

            fn build(operands: &[Tree], lowering: &mut Lowering) -> Posted<Self> {
                let [$($operand),+] = operands else { unreachable!("the tile was seen to fit") };
                $(let $operand = <$tile as Tile>::build($operand, lowering)?;)+
                Ok($make)
            }
        }
    };
}

combinator!(<A, B> Add<A, B>, Sum(x: A, y: B) => Add(x, y));
combinator!(<A, B> NaturalProduct<A, B>, Times(x: A, y: B) => NaturalProduct(x, y), if x.range.0 >= 0 && y.range.0 >= 0);
combinator!(<A, B> Binary<Times, A, B>, Times(x: A, y: B) => Binary::new(x, y));
combinator!(<A, B> Binary<Div, A, B>, Div(x: A, y: B) => Binary::new(x, y));
combinator!(<A, B> Binary<Mod, A, B>, Mod(x: A, y: B) => Binary::new(x, y));
combinator!(<A> Square<A>, Square(x: A) => Square(x));
combinator!(<A> Abs<A>, Abs(x: A) => Abs(x));
combinator!(<A, B> Max<A, B>, Max(x: A, y: B) => Max(x, y));
combinator!(<A> NonPositive<A>, NonPositive(x: A) => NonPositive(x));
combinator!(<> Equals, Equals(x: IntVar, y: IntVar) => Equals(x, y));
combinator!(<C, A, B> IfThenElse<C, A, B>, IfThenElse(c: C, x: A, y: B) => IfThenElse(c, x, y));

pub(super) fn build_all<T: Tile>(trees: &[Tree], lowering: &mut Lowering) -> Posted<Vec<T>> {
    trees.iter().map(|tree| T::build(tree, lowering)).collect()
}

impl<T: Tile> Combinator for SumOf<T> {
    fn fits(operator: Operator, operands: &[Tree]) -> bool {
        operator == Operator::Sum && operands.iter().all(T::fits)
    }

    fn build(operands: &[Tree], lowering: &mut Lowering) -> Posted<Self> {
        Ok(Self(build_all(operands, lowering)?.into()))
    }
}

impl<T: Tile> Combinator for MaxOf<T> {
    fn fits(operator: Operator, operands: &[Tree]) -> bool {
        operator == Operator::Max && operands.iter().all(T::fits)
    }

    fn build(operands: &[Tree], lowering: &mut Lowering) -> Posted<Self> {
        Ok(Self(build_all(operands, lowering)?.into()))
    }
}

impl<T: Tile> Combinator for Select<T> {
    fn fits(operator: Operator, operands: &[Tree]) -> bool {
        operator == Operator::Element && operands[1..].iter().all(T::fits)
    }

    fn build(operands: &[Tree], lowering: &mut Lowering) -> Posted<Self> {
        let index = IntVar::build(&operands[0], lowering)?;
        lowering.confine(index, 0, operands.len() as i64 - 2)?;
        Ok(Self { index, entries: build_all(&operands[1..], lowering)?.into() })
    }
}
