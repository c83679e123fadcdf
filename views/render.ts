import type { JSX } from 'hono/jsx/jsx-runtime';

/** No view waits for anything, so the result is never a promise. */
export function render(view: JSX.Element): string {
  return view.toString();
}
