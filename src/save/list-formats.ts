// Detects a list's format, and extracts the pieces of text that may hold a URL.
import { parse as parseCsv } from 'csv-parse/sync';
import { decodeHTMLStrict } from 'entities';

const STARTS_WITH_TAG = /^\s*<(?:[!?]|[a-z][a-z\d:-]*[\s/>])/i;
const MARKDOWN_LINK = /\]\(|^ {0,3}\[[^\]\n]{1,200}\]: /m;
const URL_COLUMN = /^\W*(?:\w+[ _])?(?:url|link|address|href)s?\W*$/i;
const CSV_SAMPLE_ROWS = 20;
const FEED = /<(?:rss|feed|rdf:RDF)[\s>]/;
const elementsNamed = (names: string): RegExp =>
  new RegExp(`<(${names})[\\s>](?:(?!<\\1[\\s>])[\\s\\S])*?</\\1>`, 'gi');
const CODE_ELEMENT = elementsNamed('style|script');
/** The links in an item's own text are not items. */
const FEED_ITEM_TEXT = elementsNamed('content:encoded|content|description|summary');
const HTML_COMMENT = /<!--[\s\S]*?(?:-->|$)/g;
const HTML_LINK = /(<a\s[^<>]*>)(?:(?!<a\s)[\s\S])*?<\/a>/gi;
const MARKDOWN_LINK_TEXT = /\[[^[\]\n]*\](?=\()/g;
const MARKDOWN_ESCAPE = /\\([!-/:-@[-`{-~])/g;

/** Undefined for plain text. */
export function extractFields(list: string): string[] | undefined {
  if (STARTS_WITH_TAG.test(list)) return markupFields(list);
  return jsonFields(list) ?? csvFields(list) ?? (MARKDOWN_LINK.test(list) ? markupFields(list) : undefined);
}

/** A line that its author has commented out. `# [Title](url)` is a heading. */
export function isComment(line: string): boolean {
  return /^\s*#/.test(line) && !/\]\(|<a\s/i.test(line);
}

/**
 * The lines of HTML, XML, Markdown or any mix of them. They are not parsed: it is enough to remove what hides a URL,
 * and a link's text, which may show another URL than the one that it leads to.
 */
function markupFields(markup: string): string[] {
  const visible = (FEED.test(markup) ? markup.replace(FEED_ITEM_TEXT, ' ') : markup)
    .replace(HTML_COMMENT, ' ')
    .replace(CODE_ELEMENT, ' ')
    .replace(HTML_LINK, (link, tag: string) => (/\shref\s*=/i.test(tag) ? tag : link));
  return visible
    .split('\n')
    .filter((line) => !isComment(line))
    .map((line) => decodeHTMLStrict(line.replace(MARKDOWN_LINK_TEXT, ' ').replace(MARKDOWN_ESCAPE, '$1')));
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

function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}
