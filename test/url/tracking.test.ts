import { expect, it } from 'vitest';
import { resolveLink } from '../../src/url/link.ts';

it.each(['utm_source', 'fbclid', 'gclid', '_ga', '_gl', 'mc_cid', 'mc_eid', '_branch_match_id'])(
  'a link loses %s, and keeps its other parameters',
  (name) => expect(resolveLink(`https://example.org/?a=1&${name}=x&b=2`).url).toBe('https://example.org/?a=1&b=2'),
);
