/**
 * A time-out that does not count our own stalls against the other side: what made its timer late also kept us from
 * reading the answer, so that time is given back. Returns a function that calls it off.
 */
export function afterWaiting(ms: number, giveUp: () => void): () => void {
  const due = performance.now() + ms;
  let isCalledOff = false;
  const afterReading = (): void => void setImmediate(() => isCalledOff || giveUp());
  let timer = setTimeout(
    () => {
      timer = setTimeout(afterReading, Math.max(1, Math.round(Math.min(performance.now() - due, ms))));
    },
    Math.max(1, Math.round(ms)),
  );
  return () => {
    isCalledOff = true;
    clearTimeout(timer);
  };
}

/** The work's result, or undefined where it takes too long. The work itself goes on. */
export function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const callOff = afterWaiting(ms, () => resolve(undefined));
    work.then(resolve, reject).finally(callOff);
  });
}
