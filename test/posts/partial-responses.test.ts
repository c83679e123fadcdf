// The API gives a post together with errors.
import { HttpResponse } from 'msw';
import { expect, it } from 'vitest';
import { fakeClock, start } from '../support/instance.ts';
import { feed, ID, KEY, wirePost } from '../support/posts.ts';
import { challenge } from '../support/stand-in.ts';

const MONTH = 30 * 24 * 3600;
const REVISED = { latestPublishedAt: Date.UTC(2025, 6, 1) };
const WHOLE = ['Start.', 'Middle.', 'End.'];
const HOLED = ['Start.', { text: null }, 'End.'];

const withErrors = (paragraphs, fields) => () =>
  HttpResponse.json({ errors: [{ message: 'x' }], data: { postResult: wirePost(paragraphs, fields) } });

it.each([
  ['has lost a paragraph', HOLED, REVISED, 'Middle.'],
  ['has lost a paragraph and its date', HOLED, {}, 'Middle.'],
  ['has as many paragraphs', ['Start.', 'Edited.', 'End.'], REVISED, 'Edited.'],
  ['is a shorter, later revision', ['Cut.'], { latestPublishedAt: Date.UTC(2025, 6, 2) }, 'Cut.'],
  ['is now a preview', ['Preview.'], { ...REVISED, isPreview: true }, 'Preview.'],
])('after a response that %s, the page has the right text', async (_, paragraphs, fields, expected) => {
  const advance = fakeClock();
  const { medium, get } = await start();
  const id = medium.add(WHOLE, REVISED);
  await get(`/p/${id}`);
  medium.override.api = withErrors(paragraphs, fields);
  advance(MONTH);
  const { text, notes } = await get(`/p/${id}`);
  expect(text).toContain(expected);
  expect(notes().includes('kept copy')).toBe(expected === 'Middle.');
});

it("lost paragraphs replace neither a feed's copy nor what a Friend Link opened", async () => {
  const advance = fakeClock();
  const { medium, get } = await start();
  const locked = medium.add(['Start.'], { isPreview: true });
  medium.posts.set(`${locked}:${KEY}`, wirePost(WHOLE));
  await get(`/p/${locked}?sk=${KEY}`);
  medium.override.api = challenge;
  medium.feeds.set('@author', feed({ id: ID, html: WHOLE.map((text) => `<p>${text}</p>`).join('') }));
  await get(`/@author/${ID}`);

  advance(MONTH);
  const holed = withErrors(HOLED);
  medium.override.api = ({ variables }) => (variables.id === ID || variables.options ? holed() : undefined);
  for (const path of [`/p/${ID}`, `/p/${locked}?sk=${KEY}`]) expect((await get(path)).text).toContain('Middle.');
});

it('such responses do not open the circuit breaker', async () => {
  const advance = fakeClock();
  const { medium, get, runtime } = await start();
  const ids = Array.from({ length: 6 }, () => medium.add(WHOLE));
  for (const id of ids) await get(`/p/${id}`);
  medium.override.api = withErrors(HOLED);
  advance(MONTH);
  for (const id of ids) await get(`/p/${id}`);
  expect(medium.seen('api')).toHaveLength(12);
  expect(runtime.apiBreaker.openFailure).toBeUndefined();
});
