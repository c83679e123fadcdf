import fc from 'fast-check';
import { expect, it } from 'vitest';
import { friendKeyParam } from '../../src/url/friend-key.ts';
import { parseTarget } from '../../src/url/target.ts';
import { findTarget } from '../../src/url/text.ts';
import { ID, KEY } from '../support/posts.ts';

const V2_KEY = 'v2/00000000-1111-4222-8333-444444444444';
const POST = `https://medium.com/@author/words-${ID}`;
const LINK = `${POST}?sk=${encodeURIComponent(V2_KEY)}`;

it.each([
  ['as it is', LINK],
  ['with a bare slash', `${POST}?sk=${V2_KEY}`],
  ['before other parameters', `${LINK}&source=x#c0de`],
  ['at the end of a sentence', `Read ${LINK}.`],
  ['before the next sentence', `${LINK}.Then`],
  ['in a Markdown link', `[a](${LINK})and`],
  ['touched by Chinese', `请看${LINK}这篇`],
  ['in a wrapper', `https://example.org/?u=${encodeURIComponent(LINK)}`],
  ['encoded twice in a path', `https://example.org/r/${encodeURIComponent(encodeURIComponent(LINK))}/x`],
  ['in an archive', `https://web.archive.org/web/2024/${LINK}`],
  ['in a mail filter', `https://urldefense.com/v3/__${LINK}__;!!abc$`],
])('a v2 key is read whole %s', (_, text) => expect(findTarget(text).friendKey).toBe(V2_KEY));

it.each([
  ['32 digits', KEY, KEY],
  ['32 digits and an encoded bracket', `${KEY}%29`, KEY],
  ['a form that we have not seen', 'v3.a_b~c%2Bd%3D', 'v3.a_b~c+d='],
  ['an encoded percent sign, decoded once', 'a%252Fb', 'a%2Fb'],
  ['nothing', '', undefined],
  ['a line break', 'a%0D%0Ab', undefined],
  ['too many characters', 'a'.repeat(257), undefined],
])('a key of %s', (_, value, key) => expect(parseTarget(`${POST}?sk=${value}`).friendKey).toBe(key));

it('any key comes back from the link that we write for it', () => {
  const keys = fc.array(fc.constantFrom(...'a1/+=&#?%.!*_()\'" ,;é字'), { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(keys, (characters) => {
      const key = characters.join('');
      expect(parseTarget(`/p/${ID}?${friendKeyParam(key)}&format=md`).friendKey).toBe(key);
    }),
  );
});
