//! The checker behind `atssv_rt::ats!`. Nothing here is a public interface.
#![forbid(unsafe_code)]

mod erase;
mod error;
mod name;
mod report;
mod syntax;
mod ir;
mod statics;
#[doc(hidden)]
pub mod solve;

/// Expands the runtime's `$crate`, followed by the tokens of a block.
#[doc(hidden)]
pub fn expand(_: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
    quote::quote!(::core::compile_error! { "[unsupported] the checker is not connected" })
}
