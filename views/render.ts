import { isValidElement } from 'hono/jsx';
import type { JSX } from 'hono/jsx/jsx-runtime';

/** `toString` would set up tracking for views that wait, which none of ours do, and slow every promise in Node 20. */
export function render(view: JSX.Element): string {
  const buffer = Object.assign<[string], { callbacks: [] }>([''], { callbacks: [] });
  if (!isValidElement(view)) throw new TypeError('A view must be a JSX element.');
  view.toStringToBuffer(buffer);
  return buffer[0];
}
