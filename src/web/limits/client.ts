import type { IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { Services } from '../../services.ts';
import type { Client, RateLimiter } from '../../upstream/rate-limiter.ts';
import { type Failure, isFailure } from '../../util/failure.ts';

/** The client behind one request. */
export class RequestClient implements Client {
  asked = 0;
  #verdict: Promise<Failure | undefined> | undefined;

  constructor(
    private readonly request: IncomingMessage,
    private readonly services: Pick<Services, 'config' | 'postLimiter' | 'imageLimiter'>,
  ) {}

  get id(): string {
    const { socket, headers } = this.request;
    return clientNetwork(
      socket.remoteAddress,
      String(headers['x-forwarded-for'] ?? ''),
      this.services.config.TRUST_PROXY,
    );
  }

  /** A request counts as one post, however much it causes. */
  consume(): Promise<Failure | undefined> {
    this.#verdict ??= this.#take(this.services.postLimiter);
    return this.#verdict;
  }

  /** The same client, for whom each new image counts. */
  get forImages(): Client {
    return { asked: 0, consume: () => this.#take(this.services.imageLimiter) };
  }

  async #take(allowance: RateLimiter): Promise<Failure | undefined> {
    const turn = await allowance.take(this.id);
    if (isFailure(turn)) return turn;
    this.asked = turn.taken;
    return undefined;
  }
}

/** Each proxy adds the address that it heard from, so only the last few are to be believed. */
export function clientNetwork(peer: string | undefined, forwardedFor: string, trustedProxies: number): string {
  const hop = trustedProxies > 0 && forwardedFor.split(',').slice(-trustedProxies)[0];
  return (hop && networkOf(hop)) || networkOf(peer ?? '') || 'unknown';
}

function networkOf(hop: string): string | undefined {
  if (isIPv4(hop)) return hop;
  const text = hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!text || !ipaddr.isValid(text)) return undefined;
  const address = ipaddr.process(text);
  // A household or a phone has a whole /64 to pick addresses from.
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(':') : address.toString();
}
