import type { IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { Services } from '../../services.ts';
import type { Client, RateLimiter } from '../../upstream/rate-limiter.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { isCrawler } from './crawlers.ts';

/** The client behind one HTTP request. */
export class RequestClient implements Client {
  requestCount = 0;
  #consumed: Promise<Failure | undefined> | undefined;

  constructor(
    private readonly request: IncomingMessage,
    private readonly services: Pick<Services, 'config' | 'clientLimiters'>,
  ) {}

  /** What the client's limits are counted under. Crawlers share one, since a single crawler has many IPs. */
  get id(): string {
    const { socket, headers } = this.request;
    if (isCrawler(headers['user-agent'] ?? '')) return 'crawlers';
    return clientNetwork(
      socket.remoteAddress,
      String(headers['x-forwarded-for'] ?? ''),
      this.services.config.TRUST_PROXY,
    );
  }

  /** One HTTP request counts as one post, however many upstream requests it causes. */
  consume(): Promise<Failure | undefined> {
    this.#consumed ??= this.#consume(this.services.clientLimiters.posts, this);
    return this.#consumed;
  }

  /** The same client under its image limit, against which every new image counts. */
  get forImages(): Client {
    const client: Client = {
      requestCount: 0,
      consume: () => this.#consume(this.services.clientLimiters.images, client),
    };
    return client;
  }

  async #consume(limiter: RateLimiter, client: Client): Promise<Failure | undefined> {
    const result = await limiter.consume(this.id);
    if (isFailure(result)) return result;
    client.requestCount = result.count;
    return undefined;
  }
}

/** Each proxy appends the IP that it heard from, so only the last `trustedProxies` entries can be believed. */
export function clientNetwork(peerIp: string | undefined, forwardedFor: string, trustedProxies: number): string {
  const forwardedIp = trustedProxies > 0 && forwardedFor.split(',').slice(-trustedProxies)[0];
  return (forwardedIp && networkOf(forwardedIp)) || networkOf(peerIp ?? '') || 'unknown';
}

function networkOf(ipAndPort: string): string | undefined {
  if (isIPv4(ipAndPort)) return ipAndPort;
  const text = ipAndPort.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!text || !ipaddr.isValid(text)) return undefined;
  const ip = ipaddr.process(text);
  // A household or a phone has a whole /64 to pick its IP from.
  return ip instanceof ipaddr.IPv6 ? ip.parts.slice(0, 4).join(':') : ip.toString();
}
