import ipaddr from 'ipaddr.js';
import type { Config } from '../../config/settings.ts';
import type { Limiters } from '../../upstream/limits.ts';
import type { RateLimiter, Requester } from '../../upstream/rate-limiter.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import type { Context } from '../context.ts';
import { isCrawler } from './crawlers.ts';

/** What a client's limits are counted under. Crawlers share one id, since a single crawler has many IPs. */
export function clientIdOf(c: Context, { TRUST_PROXY }: Config): string {
  if (isCrawler(c.req.header('user-agent') ?? '')) return 'crawlers';
  return clientNetwork(c.env?.incoming.socket.remoteAddress, c.req.header('x-forwarded-for') ?? '', TRUST_PROXY);
}

/** For one HTTP request, which counts as one post however many upstream requests it causes. */
export function postRequester(clientId: string, { posts }: Limiters): Requester {
  let charge: Promise<Failure | undefined> | undefined;
  const requester: Requester = {
    requestCount: 0,
    consume() {
      charge ??= consume(posts, clientId, requester);
      return charge;
    },
  };
  return requester;
}

/** Every new image counts, even within one export. */
export function imageRequester(clientId: string, { images }: Limiters): Requester {
  const requester: Requester = { requestCount: 0, consume: () => consume(images, clientId, requester) };
  return requester;
}

async function consume(limiter: RateLimiter, clientId: string, requester: Requester): Promise<Failure | undefined> {
  const result = await limiter.consume(clientId);
  if (isFailure(result)) return result;
  requester.requestCount = result.count;
  return undefined;
}

/** Each proxy appends the IP that it heard from, so only the last `trustedProxies` entries can be believed. */
export function clientNetwork(peerIp: string | undefined, forwardedFor: string, trustedProxies: number): string {
  const forwardedIp = trustedProxies > 0 && forwardedFor.split(',').slice(-trustedProxies)[0];
  return (forwardedIp && networkOf(forwardedIp)) || networkOf(peerIp ?? '') || 'unknown';
}

function networkOf(ipAndPort: string): string | undefined {
  const text = ipAndPort.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!text || !ipaddr.isValid(text)) return undefined;
  const ip = ipaddr.process(text);
  // A household or a phone has a whole /64 to pick its IP from.
  return ip instanceof ipaddr.IPv6 ? ip.parts.slice(0, 4).join(':') : ip.toString();
}
