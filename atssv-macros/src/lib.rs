//! The entry point behind `atssv_rt::ats!`. Nothing here is a public interface.
#![forbid(unsafe_code)]

use proc_macro::TokenStream;

/// Takes the runtime's `$crate`, then the tokens of a block.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    atssv_core::expand(proc_macro2::TokenStream::from(input)).into()
}
