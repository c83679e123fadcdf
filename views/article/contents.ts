// Ways to get to a heading. A long post has many, so they are templates: those escape as JSX does, for less work.
import { html } from 'hono/html';
import type { Child } from 'hono/jsx';
import type { ContentsEntry } from '../../src/article/contents.ts';

export function contentsList(entries: ContentsEntry[], file = ''): Child {
  const items = entries.map(
    ({ id, label, children }) =>
      html`<li><a href="${id ? `${file}#${id}` : file}">${label}</a>${children.length > 0 && contentsList(children, file)}</li>`,
  );
  return html`<ol>${items}</ol>`;
}

/** For the mouse alone: the table of contents serves the keyboard and screen readers. The stylesheet draws its sign. */
export function headingAnchor(id: string): Child {
  return html`<a class="anchor" href="#${id}" aria-hidden="true" tabindex="-1"></a>`;
}
