//! Working on several items at once, and taking each result as soon as those before it are taken.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, channel};

use crate::Result;

/// Runs `work` for each number below `count` on the current rayon pool, with at most `at_once` begun and not yet taken.
pub(super) fn in_order<T: Send>(
    count: usize,
    at_once: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(usize, T) -> Result<()>,
) -> Result<()> {
    rayon::in_place_scope_fifo(|scope| {
        let mut begun = (0..count).map(|index| {
            let ((sender, receiver), work) = (channel(), &work);
            scope.spawn_fifo(move |_| drop(sender.send(work(index))));
            receiver
        });
        let mut waiting: VecDeque<_> = begun.by_ref().take(at_once).collect();
        for index in 0..count {
            // Work that sends nothing has panicked, and the scope passes that on.
            let Some(done) = waiting.pop_front().and_then(wait) else { break };
            take(index, done)?;
            waiting.extend(begun.next());
        }
        Ok(())
    })
}

/// A thread of the pool works meanwhile, since it may be the only one.
fn wait<T>(receiver: Receiver<T>) -> Option<T> {
    loop {
        match receiver.try_recv() {
            Ok(done) => return Some(done),
            Err(_) if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
            Err(_) => return receiver.recv().ok(),
        }
    }
}
