/** Messages on standard error, with a line of progress where that is a terminal. */
export class Terminal {
  readonly #stream = process.stderr;

  progress(text: string): void {
    this.#clear();
    if (this.#stream.isTTY) this.#stream.write(printable(text).slice(0, (this.#stream.columns || 80) - 1));
  }

  say(text: string): void {
    this.#clear();
    this.#stream.write(`${printable(text)}\n`);
  }

  #clear(): void {
    if (this.#stream.isTTY) this.#stream.write('\r\x1b[K');
  }
}

/** Removes control characters, so that untrusted text cannot send escape sequences. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
