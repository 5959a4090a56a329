//! Questions about a term that need no facts.

use super::{Head, Kind, Known, Meta, Pass, Shape, Sort, Term, Var};

impl Sort {
    pub fn is_type(&self) -> bool {
        matches!(self, Sort::Type | Sort::ViewType | Sort::Plain { .. } | Sort::Cell)
    }

    /// Whether a fact about a meta of this sort says more once that is solved.
    pub fn affects_facts(&self) -> bool {
        self.is_index() || matches!(self, Sort::Width | Sort::View)
    }

    pub fn is_index(&self) -> bool {
        matches!(self, Sort::Int | Sort::Bool | Sort::Addr(_))
    }
}

impl Term {
    pub fn as_var(&self) -> Option<&Var> {
        if let Kind::Var(var) = &self.kind { Some(var) } else { None }
    }

    pub fn as_meta(&self) -> Option<&Meta> {
        if let Kind::Meta(meta) = &self.kind { Some(meta) } else { None }
    }

    pub fn is_top(&self) -> bool {
        matches!(self.resolve().kind, Kind::App(Head::Top, _))
    }

    pub fn is_unit(&self) -> bool {
        matches!(&self.resolve().kind, Kind::App(Head::Tuple, none) if none.is_empty())
    }

    pub fn is_view(&self) -> bool {
        matches!(self.sort(), Sort::View)
    }

    /// Types that are not variables all give `ViewType`: `is_copy` and `is_plain` say more.
    pub fn sort(&self) -> Sort {
        match &self.kind {
            Kind::Var(var) => var.sort.clone(),
            Kind::Meta(meta) => meta.sort.clone(),
            Kind::Sum(parts, _) => {
                let mut addresses = parts.iter().filter(|part| part.0.is_address());
                let base = addresses.clone().find(|part| part.1 > 0);
                let weight = addresses.try_fold(0i128, |weight, part| weight.checked_add(part.1));
                base.filter(|_| weight == Some(1)).map_or(Sort::Int, |base| base.0.sort())
            }
            Kind::Exists(binder) | Kind::Forall(binder) => binder.body.sort(),
            Kind::App(head, args) => match head {
                Head::Mul | Head::Div | Head::Rem | Head::Max => Sort::Int,
                Head::Choice => args[1].sort(),
                Head::Null => Sort::Addr(args[0].clone()),
                Head::Field(..) => Sort::Addr(args[1].clone()),
                Head::True | Head::False | Head::Lt | Head::Le | Head::Eq | Head::Iff | Head::SameNumber => Sort::Bool,
                Head::IsNull | Head::Block | Head::InRange | Head::Not | Head::And | Head::Or => Sort::Bool,
                Head::Width(_) => Sort::Width,
                Head::Forever | Head::Local => Sort::Lifetime,
                Head::Int | Head::Bool | Head::Ptr | Head::Top | Head::Tuple | Head::With => Sort::ViewType,
                Head::Ref(_) | Head::Slice | Head::Array | Head::Struct(_) | Head::Known(_) => Sort::ViewType,
                Head::Rust { .. } | Head::Union | Head::Fun(_) | Head::Outcome => Sort::ViewType,
                Head::At | Head::Tensor | Head::Data(_) | Head::Boxed | Head::Borrowed(_) | Head::Wand => Sort::View,
            },
        }
    }

    pub fn is_address(&self) -> bool {
        match &self.kind {
            Kind::Var(var) => matches!(var.sort, Sort::Addr(_)),
            _ => matches!(self.sort(), Sort::Addr(_)),
        }
    }

    /// The cell that an address counts in.
    pub fn cell(&self) -> Term {
        if let Sort::Addr(cell) = self.sort() { cell.resolve() } else { Term::unit() }
    }

    /// Whether `test` holds of the term or of any part, solved metas followed.
    pub fn contains(&self, test: &mut dyn FnMut(&Term) -> bool) -> bool {
        if let Kind::Meta(meta) = &self.kind
            && let Some(value) = &*meta.value.borrow()
        {
            return value.contains(test);
        }
        if test(self) {
            return true;
        }
        let (mut parts, last) = match &self.kind {
            Kind::Var(_) | Kind::Meta(_) => return false,
            Kind::Sum(parts, _) => return !parts.is_empty() && parts.iter().any(|part| part.0.contains(test)),
            Kind::App(_, args) => (args.as_slice(), None),
            Kind::Exists(binder) | Kind::Forall(binder) => (binder.guards.as_slice(), Some(&binder.body)),
        };
        while let [part, rest @ ..] = parts {
            if part.contains(test) {
                return true;
            }
            parts = rest;
        }
        matches!(last, Some(body) if body.contains(test))
    }

    pub fn visit(&self, action: &mut dyn FnMut(&Term)) {
        self.contains(&mut |part| {
            action(part);
            false
        });
    }

    pub fn has_head(&self, test: fn(&Head) -> bool) -> bool {
        self.contains(&mut |part| matches!(&part.kind, Kind::App(head, _) if test(head)))
    }

    pub fn mentions(&self, var: &Var) -> bool {
        !self.is_ground && self.contains(&mut |part| part.as_var().is_some_and(|other| other.id == var.id))
    }

    /// An index that is yet to be inferred.
    pub fn open_index(&self) -> Option<Meta> {
        let mut found = None;
        if self.has_meta {
            self.contains(&mut |part| {
                found = part.as_meta().filter(|meta| meta.sort.is_index()).cloned();
                found.is_some()
            });
        }
        found
    }

    /// An integer, a boolean or a pointer, under no quantifier.
    pub fn is_scalar(&self) -> bool {
        matches!(self.kind, Kind::App(Head::Int | Head::Bool | Head::Ptr, _))
    }

    pub fn has_borrow(&self) -> bool {
        self.has_head(|head| matches!(head, Head::Borrowed(_)))
    }

    /// Part of it is left to rustc, which may choose differently in each place, and then coerce through `Deref`.
    pub fn has_open_type(&self) -> bool {
        let is_open =
            |part: &Term| part.as_meta().is_some_and(|meta| !matches!(meta.sort, Sort::Lifetime | Sort::Width));
        self.has_meta && self.erased().contains(&mut |part| is_open(part))
    }

    pub fn has_function(&self) -> bool {
        self.has_head(|head| matches!(head, Head::Fun(_)))
    }

    /// Of the block, under any quantifiers.
    pub fn is_struct(&self) -> bool {
        matches!(self.erased().kind, Kind::App(Head::Struct(_), _))
    }

    /// The type as Rust sees it: no index, no view and no quantifier.
    pub fn erased(&self) -> Term {
        let ty = self.resolve();
        let (head, args) = match &ty.kind {
            Kind::Var(_) | Kind::Meta(_) => return ty,
            Kind::Sum(..) => return ty.solved(),
            Kind::Exists(binder) | Kind::Forall(binder) => return binder.body.erased(),
            Kind::App(head, args) => (head, args),
        };
        let kept = match head {
            Head::With => return args[1].erased(),
            Head::Outcome => return args[args.len() - 1].erased(),
            Head::Fun(shape) => {
                let values = shape.passes.iter().zip(args).filter(|(pass, _)| **pass == Pass::Value);
                let mut kept: Vec<Term> = values.map(|(_, ty)| ty.erased()).collect();
                let shape = Shape { passes: vec![Pass::Value; kept.len()], linear: shape.linear };
                kept.push(args[args.len() - 1].erased());
                return Term::app(Head::Fun(shape.into()), kept);
            }
            _ => &args[..head.unindexed(args.len())],
        };
        let (mut rest, mut parts, mut is_same) = (kept, Vec::with_capacity(kept.len()), kept.len() == args.len());
        while let [arg, more @ ..] = rest {
            let part = arg.erased();
            is_same &= part.is(arg);
            parts.push(part);
            rest = more;
        }
        if is_same { ty } else { Term::app(head.clone(), parts) }
    }

    /// Forgets the values of integers and booleans, the lengths of slices and the fields of structs.
    pub fn widened(&self) -> Term {
        let ty = self.resolve();
        match &ty.kind {
            Kind::App(head @ (Head::Int | Head::Bool | Head::Slice | Head::Struct(_)), args) => {
                Term::app(head.clone(), args[..head.unindexed(args.len())].to_vec())
            }
            Kind::App(head @ (Head::Tuple | Head::Ref(_) | Head::Known(Known::Option | Known::Result)), args)
                if !matches!(head, Head::Ref(true)) || matches!(args[1].resolve().kind, Kind::App(Head::Slice, _)) =>
            {
                Term::app(head.clone(), args.iter().map(Term::widened).collect())
            }
            _ => ty,
        }
    }

    /// The indices of a type: none if it is in its plain form.
    pub fn indices(&self) -> &[Term] {
        self.as_app().map_or(&[], |(head, args)| &args[head.unindexed(args.len())..])
    }

    /// A part that Rust code must not be trusted to make or to copy, if there is one.
    pub fn refinement(&self) -> Option<Term> {
        let mut found = None;
        self.contains(&mut |part| {
            let refined = match &part.kind {
                Kind::Var(var) => matches!(var.sort, Sort::Type | Sort::ViewType),
                Kind::Meta(_) | Kind::Sum(..) => false,
                Kind::Exists(_) | Kind::Forall(_) => true,
                Kind::App(head, _) => {
                    matches!(head, Head::With | Head::Fun(_) | Head::Top) || !part.indices().is_empty()
                }
            };
            found = refined.then(|| part.clone());
            refined
        });
        found
    }

    /// Whether a value or a proof is known to be free to copy and to forget.
    pub fn is_copy(&self) -> bool {
        let term = self.resolve();
        match &term.kind {
            Kind::Var(var) => matches!(var.sort, Sort::Type | Sort::Plain { copy: true }),
            Kind::Meta(meta) => matches!(meta.sort, Sort::Type | Sort::Plain { copy: true }),
            Kind::Sum(..) => false,
            Kind::Exists(binder) | Kind::Forall(binder) => binder.body.is_copy(),
            Kind::App(head, args) => match head {
                Head::Int | Head::Bool | Head::Ptr | Head::Top | Head::Boxed => true,
                Head::Ref(mutable) | Head::Borrowed(mutable) => !mutable,
                Head::Known(Known::Char | Known::F32 | Known::F64) => true,
                Head::Tuple | Head::With | Head::Tensor => args.iter().all(Term::is_copy),
                Head::Known(Known::Option | Known::Result | Known::MaybeUninit) => args.iter().all(Term::is_copy),
                Head::Array => args[0].is_copy(),
                Head::Rust { copy, .. } => {
                    copy.as_ref().is_some_and(|places| places.iter().all(|&nth| args[nth].is_copy()))
                }
                Head::Fun(shape) => !shape.linear,
                _ => false,
            },
        }
    }

    /// Whether dropping a value would lose a view, so that it must be used exactly once.
    pub fn is_linear(&self) -> bool {
        let ty = self.resolve();
        match &ty.kind {
            Kind::Var(var) => matches!(var.sort, Sort::ViewType),
            Kind::Meta(_) | Kind::Sum(..) => false,
            Kind::Exists(binder) | Kind::Forall(binder) => binder.body.is_linear(),
            Kind::App(Head::With, args) => !args[0].is_copy() || args[1].is_linear(),
            Kind::App(Head::Fun(shape), _) => shape.linear,
            Kind::App(Head::Ref(_), _) => false,
            Kind::App(_, args) => args.iter().any(Term::is_linear),
        }
    }

    /// Whether dropping a value might run code.
    pub fn needs_drop(&self) -> bool {
        let ty = self.resolve();
        match &ty.kind {
            Kind::Exists(binder) | Kind::Forall(binder) => binder.body.needs_drop(),
            Kind::App(Head::Ref(_) | Head::Fun(_), _) => false,

            Kind::App(Head::With, args) => args[1].needs_drop(),
            Kind::App(Head::Tuple | Head::Known(Known::Option | Known::Result), args) => {
                args.iter().any(Term::needs_drop)
            }
            // An open type may be bound to be `Copy`, but the call that makes rustc check that may never be reached.
            _ => !ty.is_copy() || ty.has_open_type(),
        }
    }
}

impl Head {
    /// How many of a type's `total` arguments are not indices.
    pub fn unindexed(&self, total: usize) -> usize {
        match self {
            Head::Bool | Head::Ptr => 0,
            Head::Int | Head::Slice => 1,
            Head::Struct(record) => record.params.len(),
            _ => total,
        }
    }
}
