//! When two terms are written alike, and the order in which normal forms keep them.

use super::term::{Head, Kind, Term};
use crate::solve::mix;
use std::cmp::Ordering;
use std::rc::Rc;

impl Term {
    /// The same term as written, metas not followed.
    pub fn same(&self, other: &Term) -> bool {
        self.size == other.size && matches!(self.order(other), Ordering::Equal)
    }

    /// A rough hash, which is equal for terms that are the `same`.
    pub fn digest(&self) -> u64 {
        let head = if let Kind::App(head, _) = &self.kind { head.rank() } else { 0 };
        mix(mix(mix(0, head), self.variables), self.size as u64)
    }

    /// The very same node.
    #[inline(always)]
    pub(super) fn is(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Of two resolved terms: whether they are one, with no meta inside that may have been solved or undone between.
    pub fn is_unchanged_from(&self, earlier: &Term) -> bool {
        self.is(earlier) && (!self.has_meta || matches!(self.kind, Kind::Meta(_)))
    }

    pub(super) fn order(&self, other: &Term) -> Ordering {
        if self.is(other) {
            return Ordering::Equal;
        }
        match (&self.kind, &other.kind) {
            (Kind::Var(a), Kind::Var(b)) => a.id.cmp(&b.id),
            (Kind::Meta(a), Kind::Meta(b)) => a.id.cmp(&b.id),
            (Kind::Sum(a, c), Kind::Sum(b, d)) => (c, a.len()).cmp(&(d, b.len())).then_with(|| {
                first_difference(a.iter().zip(b).map(|(x, y)| x.1.cmp(&y.1).then_with(|| x.0.order(&y.0))))
            }),
            (Kind::App(f, a), Kind::App(g, b)) => {
                let (mut a, mut b) = (a.as_slice(), b.as_slice());
                let mut order = match (f.rank(), g.rank()) {
                    (x, y) if x != y => x.cmp(&y),
                    _ if a.len() != b.len() => a.len().cmp(&b.len()),
                    _ => {
                        if let (Head::Fun(f), Head::Fun(g)) = (f, g) {
                            f.cmp(g)
                        } else {
                            Ordering::Equal
                        }
                    }
                };
                while let (Ordering::Equal, [x, xs @ ..], [y, ys @ ..]) = (order, a, b) {
                    (order, a, b) = (x.order(y), xs, ys);
                }
                order
            }
            // Distinct binders never count as equal: comparing them takes renaming, which is subtyping's job.
            (Kind::Exists(_), Kind::Exists(_)) | (Kind::Forall(_), Kind::Forall(_)) => Ordering::Less,
            (a, b) => a.rank().cmp(&b.rank()),
        }
    }
}

fn first_difference(mut orders: impl Iterator<Item = Ordering>) -> Ordering {
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

impl Kind {
    fn rank(&self) -> u8 {
        match self {
            Kind::Var(_) => 0,
            Kind::Meta(_) => 1,
            Kind::Sum(..) => 2,
            Kind::App(..) => 3,
            Kind::Exists(_) => 4,
            Kind::Forall(_) => 5,
        }
    }
}

impl Head {
    pub fn same(&self, other: &Head) -> bool {
        match (self, other) {
            (Head::Fun(a), Head::Fun(b)) => a == b,
            _ => self.rank() == other.rank(),
        }
    }

    /// Tells heads apart, but for the shapes of functions.
    pub fn rank(&self) -> u64 {
        let (tag, detail): (u64, u64) = match self {
            Head::Mul => (0, 0),
            Head::Div => (1, 0),
            Head::Rem => (2, 0),
            Head::Choice => (3, 0),
            Head::Max => (4, 0),
            Head::Null => (5, 0),
            Head::Field(record, field) => (6, u64::from(record.id) << 20 | *field as u64),
            Head::True => (7, 0),
            Head::False => (8, 0),
            Head::Lt => (9, 0),
            Head::Le => (10, 0),
            Head::Eq => (11, 0),
            Head::Iff => (12, 0),
            Head::SameNumber => (13, 0),
            Head::IsNull => (14, 0),
            Head::Block => (15, 0),
            Head::InRange => (16, 0),
            Head::Not => (17, 0),
            Head::And => (18, 0),
            Head::Or => (19, 0),
            Head::Width(width) => (20, u64::from(width.bits.unwrap_or(0)) * 2 + u64::from(width.signed)),
            Head::Forever => (21, 0),
            Head::Local => (22, 0),
            Head::Int => (23, 0),
            Head::Bool => (24, 0),
            Head::Ptr => (25, 0),
            Head::Top => (26, 0),
            Head::Tuple => (27, 0),
            Head::With => (28, 0),
            Head::Ref(mutable) => (29, u64::from(*mutable)),
            Head::Slice => (30, 0),
            Head::Array => (31, 0),
            Head::Struct(record) => (32, record.id.into()),
            Head::Known(known) => (33, *known as u64),
            Head::Rust { key, .. } => (34, key.id.into()),
            Head::Union => (35, 0),
            Head::Fun(_) => (36, 0),
            Head::Outcome => (37, 0),
            Head::At => (38, 0),
            Head::Tensor => (39, 0),
            Head::Data(view) => (40, view.id.into()),
            Head::Boxed => (41, 0),
            Head::Borrowed(mutable) => (42, u64::from(*mutable)),
            Head::Wand => (43, 0),
        };
        tag << 56 | detail
    }
}
