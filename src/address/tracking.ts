const TRACKING_ANYWHERE = /^(?:utm_\w*|fbclid|gclid|mc_[ce]id|_branch_\w+|responsesOpen|postPublishedType)(?:=|$)/;
const TRACKING_ON_MEDIUM = /^(?:source|gi|ref|referrer)(?:=|$)/;
// Other sites give those names a job (`?ref=main`), so there they go only with a value that Medium wrote.
const MEDIUMS_VALUES = /^(?:source=.*(?:---|post_page|friends_link|linkShare)|gi=[0-9a-f]{8,12}$|\w+=.*medium)/i;

export function isMediumTracking(name: string): boolean {
  return TRACKING_ON_MEDIUM.test(name) || TRACKING_ANYWHERE.test(name);
}

/** Filters the query as text: `URLSearchParams` would respell the fields that stay. */
export function withoutTracking(query: string, isOnMedium: boolean): string {
  const isTracking = (field: string): boolean =>
    TRACKING_ANYWHERE.test(field) || (TRACKING_ON_MEDIUM.test(field) && (isOnMedium || MEDIUMS_VALUES.test(field)));
  return query
    .split('&')
    .filter((field) => !isTracking(field))
    .join('&');
}
