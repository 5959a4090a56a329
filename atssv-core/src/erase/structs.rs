//! Structs. Each is a transparent wrapper around a sealed sibling that has the real fields.

use super::Eraser;
use super::generics::{Face, Scope, angled, turbofish};
use super::names::is_own;
use super::pieces::{allow_in_signatures, doc_section, labelled, trusted};
use super::types::{Mode, shape, struct_args};
use crate::ir::{LocalId, Operand, StructItem};
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::decl::{Marker, Role, Struct};
use crate::statics::{Head, Term};
use proc_macro2::Span;
use std::rc::Rc;

/// A struct type, written for an expression.
struct Record {
    def: Rc<Struct>,
    wrapper: Tokens,
    fields: Tokens,
}

impl<'a> Eraser<'a> {
    pub(super) fn struct_item(&mut self, item: &'a StructItem) -> Tokens {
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
        let (args, clauses) = (angled(&self.own_generics()), self.where_clause(0, tokens!()));
        let names: Vec<_> = (0..def.fields().len()).map(|field| self.field_name(def, field)).collect();
        let types: Vec<_> = (0..def.fields().len()).map(|field| self.field_type(def, field)).collect();
        let fields = labelled(&names, &types, Span::call_site());
        let markers: Vec<_> = def.markers.borrow().iter().map(|marker| self.marker(marker)).collect();
        let markers: Vec<_> = markers.iter().map(|marker| tokens!(#hidden::PhantomData<#marker>)).collect();
        let mention = self.mention_of_generics();
        let field = tokens!(__ats: #hidden::Sealed<#sibling #args>,);
        let wrapper = tokens_at!(self.span=> struct #name #public #clauses { #field });
        tokens! {
            #attributes #invariant #lints
            #[repr(transparent)]
            #visibility #wrapper


            #repr #lints
            struct #sibling #internal #clauses {
                #fields
                __ats_markers: #hidden::PhantomData<(#(#markers,)* #mention,)>,
                __ats_part: #hidden::Part,
            }
        }
    }

    fn field_type(&mut self, def: &Struct, place: usize) -> Tokens {
        let (field, hidden) = (&def.fields()[place], self.hidden());
        let ty = self.ty(&field.ty, Mode::Written);
        match &field.role {
            Role::Inline { count, .. } => {
                let count = self.ty(count, Mode::Written);
                tokens!([#hidden::MaybeUninit<#ty>; #count])
            }
            Role::Index(_) if def.is_never_null(place) => tokens!(#hidden::NeverNull),
            Role::Index(_) | Role::Other => ty,
        }
    }

    fn marker(&mut self, marker: &Marker) -> Tokens {
        match marker {
            Marker::Owns(ty) => self.ty(ty, Mode::Stored),
            Marker::Borrows { lifetime, mutable, ty } => {
                self.ty(&Term::app(Head::Ref(*mutable), vec![lifetime.clone(), ty.clone()]), Mode::Stored)
            }
            Marker::Layout(ty) => {
                let ty = self.ty(ty, Mode::Stored);
                tokens!(fn() -> #ty)
            }
            Marker::Hidden(ty) => {
                let ty = self.ty(ty, Mode::Stored);
                tokens!(*mut #ty)
            }
        }
    }

    /// Passes `write` the two structs behind the type `ty`.
    fn with_record(&mut self, ty: &Term, write: impl FnOnce(&mut Self, Record) -> Tokens) -> Tokens {
        let ty = shape(ty);
        let Some((Head::Struct(def), args)) = ty.as_app() else { return self.bug(&format!("`{ty}` is not a struct")) };
        def.generics.params.iter().zip(args).for_each(|(generic, arg)| self.assert_fits(generic, arg));
        let args: Vec<_> = struct_args(&ty).into_iter().map(|arg| self.exact(arg)).collect();
        let (wrapper, fields, args) = (self.struct_name(def), self.fields_name(def), turbofish(&args));
        write(self, Record { def: def.clone(), wrapper: tokens!(#wrapper #args), fields: tokens!(#fields #args) })
    }

    pub(super) fn seal(&mut self, ty: &Term, values: &[Option<Operand>]) -> Tokens {
        self.with_record(ty, |this, Record { def, wrapper, fields }| {
            let mut members = Tokens::Empty;
            for (field, value) in values.iter().enumerate() {
                let name = this.field_name(&def, field);
                members.append(match value.as_ref().map(|value| this.operand(value)) {
                    Some(value) if def.is_never_null(field) => tokens!(#name: __ats::never_null(#value),),
                    Some(value) => tokens!(#name: #value,),
                    None => tokens!(#name: __ats::empty_cells(),),
                });
            }
            // Building a struct consumes a proof of its invariant.
            let sealed = trusted(
                tokens!(__ats::seal(#fields { #members __ats_part: __ats::Part, __ats_markers: __ats::PhantomData })),
            );
            tokens_at!(this.span=> #wrapper { __ats: #sealed })
        })
    }

    pub(super) fn unseal(&mut self, ty: &Term, locals: &[LocalId], value: &Operand) -> Tokens {
        self.with_record(ty, |this, Record { def, wrapper, fields }| {
            let names: Vec<_> = (0..locals.len()).map(|field| this.field_name(&def, field)).collect();
            let bindings: Vec<_> = locals.iter().map(|&local| this.binding(local)).collect();
            let value = this.operand(value);
            // Taking a struct apart consumes it and yields its invariant's view.
            let opened = trusted(tokens!(__ats::unseal::<#wrapper, #fields>(#value)));
            let rest = tokens_at!(this.span=> __ats_markers: _, __ats_part: __ats_moved @ _);
            let bindings = labelled(&names, &bindings, this.span);
            let mut code = tokens_at!(this.span=> let #fields { #bindings #rest } = #opened;);
            for (_, &local) in locals.iter().enumerate().filter(|(field, _)| def.is_never_null(*field)) {
                let (binding, name) = (this.binding(local), this.local(local));
                code.append(tokens_at!(this.span=> let #binding = *__ats::nullable(&#name);));
            }
            code
        })
    }

    pub(super) fn field_address(&mut self, pointer: &Operand, ty: &Term, field: usize, in_bounds: bool) -> Tokens {
        let ty = shape(ty);
        let Some((Head::Struct(def), _)) = ty.as_app() else { return self.bug(&format!("`{ty}` is not a struct")) };
        let (fields, args) = (self.fields_name(def), angled(&self.types(struct_args(&ty), Mode::Written)));
        let (pointer, name) = (self.operand(pointer), self.field_name(def, field));
        // A named constant for each field would be quicker to check, but then rustc optimises the trees less well.
        let args = tokens!(::<__ats::u8, _>(#pointer, __ats::offset_of!(#fields #args, #name)));
        // The view of a live struct covers each of its fields.
        if in_bounds { trusted(tokens!(__ats::forward #args)) } else { tokens!(__ats::wrapping_forward #args) }
    }

    /// A field of the struct at the place `base`, itself as a place.
    pub(super) fn sealed_field(&self, base: &Tokens, def: &Struct, field: usize, mutable: bool) -> Tokens {
        // The checker lets a field be changed only where it holds the struct's invariant again afterwards.
        let (key, name) = (trusted(tokens!(__ats::key())), self.field_name(def, field));
        if def.is_never_null(field) {
            tokens_at!(self.span=> (*__ats::nullable(&__ats::fields(&#base.__ats, #key).#name)))
        } else if mutable {
            tokens_at!(self.span=> __ats::fields_mut(&mut #base.__ats, #key).#name)
        } else {
            tokens_at!(self.span=> __ats::fields(&#base.__ats, #key).#name)
        }
    }
}
