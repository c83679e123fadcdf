// Schemas for untrusted JSON. A field that is null, absent or of the wrong type gets a default, and the rest still
// parses.
import * as v from 'valibot';

type Lenient<T> = v.GenericSchema<unknown, T>;

export const text = v.fallback(v.nullish(v.string(), ''), '');

export const flag = v.fallback(v.nullish(v.boolean(), false), false);

export function maybe<T>(schema: Lenient<T>): Lenient<T | null | undefined> {
  return v.fallback(v.nullish(schema), undefined);
}

export function record<Entries extends v.ObjectEntries>(
  entries: Entries,
): Lenient<v.InferOutput<v.ObjectSchema<Entries, undefined>> | null | undefined> {
  return maybe(v.object(entries));
}

/** An array without its invalid items. */
export function listOf<T>(item: Lenient<T>): Lenient<T[]> {
  return v.pipe(
    v.fallback(v.nullish(v.array(maybe(item)), []), []),
    v.transform((items) => items.filter((each) => each !== null && each !== undefined)),
  );
}

export const pixelSize = maybe(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(100_000)));
