//! The tiles that are instantiated when Oriel is built, most specific first.
//!
//! The closed ones are the shapes of Correia's benchmarks and the commonest in the MiniZinc Challenge's
//! models. The open ones, a node over dynamic operands, make every tree compile. Each line costs build
//! time.

use super::tile::Tile;
use crate::analysis::Views;
use crate::analysis::tree::Tree;
use crate::views::{
    Abs, Add, Affine, Binary, Cached, Div, Dynamic, Equals, IfThenElse, IntVar, Max, MaxOf, Mod,
    NaturalProduct, NonPositive, Select, Square, SumOf, Times,
};

/// Something to be done with whichever tile fits.
pub(super) trait Tiling {
    type Output;

    fn with<T: Tile>(self, name: &'static str) -> Self::Output;
}

type Var = IntVar;
type Dyn = Dynamic;

/// Takes the first tile that fits more than half of the trees.
macro_rules! first_fit {
    ($trees:ident, $tiling:ident: $($tile:ty),+ $(,)?) => {
        $(if 2 * $trees.iter().filter(|tree| <Affine<$tile> as Tile>::fits(tree)).count() > $trees.len() {
            return Ok($tiling.with::<Affine<$tile>>(stringify!($tile)));
        })+
    };
}

/// The catalogue, with `$wrap` around every combinator.
macro_rules! catalogue {
    ($module:ident, $wrapped:ty) => {
        mod $module {
            use super::*;

            type Node<T> = $wrapped;
            type Plus<A, B> = Node<Add<A, B>>;
            type Sum<T> = Node<SumOf<T>>;
            type Product<A, B> = Node<NaturalProduct<A, B>>;
            type SignedProduct<A, B> = Node<Binary<Times, A, B>>;
            type Quotient<A, B> = Node<Binary<Div, A, B>>;
            type Remainder<A, B> = Node<Binary<Mod, A, B>>;
            type Squared<T> = Node<Square<T>>;
            type Absolute<T> = Node<Abs<T>>;
            type Greater<A, B> = Node<Max<A, B>>;
            type Greatest<T> = Node<MaxOf<T>>;
            type AtMostZero<T> = Node<NonPositive<T>>;
            type Equal = Node<Equals>;
            type Element<T> = Node<Select<T>>;
            type If<C, A, B> = Node<IfThenElse<C, A, B>>;

            pub fn closed<U: Tiling>(trees: &[&Tree], tiling: U) -> Result<U::Output, U> {
                first_fit!(trees, tiling:
                    Product<Var, Var>,
                    Product<Product<Var, Var>, Var>,
                    SignedProduct<Var, Var>,
                    Equal,
                    AtMostZero<Plus<Var, Var>>,
                    AtMostZero<Absolute<Var>>,
                    Absolute<Plus<Var, Var>>,
                    Absolute<Var>,
                    Squared<Var>,
                    Squared<Plus<Var, Var>>,
                    Squared<Sum<SignedProduct<Var, Var>>>,
                    Greater<Var, Var>,
                    Greater<Affine<Absolute<Plus<Var, Var>>>, Affine<Absolute<Plus<Var, Var>>>>,
                );
                Err(tiling)
            }

            pub fn open<U: Tiling>(trees: &[&Tree], tiling: U) -> Result<U::Output, U> {
                first_fit!(trees, tiling:
                    Plus<Var, Var>,
                    Sum<Affine<Var>>,
                    Greatest<Var>,
                    Element<Var>,
                    AtMostZero<Var>,
                    AtMostZero<Sum<Affine<Var>>>,
                    If<Var, Var, Var>,
                    AtMostZero<Absolute<Dyn>>,
                );
                single(trees, tiling)
            }

            pub fn single<U: Tiling>(trees: &[&Tree], tiling: U) -> Result<U::Output, U> {
                first_fit!(trees, tiling:
                    Plus<Dyn, Dyn>,
                    Sum<Dyn>,
                    Product<Dyn, Dyn>,
                    SignedProduct<Dyn, Dyn>,
                    Quotient<Dyn, Dyn>,
                    Remainder<Dyn, Dyn>,
                    Squared<Dyn>,
                    Absolute<Dyn>,
                    Greater<Dyn, Dyn>,
                    Greatest<Dyn>,
                    AtMostZero<Dyn>,
                    Equal,
                    Element<Dyn>,
                    If<Dyn, Dyn, Dyn>,
                );
                Err(tiling)
            }
        }
    };
}

catalogue!(plain, T);
catalogue!(cached, Cached<T>);

/// Applies the first closed tile that fits most of the trees, or gives the tiling back.
pub(super) fn closed<U: Tiling>(views: Views, trees: &[&Tree], tiling: U) -> Result<U::Output, U> {
    match views {
        Views::Dynamic => Err(tiling),
        Views::Cached => cached::closed(trees, tiling),
        _ => plain::closed(trees, tiling),
    }
}

/// Applies the first tile that fits a composite tree.
pub(super) fn any<U: Tiling>(views: Views, tree: &Tree, tiling: U) -> U::Output {
    let trees = &[tree];
    let tiled = closed(views, trees, tiling).or_else(|tiling| match views {
        Views::Dynamic => plain::single(trees, tiling),
        Views::Cached => cached::open(trees, tiling),
        _ => plain::open(trees, tiling),
    });
    tiled.unwrap_or_else(|_| unreachable!("every operator has a tile"))
}
