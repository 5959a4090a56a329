// A dropped value may still be moved, as inside a `ManuallyDrop`, so a field with a niche must keep out of it.
#![forbid(unsafe_code)]

atssv_rt::ats! {
    pub struct OnReturn { p: ptr<u8> } invariant (p <> null, block (p, 1), top @ p)
    pub struct OnPanic { p: ptr<u8> } invariant (p <> null, block (p, 1), top @ p)

    impl Drop for OnReturn {
        fun drop (&mut self) = { free (self.p, 1); self.p = null; }
    }

    impl Drop for OnPanic {
        fun drop (&mut self) = { free (self.p, 1); unwind { self.p = null } panic! () }
    }
}

fn main() {}
