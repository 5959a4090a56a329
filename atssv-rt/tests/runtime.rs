//! The runtime's primitives at their edges: no cells, cells of no size, over-aligned cells and panics.
#![cfg(feature = "alloc")]

use atssv_rt::__private as rt;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Debug)]
#[repr(align(256))]
struct Aligned(u8);

fn message<T>(action: impl FnOnce() -> T) -> String {
    let payload = catch_unwind(AssertUnwindSafe(action)).err().expect("a panic");
    payload.downcast_ref::<&str>().map_or_else(|| payload.downcast_ref::<String>().unwrap().clone(), |s| s.to_string())
}

#[test]
fn checked_arithmetic_panics() {
    assert_eq!(message(|| rt::add(255u8, 1)), "attempt to add with overflow");
    assert_eq!(message(|| rt::sub(0usize, 1)), "attempt to subtract with overflow");
    assert_eq!(message(|| rt::mul(i128::MIN, -1)), "attempt to multiply with overflow");
    assert_eq!(message(|| rt::div(isize::MIN, -1)), "attempt to divide with overflow");
    assert_eq!(message(|| rt::div(1, 0)), "attempt to divide by zero");
    assert_eq!(message(|| rt::rem(i8::MIN, -1)), "attempt to calculate the remainder with overflow");
    assert_eq!(message(|| rt::shl(1u8, 8)), "attempt to shift left with overflow");
    assert_eq!(message(|| rt::shr(1u8, 1u64 << 32)), "attempt to shift right with overflow");
    assert_eq!((rt::div(-7, 2), rt::rem(-7, 2), rt::shr(-8, 1u8)), (-3, -1, -4));
    assert_eq!(unsafe { rt::unchecked_rem(i8::MIN, -1) }, 0);
}

#[test]
fn conversions_agree_with_try_from() {
    macro_rules! compare {
        ($($from:ident)*) => {$(
            for value in [$from::MIN, $from::MIN / 2, 0, 1, $from::MAX / 2, $from::MAX / 2 + 1, $from::MAX, !0] {
                compare!(value => i8 i32 i128 isize u8 u32 u128 usize);
            }
        )*};
        ($value:ident => $($to:ident)*) => {$(
            assert_eq!(rt::fits::<$to>($value), $to::try_from($value).is_ok());
            assert_eq!(rt::wrap::<$to>($value), $value as $to);
        )*};
    }
    compare!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
}

#[test]
fn oversized_blocks_are_refused() {
    assert_eq!(message(|| rt::alloc::<u16>(usize::MAX / 2)), "capacity overflow");
    assert_eq!(message(|| rt::alloc::<()>(u128::MAX)), "capacity overflow");
    assert_eq!(rt::try_alloc::<u16>(usize::MAX / 2), rt::NULL);
    let block = rt::alloc::<u16>(1);
    assert_eq!(message(|| unsafe { rt::realloc::<u16>(block, 1, usize::MAX) }), "capacity overflow");
    unsafe { rt::free::<u16>(block, 1) };
}

#[test]
fn reallocation_keeps_cells_and_alignment() {
    unsafe {
        let block = rt::realloc::<Aligned>(rt::alloc::<Aligned>(0), 0, 2u8);
        rt::write::<Aligned, _>(block, Aligned(1));
        rt::swap_cells::<Aligned>(block, rt::forward::<Aligned, _>(block, 1));
        let block = rt::realloc::<Aligned>(block, 2, 100);
        let second = rt::backward::<Aligned, _>(rt::forward::<Aligned, _>(block, 3usize), 2i8);
        rt::swap_cells::<Aligned>(second, second);
        assert_eq!((rt::read(second), rt::distance::<Aligned>(block, second)), (Aligned(1), -1));
        let empty = rt::into_vec::<Aligned>(rt::realloc::<Aligned>(block, 100, 0), 0, 0);
        assert!(empty.as_ptr().is_aligned());
    }
}

#[test]
fn zero_sized_cells_take_any_count() {
    let (block, _, capacity) = rt::from_vec(vec![(); 3]);
    unsafe {
        assert_eq!(rt::forward::<(), _>(block, usize::MAX), block);
        assert_eq!(rt::backward::<(), _>(block, isize::MIN), block);
        assert_eq!(rt::shared(&rt::loan_slice::<()>(block, usize::MAX)).len(), usize::MAX);
        rt::free::<()>(block, capacity);
    }
}

#[test]
fn an_empty_run_may_be_anywhere() {
    for pointer in [rt::NULL, rt::wrapping_forward::<u8, _>(rt::NULL, 1)] {
        unsafe {
            rt::move_cells::<String>(pointer, pointer, 0);
            rt::copy_cells::<String>(pointer, pointer, 0);
            rt::drop_cells::<String>(pointer, 0);
            assert!(rt::exclusive(&mut rt::loan_slice::<String>(pointer, 0)).is_empty());
        }
    }
}

#[test]
fn values_are_dropped_once() {
    let counted = Rc::new(());
    let (block, length, capacity) = rt::from_vec(vec![counted.clone(); 3]);
    unsafe {
        rt::drop_cell::<Rc<()>>(block);
        rt::move_cells::<Rc<()>>(rt::forward::<Rc<()>, _>(block, 1), block, 2);
        assert_eq!(rt::into_vec::<Rc<()>>(block, length - 1, capacity).len(), 2);
        drop(rt::into_box::<Rc<()>>(rt::from_box(Box::new(counted.clone()))));
    }
    assert_eq!(Rc::strong_count(&counted), 1);
}

#[test]
fn unsealing_skips_the_destructor() {
    #[repr(transparent)]
    struct Guard(rt::Sealed<String>);
    impl Drop for Guard {
        fn drop(&mut self) {
            unreachable!();
        }
    }
    let mut guard = Guard(unsafe { rt::seal(String::from("a")) });
    rt::fields_mut(&mut guard.0, unsafe { rt::key() }).push('b');
    assert_eq!(unsafe { rt::unseal::<Guard, String>(guard) }, "ab");
}

#[test]
fn function_values_keep_environments_of_any_size() {
    let (arena, small, large) = (rt::Arena::new(), &7u8, Aligned(9));
    let first = unsafe { rt::Func::new(move |(x,): (u8,)| x + *small, &arena) };
    let second = unsafe { rt::Func::new(move |(x,): (u8,)| first.call((x,)) + { large }.0, &arena) };
    assert_eq!((first.call((1,)), second.call((1,)), second.call((2,))), (8, 17, 18));

    let (text, boxed) = (String::from("large"), Box::new(5));
    assert_eq!(unsafe { rt::Once::new(move |()| text) }.call(()), "large");
    assert_eq!(unsafe { rt::Once::new(move |()| *boxed) }.call(()), 5);
}

#[test]
fn a_clean_up_runs_only_on_unwinding() {
    let runs = Cell::new(0);
    rt::forget(rt::clean_up(|| runs.set(runs.get() + 1)));
    let failing = || {
        let _guard = rt::clean_up(|| runs.set(runs.get() + 10));
        rt::refuse("no")
    };
    assert_eq!((message(failing).as_str(), runs.get()), ("no", 10));
}

#[test]
#[cfg(unix)]
fn an_abort_guard_ends_the_process() {
    use std::os::unix::process::ExitStatusExt;
    const SIGABRT: i32 = 6;
    if std::env::var_os("ATSSV_TEST_ABORT").is_some() {
        message(|| {
            let _guard = rt::Abort;
            panic!()
        });
        return;
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    let output = child.arg("an_abort_guard_ends_the_process").env("ATSSV_TEST_ABORT", "1").output().unwrap();
    assert_eq!(output.status.signal(), Some(SIGABRT));
}
