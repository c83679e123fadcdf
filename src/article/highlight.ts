import type { ElementContent, RootContent } from 'hast';
import { all, createLowlight } from 'lowlight';
import type { TimeBudget } from '../util/time-budget.ts';
import type { Range } from './ranges.ts';

/** Longer code would take the whole page's budget, and make a tree many times its size. */
const MAX_LENGTH = 100_000;

const highlighter = createLowlight(all);
const compiled = new Set<string>();

/** Undefined if the highlighter does not know the name. */
export function knownLanguage(name: string | undefined): string | undefined {
  return name && highlighter.registered(name) ? name.toLowerCase() : undefined;
}

/** The code's tokens, or none where it has to stay plain. */
export function highlightTokens(code: string, language: string | undefined, budget: TimeBudget): Range[] {
  if (!language || code.length > MAX_LENGTH) return [];
  // A grammar is compiled on first use. A time-out in the middle of that would leave it broken, so it is done outside
  // the budget.
  if (!compiled.has(language)) highlighter.highlight(language, ' ');
  compiled.add(language);

  const tokens: Range[] = [];
  let at = 0;
  const visit = (node: RootContent | ElementContent, scope: string | undefined): void => {
    if (node.type === 'element') {
      const own = /^hljs-([\w-]+)/.exec(String(node.properties.className))?.[1];
      for (const child of node.children) visit(child, own);
    } else if (node.type === 'text') {
      const start = at;
      at += node.value.length;
      if (scope) tokens.push({ start, end: at, wrap: (children) => [{ type: 'token', scope, children }] });
    }
  };
  const tree = budget.attempt(() => highlighter.highlight(language, code));
  for (const node of tree?.children ?? []) visit(node, undefined);
  return tokens;
}
