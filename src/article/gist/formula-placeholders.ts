// A Markdown parser reads a formula's `*`, `_` and `\` as markup. So formulas are swapped for placeholders before
// parsing, and put back verbatim afterwards.

/** Private-use characters, which Markdown treats as letters. */
const PLACEHOLDER = /\u{f0000}(\d+)\u{f0001}/gu;
const PLACEHOLDER_MARKS = /[\u{f0000}\u{f0001}]/gu;

// Text in which a dollar is not math.
const CODE_FENCE = /^ {0,3}(?<fence>`{3,}|~{3,})[^\n]*\n[\s\S]*?(?:^ {0,3}\k<fence>|(?![\s\S]))/;
const CODE_SPAN = /(?<!`)(?<ticks>`+)(?!`)(?:[^\n]|\n(?!\s*\n))*?(?<!`)\k<ticks>(?!`)/;
const LINK_DESTINATION = /\]\([^)\s]*\)|https?:\/\/\S+/;
const ESCAPED_CHARACTER = /\\[\\$`]/;

/** From `$$` to `$$`, with no blank line between. */
const DISPLAY_MATH = /\$\$(?:\\[\s\S]|[^\\\n]|\n(?!\s*\n))+?\$\$/;
const ENVIRONMENT = /\\begin\{(?<environment>[a-zA-Z]+\*?)\}[\s\S]*?\\end\{\k<environment>\}/;

/** An inline formula does not run on into the next block, such as a list item. */
const INLINE_BODY = /(?:\\[^\n]|[^$\\`\n]|\n(?![ \t]*(?:[-*+>#|\n]|\d+[.)] )))+?/.source;
/** A dollar that a name or a number follows is a variable's or a price's, as in `$HOME/bin:$PATH`. */
const CLOSING_DOLLAR = /\$(?![a-zA-Z\d{])/.source;
/** With no space inside either dollar, so that "$5 and 10 $" is prose. */
const TIGHT_MATH = new RegExp(String.raw`\$(?!\s)${INLINE_BODY}(?<!\s)${CLOSING_DOLLAR}`);
/** A TeX command shows that it is math, so it may have those spaces. */
const MATH_WITH_COMMAND = new RegExp(String.raw`\$(?=[^$\n]*\\[a-zA-Z])${INLINE_BODY}${CLOSING_DOLLAR}`);

const NOT_MATH = anyOf(CODE_FENCE, CODE_SPAN, LINK_DESTINATION, ESCAPED_CHARACTER);
const MATH = anyOf(DISPLAY_MATH, ENVIRONMENT, TIGHT_MATH, MATH_WITH_COMMAND);
/** What is not math is matched too, so that the search skips the dollars inside it. */
const MATH_OR_SKIPPED = new RegExp(`${NOT_MATH}|(?<math>${MATH})`, 'gm');

function anyOf(...patterns: RegExp[]): string {
  return patterns.map(({ source }) => source).join('|');
}

export class FormulaPlaceholders {
  readonly #sources: string[] = [];

  /** Replaces each formula with a placeholder. */
  protect(markdown: string): string {
    const text = markdown.replace(PLACEHOLDER_MARKS, '\ufffd');
    let result = '';
    let end = 0;
    for (const { groups, index } of text.matchAll(MATH_OR_SKIPPED)) {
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
