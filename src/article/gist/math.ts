// A Markdown parser reads a formula's `*`, `_` and `\` as markup. So formulas are swapped for placeholders before
// parsing, and put back verbatim afterwards.

/** Private-use characters, which Markdown treats as letters. */
const PLACEHOLDER = /\u{f0000}(\d+)\u{f0001}/gu;
const PLACEHOLDER_MARKS = /[\u{f0000}\u{f0001}]/gu;

/** Text in which a dollar is not math. */
const NOT_MATH = [
  /^ {0,3}(?<fence>`{3,}|~{3,})[^\n]*\n[\s\S]*?(?:^ {0,3}\k<fence>|(?![\s\S]))/,
  /(?<!`)(?<ticks>`+)(?!`)(?:[^\n]|\n(?!\s*\n))*?(?<!`)\k<ticks>(?!`)/,
  /\]\([^)\s]*\)|https?:\/\/\S+/,
];
const DISPLAY_MATH =
  /\$\$(?:\\[\s\S]|[^\\\n]|\n(?!\s*\n))+?\$\$|\\begin\{(?<environment>[a-zA-Z]+\*?)\}[\s\S]*?\\end\{\k<environment>\}/;
/** A formula does not run on into the next block, such as a list item. */
const INLINE_BODY = /(?:\\[^\n]|[^$\\`\n]|\n(?![ \t]*(?:[-*+>#|\n]|\d+[.)] )))+?/.source;
/** Only a formula with a TeX command may have a space inside either dollar. So "$5 and 10 $" is prose. */
const TIGHT_OR_TEX = String.raw`(?!\s)${INLINE_BODY}(?<!\s)|(?=[^$\n]*\\[a-zA-Z])${INLINE_BODY}`;
/** A dollar that a name or a number follows is a variable's or a price's, as in `$HOME/bin:$PATH`. */
const INLINE_MATH = new RegExp(String.raw`\$(?:${TIGHT_OR_TEX})\$(?![a-zA-Z\d{])`);
const ESCAPE = /\\[\\$`]/;

const TOKEN = new RegExp(
  [
    ...NOT_MATH.map(({ source }) => source),
    `(?<math>${DISPLAY_MATH.source}|${INLINE_MATH.source})`,
    ESCAPE.source,
  ].join('|'),
  'gm',
);

export class Formulas {
  readonly #sources: string[] = [];

  /** Replaces each formula with a placeholder. */
  protect(markdown: string): string {
    const text = markdown.replace(PLACEHOLDER_MARKS, '\ufffd');
    let result = '';
    let end = 0;
    for (const { groups, index } of text.matchAll(TOKEN)) {
      const math = groups?.math;
      if (!math || spansTableCells(math, text, index)) continue;
      result += `${text.slice(end, index)}\u{f0000}${this.#sources.push(math) - 1}\u{f0001}`;
      end = index + math.length;
    }
    return result + text.slice(end);
  }

  /** Splits parsed text into prose, at even indexes, and formulas, at odd ones. */
  split(text: string): string[] {
    return text.split(PLACEHOLDER).map((part, index) => (index % 2 === 0 ? part : (this.#sources[Number(part)] ?? '')));
  }

  restore(text: string): string {
    return this.split(text).join('');
  }
}

/** In a table row, `$5 | 6$` is two cells. */
function spansTableCells(math: string, text: string, index: number): boolean {
  const lineStart = text.lastIndexOf('\n', index) + 1;
  return text[lineStart] === '|' && /(?<!\\)\|/.test(math);
}
