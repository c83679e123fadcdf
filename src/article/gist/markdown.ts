import { micromark, type Options } from 'micromark';
import { gfm, gfmHtml } from 'micromark-extension-gfm';
import type { FileContext } from '../context.ts';
import type { Block } from '../nodes.ts';
import { FormulaPlaceholders } from './formula-placeholders.ts';
import { Attachments } from './html/attachments.ts';
import { htmlBlocks } from './html/blocks.ts';
import type { PictureData } from './picture.ts';

type HtmlExtension = NonNullable<Options['htmlExtensions']>[number];

/** Undoes GFM's tag filter, which would show a <style> or a <script> as text. */
const KEEP_ALL_TAGS: HtmlExtension = {
  exit: {
    htmlFlowData(token) {
      this.raw(this.sliceSerialize(token));
    },
    htmlTextData(token) {
      this.raw(this.sliceSerialize(token));
    },
  },
};

/** The HTML is unsafe, but it is only ever parsed into our own nodes. */
const OPTIONS: Options = {
  allowDangerousHtml: true,
  allowDangerousProtocol: true,
  extensions: [gfm()],
  htmlExtensions: [gfmHtml(), KEEP_ALL_TAGS],
};

/** `pasted` are a notebook cell's pictures, by name. Undefined if the text takes too long or is nested too deeply. */
export function markdownBlocks(
  text: string,
  context: FileContext,
  pasted?: ReadonlyMap<string, PictureData>,
): Block[] | undefined {
  const formulas = new FormulaPlaceholders();
  const attachments = new Attachments(pasted);
  const html = context.parsers.attempt(() => micromark(formulas.protect(attachments.extractFrom(text)), OPTIONS));
  return html === undefined ? undefined : htmlBlocks(html, { ...context, formulas, attachments });
}
