//! Assumed contracts of C functions, and an axiom.

use atssv_rt::ats;
use std::io::Write;
use std::os::fd::AsRawFd;

ats! {
    // Only `malloc` makes this view, so only its memory can reach C's `free`.
    dataview fromMalloc (addr, int) = | {l: addr, n: int | false} Never (l, n)

    unsafe extern "C" fun malloc {n: nat} (size: usize n)
        : [l: addr<u8>] ({l <> null} (fromMalloc (l, n), arrayView (top, n, l)) | ptr l)
    unsafe extern "C" fun free {n: nat, l: addr<u8>} (fromMalloc (l, n), arrayView (top, n, l) | p: ptr l)
    unsafe extern "C" fun read {n: nat, l: addr<u8>} (arrayView (top, n, l) | fd: i32, buffer: ptr l, size: usize n)
        : [got: int | -1 <= got, got <= n]
          (arrayView (u8, if got < 0 then 0 else got, l),
           arrayView (top, if got < 0 then n else n - got, l + (if got < 0 then 0 else got)) | isize got)

    pub fun read_some (fd: i32, size: usize): Option<Vec<u8>> = {
        let buffer = malloc (size);
        if isNull (buffer) { return None; }
        let got = read (fd, buffer, size);
        if got < 0 { free (buffer); return None; }
        let bytes: Vec<u8> = Vec::from (&buffer[..got]);
        free (buffer);
        Some (bytes)
    }

    #[refused(missing-view)]
    fun failure_ignored () = { let p = malloc (1); *p = 1u8; free (p) }
    #[refused(missing-view)]
    fun wrong_allocator () = { let p: ptr<u8> = alloc (1); free (p) }
    #[refused(missing-view)]
    fun buffer_too_small (fd: i32) = { stack buffer: [u8; 4]; read (fd, buffer, 5); }
    #[refused(uninitialised)]
    fun short_read_ignored (fd: i32): u8 = { stack buffer: [u8; 4]; assert! (read (fd, buffer, 4) == 2); buffer[3] }
}

#[test]
fn read_fills_part_of_a_block_from_malloc() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"hello").unwrap();
    drop(writer);
    let reads = [2, 100, 100].map(|size| read_some(reader.as_raw_fd(), size).unwrap());
    assert_eq!(reads, [&b"he"[..], b"llo", b""]);
}

#[test]
fn failures_of_malloc_and_read_are_seen() {
    let (reader, writer) = std::io::pipe().unwrap();
    assert_eq!(read_some(writer.as_raw_fd(), 1), None);
    assert_eq!(read_some(reader.as_raw_fd(), isize::MAX as usize), None);
}

ats! {
    unsafe praxi productIsPositive {a: int, b: int | a > 0, b > 0} (): [a * b > 0] unit

    pub fun area {a: int, b: int | a > 0, b > 0} (x: int a, y: int b): [r: int | r > 0] int r =
        let prval () = productIsPositive {a, b} () in x * y end

    #[refused(unproved)]
    fun guard_skipped {a: int, b: int} (x: int a, y: int b): Int = let prval () = productIsPositive {a, b} () in x * y end
}

#[test]
fn an_axiom_is_used_as_a_lemma() {
    assert_eq!(area(3, 4), 12);
}

ats! {
    unsafe extern "C" fun frexp (value: f64, exponent: &mut i32): f64
    #[refused(unsupported)]
    unsafe extern "C" fun ldexp<T> (value: f64, exponent: &mut T): f64

    pub fun binary_parts (value: f64, exponent: &mut i32): f64 = frexp (value, exponent)
}

#[test]
fn a_reference_reaches_c_as_a_pointer() {
    let mut exponent = 0;
    assert_eq!((binary_parts(48.0, &mut exponent), exponent), (0.75, 6));
}
