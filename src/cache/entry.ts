// Users have entries stored in these two forms. docs/architecture.md says how one may change.
import { fromBytes, toBytes } from './backend.ts';

export interface Entry<T> {
  value: T;
  storedAt: number;
  freshUntil: number;
  /** After `freshUntil`, an entry is kept for when its source fails. */
  keepUntil: number;
}

/** No JSON starts with this byte. */
const BINARY = 0;
const HEADER_BYTES = 25;

export function isFresh(entry: { freshUntil: number } | undefined): boolean {
  return entry !== undefined && Date.now() < entry.freshUntil;
}

/** As JSON, or where the value is bytes, as a mark, the three times and then those bytes. */
export function pack(entry: Entry<unknown>): Uint8Array {
  const { value, storedAt, freshUntil, keepUntil } = entry;
  if (!(value instanceof Uint8Array)) return toBytes(entry);
  const bytes = Buffer.allocUnsafeSlow(HEADER_BYTES + value.length);
  bytes[0] = BINARY;
  for (const [at, time] of [storedAt, freshUntil, keepUntil].entries()) bytes.writeDoubleBE(time, 1 + 8 * at);
  bytes.set(value, HEADER_BYTES);
  return bytes;
}

export function unpack<T>(bytes: Uint8Array | undefined): Entry<T> | undefined {
  if (bytes?.[0] !== BINARY) return fromBytes(bytes);
  const times = new DataView(bytes.buffer, bytes.byteOffset);
  return {
    value: bytes.subarray(HEADER_BYTES) as T,
    storedAt: times.getFloat64(1),
    freshUntil: times.getFloat64(9),
    keepUntil: times.getFloat64(17),
  };
}
