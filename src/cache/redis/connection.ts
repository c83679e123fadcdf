import { once } from 'node:events';
import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import type { Monitor } from '../../monitor/monitor.ts';
import { errorCode } from '../../util/error-code.ts';
import { startTimeout, withTimeout } from '../../util/timeout.ts';

const COMMAND_TIMEOUT_MS = 250;
const CONNECT_TIMEOUT_MS = 1000;
const HANDSHAKE_TIMEOUT_MS = 2000;
const RECONNECT_DELAY_MS = 500;

/** A Redis connection whose commands never throw or wait long, and which always reconnects. */
export class RedisConnection {
  readonly client: Redis;
  /** The last error's code, such as ECONNREFUSED or WRONGPASS. */
  lastError = 'no response';

  constructor(
    url: string,
    private readonly monitor: Monitor,
  ) {
    const [address, options] = connectionOptions(url);
    this.client = new Redis(address, {
      ...options,
      // While Redis is down, commands fail at once.
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      connectTimeout: CONNECT_TIMEOUT_MS,
      disconnectTimeout: COMMAND_TIMEOUT_MS,
      retryStrategy: () => RECONNECT_DELAY_MS,
      // After a fail-over, the same name leads to the new primary.
      reconnectOnError: ({ message }) => message.includes('READONLY'),
    });
    this.client.on('ready', () => monitor.info('Connected to Redis.'));
    this.client.on('error', (error) => this.#logError(error));
    this.#limitHandshakes();
  }

  get isReady(): boolean {
    return this.client.status === 'ready' && !this.client.stream.writableEnded;
  }

  /** Waits for the first connection, though not for long. */
  async ready(): Promise<void> {
    if (!this.isReady) await withTimeout(CONNECT_TIMEOUT_MS, once(this.client, 'ready')).catch(() => {});
  }

  /** Undefined if the command failed. ioredis's own time-out is not used, since it also fires when our event loop stalls. */
  async run<T>(command: (client: Redis) => Promise<T>): Promise<T | undefined> {
    if (!this.isReady) return undefined;
    try {
      const reply = await withTimeout(COMMAND_TIMEOUT_MS, command(this.client));
      // Drop the connection after a time-out, so that later commands fail at once instead of each waiting.
      if (reply === undefined && this.isReady) this.#reconnect();
      return reply;
    } catch (error) {
      this.#logError(error);
      return undefined;
    }
  }

  async close(): Promise<void> {
    await withTimeout(COMMAND_TIMEOUT_MS, this.client.quit()).catch(() => {});
    this.client.disconnect();
  }

  /** `connectTimeout` ends when the socket opens. ioredis would then wait for ever for a server that never replies. */
  #limitHandshakes(): void {
    let cancel = (): void => {};
    this.client.on('connect', () => {
      cancel = startTimeout(HANDSHAKE_TIMEOUT_MS, () => this.#reconnect());
    });
    for (const event of ['ready', 'close', 'end']) this.client.on(event, () => cancel());
  }

  #reconnect(): void {
    this.#logError(undefined);
    this.client.disconnect(true);
  }

  /** Logs only the error's code, because its message may quote a command. */
  #logError(error: unknown): void {
    const cause = (error as { previousErrors?: unknown[] } | undefined)?.previousErrors?.[0] ?? error;
    this.lastError = /\b[A-Z]{3,}\b/.exec(errorCode(cause) ?? String(cause))?.[0] ?? 'no response';
    this.monitor.warn('Redis (REDIS_URL) is failing, so this replica goes on alone.', { detail: this.lastError });
  }
}

/** Translates the URL forms that other Redis clients accept into ioredis's options. */
function connectionOptions(url: string): [address: string, Pick<RedisOptions, 'tls' | 'username' | 'password'>] {
  const [, credentials, path] = /^unix:\/\/(?:([^/]*)@)?(\/.*)$/.exec(url) ?? [];
  if (path) {
    const { username, password } = new URL(`redis://${credentials ?? ''}@localhost`);
    return [path, { username: decodeURIComponent(username), password: decodeURIComponent(password) }];
  }
  const address = url.replace(/^valkey/, 'redis');
  const { protocol, hostname } = new URL(address);
  const needsSni = protocol === 'rediss:' && !isIP(hostname.replace(/^\[|\]$/g, ''));
  return [address, needsSni ? { tls: { servername: hostname } } : {}];
}
