import type { IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { Admit, Allowance } from '../upstream/allowance.ts';

/** A request's claim on its client's allowance. It counts once, however often it is made. */
export function admissionOf(request: IncomingMessage, allowance: Allowance, trustedProxies: number): Admit {
  let verdict: ReturnType<Admit> | undefined;
  return () => {
    verdict ??= allowance(
      clientOf(request.socket.remoteAddress, String(request.headers['x-forwarded-for'] ?? ''), trustedProxies),
    );
    return verdict;
  };
}

/** Each proxy adds the address that it heard from, so only the last few are to be believed. */
export function clientOf(peer: string | undefined, forwardedFor: string, trustedProxies: number): string {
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
