import { plainCode } from '../code.ts';
import type { FileContext } from '../context.ts';
import type { GistFile } from '../nodes.ts';
import { textBytesOf } from './budget.ts';
import { grammarOf } from './languages.ts';
import { isNotebook, MAX_FILE_CHARACTERS, type SourceFile } from './results.ts';

const MAX_FILE_LINES = 1500;
/** A file's name and frame count as this many bytes, so that thousands of empty files cannot fill a page. */
const FRAME_BYTES = 1500;
/** Parsing a notebook takes time even for what is not shown, so this share of its length counts too. */
const NOTEBOOK_PARSING_SHARE = 1 / 20;

type Content = Pick<GistFile, 'children' | 'notice'>;

/** Undefined if the page has no room for the file. `isIncomplete` means that GitHub may give more of it later. */
export function fileContent(file: SourceFile, isIncomplete: boolean, context: FileContext): Content | undefined {
  const { budget } = context;
  if (budget.text <= 0) return undefined;
  budget.text -= FRAME_BYTES;

  const { name, text, isTruncated } = file;
  if (text === undefined) return { children: [], notice: 'This is a binary file.' };
  if (isNotebook(name)) {
    // A notebook parses only when it is whole.
    if (isTruncated) return { children: [], notice: reasonForCutNotebook(isIncomplete) };
    budget.text -= text.length * NOTEBOOK_PARSING_SHARE;
    // It charges the budget itself, cell by cell.
    const cells = context.parsers.renderFile('ipynb', text, context);
    if (cells) return { children: cells };
  }

  const content = excerptContent({ ...file, text }, context);
  budget.text -= textBytesOf(content.children);
  return budget.text >= 0 ? content : undefined;
}

function reasonForCutNotebook(isIncomplete: boolean): string {
  return isIncomplete ? 'GitHub did not deliver this notebook just now.' : 'This notebook is too large to show here.';
}

/** The start of the file: rendered if its format allows, or else as code. */
function excerptContent(file: SourceFile & { text: string }, context: FileContext): Content {
  const { name, language, text, isTruncated } = file;
  const excerpt = truncate(text);
  const isCut = isTruncated || excerpt.trimEnd() !== text.trimEnd();
  const notice = isCut ? 'This file is too long to show whole, and is truncated here.' : undefined;
  if (!excerpt.trim()) return { children: [], notice };

  const extension = name.toLowerCase().split('.').at(-1) ?? '';
  const rendered = isNotebook(name) ? undefined : context.parsers.renderFile(extension, excerpt, context);
  if (rendered) return { children: rendered, notice };
  const code = plainCode(excerpt.trimEnd(), grammarOf(language ?? extension), context.parsers);
  return { children: [{ ...code, hasLineNumbers: true }], notice };
}

/** Cuts a file to what a page shows of it, at a line end if there is one. */
function truncate(text: string): string {
  const lines = text.slice(0, MAX_FILE_CHARACTERS).split('\n');
  const endsMidLine = text.length > MAX_FILE_CHARACTERS && lines.length > 1;
  if (endsMidLine) lines.pop();
  return lines.slice(0, MAX_FILE_LINES).join('\n');
}
