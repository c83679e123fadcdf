export const FORMATS = ['md', 'bundle', 'epub', 'html'] as const;

export type Format = (typeof FORMATS)[number];
