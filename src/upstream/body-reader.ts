import type { Readable } from 'node:stream';
import { errors } from 'undici';
import type { Failure } from '../util/failure.ts';
import { withTimeout } from '../util/timeout.ts';
import { networkFailure } from './network-errors.ts';

const TOO_LARGE: Failure = { failure: 'too-large' };

interface Limits {
  maxBytes: number;
  /** Counts only while a chunk is awaited, so a slow consumer is no stall. */
  maxStallMs: number;
}

/** Reads a response's body only as fast as it is asked to, and returns errors as values. */
export class BodyReader {
  /** The whole body has arrived. */
  isComplete = false;
  /** Why the rest of the body will not arrive. */
  error: Failure | undefined;
  readonly #source: AsyncIterator<Buffer>;
  /** The chunks that have arrived, and that `read` has not yet handed out. */
  readonly #buffered: Buffer[] = [];
  #receivedBytes = 0;
  #wantedBytes = 0;
  #receiving = Promise.resolve();

  constructor(
    private readonly stream: Readable,
    /** From Content-Length. */
    readonly declaredBytes: number | undefined,
    private readonly limits: Limits,
  ) {
    this.#source = stream[Symbol.asyncIterator]();
    if ((declaredBytes ?? 0) > limits.maxBytes) this.#fail(TOO_LARGE);
  }

  /** A copy of what has been read ahead. */
  peek(maxBytes = Infinity): Buffer {
    return Buffer.concat(this.#buffered, Math.min(maxBytes, this.#receivedBytes));
  }

  /** Buffers the body until this many bytes have arrived, it has ended or failed, or the time is up. */
  async readAhead(bytes: number, waitMs: number): Promise<void> {
    await withTimeout(waitMs, this.#receive(bytes));
    this.#wantedBytes = 0;
  }

  /** The whole body. After a failure the connection is closed. */
  async readAll(waitMs: number, maxBytes = this.limits.maxBytes): Promise<Buffer | Failure> {
    if ((this.declaredBytes ?? 0) > maxBytes) return this.#fail(TOO_LARGE);
    await this.readAhead(maxBytes + 1, waitMs);
    if (this.#receivedBytes > maxBytes) return this.#fail(TOO_LARGE);
    return this.isComplete ? this.peek() : this.#fail({ failure: 'timeout' });
  }

  /** The next chunk, or undefined at the end. */
  async read(): Promise<Buffer | Failure | undefined> {
    if (this.#buffered.length === 0) await this.#receive(this.#receivedBytes + 1);
    return this.error ?? this.#buffered.shift();
  }

  close(): void {
    this.stream.destroy();
  }

  /** Calls take turns, since one that ran out of time may still be awaiting a chunk. */
  #receive(totalBytes: number): Promise<void> {
    this.#wantedBytes = totalBytes;
    this.#receiving = this.#receiving.then(async () => {
      while (!this.isComplete && !this.error && this.#receivedBytes < this.#wantedBytes) await this.#receiveChunk();
    });
    return this.#receiving;
  }

  async #receiveChunk(): Promise<void> {
    // undici ignores its own `bodyTimeout` behind a SOCKS proxy.
    const stall = setTimeout(() => this.stream.destroy(new errors.BodyTimeoutError()), this.limits.maxStallMs);
    try {
      const { done, value } = await this.#source.next();
      this.isComplete = done === true;
      if (done) return;
      this.#buffered.push(value);
      this.#receivedBytes += value.length;
      if (this.#receivedBytes > this.limits.maxBytes) this.#fail(TOO_LARGE);
    } catch (error) {
      this.#fail(networkFailure(error));
    } finally {
      clearTimeout(stall);
    }
  }

  /** The first failure stands, since closing the connection causes another. */
  #fail(failure: Failure): Failure {
    this.error ??= failure;
    this.close();
    return this.error;
  }
}
