import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import type { Config } from '../config/settings.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { withTimeout } from '../util/timeout.ts';
import { MEGABYTE, SECOND } from '../util/units.ts';
import { BodyReader } from './body-reader.ts';
import { isClosedKeepAlive, networkFailure } from './network-errors.ts';
import { Connections } from './proxy.ts';
import { type HttpResponse, header, redirectTarget } from './response.ts';

const MAX_RESPONSE_BYTES = 8 * MEGABYTE;
const MAX_REDIRECTS = 3;
const MIN_ATTEMPT_MS = 2 * SECOND;
const TIMEOUT: Failure = { failure: 'timeout' };

type StreamingResponse = HttpResponse<Readable>;

export interface HttpRequest {
  url: string;
  headers?: Record<string, string>;
  /** A request with a body is a POST. */
  body?: string;
  maxBytes?: number;
}

/**
 * Sends every outbound request. It passes on nothing from a reader's request, and returns errors as values.
 *
 * It does not use undici's interceptors: the redirect one follows redirects to any origin, and the decompress one is
 * experimental. `maxResponseSize` would count a body's compressed size.
 */
export class HttpClient {
  readonly #keepAlive: Connections;
  /** For a retry, which must not pick another connection that the server has already closed. */
  readonly #singleUse: Connections;
  readonly #headers: Record<string, string>;
  readonly timeoutMs: number;

  constructor(config: Config) {
    this.#headers = { 'user-agent': config.USER_AGENT, 'accept-encoding': 'gzip' };
    this.timeoutMs = Math.round(config.UPSTREAM_TIMEOUT_SECONDS * SECOND);
    const options = {
      // Node gives each of a host's IPs but the last only 250 ms. With no IPv6 route, a slower handshake would never succeed.
      autoSelectFamily: true,
      autoSelectFamilyAttemptTimeout: Math.max(MIN_ATTEMPT_MS, Math.round(this.timeoutMs / 4)),
      // Medium has been seen to refuse Node over HTTP/2 while it answered HTTP/1.1.
      allowH2: false,
      connectTimeout: this.timeoutMs,
      headersTimeout: this.timeoutMs,
    };
    this.#keepAlive = new Connections(config, options);
    this.#singleUse = new Connections(config, { ...options, pipelining: 0 });
  }

  /** Reads a whole response, within the time-out and the size limit. */
  async read(request: HttpRequest): Promise<HttpResponse | Failure> {
    const deadline = performance.now() + this.timeoutMs;
    const response = await this.open(request);
    return isFailure(response) ? response : withWholeBody(response, deadline - performance.now());
  }

  /** Resolves once the headers have arrived. The caller must read the body to its end, or close it. */
  async open(request: HttpRequest): Promise<HttpResponse<BodyReader> | Failure> {
    // undici's own time-outs and its abort signal do not end a request whose proxy never responds.
    const pending = this.#followRedirects(request).catch(networkFailure);
    const received = await withTimeout(this.timeoutMs, pending);
    if (!received) {
      void pending.then((late) => isFailure(late) || late.body.destroy());
      return TIMEOUT;
    }
    const response = isFailure(received) ? received : decompress(received);
    if (isFailure(response)) return response;

    const declaredBytes = Number(header(response, 'content-length')) || undefined;
    const limits = { maxBytes: request.maxBytes ?? MAX_RESPONSE_BYTES, maxStallMs: this.timeoutMs };
    return { ...response, body: new BodyReader(response.body, declaredBytes, limits) };
  }

  async close(): Promise<void> {
    await Promise.all([this.#keepAlive.close(), this.#singleUse.close()]);
  }

  /** A redirect to another origin is returned, not followed. */
  async #followRedirects(request: HttpRequest): Promise<StreamingResponse> {
    let url = new URL(request.url);
    for (let redirects = 0; ; redirects += 1) {
      const response = await this.#send(url, request);
      const next = redirectTarget(response, url.href);
      if (next?.origin !== url.origin || redirects === MAX_REDIRECTS) return response;
      response.body.destroy();
      url = next;
    }
  }

  async #send(url: URL, { headers, body }: HttpRequest): Promise<StreamingResponse> {
    const options: Dispatcher.RequestOptions = {
      origin: url.origin,
      path: url.pathname + url.search,
      method: body === undefined ? 'GET' : 'POST',
      headers: { ...this.#headers, ...headers },
      body,
    };
    let response: Dispatcher.ResponseData;
    try {
      response = await this.#keepAlive.to(url).request(options);
    } catch (error) {
      if (!isClosedKeepAlive(error)) throw error;
      response = await this.#singleUse.to(url).request(options);
    }
    // undici emits an error when an unread body is destroyed. Code that reads the body still gets its errors.
    response.body.on('error', () => {});
    return { status: response.statusCode, headers: response.headers, body: response.body };
  }
}

export async function withWholeBody(
  response: HttpResponse<BodyReader>,
  waitMs: number,
): Promise<HttpResponse | Failure> {
  const body = await response.body.readAll(waitMs);
  if (!isFailure(body)) return { ...response, body };
  // An error response is useful even without its body, because its status and headers identify a refusal.
  return response.status === 200 ? body : { ...response, body: Buffer.alloc(0) };
}

function decompress(response: StreamingResponse): StreamingResponse | Failure {
  const encoding = header(response, 'content-encoding').trim().toLowerCase();
  if (encoding === 'gzip' || encoding === 'x-gzip') {
    const headers = { ...response.headers, 'content-length': undefined };
    return { ...response, headers, body: pipeline(response.body, createGunzip(), () => {}) };
  }
  if (encoding === '' || encoding === 'identity' || response.status !== 200) return response;
  // We ask only for gzip. A good response in any other encoding would be read, and cached, as garbage.
  response.body.destroy();
  return { failure: 'broken', detail: 'unknown encoding' };
}
