// Reads Jupyter's formats 3 and 4 into one shape. An odd cell or output costs only itself.
import * as v from 'valibot';
import { listOf, maybe, record, text } from '../../../util/lenient.ts';

/** Jupyter stores a text whole or as its lines. */
const Multiline = v.union([
  v.string(),
  v.pipe(
    v.array(v.string()),
    v.transform((lines) => lines.join('')),
  ),
]);
const Text = v.fallback(v.optional(Multiline, ''), '');

/** One thing in several forms, by media type. A form is text, `null` for a picture past the limit, or `{}` for JSON. */
const Bundle = v.pipe(
  v.record(v.string(), v.fallback(v.nullable(Multiline), '{}')),
  v.transform((forms) => new Map(Object.entries(forms))),
);
export type Bundle = v.InferOutput<typeof Bundle>;

/** Format 3 has no `data`, and gives each form a field of the output itself. */
const VERSION_3_FORMS = {
  png: 'image/png',
  jpeg: 'image/jpeg',
  svg: 'image/svg+xml',
  html: 'text/html',
  latex: 'text/latex',
  javascript: 'application/javascript',
  text: 'text/plain',
};

const Output = v.pipe(
  v.looseObject({
    name: text,
    text: maybe(Multiline),
    data: maybe(v.record(v.string(), v.unknown())),
    metadata: maybe(v.record(v.string(), record({ width: maybe(v.number()) }))),
    traceback: listOf(v.string()),
    ename: text,
    evalue: text,
  }),
  v.transform((output) => {
    const olderForms = Object.entries(VERSION_3_FORMS).filter(([field]) => output[field] !== undefined);
    const forms = output.data ?? Object.fromEntries(olderForms.map(([field, type]) => [type, output[field]]));
    const isStream = output.output_type === 'stream' || (!output.output_type && typeof output.text === 'string');
    const error = output.traceback.join('\n') || (output.ename && `${output.ename}: ${output.evalue}`);
    return {
      /** Set for what was printed, as opposed to displayed. */
      stream: isStream ? { name: output.name, text: output.text ?? '' } : undefined,
      error,
      forms: v.parse(Bundle, forms),
      /** By media type. */
      widths: output.metadata ?? {},
    };
  }),
);
export type Output = v.InferOutput<typeof Output>;

const Cell = v.pipe(
  v.object({
    cell_type: text,
    source: Text,
    outputs: listOf(Output),
    attachments: maybe(v.record(v.string(), maybe(Bundle))),
    // These two are format 3's.
    input: Text,
    level: maybe(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(6))),
  }),
  v.transform(({ cell_type: type, source, input, level, outputs, attachments }) => ({
    type: type === 'heading' ? 'markdown' : type,
    source: type === 'heading' ? `${'#'.repeat(level ?? 1)} ${source}` : source || input,
    outputs,
    attachments: attachments ?? {},
  })),
);
export type Cell = v.InferOutput<typeof Cell>;

const Cells = listOf(Cell);
const Notebook = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    metadata: record({ language_info: record({ name: text }), kernelspec: record({ language: text }) }),
    cells: v.optional(Cells),
    worksheets: v.optional(v.array(v.object({ cells: Cells }))),
  }),
);

/** Undefined if the text is no notebook. */
export function parseNotebook(json: string): { language: string; cells: Cell[] } | undefined {
  const parsed = v.safeParse(Notebook, json);
  if (!parsed.success) return undefined;
  const { metadata, worksheets } = parsed.output;
  const cells = parsed.output.cells ?? worksheets?.flatMap((sheet) => sheet.cells);
  const language = metadata?.language_info?.name || metadata?.kernelspec?.language || 'python';
  return cells && { language, cells };
}
