/** Paths that belong to an account or to writing. Each pattern is short enough for a Chromium rule of its own. */
export const ACCOUNT_PATHS: [pattern: string, example: string][] = [
  ['(?:me?|oauth2?)(?:/[^?]*)?', 'm/signin'],
  ['plans|membership|gift(?:-plans)?', 'plans'],
  ['bookmarks|creators|following|notifications', 'notifications'],
  ['partner-program|verified-authors|p/import', 'partner-program'],
  ['(?:[^/?]+/)?new-(?:story|publication)', 'a-publication/new-story'],
  ['(?:[^?]+/)?(?:edit|settings|stats|submission)', 'p/0123456789ab/edit'],
];

/** Matches only sub-pages without an id, so that `/plans-for-2027-ID` and `/plans/slug-ID` are still posts. */
export const PATH_END = '(?:/[a-z/-]*)?(?:[?#]|$)';

const ACCOUNT_PATH = new RegExp(`^(?:@[^/]+/)?(?:${ACCOUNT_PATHS.map(([pattern]) => pattern).join('|')})${PATH_END}`);

/** Also matches a path that starts with `@subdomain`, which is how LibRedirect writes a subdomain. */
export function isAccountPath(segments: string[]): boolean {
  return ACCOUNT_PATH.test(segments.join('/'));
}
