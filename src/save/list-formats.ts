// Detects a list's format, and extracts the pieces of text that may hold a URL.
import { once } from 'node:events';
import { parse as parseCsv } from 'csv-parse/sync';
import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { SAXParser } from 'parse5-sax-parser';

const HTML = /^\s*<(?:[!?]|[a-z][a-z\d]*[\s>])/i;
const MARKDOWN_LINK = /\]\(|^ {0,3}\[[^\]\n]{1,200}\]: /m;
const URL_COLUMN = /^\W*(?:\w+[ _])?(?:url|link|address|href)s?\W*$/i;
const CSV_SAMPLE_ROWS = 20;
/** The Markdown parser's time grows faster than its input, so it is given this much at a time. */
const MARKDOWN_PIECE = 4096;
/**
 * An escape, HTML, or a URL as a link's text. Without one of these, scanning the raw text gives the same URLs as the
 * slow parser.
 */
const NEEDS_PARSING = /[\\<]|&#?\w+;|\[[^[\]/]*\//;

/** Undefined for plain text. */
export async function extractFields(list: string): Promise<string[] | undefined> {
  if (HTML.test(list)) return htmlFields(list);
  return jsonFields(list) ?? csvFields(list) ?? (MARKDOWN_LINK.test(list) ? markdownFields(list) : undefined);
}

/** A line of plain text or Markdown that its author has commented out. `# [Title](url)` is a heading. */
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

/** The cells, or undefined if the text is not CSV. */
function csvFields(csv: string): string[] | undefined {
  // Excel may name the delimiter on a first line of its own.
  const [sepLine = '', declared] = /^sep=(.)\n/.exec(csv) ?? [];
  const table = csv.slice(sepLine.length);
  const candidates = declared ? [declared] : ['\t', ',', ';'];
  const delimiter = candidates.find((each) => looksLikeTable(parseRows(table, each, CSV_SAMPLE_ROWS) ?? []));
  if (!delimiter) return undefined;
  const isCommentedOut = (cell: string): boolean => /^\s*#\s*https?:/.test(cell);
  return parseRows(table, delimiter)
    ?.flat()
    .filter((cell) => !isCommentedOut(cell));
}

function parseRows(table: string, delimiter: string, maxRows = -1): string[][] | undefined {
  const options = { delimiter, to: maxRows, relax_quotes: true, relax_column_count: true, skip_empty_lines: true };
  return attempt(() => parseCsv(table, options));
}

/** A table has a header that names a URL column, or rows of equal length. */
function looksLikeTable(rows: string[][]): boolean {
  const hasUrlHeader = rows.some((row) => isTableRow(row) && row.some((cell) => URL_COLUMN.test(cell)));
  const [first = []] = rows;
  return hasUrlHeader || (isTableRow(first) && rows.every(({ length }) => length === first.length));
}

function isTableRow(row: string[]): boolean {
  return row.length > 1 && !isComment(row[0] ?? '') && !MARKDOWN_LINK.test(row.join());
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

/** The lines that may hold a URL, or open or close an HTML comment. Each becomes a block of its own. */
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
