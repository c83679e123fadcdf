import type { Conversion, Parsers } from './conversion.ts';
import { codeInlines } from './inlines.ts';
import type { Code } from './nodes.ts';
import type { Paragraph } from './post.ts';

export function codeBlock(paragraphs: Paragraph[], { parsers, ownDomain }: Conversion): Code {
  const chosen = paragraphs[0]?.code?.language;
  const parts = paragraphs.map((paragraph, index) => ({
    id: paragraph.name,
    gap: gapBetween(paragraphs[index - 1], paragraph),
    children: codeInlines(paragraph, parsers.highlight(paragraph.text, [chosen]).tokens, ownDomain),
  }));
  return { type: 'code', lang: chosen, parts };
}

/** Code that has no markups. `languages` are guesses at its language, best first. */
export function plainCode(text: string, languages: (string | undefined)[], parsers: Parsers): Code {
  const { lang, tokens } = parsers.highlight(text, languages);
  return {
    type: 'code',
    lang,
    parts: [{ gap: '', children: codeInlines({ text, markups: [] }, tokens) }],
  };
}

/** An author who kept several lines in one paragraph began the next paragraph to get a blank line. */
function gapBetween(previous: Paragraph | undefined, next: Paragraph): string {
  if (!previous) return '';
  return previous.text.includes('\n') || next.text.includes('\n') ? '\n\n' : '\n';
}
