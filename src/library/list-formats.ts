// Reads a list as what it is, and gives the pieces of text in which an address may stand.
import { once } from 'node:events';
import { parse as parseCsv } from 'csv-parse/sync';
import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { SAXParser } from 'parse5-sax-parser';

const HTML = /^\s*<(?:[!?]|[a-z][a-z\d]*[\s>])/i;
const MARKDOWN_LINK = /\]\(|^ {0,3}\[[^\]\n]{1,200}\]: /m;
const ADDRESS_COLUMN = /^\W*(?:\w+[ _])?(?:url|link|address|href)s?\W*$/i;
/** The Markdown parser's time grows faster than its input, so it is given this much at a time. */
const MARKDOWN_PIECE = 4096;
/** An escape, HTML, or an address as a link's text. Without one, the slow parser would find what the text shows. */
const NEEDS_PARSING = /[\\<]|&#?\w+;|\[[^[\]/]*\//;

/** Undefined for plain text. */
export async function fieldsOf(list: string): Promise<string[] | undefined> {
  if (HTML.test(list)) return htmlFields(list);
  return jsonFields(list) ?? csvFields(list) ?? (MARKDOWN_LINK.test(list) ? markdownFields(list) : undefined);
}

/** A line of plain text or Markdown that its author has commented out. `# [Title](address)` is a heading. */
export function isComment(line: string): boolean {
  return /^\s*#/.test(line) && !line.includes('](');
}

/** Links, and the text outside them. No tree is built: bookmark files leave thousands of elements open. */
async function htmlFields(html: string): Promise<string[]> {
  const fields: string[] = [];
  let mutedBy: string | undefined;
  const parser = new SAXParser()
    .on('startTag', ({ tagName, attrs }) => {
      const href = attrs.find(({ name }) => name === 'href')?.value;
      if (tagName === 'a' && href) fields.push(href);
      if (['a', 'style', 'script'].includes(tagName)) mutedBy = tagName;
    })
    .on('endTag', ({ tagName }) => {
      if (tagName === mutedBy) mutedBy = undefined;
    })
    .on('text', ({ text }) => mutedBy ?? fields.push(text));
  await once(parser.resume().end(html), 'finish');
  return fields;
}

/** Every key and string, of one value or of one on each line. */
function jsonFields(json: string): string[] | undefined {
  if (!/^\s*[[{]/.test(json)) return undefined;
  const lines = (): string[] => json.split('\n').filter((line) => line.trim());
  const pending: unknown[] | undefined =
    attempt(() => [JSON.parse(json)]) ?? attempt(() => [lines().map((line) => JSON.parse(line))]);
  if (!pending) return undefined;
  const fields: string[] = [];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value === 'string') fields.push(value);
    else if (value && typeof value === 'object')
      for (const each of (Array.isArray(value) ? value : Object.entries(value).flat()).reverse()) pending.push(each);
  }
  return fields;
}

/** The cells, if some separator gives a header that names a column of addresses, or rows of one length. */
function csvFields(csv: string): string[] | undefined {
  const [excelNote = '', named] = /^sep=(.)\n/.exec(csv) ?? [];
  const table = csv.slice(excelNote.length);
  const rowsOf = (delimiter: string, to = -1): string[][] | undefined =>
    attempt(() =>
      parseCsv(table, { delimiter, to, relax_quotes: true, relax_column_count: true, skip_empty_lines: true }),
    );
  const delimiter = (named ? [named] : ['\t', ',', ';']).find((each) => {
    const rows = rowsOf(each, 20) ?? [];
    const isRow = (row: string[]): boolean =>
      row.length > 1 && !isComment(row[0] ?? '') && !MARKDOWN_LINK.test(row.join());
    if (rows.some((row) => isRow(row) && row.some((cell) => ADDRESS_COLUMN.test(cell)))) return true;
    const [first = []] = rows;
    return isRow(first) && rows.every(({ length }) => length === first.length);
  });
  const cells = delimiter ? rowsOf(delimiter)?.flat() : undefined;
  return cells?.filter((cell) => !/^\s*#\s*https?:/.test(cell));
}

async function markdownFields(markdown: string): Promise<string[]> {
  const fields: string[] = [];
  const visit = async (node: Nodes): Promise<void> => {
    if (node.type === 'html') for (const field of await htmlFields(node.value)) fields.push(field);
    else if ('url' in node) fields.push(node.url);
    else if ('value' in node) fields.push(node.value);
    else if ('children' in node) for (const child of node.children) await visit(child);
  };
  for (const piece of piecesOf(markdown)) {
    if (piece.length > 2 * MARKDOWN_PIECE || !NEEDS_PARSING.test(piece)) fields.push(piece);
    else await visit(fromMarkdown(piece));
  }
  return fields;
}

/** The lines that may hold an address, or open or close an HTML comment. Each is a block of its own. */
function* piecesOf(markdown: string): Generator<string> {
  let piece = '';
  for (const line of markdown.split('\n')) {
    if (!/\/|<!--|-->/.test(line) || isComment(line)) continue;
    piece += `${line.trimStart()}\n\n`;
    if (piece.length < MARKDOWN_PIECE) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}
