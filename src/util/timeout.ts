/**
 * Starts a time-out, and returns a function that cancels it.
 *
 * If our own event loop was blocked, the timer fires late and the response may be waiting unread. So the time-out is
 * extended by that delay, and pending I/O is handled before it fires.
 */
export function startTimeout(ms: number, onTimeout: () => void): () => void {
  const dueAt = performance.now() + ms;
  let isCancelled = false;
  let timer = setTimeout(extendByDelay, Math.max(1, Math.round(ms)));

  function extendByDelay(): void {
    const delay = Math.min(performance.now() - dueAt, ms);
    timer = setTimeout(() => setImmediate(fire), Math.max(1, Math.round(delay)));
  }
  function fire(): void {
    if (!isCancelled) onTimeout();
  }

  return () => {
    isCancelled = true;
    clearTimeout(timer);
  };
}

/** Resolves to undefined if the work takes too long. The work itself is not cancelled. */
export function withTimeout<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const cancel = startTimeout(ms, () => resolve(undefined));
    work.then(resolve, reject).finally(cancel);
  });
}
