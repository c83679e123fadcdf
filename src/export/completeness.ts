// What a saved file lacks. Its `lacks` field records this, so that a later `save --skip-existing` can complete it.
import type { ArticleInput } from '../article/context.ts';
import { gistKey, gistsIn, isTemporarilyIncomplete } from '../article/gist/results.ts';
import type { Article } from '../article/nodes.ts';
import type { Post } from '../article/post.ts';
import { isEmpty } from '../posts/rank.ts';

/** From least to most. An excerpt is any text that was cut short for a temporary reason. A preview is the paywall's. */
const TEXT_LEVELS = ['excerpt', 'preview', 'whole'] as const;
const COUNTS = ['images', 'gists', 'embeds', 'unobtainable'] as const;

export interface MissingParts extends Record<(typeof COUNTS)[number], number> {
  text: (typeof TEXT_LEVELS)[number];
}

/** The images that an export should hold and does not. */
export interface MissingImages {
  temporary: number;
  permanent: number;
}

/** `images`, `gists` and `embeds` are missing temporarily. `unobtainable` counts those that are gone for good. */
export function missingPartsOf(article: Article, input: ArticleInput, images: MissingImages): MissingParts {
  const gists = gistsIn(input.post).flatMap((ref) => input.gists?.get(gistKey(ref)) ?? []);
  const goneGists = gists.filter(
    ({ status }) => status === 'missing' || status === 'file-missing' || status === 'blocked',
  );
  const unknownEmbeds = article.children.filter((block) => block.type === 'embed' && block.notice).length;
  const pendingEmbeds = input.hasPendingEmbeds ? unknownEmbeds : 0;
  return {
    text: textLevelOf(input.post),
    images: images.temporary,
    gists: gists.filter(isTemporarilyIncomplete).length,
    embeds: pendingEmbeds,
    unobtainable: images.permanent + goneGists.length + unknownEmbeds - pendingEmbeds,
  };
}

function textLevelOf(post: Post): MissingParts['text'] {
  if (isEmpty(post) || post.extent === 'unknown') return 'excerpt';
  if (post.extent === 'whole') return 'whole';
  return post.source === 'api' ? 'preview' : 'excerpt';
}

/** Such as `["excerpt", "images:2"]`. Empty for a complete file. */
export function formatMissingParts(missing: MissingParts): string[] {
  const counts = COUNTS.filter((name) => missing[name] > 0).map((name) => `${name}:${missing[name]}`);
  return missing.text === 'whole' ? counts : [missing.text, ...counts];
}

/** Reads the items of `formatMissingParts`, whatever stands between them. */
export function parseMissingParts(record: string): MissingParts {
  const count = (name: string): number => Number(new RegExp(`\\b${name}:(\\d+)`).exec(record)?.[1] ?? 0);
  return {
    text: TEXT_LEVELS.find((level) => record.includes(level)) ?? 'whole',
    images: count('images'),
    gists: count('gists'),
    embeds: count('embeds'),
    unobtainable: count('unobtainable'),
  };
}

/** Whether saving the post again might give more. */
export function mayImprove({ text, images, gists, embeds }: MissingParts, hasFriendKey: boolean): boolean {
  return text === 'excerpt' || (text === 'preview' && hasFriendKey) || images + gists + embeds > 0;
}

export function isBetter(missing: MissingParts, other: MissingParts): boolean {
  if (missing.text !== other.text) return TEXT_LEVELS.indexOf(missing.text) > TEXT_LEVELS.indexOf(other.text);
  const total = (each: MissingParts): number => COUNTS.reduce((sum, name) => sum + each[name], 0);
  return total(missing) < total(other);
}
