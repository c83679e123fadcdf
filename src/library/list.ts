// Which of the addresses in someone's list are posts.
import { isMediumHost } from '../address/domains.ts';
import { partsOf } from '../address/parts.ts';
import { type Target, targetOf } from '../address/target.ts';
import { addressesIn } from '../address/text.ts';
import { fieldsOf, isComment } from './list-formats.ts';

export interface Listed {
  /** As it was given, to name it by. */
  text: string;
  target: Target;
  /** Why it is no post, where the target cannot say. */
  problem?: string;
}

export interface List {
  /** Its posts, and in plain text the addresses on Medium that stand in a post's place. */
  listed: Listed[];
  skippedLinks: number;
}

const USUAL_ID = /(?=\d*[a-f])(?=[a-f]*\d)[0-9a-f]{10,12}$/;
const USUAL_SLUG = new RegExp(`(?<!-[0-9a-f]{4}-[0-9a-f]{4})-${USUAL_ID.source}`);
const BARE_ID = new RegExp(`^${USUAL_ID.source}`);
/** What a line of its own can be besides an address: a path on Medium, or an id. */
const BARE_NAME = /^(?:(?:[/@]|p\/)\S+|(?:\S+-)?[0-9a-f]{10,12}|[0-9a-f]{6,9})$/i;

export async function readList(text: string): Promise<List> {
  const fields = await fieldsOf(text);
  const list: List = { listed: [], skippedLinks: 0 };
  for (const field of fields ?? text.split('\n').filter((line) => !isComment(line))) {
    const links = field.includes('/') ? addressesIn(field).map(named) : [];
    const posts = links.filter(isPost);
    const mistakes = fields || posts.length > 0 ? [] : links.filter(isOnMedium);
    const bare = fields || links.length > 0 ? [] : namedBare(field.trim(), BARE_NAME);
    list.listed.push(...mistakes.slice(0, 1), ...bare);
    for (const post of posts) list.listed.push(post);
    list.skippedLinks += links.length - posts.length - Math.min(mistakes.length, 1);
  }
  // Beside addresses, such cells are the other program's own ids.
  if (fields && list.listed.length === 0) list.listed = fields.flatMap((field) => namedBare(field.trim(), BARE_ID));
  return list;
}

function named(text: string): Listed {
  return { text, target: targetOf(text) };
}

function namedBare(text: string, form: RegExp): Listed[] {
  return form.test(text) ? [named(text)].filter(({ target }) => target.kind === 'post') : [];
}

function isOnMedium({ text }: Listed): boolean {
  return isMediumHost(partsOf(text).host);
}

/** Commits and shop pages end in digits too, so on an unknown host a post needs Medium's usual slug and id. */
function isPost({ text, target }: Listed): boolean {
  if (target.kind !== 'post') return target.kind === 'short-link' && /link\b/.test(text);
  const isKnown = target.domain ? isMediumHost(target.domain) : /medium\.com/i.test(text);
  return isKnown || USUAL_SLUG.test(target.slug);
}
