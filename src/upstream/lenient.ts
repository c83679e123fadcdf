// Schemas for a stranger's JSON. A field that is null, absent or of the wrong type costs that field and no more.
import * as v from 'valibot';

export const text = v.fallback(v.nullish(v.string(), ''), '');

export const flag = v.fallback(v.nullish(v.boolean(), false), false);

export function maybe<Schema extends v.GenericSchema>(schema: Schema) {
  return v.fallback(v.nullish(schema), undefined);
}

export function record<Entries extends v.ObjectEntries>(entries: Entries) {
  return maybe(v.object(entries));
}

/** The items that fit. */
export function listOf<Schema extends v.GenericSchema>(item: Schema) {
  return v.pipe(
    v.fallback(v.nullish(v.array(maybe(item)), []), []),
    v.transform((items) => items.filter((each) => each !== null && each !== undefined)),
  );
}
