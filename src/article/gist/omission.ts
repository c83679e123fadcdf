import type { Gist, Inline, Omission, TextBlock } from '../nodes.ts';
import { contains } from '../tree.ts';

export const PICTURE_PAST_LIMIT = 'A picture is left out here, since the page has no room for more.';
export const NEEDS_SCRIPT = 'This output needs a script, so it is left out here.';
export const SVG_PICTURE = 'An SVG picture is left out here, since it could hold a script.';

export function omission(reason: string, url: string): Omission {
  const link: Inline = { type: 'link', url, children: [{ type: 'text', value: 'See it on GitHub' }] };
  return { type: 'omission', children: [{ type: 'text', value: `${reason} ` }, link] };
}

export function omissionBlock(reason: string, url: string): TextBlock {
  return { type: 'paragraph', children: [omission(reason, url)] };
}

/** Whether the gist is shown with nothing left out. */
export function isShownWhole({ notice, files }: Gist): boolean {
  return !notice && !files.some((file) => file.notice || contains(file.children, ({ type }) => type === 'omission'));
}
