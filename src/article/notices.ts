import { plural } from '../util/plural.ts';
import { DAY, HOUR, MINUTE } from '../util/units.ts';
import type { ArticleInput } from './context.ts';
import type { Post } from './post.ts';

const SOURCE_NOTICES: Record<Post['source'], Partial<Record<Post['extent'], string>>> = {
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
const FEED_WITHOUT_EMBEDS =
  'This copy comes from the post’s public feed. It lacks some embeds or parts of them, as marked below.';

const FRIEND_KEY_NOTICES = {
  'not-accepted': 'Medium did not accept this Friend Link. It may be cut short, or its author may have withdrawn it.',
  'not-checked': 'This instance could not check this Friend Link with Medium, so it has opened nothing more.',
};

export function noticesFor({ post, staleAgeMs, friendKeyProblem }: ArticleInput, lacksEmbeds: boolean): string[] {
  const { source, extent } = post;
  const isWhole = extent === 'whole';
  const notices = [source === 'feed' && isWhole && lacksEmbeds ? FEED_WITHOUT_EMBEDS : SOURCE_NOTICES[source][extent]];
  if (friendKeyProblem && !isWhole) notices.push(FRIEND_KEY_NOTICES[friendKeyProblem]);
  if (staleAgeMs !== undefined && source === 'api') {
    const age = formatAge(staleAgeMs);
    notices.push(`This instance cannot get a new copy from Medium just now, so this is a kept copy from ${age} ago.`);
  }
  return notices.filter((notice) => notice !== undefined);
}

export function closingNoticeFor({ source, extent }: Post): string | undefined {
  if (extent !== 'opening') return undefined;
  return source === 'api'
    ? 'The preview ends here. The rest is for Medium’s members.'
    : 'The excerpt ends here. The rest is probably for Medium’s members.';
}

function formatAge(age: number): string {
  if (age >= 2 * DAY) return plural(Math.floor(age / DAY), 'day');
  if (age >= HOUR) return plural(Math.floor(age / HOUR), 'hour');
  return age >= MINUTE ? plural(Math.floor(age / MINUTE), 'minute') : 'less than a minute';
}
