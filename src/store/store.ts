import { fromUtf8, owned, withUtf8 } from '../base/utf8.ts';

/** The one kind that is bulky, and so is never allowed to push out another. */
export const IMAGE = 'image';

/** A place for bytes that outlives the process. It never throws or keeps a caller long: when it is away, it has nothing. */
export interface Store {
  get(kind: string, key: string): Promise<Uint8Array | undefined>;
  set(kind: string, key: string, bytes: Uint8Array, keepUntil: number): void;
  /** Lets the last writes out. */
  close(): Promise<void>;
}

/** Entries are held as bytes: their size is then known, and they stay out of the garbage collector's way. */
export function toBytes(value: object): Uint8Array {
  return withUtf8(JSON.stringify(value), owned);
}

export function fromBytes<T>(bytes: Uint8Array | undefined): T | undefined {
  return bytes && JSON.parse(fromUtf8(bytes));
}
