import { hasKnownKeyForm, parseFriendKey } from './friend-key.ts';

const TRACKING_ANYWHERE =
  /^(?:utm_\w*|fbclid|gclid|_g[al]|mc_[ce]id|_branch_\w+|responsesOpen|postPublishedType)(?:=|$)/;
const TRACKING_ON_MEDIUM = /^(?:source|gi|ref|referrer)(?:=|$)/;
// Other sites use those names for real parameters (`?ref=main`), so there they are dropped only with a value that
// Medium wrote.
const MEDIUM_TRACKING_VALUE = /^(?:source=.*(?:---|post_page|friends_link|linkShare)|gi=[0-9a-f]{8,12}$|\w+=.*medium)/i;

/** These say who shared a link, on these hosts alone. Other sites use the same short names for real parameters. */
const SHARE_IDS = [
  { host: /(?:^|\.)(?:youtube\.com|youtube-nocookie\.com|youtu\.be|spotify\.com)$/, param: /^si(?:=|$)/ },
  { host: /(?:^|\.)linkedin\.com$/, param: /^rcm(?:=|$)/ },
];

/** `sharedUserId` names who shared a link, and a digest's `source` names who got it. Also inside a wrapped URL. */
const PERSONAL_PARAM =
  /([?&]|%(?:25)*(?:3F|26))(?:sharedUserId(?:=|%(?:25)*3D)|source(?:=|%(?:25)*3D)email-)(?:(?!%(?:25)*2[36])[^&#])*/gi;

/** Parameters that only Medium adds. They show that a URL on an unknown host is a publication's. */
const MEDIUM_MARK =
  /(?:^|&)(?:source=[^&]*(?:---|post_page|friends_link|linkShare|email-\w+-\d)|gi=[0-9a-f]{8,12}(?:&|$)|(?:sharedUserId|responsesOpen|postPublishedType)=)/;

export function hasMediumMark(query: string): boolean {
  return MEDIUM_MARK.test(query) || hasKnownKeyForm(parseFriendKey(query) ?? '');
}

export function withoutPersonalParams(url: string): string {
  // The separator stays for a parameter that follows, and is tidied away where none does.
  const stripped = url.replace(PERSONAL_PARAM, '$1');
  return stripped === url ? url : stripped.replace(/([?&])&+/g, '$1').replace(/[?&](?=#|$)/, '');
}

export function isMediumTracking(name: string): boolean {
  return TRACKING_ON_MEDIUM.test(name) || TRACKING_ANYWHERE.test(name);
}

/** Filters the query as text, because `URLSearchParams` would re-encode the parameters that stay. */
export function withoutTracking(query: string, hostname: string, isOnMedium: boolean): string {
  const shareId = SHARE_IDS.find(({ host }) => host.test(hostname))?.param;
  const isTracking = (param: string): boolean =>
    TRACKING_ANYWHERE.test(param) ||
    shareId?.test(param) ||
    (TRACKING_ON_MEDIUM.test(param) && (isOnMedium || MEDIUM_TRACKING_VALUE.test(param)));
  return query
    .split('&')
    .filter((param) => !isTracking(param))
    .join('&');
}
