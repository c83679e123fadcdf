import type { Readable } from 'node:stream';
import { type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { codeOf } from '../base/error-code.ts';
import { type Failure, failed } from '../base/failure.ts';
import { MEGABYTE, SECOND } from '../base/units.ts';
import type { Config } from '../config.ts';
import { type Answer, type Head, header, locationOf } from './answer.ts';

const MAX_ANSWER_BYTES = 8 * MEGABYTE;
const MAX_REDIRECTS = 3;

export interface Question {
  url: string;
  headers?: Record<string, string>;
  /** Makes it a POST. */
  body?: string;
  maxBytes?: number;
}

export interface Stream extends Head {
  body: Readable;
}

/**
 * The one door out. Nothing of a reader's request comes through it, a redirect is followed only within its origin,
 * and whatever goes wrong comes back as a value.
 */
export class Http {
  readonly #dispatcher: Dispatcher;
  readonly #userAgent: string;
  readonly timeoutMs: number;

  constructor(config: Config) {
    this.#userAgent = config.USER_AGENT;
    this.timeoutMs = Math.round(config.UPSTREAM_TIMEOUT_SECONDS * SECOND);
    this.#dispatcher = new EnvHttpProxyAgent({
      httpProxy: config.HTTP_PROXY ?? '',
      httpsProxy: config.HTTPS_PROXY ?? '',
      noProxy: config.NO_PROXY ?? '',
      // Medium has been seen to refuse Node over HTTP/2 while it answered HTTP/1.1.
      allowH2: false,
      connectTimeout: this.timeoutMs,
      headersTimeout: this.timeoutMs,
      bodyTimeout: this.timeoutMs,
    });
  }

  /** The whole answer, within the time-out and the size limit. */
  read(question: Question): Promise<Answer | Failure> {
    const deadline = performance.now() + this.timeoutMs;
    return following(question.url, (url) => this.#readOnce(url, question, deadline));
  }

  /** An answer whose body is still to come. The caller limits its size, and destroys it to stop. */
  stream(question: Question): Promise<Stream | Failure> {
    return following(question.url, (url) => this.#streamOnce(url, question));
  }

  close(): Promise<void> {
    return this.#dispatcher.destroy();
  }

  /** Uses undici's callbacks, since its abort signal does not end a request that is still connecting. */
  #readOnce(url: string, question: Question, deadline: number): Promise<Answer | Failure> {
    return new Promise((resolve) => {
      const chunks: Buffer[] = [];
      let room = question.maxBytes ?? MAX_ANSWER_BYTES;
      let head: Head = { status: 0, headers: {} };
      let request: Dispatcher.DispatchController | undefined;
      let isOver = false;
      const end = (result: Answer | Failure): void => {
        isOver = true;
        clearTimeout(timer);
        resolve(result);
      };
      const giveUp = (failure: 'timeout' | 'too-large'): void => {
        end({ failure });
        request?.abort(new Error(failure));
      };
      const timer = setTimeout(giveUp, Math.max(1, Math.round(deadline - performance.now())), 'timeout');

      this.#dispatcher.dispatch(this.#options(url, question), {
        onRequestStart(controller) {
          request = controller;
          if (isOver) giveUp('timeout');
        },
        onResponseStart(_, status, headers) {
          head = { status, headers };
          if (Number(header(head, 'content-length')) > room) giveUp('too-large');
        },
        onResponseData(_, chunk) {
          room -= chunk.length;
          if (room < 0) giveUp('too-large');
          else chunks.push(chunk);
        },
        onResponseEnd: () => end({ status: head.status, headers: head.headers, body: joined(chunks) }),
        onResponseError: (_, error) => end(failureOf(error)),
      });
    });
  }

  #streamOnce(url: string, question: Question): Promise<Stream | Failure> {
    return new Promise((resolve) => {
      let isLate = false;
      // undici's own time-outs do not cover a proxy that says nothing.
      const timer = setTimeout(() => {
        isLate = true;
        resolve({ failure: 'timeout' });
      }, this.timeoutMs);
      this.#dispatcher.request(this.#options(url, question), (error, { statusCode: status, headers, body }) => {
        clearTimeout(timer);
        if (error) return resolve(failureOf(error));
        // Destroying an unread body is reported as an error.
        body.on('error', () => {});
        if (isLate || status !== 200) body.destroy();
        resolve({ status, headers, body });
      });
    });
  }

  #options(url: string, { headers, body }: Question): Dispatcher.DispatchOptions & { origin: string } {
    const { origin, pathname, search } = new URL(url);
    const method = body === undefined ? 'GET' : 'POST';
    return { origin, path: pathname + search, method, headers: { 'user-agent': this.#userAgent, ...headers }, body };
  }
}

async function following<T extends Head>(
  first: string,
  ask: (url: string) => Promise<T | Failure>,
): Promise<T | Failure> {
  for (let url = first, redirects = 0; ; redirects += 1) {
    const answer = await ask(url);
    const next = failed(answer) ? undefined : locationOf(answer, url);
    if (!next || next.origin !== new URL(first).origin || redirects === MAX_REDIRECTS) return answer;
    url = next.href;
  }
}

function joined(chunks: Buffer[]): Buffer {
  return chunks[0] && chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}

function failureOf(error: unknown): Failure {
  const code = codeOf(error);
  if (code && /TIMEOUT|ETIMEDOUT/.test(code)) return { failure: 'timeout', detail: code };
  const wasCutOff = code && /^(?:UND_ERR_SOCKET|UND_ERR_RES_|ECONNRESET|HPE_)/.test(code);
  return { failure: wasCutOff ? 'broken' : 'unreachable', detail: code };
}
