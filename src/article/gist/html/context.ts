import type { FileContext } from '../../context.ts';
import type { FormulaPlaceholders } from '../formula-placeholders.ts';
import type { Attachments } from './attachments.ts';

/** What converting one piece of HTML needs. */
export interface HtmlContext extends FileContext {
  /** Set if the HTML was made from Markdown. */
  formulas?: FormulaPlaceholders;
  attachments: Attachments;
  isInLink?: boolean;
}

/** For places where a formula is only text, such as code and URLs. */
export function withFormulasAsTyped(text: string, { formulas }: HtmlContext): string {
  return formulas?.restore(text) ?? text;
}
