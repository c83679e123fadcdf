import { expect, it } from 'vitest';
import { parseFeedName } from '../../src/url/feed.ts';
import { ID } from '../support/posts.ts';

it.each([
  ['@Ann.Lee', '@ann.lee'],
  ['rye-weekly', 'rye-weekly'],
  ['https://medium.com/@ann/?source=post_page', '@ann'],
  ['www.medium.com/%40ann/about', '@ann'],
  ['medium.com/rye-weekly/latest', 'rye-weekly'],
  ['https://medium.com/feed/@ann', '@ann'],
  ['https://medium.com/feed/rye-2024ab', 'rye-2024ab'],
  ['https://medium.com/%E9%96%8B%E7%99%BC', '開發'],
  ['https://Ann.medium.com/', 'ann.medium.com'],
  ['ann.medium.com/feed', 'ann.medium.com'],
  ['onezero.medium.com', 'one-zero'],
  ['https://www.betterprogramming.pub/feed', 'better-programming'],
])('%s names the feed %s', (text, name) => expect(parseFeedName(text)).toBe(name));

it.each([
  '@',
  ID,
  'https://medium.com',
  'https://medium.com/feed',
  'https://medium.com/plans',
  'https://medium.com/search/posts',
  'https://medium.com/tag/rye',
  'https://medium.com/feed/tag/rye',
  `https://medium.com/@ann/a-post-${ID}`,
  `https://ann.medium.com/a-post-${ID}`,
  'https://help.medium.com',
  'https://blog.example.org',
  'https://example.org/@ann',
  '../admin',
])('%s names no feed', (text) => expect(parseFeedName(text)).toBeUndefined());
