import { asBuffer, withOwnBuffer } from '../util/bytes.ts';

/** The one kind that is bulky, and so is never allowed to push out another. */
export const IMAGE = 'image';

/** A place for bytes that outlives the process. It never throws or keeps a caller long: when it is away, it has nothing. */
export interface CacheBackend {
  get(kind: string, key: string): Promise<Uint8Array | undefined>;
  set(kind: string, key: string, bytes: Uint8Array, keepUntil: number): void;
  /** Lets the last writes out. */
  close(): Promise<void>;
}

/** Entries are held as bytes: their size is then known, and they stay out of the garbage collector's way. */
export function toBytes(value: object): Uint8Array {
  return withOwnBuffer(Buffer.from(JSON.stringify(value)));
}

export function fromBytes<T>(bytes: Uint8Array | undefined): T | undefined {
  return bytes && JSON.parse(asBuffer(bytes).toString());
}
