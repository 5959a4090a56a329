//! Templates of Rust code. `#x` is a hole; `#(#xs),*`, `#(#xs,)*` and `#(#xs)*` are lists.

/// The template's own tokens have the call site's span.
macro_rules! tokens {
    () => { $crate::output::Tokens::Empty };
    ($($template:tt)*) => { $crate::output::fill!((None) [] [] $($template)*) };
}

/// `tokens_at!(span=> ...)`: they have that span.
macro_rules! tokens_at {
    ($span:expr=> $($template:tt)*) => { $crate::output::fill!((Some($span)) [] [] $($template)*) };
}

/// Moves a template's tokens one by one into a list of pieces and a list of arguments. `~` marks a group's end.
macro_rules! fill {
    ($span:tt [$($piece:tt)*] [$($arg:tt)*]) => {{
        use $crate::output::*;
        Tokens::filled(const { &[$($piece)*] }, $span, Box::new([$($arg)*]))
    }};
    ($span:tt [$($piece:tt)*] [$($arg:tt)*] # $hole:ident $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Hole,] [$($arg)* ToTokens::to_tokens(&$hole),] $($rest)*)
    };
    ($span:tt [$($piece:tt)*] [$($arg:tt)*] #(# $list:ident ,)* $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Terminated,] [$($arg)* Tokens::list(&$list),] $($rest)*)
    };
    ($span:tt [$($piece:tt)*] [$($arg:tt)*] #(# $list:ident)* $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Hole,] [$($arg)* Tokens::list(&$list),] $($rest)*)
    };
    ($span:tt [$($piece:tt)*] [$($arg:tt)*] #(# $list:ident) $between:tt * $($rest:tt)*) => {
        $crate::output::fill!(
            $span [$($piece)* Piece::Separated(stringify!($between)),] [$($arg)* Tokens::list(&$list),] $($rest)*
        )
    };
    ($span:tt [$($piece:tt)*] $args:tt ($($inner:tt)*) $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Open,] $args $($inner)* ~Parenthesis $($rest)*)
    };
    ($span:tt [$($piece:tt)*] $args:tt [$($inner:tt)*] $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Open,] $args $($inner)* ~Bracket $($rest)*)
    };
    ($span:tt [$($piece:tt)*] $args:tt {$($inner:tt)*} $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Open,] $args $($inner)* ~Brace $($rest)*)
    };
    ($span:tt [$($piece:tt)*] $args:tt ~$delimiter:ident $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Close(proc_macro2::Delimiter::$delimiter),] $args $($rest)*)
    };
    ($span:tt [$($piece:tt)*] $args:tt _ $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Word("_"),] $args $($rest)*)
    };
    ($span:tt [$($piece:tt)*] $args:tt $word:ident $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Word(stringify!($word)),] $args $($rest)*)
    };
    ($span:tt [$($piece:tt)*] $args:tt $lifetime:lifetime $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Lifetime(stringify!($lifetime)),] $args $($rest)*)
    };
    ($span:tt [$($piece:tt)*] $args:tt $operator:tt $($rest:tt)*) => {
        $crate::output::fill!($span [$($piece)* Piece::Operator(stringify!($operator)),] $args $($rest)*)
    };
}

pub(crate) use {fill, tokens, tokens_at};
