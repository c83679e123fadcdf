// How an entry is stored, in format v1. Releases 1.0.0 and 1.1.0 wrote the same bytes, and must be able to read ours.
import { asBuffer, withOwnBuffer } from '../util/bytes.ts';
import { isFailure, isGone } from '../util/failure.ts';
import type { Expiry } from './backend.ts';
import type { Namespace } from './namespaces.ts';
import type { Entry } from './policy.ts';

interface StoredEntry {
  value: object;
  storedAt: number;
  /** These two are written for older releases. This one computes both from the settings. */
  freshUntil: number;
  keepUntil: number;
}

/** Older releases renewed `storedAt` when a revalidation failed, so `fetchedAt` is a post's real age. */
interface StoredPost {
  post: object;
  fetchedAt: number;
}

/** Marks an entry whose value is raw bytes. The three times follow it, and then the value. No JSON starts with it. */
const BINARY_MARK = 0;
const BINARY_HEADER_BYTES = 25;

export function encodeEntry(namespace: Namespace, { value, requestedAt }: Entry<object>, expiry: Expiry): Uint8Array {
  if (value instanceof Uint8Array) return encodeBinary(value, [requestedAt, expiry.staleAt, expiry.expiresAt]);
  const isPost = namespace === 'post' && !isFailure(value);
  const stored: StoredEntry = {
    value: isPost ? ({ post: value, fetchedAt: requestedAt } satisfies StoredPost) : value,
    storedAt: requestedAt,
    freshUntil: expiry.staleAt,
    keepUntil: expiry.expiresAt,
  };
  return withOwnBuffer(Buffer.from(JSON.stringify(stored)));
}

export function decodeEntry(namespace: Namespace, bytes: Uint8Array): Entry<object> | undefined {
  const buffer = asBuffer(bytes);
  if (buffer[0] === BINARY_MARK)
    return { value: buffer.subarray(BINARY_HEADER_BYTES), requestedAt: buffer.readDoubleBE(1) };

  const { value, storedAt, freshUntil, keepUntil }: StoredEntry = JSON.parse(buffer.toString());
  // Older releases also stored errors, and misses that replaced no copy, for a few minutes. Those are not deletions.
  if (isFailure(value) && !isGone(value) && keepUntil <= freshUntil) return undefined;
  if (isFailure(value) || namespace !== 'post') return { value, requestedAt: storedAt };
  const { post, fetchedAt } = value as StoredPost;
  return { value: post, requestedAt: fetchedAt };
}

function encodeBinary(value: Uint8Array, times: number[]): Uint8Array {
  const bytes = Buffer.allocUnsafeSlow(BINARY_HEADER_BYTES + value.length);
  bytes[0] = BINARY_MARK;
  for (const [index, time] of times.entries()) bytes.writeDoubleBE(time, 1 + 8 * index);
  bytes.set(value, BINARY_HEADER_BYTES);
  return bytes;
}
