import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { type Failure, type FailureKind, isRefusal } from '../src/util/failure.ts';
import { MINUTE } from '../src/util/units.ts';

export interface Explanation {
  status: ContentfulStatusCode;
  title: string;
  /** What happened, and whose doing it is. */
  cause: string;
  advice: string;
}

const TRY_LATER = 'This may pass soon. Try again later.';

const refused = (how: string): Explanation => ({
  status: 503,
  title: 'Medium is refusing this instance',
  cause: `${how} That is Medium’s doing, and nothing that you did.`,
  advice: TRY_LATER,
});

const broken = (what: string): Explanation => ({
  status: 502,
  title: 'Medium’s answer is of no use',
  cause: `${what} The fault is on Medium’s side, and says nothing about the post.`,
  advice: TRY_LATER,
});

const blocked = (thing: string): Explanation => ({
  status: 451,
  title: `This instance withholds this ${thing}`,
  cause: `Its operator has blocked the ${thing} here. That is the operator’s doing, and not Medium’s or the author’s.`,
  advice: 'Ask the instance’s operator if you want to know why.',
});

const MISSING: Explanation = {
  status: 404,
  title: 'No such post',
  cause: 'Medium says that it has no public post at this address. It may be a draft, or the address may be cut short.',
  advice: 'Check the letters and digits at the end of the address.',
};

export const EXPLANATIONS: Record<FailureKind, Explanation> = {
  'not-a-url': {
    status: 422,
    title: 'That is not an address',
    cause: 'Offprint opens a post by its address, and cannot search for one. It found no address in this text.',
    advice: 'Copy the post’s address from your browser or from its Share button, and paste it here.',
  },
  'other-site': {
    status: 422,
    title: 'That is another site’s page',
    cause:
      'Offprint reads only Medium’s posts. This address is on another site, and leads to no public post of Medium’s.',
    advice:
      'If the site is one of Medium’s publications, bring a post’s whole address. It ends in a dozen or so letters and digits.',
  },
  'not-a-post': {
    status: 422,
    title: 'That is not a post',
    cause:
      'Offprint shows single posts, by design. This address is a profile, a tag, a list, a search or some other page, unless it is cut short.',
    advice: 'Find the post itself, and bring its address here. It ends in a dozen or so letters and digits.',
  },
  'foreign-short-link': {
    status: 422,
    title: 'That is another site’s short link',
    cause: 'It does not say which post it leads to, and Offprint does not contact other sites to find out.',
    advice: 'Open the short link in your browser, and bring the address that it leads to.',
  },
  'account-page': {
    status: 422,
    title: 'That page belongs on Medium',
    cause:
      'It is for signing in, writing or an account’s settings, and Offprint only reads posts. A redirecting extension probably sent it here, with any sign-in token that it holds. Offprint has neither kept nor logged it.',
    advice:
      'Use the link below. With Redirector, delete your old rules and import this instance’s again. LibRedirect forwards every page of Medium’s, so turn its Medium switch off while you sign in or write.',
  },
  missing: MISSING,
  unrecognized: MISSING,
  deleted: {
    status: 410,
    title: 'This post is gone',
    cause: 'Its author has deleted it, or Medium has suspended the post or the account.',
    advice: 'The author may have published it elsewhere, or a web archive may have a copy.',
  },
  withheld: {
    status: 451,
    title: 'This post is withheld',
    cause: 'Medium withholds it for legal reasons, everywhere or in this instance’s country.',
    advice: 'Medium’s own page may name the legal notice.',
  },
  blocked: blocked('post'),
  'blocked-image': blocked('image'),
  'dead-link': {
    status: 404,
    title: 'No such short link',
    cause: 'Medium’s short-link service does not know this code.',
    advice: 'Check that it was copied whole, capitals included.',
  },
  'no-such-file': {
    status: 404,
    title: 'No such file',
    cause: 'There is no image or file at this address.',
    advice: 'Reload the page that led you here.',
  },
  overlong: {
    status: 414,
    title: 'That address is too long',
    cause: 'This instance reads addresses of up to 4,096 characters, wrapped in up to five others.',
    advice: 'Bring the post’s own address.',
  },
  'unknown-format': {
    status: 400,
    title: 'No such format',
    cause: 'The address asks for a format that Offprint does not make.',
    advice: 'Use format=md or format=epub.',
  },
  'wrong-method': {
    status: 405,
    title: 'Offprint only reads',
    cause: 'The request tried to send or change something, and there is nothing here to change.',
    advice: 'Use GET or HEAD.',
  },
  'client-limit': {
    status: 429,
    title: 'Too many requests',
    cause:
      'Your network has asked this instance for many new posts within a minute. The limit keeps Medium from blocking it.',
    advice: 'Wait a minute. Posts that the instance already has still open.',
  },
  'image-limit': {
    status: 429,
    title: 'Too many images or large files',
    cause: 'Your network has asked this instance for a great many new images or large files at once.',
    advice: 'Wait a minute, and reload the page.',
  },
  'allowance-spent': {
    status: 503,
    title: 'This instance is resting',
    cause: 'It has asked Medium for as many posts this minute as its operator allows. That is nothing that you did.',
    advice: 'Try again in a minute.',
  },
  busy: {
    status: 503,
    title: 'This instance is busy',
    cause: 'It has more work waiting than it can take on. That is nothing that you did.',
    advice: 'Try again in a few seconds.',
  },
  'too-heavy': {
    status: 500,
    title: 'This post is too much for this instance',
    cause: 'Working on it took more time or memory than one request is allowed.',
    advice: 'If you asked for a file, try the other format, or print the page.',
  },
  challenge: refused('Medium answered with a challenge for bots, which Offprint does not try to solve.'),
  firewall: refused('Medium’s firewall has blocked the instance.'),
  'bare-403': refused('Medium turned the request away, and gave no reason.'),
  'rate-limit': refused('The instance has reached Medium’s rate limit, and has been told to wait.'),
  'server-error': broken('Medium answered with a server error.'),
  broken: broken('Medium’s answer was broken or cut off.'),
  'too-large': broken('Medium’s answer was too large to be real.'),
  'query-failed': broken('Medium reported errors in place of the post.'),
  'option-failed': broken('Medium failed on this Friend Link or image format.'),
  'query-rejected': {
    status: 502,
    title: 'Medium has changed',
    cause: 'Medium rejected every query that this version of Offprint knows.',
    advice: 'Tell the instance’s operator, who may need to update it.',
  },
  unreachable: {
    status: 502,
    title: 'Medium cannot be reached',
    cause: 'This instance could not connect to Medium. The fault is in its network or in Medium’s.',
    advice: TRY_LATER,
  },
  timeout: {
    status: 504,
    title: 'Medium is too slow',
    cause: 'Medium did not finish its answer in time. That is nothing that you did.',
    advice: TRY_LATER,
  },
  bug: {
    status: 500,
    title: 'Something went wrong here',
    cause: 'Offprint ran into a fault of its own.',
    advice: 'Tell the instance’s operator which address you asked for: the log does not record it.',
  },
};

const ONLY_NEWEST =
  'Meanwhile this instance can show only the posts that it has kept, and the ten newest of an author or a publication, from their public feed. It has read the feed, and this post is not in it.';
/** A reader may as well wait for a shorter rate limit. */
const LONG_RATE_LIMIT_MS = 10 * MINUTE;

/** Where the feeds were tried, the advice depends on what they gave. `postId` goes into an example. */
export function explain(failure: Failure, postId = '0123456789ab'): Explanation {
  const explanation = EXPLANATIONS[failure.failure];
  const isLasting = isLastingRefusal(failure);
  switch (failure.feedMiss) {
    case undefined:
      return explanation;
    case 'feed-failed':
      return { ...explanation, advice: `The public feed that may hold this post failed too. ${explanation.advice}` };
    case 'not-in-feed':
      return isLasting ? { ...explanation, advice: ONLY_NEWEST } : explanation;
    case 'no-feed': {
      const nameTheFeed = `A recent post can still come from a public feed, but this address leads to none. Paste the post’s whole original address below, or put its author’s name before its id, as in medium.com/@author/${postId}.`;
      return { ...explanation, advice: isLasting ? nameTheFeed : `${explanation.advice} ${nameTheFeed}` };
    }
  }
}

function isLastingRefusal(failure: Failure): boolean {
  if (failure.failure !== 'rate-limit') return isRefusal(failure);
  return (failure.retryAt ?? 0) - Date.now() > LONG_RATE_LIMIT_MS;
}
