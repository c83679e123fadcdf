/** Attributes for our own text, which is English whatever the post's language. */
export const ENGLISH = { lang: 'en', dir: 'ltr' } as const;
