// Schemas for a stranger's JSON. A field that is null, absent or of the wrong type costs that field and no more.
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

/** The items that fit. */
export function listOf<T>(item: Lenient<T>): Lenient<T[]> {
  return v.pipe(
    v.fallback(v.nullish(v.array(maybe(item)), []), []),
    v.transform((items) => items.filter((each) => each !== null && each !== undefined)),
  );
}
