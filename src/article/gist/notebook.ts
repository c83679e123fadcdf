import { stripVTControlCharacters } from 'node:util';
import * as v from 'valibot';
import { plainCode } from '../code.ts';
import type { Parsers } from '../context.ts';
import { lines } from '../inlines.ts';
import type { Block, Inline } from '../nodes.ts';
import { markdownBlocks } from './markdown.ts';

/** Jupyter stores a text whole or as its lines. */
const Text = v.fallback(
  v.union([
    v.string(),
    v.pipe(
      v.array(v.string()),
      v.transform((lines) => lines.join('')),
    ),
  ]),
  '',
);
const CellOutput = v.object({
  text: Text,
  data: v.fallback(v.looseObject({ 'text/plain': Text }), { 'text/plain': '' }),
  ename: Text,
  evalue: Text,
});
const Notebook = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    metadata: v.fallback(
      v.object({
        language_info: v.optional(v.object({ name: Text })),
        kernelspec: v.optional(v.object({ language: Text })),
      }),
      {},
    ),
    cells: v.array(v.object({ cell_type: Text, source: Text, outputs: v.fallback(v.array(CellOutput), []) })),
  }),
);

export function notebookBlocks(text: string, parsers: Parsers, url: string): Block[] | undefined {
  const notebook = v.safeParse(Notebook, text);
  if (!notebook.success) return undefined;
  const { metadata, cells } = notebook.output;
  const languages = [metadata.language_info?.name, metadata.kernelspec?.language, 'python'];
  const code = (value: string, guesses: typeof languages): Block[] =>
    value.trim() ? [plainCode(value.trimEnd(), guesses, parsers)] : [];

  return cells.flatMap(({ cell_type: type, source, outputs }): Block[] => {
    if (type === 'markdown') return markdownBlocks(source, parsers) ?? code(source, []);
    const printed = outputs.flatMap((output) => (isPicture(output) ? pictureNotice(url) : code(textOf(output), [])));
    const cell = code(source, type === 'code' ? languages : []);
    return printed.length > 0 ? [...cell, { type: 'blockquote', isPullQuote: false, children: printed }] : cell;
  });
}

function isPicture({ data }: v.InferOutput<typeof CellOutput>): boolean {
  return Object.keys(data).some((type) => type.startsWith('image/'));
}

function pictureNotice(url: string): Block {
  const link: Inline = { type: 'link', url, children: lines('See it on GitHub') };
  return { type: 'paragraph', children: [...lines('This output is a picture. '), link] };
}

function textOf({ text, data, ename, evalue }: v.InferOutput<typeof CellOutput>): string {
  return stripVTControlCharacters(text || data['text/plain'] || (ename && `${ename}: ${evalue}`));
}
