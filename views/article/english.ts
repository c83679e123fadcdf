/** Our own words are English, whatever the post's language. */
export const ENGLISH = { lang: 'en', dir: 'ltr' } as const;
