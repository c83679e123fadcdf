// What a saved file lacks. Its `lacks` field records this, so that a later `save --skip-existing` can complete it.
import type { ArticleInput } from '../article/context.ts';
import { isShownWhole } from '../article/gist/omission.ts';
import type { Article } from '../article/nodes.ts';
import type { Post } from '../article/post.ts';
import { isEmpty } from '../posts/rank.ts';

/** From least to most. An excerpt is any text that was cut short for a temporary reason. A preview is the paywall's. */
const TEXT_LEVELS = ['excerpt', 'preview', 'whole'] as const;
const ABSENT = ['images', 'gists', 'embeds', 'unobtainable'] as const;
const COUNTS = [...ABSENT, 'shortened'] as const;

export interface MissingParts extends Record<(typeof COUNTS)[number], number> {
  text: (typeof TEXT_LEVELS)[number];
}

/** The images that an export should hold and does not. */
export interface MissingImages {
  temporary: number;
  permanent: number;
}

/**
 * `images`, `gists` and `embeds` are missing temporarily. `unobtainable` counts those that are missing for good, and
 * `shortened` the gists that are shown with some part left out.
 */
export function missingPartsOf(article: Article, input: ArticleInput, images: MissingImages): MissingParts {
  const cutGists = article.children.filter((block) => block.type === 'gist').filter((gist) => !isShownWhole(gist));
  const finalGists = cutGists.filter(({ mayImprove }) => !mayImprove);
  const absentGists = finalGists.filter(({ files }) => files.length === 0).length;
  const unknownEmbeds = article.children.filter((block) => block.type === 'embed' && block.notice).length;
  const pendingEmbeds = input.hasPendingEmbeds ? unknownEmbeds : 0;
  return {
    text: textLevelOf(input.post),
    images: images.temporary,
    gists: cutGists.length - finalGists.length,
    embeds: pendingEmbeds,
    unobtainable: images.permanent + absentGists + unknownEmbeds - pendingEmbeds,
    shortened: finalGists.length - absentGists,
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
    shortened: count('shortened'),
  };
}

/** Whether saving the post again might give more. */
export function mayImprove({ text, images, gists, embeds }: MissingParts, hasFriendKey: boolean): boolean {
  return text === 'excerpt' || (text === 'preview' && hasFriendKey) || images + gists + embeds > 0;
}

export function isBetter(missing: MissingParts, other: MissingParts): boolean {
  if (missing.text !== other.text) return TEXT_LEVELS.indexOf(missing.text) > TEXT_LEVELS.indexOf(other.text);
  // A gist that is shortened is better than one that is absent.
  const total = (each: MissingParts): number => ABSENT.reduce((sum, name) => sum + each[name], 0);
  return total(missing) < total(other);
}
