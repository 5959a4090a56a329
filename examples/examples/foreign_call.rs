//! Calling C. A foreign function's contract is an assumption, so it takes your own `unsafe`. Its callers are checked.

atssv_rt::ats! {
    // Only `malloc` makes this view, so `free` gets no other memory.
    absview from_malloc (addr, int)

    unsafe extern "C" fun malloc (size: usize)
        : [l: addr<u8>] ({l <> null} (from_malloc (l, size), arrayView (top, size, l)) | ptr l)

    unsafe extern "C" fun free {size: int} (from_malloc (block, size), arrayView (top, size, block) | block: ptr<u8>)

    // It returns its first argument, which is of no use here.
    unsafe extern "C" fun memset (&mut arrayView (top, count, start) >> arrayView (u8, count, start)
        | start: ptr<u8>, byte: i32, count: usize): ptr<u8>

    pub fun rule (width: usize): Option<Vec<u8>> = {
        let line = malloc (width);
        if line == null { return None }
        memset (line, b'-' as i32, width);
        let copy: Vec<u8> = line[..width].to_vec ();
        free (line);
        Some (copy)
    }

    #[refused(missing-view)]
    fun overruns (width: usize) = {
        let line = malloc (width);
        if line == null { return }
        memset (line, 0, width + 1);
        free (line);
    }
}

fn main() {
    println!("{}", String::from_utf8_lossy(&rule(20).expect("malloc failed")));
}
