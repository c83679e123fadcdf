import type { Failure } from '../base/failure.ts';
import { isAccountPath } from './account.ts';
import { IMAGE_SUBDOMAINS, isMediumHost, PLAIN_SUBDOMAINS, SERVICE_SUBDOMAINS, subdomainOf } from './domains.ts';
import { type ImageAddress, imageAt } from './image.ts';
import { decoded, isHostName, type Parts, partsOf } from './parts.ts';
import { friendKeyIn, type PostAddress, postAt } from './post.ts';
import { addressesInQuery, addressInPath } from './wrappers.ts';

export const MAX_ADDRESS_LENGTH = 4096;
const MAX_WRAPPERS = 5;

/** What an address names. */
export type Target =
  | ({ kind: 'post' } & PostAddress)
  | ({ kind: 'image' } & ImageAddress)
  | { kind: 'short-link'; code: string }
  | ({ kind: 'none' } & Failure<'not-a-post' | 'account-page' | 'overlong'>);

export const NOT_A_POST: Target = { kind: 'none', failure: 'not-a-post' };
export const OVERLONG: Target = { kind: 'none', failure: 'overlong' };
const ACCOUNT_PAGE: Target = { kind: 'none', failure: 'account-page' };

const IMAGE_HOST = new RegExp(`^@(?:${IMAGE_SUBDOMAINS})$`);
const SERVICE_HOST = new RegExp(`^@(?:${SERVICE_SUBDOMAINS})$`);
const PLAIN_HOST = new RegExp(`^@(?:${PLAIN_SUBDOMAINS})$`);

/** Takes a whole address, one without its scheme, or a path. Nothing is fetched. */
export function targetOf(address: string): Target {
  return address.length > MAX_ADDRESS_LENGTH ? OVERLONG : unwrap(address, 0);
}

export function postIdIn(address: string): string | undefined {
  const target = targetOf(address);
  return target.kind === 'post' ? target.id : undefined;
}

/** The first target that names something, or else the most telling reason why none does. */
export function firstOf(targets: Target[]): Target {
  return targets.find(({ kind }) => kind !== 'none') ?? targets.find((each) => each !== NOT_A_POST) ?? NOT_A_POST;
}

function unwrap(address: string, wrappers: number): Target {
  if (wrappers > MAX_WRAPPERS) return OVERLONG;
  const parts = partsOf(address);
  const inPath = addressInPath(parts);
  if (inPath) return unwrap(inPath, wrappers + 1);

  const own = targetAt(parts);
  // Someone is signing in, whichever post they mean to go back to.
  if (own === ACCOUNT_PAGE && /(?:^|[&_])(?:token|code)=/.test(parts.query)) return own;
  // On another site, what looks like an id may be the wrapper's own serial number.
  const isSettled = own.kind !== 'none' && (!parts.host || isMediumHost(parts.host));
  const target = isSettled ? own : firstOf([...addressesInQuery(parts).map((each) => unwrap(each, wrappers + 1)), own]);
  if (target.kind === 'post') {
    target.friendKey ??= friendKeyIn(parts.query);
    target.fragment ??= /^\w[\w-]{0,63}$/.exec(parts.fragment)?.[0];
  }
  return target;
}

function targetAt(parts: Parts): Target {
  const segments = mediumPathOf(parts);
  const [first = '', second = ''] = segments;
  if (first === '@link') return shortLink(/^[a-z0-9]{5,20}(?=\W*$)/i.exec(second)?.[0]);
  if (SERVICE_HOST.test(first)) return NOT_A_POST;
  if (IMAGE_HOST.test(first)) {
    const image = imageAt(segments.slice(1));
    return image ? { kind: 'image', ...image } : NOT_A_POST;
  }
  const post = postAt(segments);
  if (post) return { kind: 'post', ...post, domain: customDomainOf(parts.host) };
  if (isAccountPath(segments) && (!parts.host || isMediumHost(parts.host))) return ACCOUNT_PAGE;
  return shortLink(!parts.host && segments.length === 1 && looksLikeShortCode(first) ? first : undefined);
}

/** Spells every address as LibRedirect does, with a subdomain as the first segment: `/@name/…`. */
function mediumPathOf({ host, segments }: Parts): string[] {
  const subdomain = host === 'rsci.app.link' ? 'link' : subdomainOf(host);
  const path = (subdomain ? [`@${subdomain}`, ...segments] : segments).map(decoded);
  return PLAIN_HOST.test(path[0] ?? '') ? path.slice(1) : path;
}

function customDomainOf(host: string): string | undefined {
  const isCustom = host.length <= 253 && isHostName(host) && !/(?:^|\.)medium\.com$/.test(host);
  return isCustom ? host.replace(/^www\.(?=.*\.)/, '') : undefined;
}

function shortLink(code: string | undefined): Target {
  return code ? { kind: 'short-link', code } : NOT_A_POST;
}

/** A short link whose domain was swapped. Random letters and digits tell it from a publication's name. */
function looksLikeShortCode(segment: string): boolean {
  return /^[A-Za-z0-9]{10,11}$/.test(segment) && /.[A-Z]|\d[a-z]+\d|^[A-Z].*\d/.test(segment);
}
