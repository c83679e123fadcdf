import type { IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import ipaddr from 'ipaddr.js';
import { type Failure, failed } from '../base/failure.ts';
import type { Services } from '../services.ts';
import type { Allowance, Client } from '../upstream/allowance.ts';

/** The client behind one request. */
export class Visitor implements Client {
  asked = 0;
  #verdict: Promise<Failure | undefined> | undefined;

  constructor(
    private readonly request: IncomingMessage,
    private readonly services: Pick<Services, 'config' | 'postAllowance' | 'imageAllowance'>,
  ) {}

  get address(): string {
    const { socket, headers } = this.request;
    return clientOf(socket.remoteAddress, String(headers['x-forwarded-for'] ?? ''), this.services.config.TRUST_PROXY);
  }

  /** A request counts as one post, however much it causes. */
  admit(): Promise<Failure | undefined> {
    this.#verdict ??= this.#take(this.services.postAllowance);
    return this.#verdict;
  }

  /** The same client, for whom each new image counts. */
  get forImages(): Client {
    return { asked: 0, admit: () => this.#take(this.services.imageAllowance) };
  }

  async #take(allowance: Allowance): Promise<Failure | undefined> {
    const turn = await allowance.take(this.address);
    if (failed(turn)) return turn;
    this.asked = turn.taken;
    return undefined;
  }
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
