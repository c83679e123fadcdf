// What a cell printed: as a terminal would leave it, and short enough not to bury the text after it.
import { stripVTControlCharacters } from 'node:util';
import { plural } from '../../../util/plural.ts';
import { plainCode } from '../../code.ts';
import type { FileContext } from '../../context.ts';
import type { Block } from '../../nodes.ts';
import { omissionBlock } from '../omission.ts';

/** An output gets fewer lines once the notebook has printed many. */
const LIMITS = [
  { untilPrinted: 1000, lines: 100 },
  { untilPrinted: 2000, lines: 10 },
];
const MIN_LINES = 2;
const MAX_LINE_LENGTH = 2000;

/** Converts the printed text of one notebook. */
export class Logs {
  #linesPrinted = 0;

  constructor(private readonly context: FileContext) {}

  toBlocks(printed: string): Block[] {
    const lines = linesOf(printed);
    const limit = LIMITS.find(({ untilPrinted }) => this.#linesPrinted < untilPrinted)?.lines ?? MIN_LINES;
    this.#linesPrinted += Math.min(lines.length, limit);
    if (lines.length <= limit) return this.#excerpt(lines);

    const notice = `This output is shortened here by ${plural(lines.length - limit, 'line')}.`;
    return [
      ...this.#excerpt(lines.slice(0, limit / 2)),
      omissionBlock(notice, this.context.url),
      ...this.#excerpt(lines.slice(-limit / 2)),
    ];
  }

  #excerpt(lines: string[]): Block[] {
    if (lines.length === 0) return [];
    const { parsers, url } = this.context;
    const isLong = (line: string): boolean => line.length > MAX_LINE_LENGTH;
    const shown = lines.map((line) => (isLong(line) ? `${line.slice(0, MAX_LINE_LENGTH).toWellFormed()}…` : line));
    const code = plainCode(shown.join('\n'), undefined, parsers);
    return lines.some(isLong) ? [code, omissionBlock('Very long lines are cut short above.', url)] : [code];
  }
}

/** Without the blank lines at either end. */
function linesOf(printed: string): string[] {
  const lines = stripVTControlCharacters(printed).split('\n').map(lastStateOf);
  const hasText = (line: string): boolean => line !== '';
  return lines.slice(Math.max(0, lines.findIndex(hasText)), lines.findLastIndex(hasText) + 1);
}

/** A progress bar redraws its line after a carriage return, or erases it with backspaces. */
function lastStateOf(line: string): string {
  if (!/[\r\b]/.test(line)) return line.trimEnd();
  const states = line.split('\r');
  for (const state of states.reverse()) {
    const shown = withBackspacesApplied(state).trimEnd();
    if (shown) return shown;
  }
  return '';
}

/** A backspace erases only once more text follows it, so a bar that ends with some is still shown. */
function withBackspacesApplied(text: string): string {
  const characters: string[] = [];
  let cursor = 0;
  for (const character of text) {
    if (character === '\b') {
      cursor = Math.max(0, cursor - 1);
    } else {
      characters.length = cursor;
      cursor = characters.push(character);
    }
  }
  return characters.join('');
}
