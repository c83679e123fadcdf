import type { ConversionContext, Parsers } from './context.ts';
import { codeInlines } from './inlines.ts';
import { type Block, type Code, codeText } from './nodes.ts';
import type { Paragraph, Post } from './post.ts';

/** Medium's guess is right for most blocks of this many lines, and for under half of the shorter ones. */
const LINES_FOR_A_GUESS = 5;
/** How many characters of code fit in the text column. */
const NARROW_LINE = 72;

/** About when Medium's editor began to keep a whole code block in one paragraph. */
const NEW_EDITOR_SINCE = Date.UTC(2022, 11);

/** A feed does not say which editor wrote a code block, so the post's date decides. */
export function withSeparateCodeBlocks({ source, publishedAt = Infinity, paragraphs }: Post): Paragraph[] {
  if (source === 'api' || publishedAt < NEW_EDITOR_SINCE) return paragraphs;
  return paragraphs.map((paragraph) => (paragraph.type === 'PRE' ? { ...paragraph, code: {} } : paragraph));
}

export function languageOfCode({ code, text }: Paragraph): string | undefined {
  const canGuess = code?.guess && text.trim().split('\n', LINES_FOR_A_GUESS).length === LINES_FOR_A_GUESS;
  return canGuess ? code.guess : code?.language;
}

export function hasWideCode(block: Block): boolean {
  if (block.type === 'gist') return block.files.some(({ children }) => children.some(hasWideCode));
  if (block.type === 'table') return (block.rows[0]?.length ?? 0) > 6;
  return (
    block.type === 'code' &&
    codeText(block)
      .split('\n')
      .some((line) => line.replaceAll('\t', '    ').trimEnd().length > NARROW_LINE)
  );
}

export function codeBlock(paragraphs: Paragraph[], { parsers, ownDomain }: ConversionContext): Code {
  const chosen = paragraphs[0] && languageOfCode(paragraphs[0]);
  const parts = paragraphs.map((paragraph, index) => ({
    id: paragraph.name,
    separator: separatorBetween(paragraphs[index - 1], paragraph),
    children: codeInlines(paragraph, parsers.highlight(paragraph.text, [chosen]).tokens, ownDomain),
  }));
  return { type: 'code', lang: chosen, wraps: !paragraphs[0]?.code, parts };
}

/** Code that has no markups. `languages` are guesses at its language, best first. */
export function plainCode(text: string, languages: (string | undefined)[], parsers: Parsers): Code {
  const { lang, tokens } = parsers.highlight(text, languages);
  return {
    type: 'code',
    lang,
    parts: [{ separator: '', children: codeInlines({ text, markups: [] }, tokens) }],
  };
}

/** An author who kept several lines in one paragraph began the next paragraph to get a blank line. */
function separatorBetween(previous: Paragraph | undefined, next: Paragraph): string {
  if (!previous) return '';
  return previous.text.includes('\n') || next.text.includes('\n') ? '\n\n' : '\n';
}
