// How an entry is stored, in format v1. Every release reads and writes these bytes, and replicas may run different ones.
import { asBuffer, withOwnBuffer } from '../util/bytes.ts';
import { isFailure, isGone } from '../util/failure.ts';
import type { Expiry } from './backend.ts';
import type { Namespace } from './namespaces.ts';
import type { Entry } from './policy.ts';

/** An entry with its stored form. An image's value is a view of `bytes`, so the cache and its readers share one buffer. */
export interface EncodedEntry<T> extends Entry<T> {
  bytes: Uint8Array;
}

interface JsonEntry {
  value: object;
  storedAt: number;
  /** Releases 1.0.0 and 1.1.0 need these two. Later ones compute both from the settings. */
  freshUntil: number;
  keepUntil: number;
}

/** Releases 1.0.0 and 1.1.0 renewed `storedAt` when a revalidation failed, so only `fetchedAt` gives a post's age. */
interface WrappedPost {
  post: object;
  fetchedAt: number;
}

/** An image's entry is this byte, with which no JSON starts, then the three times of a JsonEntry, then the image. */
const IMAGE_MARK = 0;
const IMAGE_HEADER_BYTES = 25;

export function encodeEntry<T extends object>(namespace: Namespace, entry: Entry<T>, expiry: Expiry): EncodedEntry<T> {
  const { value, requestedAt } = entry;
  if (value instanceof Uint8Array) {
    const bytes = encodeImage(value, [requestedAt, expiry.staleAt, expiry.expiresAt]);
    return { value: bytes.subarray(IMAGE_HEADER_BYTES) as object as T, requestedAt, bytes };
  }
  const isPost = namespace === 'post' && !isFailure(value);
  const json: JsonEntry = {
    value: isPost ? ({ post: value, fetchedAt: requestedAt } satisfies WrappedPost) : value,
    storedAt: requestedAt,
    freshUntil: expiry.staleAt,
    keepUntil: expiry.expiresAt,
  };
  return { value, requestedAt, bytes: withOwnBuffer(Buffer.from(JSON.stringify(json))) };
}

export function decodeEntry<T>(namespace: Namespace, bytes: Uint8Array): EncodedEntry<T> | undefined {
  const buffer = asBuffer(bytes);
  const entry = buffer[0] === IMAGE_MARK ? decodeImage(buffer) : decodeJson(namespace, JSON.parse(buffer.toString()));
  return entry && { value: entry.value as T, requestedAt: entry.requestedAt, bytes };
}

function encodeImage(image: Uint8Array, times: number[]): Buffer {
  const bytes = Buffer.allocUnsafeSlow(IMAGE_HEADER_BYTES + image.length);
  bytes[0] = IMAGE_MARK;
  for (const [index, time] of times.entries()) bytes.writeDoubleBE(time, 1 + 8 * index);
  bytes.set(image, IMAGE_HEADER_BYTES);
  return bytes;
}

/** Releases 1.1.0 and 1.2.0 stored an empty image in place of one that was too large to cache. It counts as a miss. */
function decodeImage(bytes: Buffer): Entry<object> | undefined {
  const value = bytes.subarray(IMAGE_HEADER_BYTES);
  return value.length > 0 ? { value, requestedAt: bytes.readDoubleBE(1) } : undefined;
}

function decodeJson(namespace: Namespace, entry: JsonEntry): Entry<object> | undefined {
  const { value, storedAt } = entry;
  if (isPassingFailure(entry)) return undefined;
  if (isFailure(value) || namespace !== 'post') return { value, requestedAt: storedAt };
  const { post, fetchedAt } = value as WrappedPost;
  return { value: post, requestedAt: fetchedAt };
}

/** Releases 1.0.0 and 1.1.0 also stored errors, with no stale period. Those must not be taken for deletions. */
function isPassingFailure({ value, freshUntil, keepUntil }: JsonEntry): boolean {
  return isFailure(value) && !isGone(value) && keepUntil <= freshUntil;
}
