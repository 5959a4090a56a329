//! The checker, run in this process as rustc runs it: on a thread with an 8 MiB stack.

use proc_macro2::TokenStream;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

const STACK_BYTES: usize = 8 << 20;
/// By the clock, so it allows for a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Verdict {
    pub errors: Vec<String>,
    /// Processor time, where the system reports it.
    pub time: Duration,
}

impl Verdict {
    pub fn is_accepted(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether some error has this name.
    pub fn has(&self, name: &str) -> bool {
        self.errors.iter().any(|error| error.starts_with(&format!("[{name}]")))
    }
}

pub struct Checker {
    blocks: Sender<String>,
    verdicts: Receiver<Verdict>,
}

impl Default for Checker {
    fn default() -> Checker {
        let ((blocks, inbox), (outbox, verdicts)) = (channel::<String>(), channel());
        let serve = move || inbox.iter().try_for_each(|block| outbox.send(check_here(&block)));
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(serve).expect("a thread can be started");
        Checker { blocks, verdicts }
    }
}

impl Checker {
    /// Fails if the checker panics, hangs or reports a fault of its own. Its thread is then replaced.
    pub fn check(&mut self, block: &str) -> Result<Verdict, String> {
        self.blocks.send(block.to_owned()).expect("the thread is waiting");
        let fault = match self.verdicts.recv_timeout(PATIENCE) {
            Ok(verdict) if verdict.has("internal") => verdict.errors.join("\n"),
            Ok(verdict) => return Ok(verdict),
            Err(RecvTimeoutError::Timeout) => format!("the checker gave no verdict in {PATIENCE:?}"),
            Err(RecvTimeoutError::Disconnected) => "the checker panicked".to_owned(),
        };
        *self = Checker::default();
        Err(fault)
    }
}

/// Checks and erases a block on this thread.
pub fn check_here(block: &str) -> Verdict {
    let runtime: TokenStream = "atssv_rt".parse().expect("a name is a token");
    let tokens = block.parse::<TokenStream>();
    let (clock, spent) = (Instant::now(), processor_time());
    let errors = match tokens {
        Ok(tokens) => atssv_core::compile(&runtime, tokens).errors.into_iter().map(|error| error.0).collect(),
        Err(error) => vec![format!("[not-rust-tokens] {error}")],
    };
    let time = processor_time().zip(spent).map_or_else(|| clock.elapsed(), |(now, before)| now - before);
    // Or the text of every block would be kept.
    proc_macro2::extra::invalidate_current_thread_spans();
    Verdict { errors, time }
}

fn processor_time() -> Option<Duration> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(Duration::from_nanos(statistics.split(' ').next()?.parse().ok()?))
}
