import { renderToString } from 'hono/jsx/dom/server';
import type { JSX } from 'hono/jsx/jsx-runtime';

/** Throws if a view is asynchronous. */
export function render(view: JSX.Element): string {
  return renderToString(view);
}
