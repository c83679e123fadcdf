import { plainCode } from '../../code.ts';
import type { FileContext } from '../../context.ts';
import type { Block } from '../../nodes.ts';
import { textBytesOf } from '../budget.ts';
import { grammarOf } from '../languages.ts';
import { markdownBlocks } from '../markdown.ts';
import { omissionBlock } from '../omission.ts';
import type { PictureData } from '../picture.ts';
import { MAX_FILE_CHARACTERS } from '../results.ts';
import { Logs } from './log.ts';
import { type NotebookContext, outputBlocks } from './outputs.ts';
import { type Cell, parseNotebook } from './schema.ts';

/** Takes as many cells as the page has room for. Undefined if the text is no notebook. */
export function notebookBlocks(json: string, fileContext: FileContext): Block[] | undefined {
  const notebook = parseNotebook(json);
  if (!notebook) return undefined;
  const context = { ...fileContext, logs: new Logs(fileContext) };
  const { budget, url } = context;

  const parts: Block[][] = [];
  for (const cell of notebook.cells) {
    const blocks = cellBlocks(cell, grammarOf(notebook.language), context);
    budget.text -= textBytesOf(blocks);
    if (budget.text < 0)
      return [...parts.flat(), omissionBlock('The page has no room for the rest of this notebook.', url)];
    parts.push(blocks);
  }
  return parts.flat();
}

function cellBlocks(cell: Cell, language: string | undefined, context: NotebookContext): Block[] {
  const { type, source, outputs } = cell;
  if (type === 'markdown') {
    return markdownBlocks(source, context, picturesOf(cell)) ?? sourceBlocks(source, undefined, context);
  }
  const input = sourceBlocks(source, type === 'code' ? language : undefined, context);
  const children = outputBlocks(outputs, context);
  return children.length > 0 ? [...input, { type: 'blockquote', isPullQuote: false, children }] : input;
}

function sourceBlocks(source: string, language: string | undefined, { parsers, url }: FileContext): Block[] {
  const text = source.trimEnd();
  if (!text) return [];
  const code = plainCode(text.slice(0, MAX_FILE_CHARACTERS).toWellFormed(), language, parsers);
  return text.length > MAX_FILE_CHARACTERS ? [code, omissionBlock('The rest of this cell is left out.', url)] : [code];
}

function picturesOf({ attachments }: Cell): Map<string, PictureData> {
  const pictures = new Map<string, PictureData>();
  for (const [name, forms] of Object.entries(attachments)) {
    // Jupyter stores a pasted picture in one form.
    const [data] = forms?.values() ?? [];
    if (data !== undefined) pictures.set(name, data);
  }
  return pictures;
}
