import type { Dispatcher } from 'undici';
import { type Failure, failed } from '../base/failure.ts';
import { MEGABYTE, SECOND } from '../base/units.ts';
import type { Config } from '../config/settings.ts';
import { type Answer, type Head, locationOf, type Stream } from './answer.ts';
import { unpackedAnswer, unpackedStream } from './coding.ts';
import { Connections } from './proxy.ts';
import { type RequestOptions, readOnce, streamOnce } from './request.ts';

const MAX_ANSWER_BYTES = 8 * MEGABYTE;
const MAX_REDIRECTS = 3;

export interface Question {
  url: string;
  headers?: Record<string, string>;
  /** Makes it a POST. */
  body?: string;
  maxBytes?: number;
}

/**
 * The one door out. Nothing of a reader's request comes through it, a redirect is followed only within its origin,
 * and whatever goes wrong comes back as a value.
 */
export class Http {
  readonly #keptAlive: Connections;
  /** For a second try, which must not meet another connection that the server has already closed. */
  readonly #oneOff: Connections;
  readonly #headers: Record<string, string>;
  readonly timeoutMs: number;

  constructor(config: Config) {
    this.#headers = { 'user-agent': config.USER_AGENT, 'accept-encoding': 'gzip' };
    this.timeoutMs = Math.round(config.UPSTREAM_TIMEOUT_SECONDS * SECOND);
    const options = {
      // Medium has been seen to refuse Node over HTTP/2 while it answered HTTP/1.1.
      allowH2: false,
      connectTimeout: this.timeoutMs,
      headersTimeout: this.timeoutMs,
      bodyTimeout: this.timeoutMs,
    };
    this.#keptAlive = new Connections(config, options);
    this.#oneOff = new Connections(config, { ...options, pipelining: 0 });
  }

  /** The whole answer, within the time-out and the size limit. */
  async read(question: Question): Promise<Answer | Failure> {
    const deadline = performance.now() + this.timeoutMs;
    const maxBytes = question.maxBytes ?? MAX_ANSWER_BYTES;
    const answer = await this.#follow(question, (dispatcher, options) =>
      readOnce(dispatcher, options, maxBytes, deadline),
    );
    return failed(answer) ? answer : unpackedAnswer(answer, maxBytes);
  }

  /** An answer whose body is still to come. The caller limits its size, and destroys it to stop. */
  async stream(question: Question): Promise<Stream | Failure> {
    const stream = await this.#follow(question, (dispatcher, options) =>
      streamOnce(dispatcher, options, this.timeoutMs),
    );
    return failed(stream) ? stream : unpackedStream(stream);
  }

  async close(): Promise<void> {
    await Promise.all([this.#keptAlive.close(), this.#oneOff.close()]);
  }

  async #follow<T extends Head>(
    { url: first, headers, body }: Question,
    ask: (dispatcher: Dispatcher, options: RequestOptions) => Promise<T | Failure>,
  ): Promise<T | Failure> {
    for (let url = new URL(first), redirects = 0; ; redirects += 1) {
      const { origin, pathname, search } = url;
      const method = body === undefined ? 'GET' : 'POST';
      const options = { origin, path: pathname + search, method, headers: { ...this.#headers, ...headers }, body };
      let answer = await ask(this.#keptAlive.to(url), options);
      if (failed(answer) && answer.canRetry) answer = await ask(this.#oneOff.to(url), options);
      if (failed(answer)) return { failure: answer.failure, detail: answer.detail };
      const next = locationOf(answer, url.href);
      if (next?.origin !== origin || redirects === MAX_REDIRECTS) return answer;
      url = next;
    }
  }
}
