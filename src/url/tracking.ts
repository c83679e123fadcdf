const TRACKING_ANYWHERE = /^(?:utm_\w*|fbclid|gclid|mc_[ce]id|_branch_\w+|responsesOpen|postPublishedType)(?:=|$)/;
const TRACKING_ON_MEDIUM = /^(?:source|gi|ref|referrer)(?:=|$)/;
// Other sites use those names for real parameters (`?ref=main`), so there they are dropped only with a value that
// Medium wrote.
const MEDIUM_TRACKING_VALUE = /^(?:source=.*(?:---|post_page|friends_link|linkShare)|gi=[0-9a-f]{8,12}$|\w+=.*medium)/i;

export function isMediumTracking(name: string): boolean {
  return TRACKING_ON_MEDIUM.test(name) || TRACKING_ANYWHERE.test(name);
}

/** Filters the query as text, because `URLSearchParams` would re-encode the parameters that stay. */
export function withoutTracking(query: string, isOnMedium: boolean): string {
  const isTracking = (param: string): boolean =>
    TRACKING_ANYWHERE.test(param) ||
    (TRACKING_ON_MEDIUM.test(param) && (isOnMedium || MEDIUM_TRACKING_VALUE.test(param)));
  return query
    .split('&')
    .filter((param) => !isTracking(param))
    .join('&');
}
