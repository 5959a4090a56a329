//! Sorts, quantifiers, guards, assertions and definitions.

use atssv_rt::ats;

ats! {
    fun below {n: int, i: nat | i < n} (i: int i, n: int n): [gap: int | gap > 0] int gap = n - i

    pub fun statics_inferred (): Int = below (2, 7)
    pub fun statics_given (): Int = below {7, 2} (2, 7)
    pub fun statics_partly_given (): Int = below {7} {_} (2, 7)

    #[refused(unproved)]
    fun guard_broken (): Int = below (7, 7)
    #[refused(unproved)]
    fun statics_disagree (): Int = below {8, 2} (2, 7)
    #[refused(arity)]
    fun too_many_statics (): Int = below {7, 2, 1} (2, 7)
    #[refused(sort)]
    fun static_of_wrong_sort (): Int = below {true, 2} (2, 7)
    #[refused(unproved)]
    fun assertion_broken {n: int, i: nat | i <= n} (i: int i, n: int n): [gap: int | gap > 0] int gap = n - i
}

#[test]
fn static_arguments_are_inferred_or_given() {
    assert_eq!([statics_inferred(), statics_given(), statics_partly_given()], [5; 3]);
}

ats! {
    typedef Nat = [n: nat] int n
    typedef between (low: int, high: int) = [i: int | low <= i, i < high] int i

    fun magnitude (x: Int): Nat = if x < 0 then 0 - x else x
    fun wrap {n: int | n > 0} (x: Nat, n: int n): between (0, n) = x % n
    fun widen (x: between (0, 10)): between (-1, 11) = x
    pub fun last_digit (x: Int): Int = widen (wrap (magnitude (x), 10))

    #[refused(unproved)]
    fun negative (x: Int): Nat = if x < 1 then x else 0
    #[refused(unproved)]
    fun signed_wrap {n: int | n > 0} (x: Int, n: int n): between (0, n) = x % n
    #[refused(unproved)]
    fun narrow (x: between (0, 10)): between (1, 10) = x
    #[refused(arity)]
    fun short_of_arguments (x: between (0)): Int = x
}

#[test]
fn an_existential_is_packed_and_opened_by_itself() {
    assert_eq!([last_digit(-47), last_digit(30)], [7, 0]);
}

ats! {
    fun less {a: int, b: int} (x: int a, y: int b): bool (a < b) = x < y
    fun negate {b: bool} (x: bool b): bool (!b) = if x then false else true
    fun both {a: bool, b: bool} (x: bool a, y: bool b): bool (a && b) = x && y
    fun larger {a: int, b: int} (x: int a, y: int b): int (if a < b then b else a) = if less (x, y) then y else x
    pub fun clamp_below (x: Int): [r: int | r >= 3] int r = larger (x, 3)
    pub fun is_digit (x: Int): Bool = both (negate (less (x, 0)), less (x, 10))

    #[refused(unproved)]
    fun at_most {a: int, b: int} (x: int a, y: int b): bool (a < b) = x <= y
    #[refused(unproved)]
    fun either {a: bool, b: bool} (x: bool a, y: bool b): bool (a && b) = x || y
}

#[test]
fn a_singleton_boolean_carries_its_test() {
    assert_eq!([clamp_below(1), clamp_below(9)], [3, 9]);
    assert_eq!([-1, 0, 9, 10].map(is_digit), [false, true, true, false]);
}

ats! {
    fun divide {a: int, b: int | a >= 0} {b > 0} (x: int a, y: int b): Int = x / y
    fun halves {n: nat} (n: int n): [a: nat, b: nat | a + b == n, a <= b, b <= a + 1] (int a, int b) =
        (n / 2, n - n / 2)
    pub fun ratio {n: nat | n >= 2} (n: int n): Int = let val (a, b) = halves (n) in divide (b, a) end
    pub fun toward_zero (): (int (-7 / 2), int (-7 % 2)) = (-3, -1)

    #[refused(unproved)]
    fun ratio_of_one {n: nat | n >= 1} (n: int n): Int = let val (a, b) = halves (n) in divide (b, a) end
    #[refused(unproved)]
    fun toward_minus_infinity (): int (-7 / 2) = -4
}

#[test]
fn an_assertion_relates_several_results() {
    assert_eq!([ratio(3), ratio(8)], [2, 1]);
    assert_eq!(toward_zero(), (-7 / 2, -7 % 2));
}

ats! {
    typedef pair (a: type, b: type) = (a, b)
    fun flip {a: type, b: type} (p: pair (a, b)): pair (b, a) = (p.1, p.0)
    fun twice {a: type} (x: a): (a, a) = (x, x)
    fun exchange {a: viewtype, b: viewtype} (x: a, y: b): (b, a) = (y, x)
    pub fun shuffled (x: Int, y: Bool): ((Bool, Int), (Int, Int)) = exchange (twice (x), flip ((x, y)))

    #[refused(used-twice)]
    fun copy_linear {a: viewtype} (x: a): (a, a) = (x, x)
    #[refused(leak)]
    fun lose_linear {a: viewtype, b: viewtype} (x: a, y: b): a = x
    #[refused(mismatch)]
    fun unflipped {a: type, b: type} (p: pair (a, b)): pair (b, a) = (p.0, p.1)
}

#[test]
fn a_type_is_copied_and_a_viewtype_is_not() {
    assert_eq!(shuffled(4, true), ((true, 4), (4, 4)));
}

ats! {
    fun guarded_result {n: int} (n: int n): {n > 0} [m: nat] int m = n
    fun asserted_result {n: int | n > 4} (n: int n): [n > 0] int n = n
    pub fun through_guards {n: int | n > 4} (n: int n): Int = guarded_result (n) + asserted_result (n)

    #[refused(unproved)]
    fun guard_unmet (n: Int): Int = guarded_result (n) + 1
    #[refused(unproved)]
    fun assertion_unmet {n: int} (n: int n): [n > 0] int n = n
}

#[test]
fn a_type_may_be_guarded_or_asserting() {
    assert_eq!(through_guards(5), 10);
}

ats! {
    #[refused(sort)]
    fun address_as_integer {l: addr} (x: int l): Int = 0
    #[refused(sort)]
    fun integer_as_address {n: int} (p: ptr n): Int = 0
    #[refused(sort)]
    fun integer_as_guard {n: int | n + 1} (x: int n): Int = 0
    #[refused(sort)]
    fun view_as_type {l: addr} (x: Int): ptr (Int @ l) = x
    #[refused(sort)]
    fun sum_of_addresses {a: addr, b: addr} (p: ptr (a + b)): Int = 0
    #[refused(unbound)]
    fun no_such_sort {n: number} (x: int n): Int = 0
    #[refused(unbound)]
    fun no_such_static (x: int (n + 1)): Int = 0
    #[refused(duplicate)]
    fun one_name_twice (x: Int, x: Int): Int = x
}
