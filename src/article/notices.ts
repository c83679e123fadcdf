import { plural } from '../util/plural.ts';
import { DAY, HOUR, MINUTE } from '../util/units.ts';
import type { Post } from './post.ts';

const NOTICES: Record<Post['source'], Partial<Record<Post['extent'], string>>> = {
  api: {
    opening: 'This is a member-only post. Medium shows visitors only this preview of it.',
    unknown: 'Medium has changed how it answers, so this page may lack details, or hold only the opening of the post.',
  },
  feed: {
    whole: 'This copy comes from the post’s public feed. Its text is complete.',
    opening:
      'This post is probably for Medium’s members: its public feed, which this copy comes from, has only an excerpt.',
  },
};

/** `staleAgeMs` is set if the copy is stale and could not be revalidated. */
export function noticesFor({ source, extent }: Post, staleAgeMs?: number): string[] {
  const staleNotice =
    staleAgeMs !== undefined &&
    source === 'api' &&
    `This instance cannot get a new copy from Medium just now, so this is a kept copy from ${formatAge(staleAgeMs)} ago.`;
  return [NOTICES[source][extent], staleNotice].filter((notice) => typeof notice === 'string');
}

export function closingNoticeFor({ source, extent }: Post): string | undefined {
  if (extent !== 'opening') return undefined;
  return source === 'api'
    ? 'The preview ends here. The rest is for Medium’s members.'
    : 'The excerpt ends here. The rest is probably for Medium’s members.';
}

function formatAge(age: number): string {
  const [unit, length] = age >= 2 * DAY ? ['day', DAY] : age >= HOUR ? ['hour', HOUR] : ['minute', MINUTE];
  const count = Math.floor(age / length);
  return count < 1 ? 'less than a minute' : plural(count, unit);
}
