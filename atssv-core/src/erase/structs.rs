//! Structs. Each is a transparent wrapper around a sealed sibling that has the real fields.

use super::Eraser;
use super::generics::{Face, Scope, angled, turbofish};
use super::names::is_own;
use super::tokens::{allow_in_signatures, doc_section, trusted};
use super::types::{Mode, shape, struct_args};
use crate::ir::{LocalId, Operand, StructItem};
use crate::statics::decl::{Field, Marker, Role, Struct};
use crate::statics::{Head, Term};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::rc::Rc;

/// A struct type, written for an expression.
struct Record {
    def: Rc<Struct>,
    wrapper: TokenStream,
    fields: TokenStream,
}

impl<'a> Eraser<'a> {
    pub(super) fn struct_item(&mut self, item: &'a StructItem) -> TokenStream {
        let def = &*item.def;
        self.go_to(def.name.pos);
        self.scope = Rc::new(Scope::of(&def.generics, self.sources));
        let (hidden, lints) = (self.hidden(), allow_in_signatures());
        let (name, sibling) = (self.struct_name(def), self.fields_name(def));
        let visibility = is_own(def).then(|| self.verbatim(&item.visibility));
        let attributes = self.attributes(&item.attributes, |name| name != "repr");
        let repr = self.attributes(&item.attributes, |name| name == "repr");
        let invariant = doc_section("Invariant", item.invariant.map(|pos| self.quotation(pos)).as_slice());
        let (public, internal) = (self.declared_generics(0, Face::Public), self.declared_generics(0, Face::Internal));
        let (args, clauses) = (angled(&self.own_generics()), self.where_clause(0, quote!()));
        let names: Vec<_> = (0..def.fields().len()).map(|field| self.field_name(def, field)).collect();
        let types: Vec<_> = def.fields().iter().map(|field| self.field_type(field)).collect();
        let markers: Vec<_> = def.markers.borrow().iter().map(|marker| self.marker(marker)).collect();
        let mention = self.mention_of_generics();
        let field = quote!(__ats: #hidden::Sealed<#sibling #args>,);
        let wrapper = quote_spanned!(self.span=> struct #name #public #clauses { #field });
        quote! {
            #attributes #invariant #lints
            #[repr(transparent)]
            #visibility #wrapper


            #repr #lints
            struct #sibling #internal #clauses {
                #(#names: #types,)*
                __ats_markers: #hidden::PhantomData<(#(#hidden::PhantomData<#markers>,)* #mention,)>,
                __ats_part: #hidden::Part,
            }
        }
    }

    fn field_type(&mut self, field: &Field) -> TokenStream {
        let ty = self.ty(&field.ty, Mode::Written);
        match &field.role {
            Role::Inline { count, .. } => {
                let (hidden, count) = (self.hidden(), self.ty(count, Mode::Written));
                quote!([#hidden::MaybeUninit<#ty>; #count])
            }
            Role::Index(_) | Role::Other => ty,
        }
    }

    fn marker(&mut self, marker: &Marker) -> TokenStream {
        match marker {
            Marker::Owns(ty) => self.ty(ty, Mode::Stored),
            Marker::Borrows { lifetime, mutable, ty } => {
                self.ty(&Term::app(Head::Ref(*mutable), vec![lifetime.clone(), ty.clone()]), Mode::Stored)
            }
            Marker::Layout(ty) => {
                let ty = self.ty(ty, Mode::Stored);
                quote!(fn() -> #ty)
            }
            Marker::Hidden(ty) => {
                let ty = self.ty(ty, Mode::Stored);
                quote!(*mut #ty)
            }
        }
    }

    /// Passes `write` the two structs behind the type `ty`.
    fn with_record(&mut self, ty: &Term, write: impl FnOnce(&mut Self, Record) -> TokenStream) -> TokenStream {
        let ty = shape(ty);
        let Some((Head::Struct(def), args)) = ty.as_app() else { return self.bug(&format!("`{ty}` is not a struct")) };
        def.generics.params.iter().zip(args).for_each(|(generic, arg)| self.assert_fits(generic, arg));
        let args: Vec<_> = struct_args(&ty).into_iter().map(|arg| self.exact(arg)).collect();
        let (wrapper, fields, args) = (self.struct_name(def), self.fields_name(def), turbofish(&args));
        write(self, Record { def: def.clone(), wrapper: quote!(#wrapper #args), fields: quote!(#fields #args) })
    }

    pub(super) fn seal(&mut self, ty: &Term, values: &[Option<Operand>]) -> TokenStream {
        self.with_record(ty, |this, Record { def, wrapper, fields }| {
            let mut members = TokenStream::new();
            for (field, value) in values.iter().enumerate() {
                let name = this.field_name(&def, field);
                members.extend(match value.as_ref().map(|value| this.operand(value)) {
                    Some(value) => quote!(#name: #value,),
                    None => quote!(#name: __ats::empty_cells(),),
                });
            }
            // Building a struct consumes a proof of its invariant.
            let sealed = trusted(
                quote!(__ats::seal(#fields { #members __ats_part: __ats::Part, __ats_markers: __ats::PhantomData })),
            );
            quote_spanned!(this.span=> #wrapper { __ats: #sealed })
        })
    }

    pub(super) fn unseal(&mut self, ty: &Term, locals: &[LocalId], value: &Operand) -> TokenStream {
        self.with_record(ty, |this, Record { def, wrapper, fields }| {
            let names: Vec<_> = (0..locals.len()).map(|field| this.field_name(&def, field)).collect();
            let bindings: Vec<_> = locals.iter().map(|&local| this.binding(local)).collect();
            let value = this.operand(value);
            // Taking a struct apart consumes it and yields its invariant's view.
            let opened = trusted(quote!(__ats::unseal::<#wrapper, #fields>(#value)));
            let rest = quote_spanned!(this.span=> __ats_markers: _, __ats_part: __ats_moved @ _);
            quote_spanned!(this.span=> let #fields { #(#names: #bindings,)* #rest } = #opened;)
        })
    }

    pub(super) fn field_address(&mut self, pointer: &Operand, ty: &Term, field: usize, in_bounds: bool) -> TokenStream {
        let ty = shape(ty);
        let Some((Head::Struct(def), _)) = ty.as_app() else { return self.bug(&format!("`{ty}` is not a struct")) };
        let (fields, args) = (self.fields_name(def), angled(&self.types(struct_args(&ty), Mode::Written)));
        let (pointer, name) = (self.operand(pointer), self.field_name(def, field));
        let args = quote!(::<__ats::u8, _>(#pointer, __ats::offset_of!(#fields #args, #name)));
        // The view of a live struct covers each of its fields.
        if in_bounds { trusted(quote!(__ats::forward #args)) } else { quote!(__ats::wrapping_forward #args) }
    }

    /// A field of the struct at the place `base`, itself as a place.
    pub(super) fn sealed_field(&self, base: &TokenStream, def: &Struct, field: usize, mutable: bool) -> TokenStream {
        // The checker lets a field be changed only where it holds the struct's invariant again afterwards.
        let (key, name) = (trusted(quote!(__ats::key())), self.field_name(def, field));
        if mutable {
            quote_spanned!(self.span=> __ats::fields_mut(&mut #base.__ats, #key).#name)
        } else {
            quote_spanned!(self.span=> __ats::fields(&#base.__ats, #key).#name)
        }
    }
}
