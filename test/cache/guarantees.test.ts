// The cache's guarantees, over random histories of reads, edits, deletions, faults, slow responses, waits and restarts.
// Each history proves that:
//
// - Retention and order: a new replica finds exactly the best response for each key, by rank and then by request time.
// - Order: no read gives anything older than that. The one exception is a copy that is still fresh on another replica.
// - Isolation: a read gives its own post, and unlocked text only for the right key.
// - Politeness: a replica has one request in flight for each key, and none in the minute after its breaker opens.
// - Recovery: once Medium works again, every read gives the post as it is now.
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/util/units.ts';
import { fakeClock } from '../support/instance.ts';
import { feed, wirePost } from '../support/posts.ts';
import { MapBackend, OVER_LIMIT, RETENTION, settle, startReplica } from '../support/simulation.ts';

/** Five different posts must fail to open the API's circuit breaker. */
const IDS = [1, 2, 3, 4, 5, 6].map((n) => `aaaaaaaaaaa${n}`);
const GOOD_KEY = 'v2/good';

const http = (status, body, headers = {}) => ({ status, headers, body: Buffer.from(body) });
const graphql = (postResult) => http(200, JSON.stringify({ data: { postResult } }));
const post = (serial, fields) => graphql(wirePost([`#${serial}`], fields));

/** Every kind of response. Only those with a rank can be cached. Each text is new, so each revalidation is an edit. */
const KINDS = {
  whole: { rank: 2, respond: post },
  unlocked: { rank: 2, respond: post },
  preview: { rank: 2, respond: (serial) => post(serial, { isPreview: true }) },
  deleted: { rank: 2, respond: () => graphql({ __typename: 'RemovedByUser' }) },
  missing: { rank: 2, respond: () => graphql({ __typename: 'Unauthorized' }) },
  feed: { rank: 1 },
  empty: { rank: 0, respond: () => graphql({ __typename: 'Post', content: null }) },
  unrecognized: { respond: () => graphql({ __typename: 'SomethingNew' }) },
  challenge: { respond: () => http(403, '', { 'cf-mitigated': 'challenge' }) },
  'server-error': { isError: true, respond: () => http(500, '') },
  timeout: { isError: true, respond: () => ({ failure: 'timeout' }) },
};

/** What the cache must hold, given the responses that have arrived. */
class Model {
  #best = new Map();

  get(id, key) {
    const best = this.#best.get(`${id} ${key}`);
    return best && Date.now() - best.sentAt < RETENTION.ttlMs + RETENTION.staleMs ? best : undefined;
  }

  add(response) {
    const { id, key, sentAt } = response;
    const kind = key && response.kind === 'preview' ? 'missing' : response.kind;
    const [best, { rank }] = [this.get(id, key), KINDS[kind]];
    if (rank === undefined || (kind === 'missing' && !best) || (kind === 'empty' && key)) return;
    const wins = !best || rank > best.rank || (rank === best.rank && sentAt > best.sentAt);
    if (wins) this.#best.set(`${id} ${key}`, { ...response, kind, rank });
  }

  /** The response that a reader should get. */
  expected(id, key) {
    const [forAll, forKey] = [this.get(id), key && this.get(id, key)];
    const needsNoKey = ['whole', 'feed', 'deleted', 'missing'].includes(forAll?.kind);
    return !needsNoKey && ['unlocked', 'whole'].includes(forKey?.kind) ? forKey : forAll;
  }
}

class World {
  model = new Model();
  backend = new MapBackend();
  states = new Map(IDS.map((id) => [id, 'whole']));
  fault = undefined;
  holdsNextResponse = false;
  responses = [];
  held = new Set();
  reads = [];
  bugs = [];
  opensByErrors = 0;

  constructor(replicaCount, memoryBytes) {
    this.memoryBytes = memoryBytes;
    this.replicas = Array.from({ length: replicaCount }, () => this.startReplica());
  }

  startReplica() {
    const options = { backends: [this.backend], memoryBytes: this.memoryBytes, bugs: this.bugs };
    const replica = { failingIds: new Set(), quietUntil: 0 };
    const respond = ({ body }) =>
      body ? this.respondAsApi(replica, JSON.parse(body).variables) : this.respondAsFeed();
    return Object.assign(replica, startReplica(respond, options));
  }

  kindOf(id, key) {
    const state = this.states.get(id);
    return state === 'preview' && key === GOOD_KEY ? 'unlocked' : state;
  }

  newResponse(fields) {
    const response = { ...fields, sentAt: Date.now(), serial: this.responses.length };
    this.responses.push(response);
    vi.setSystemTime(Date.now() + 1);
    return response;
  }

  async respondAsApi(replica, { id, options }) {
    const key = options?.sk;
    const isInFlight = [...this.held].some((held) => held.replica === replica && held.id === id && held.key === key);
    if (isInFlight) this.bugs.push('politeness: two requests in flight for one key');
    if (Date.now() < replica.quietUntil) this.bugs.push('politeness: a request to an open circuit breaker');

    const response = this.newResponse({ replica, id, key, kind: this.fault ?? this.kindOf(id, key) });
    if (this.holdsNextResponse) {
      this.holdsNextResponse = false;
      await new Promise((release) => this.held.add(Object.assign(response, { release })));
      this.held.delete(response);
    }
    this.model.add(response);
    this.watchBreaker(response);
    return KINDS[response.kind].respond(response.serial);
  }

  watchBreaker({ replica, id, key, kind, release }) {
    const { failingIds } = replica;
    const isFifthError = KINDS[kind].isError && !key && !failingIds.has(id) && failingIds.add(id).size === 5;
    const isGood = key ? KINDS[kind].rank > 0 : !KINDS[kind].isError && kind !== 'challenge';
    if (isGood) failingIds.clear();
    // A slow response may arrive when the breaker is open already, and then does not extend it.
    const opens = (isFifthError || kind === 'challenge') && !release;
    // Requests that were started together with this one are sent before the replica has seen its response.
    if (opens) setImmediate(() => Object.assign(replica, { quietUntil: Date.now() + 59 * SECOND }));
    if (isFifthError) this.opensByErrors += 1;
  }

  respondAsFeed() {
    const listed = IDS.slice(0, 2).filter((id) => this.states.get(id) === 'whole');
    const items = listed.map((id) => this.newResponse({ id, kind: 'feed' }));
    for (const item of items) this.model.add(item);
    return http(200, feed(...items.map(({ id, serial }) => ({ id, title: '', html: `<p>#${serial}</p>` }))));
  }

  /** The response that a read's text came from, or else just the kind of its failure. */
  sourceOf({ value }) {
    return this.responses[value.paragraphs?.at(-1)?.text.slice(1)] ?? { kind: value.failure ?? 'empty' };
  }

  /** Starts a read, which is checked against what the cache held at its start. */
  read(replica, id, key, isOverLimit) {
    const [startedAt, before] = [Date.now(), { public: this.model.get(id), unlocked: this.model.get(id, key) }];
    const check = (result) => {
      const source = this.sourceOf(result);
      expect(source.id ?? id, 'isolation: another post').toBe(id);
      if (source.kind === 'unlocked') expect(key, 'isolation: unlocked text without its key').toBe(GOOD_KEY);

      const form = result.isUnlocked ? 'unlocked' : 'public';
      const isStillKept = this.model.get(id, result.isUnlocked ? key : undefined);
      if (!before[form] || !isStillKept) return;
      expect(KINDS[source.kind].rank, `retention: ${source.kind} in place of a copy`).toBeDefined();
      const isFreshElsewhere = before[form].replica !== replica && startedAt - result.requestedAt < RETENTION.ttlMs;
      const isOlder = result.requestedAt < before[form].sentAt - 10 && KINDS[source.kind].rank <= before[form].rank;
      expect(isOlder && !isFreshElsewhere, `order: ${source.kind} after a later ${before[form].kind}`).toBe(false);
    };
    const reading = replica.read({ id, owner: '@author', friendKey: key }, isOverLimit ? OVER_LIMIT : undefined);
    this.reads.push(reading.then(check).catch((error) => this.bugs.push(error)));
  }

  /** A client over its limit causes no request, so it gets just what the cache holds. */
  async checkWhatIsCached() {
    const replica = this.startReplica();
    for (const id of IDS) {
      for (const key of [undefined, GOOD_KEY]) {
        const source = this.sourceOf(await replica.read({ id, friendKey: key }, OVER_LIMIT));
        const expected = this.model.expected(id, key);
        expect(KINDS[source.kind]?.rank === undefined ? undefined : source.kind, 'retention').toBe(expected?.kind);
        if (source.id) expect(source.serial, 'order').toBe(expected.serial);
      }
    }
  }

  async finishRequests() {
    this.holdsNextResponse = false;
    for (const { release } of this.held) {
      release();
      await settle();
    }
    await Promise.all(this.reads);
  }

  async checkRecovery() {
    this.fault = undefined;
    vi.setSystemTime(Date.now() + 8 * DAY);
    for (const id of IDS) {
      const { kind, sentAt = Date.now() } = this.sourceOf(await this.replicas[0].read({ id, friendKey: GOOD_KEY }));
      expect([kind, Date.now() - sentAt < SECOND], 'recovery').toEqual([this.kindOf(id, GOOD_KEY), true]);
    }
  }
}

const step = (name, arbitraries, run) =>
  fc.tuple(...arbitraries).map((args) => ({ run: (world) => run(world, ...args), toString: () => `${name}(${args})` }));

const ids = fc.constantFrom(IDS[0], IDS[0], IDS[0], IDS[0], IDS[0], IDS[1], IDS[2]);
const index = fc.nat(1);
const keys = fc.constantFrom(undefined, undefined, GOOD_KEY, GOOD_KEY, 'made-up');
const read = step('read', [index, ids, keys, fc.nat(3)], (world, which, id, key, luck) =>
  world.read(world.replicas.at(-which), id, key, luck === 3),
);
const waits = fc.constantFrom(61 * SECOND, 11 * MINUTE, HOUR, 7 * HOUR, 7 * HOUR, 9 * DAY, 55 * DAY);
const wait = step('wait', [waits], async (world, ms) => {
  // A request may be slow, but none lasts for days.
  if (ms > DAY) await world.finishRequests();
  vi.setSystemTime(Date.now() + ms);
});
const faults = fc.constantFrom(undefined, undefined, 'challenge', 'server-error', 'timeout', 'empty', 'unrecognized');
const states = fc.constantFrom('whole', 'preview', 'preview', 'deleted', 'missing');

const steps = fc.oneof(
  { arbitrary: read, weight: 6 },
  { arbitrary: wait, weight: 2 },
  step('read every post', [index], async (world, which) => {
    for (const id of IDS) await settle(world.read(world.replicas.at(-which), id));
  }),
  step('set state', [ids, states], (world, id, state) => world.states.set(id, state)),
  step('set fault', [faults], (world, fault) => Object.assign(world, { fault })),
  step('hold the next response', [], (world) => Object.assign(world, { holdsNextResponse: true })),
  step('release a response', [index], (world, which) => [...world.held].at(-which)?.release()),
  step('restart', [index], (world, which) => world.replicas.splice(-which, 1, world.startReplica())),
  step('check the cache', [], (world) => world.checkWhatIsCached()),
);

it.each([
  ['one replica', 1],
  ['two replicas', 2],
])('the guarantees hold for any history on %s', { timeout: 3_600_000 }, async (_, replicaCount) => {
  fakeClock();
  let opensByErrors = 0;
  const histories = fc.array(steps, { maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(histories, fc.constantFrom(8e6, 8e6, 0), async (history, memoryBytes) => {
    const world = new World(replicaCount, memoryBytes);
    for (const { run } of history) {
      await run(world);
      await settle();
      vi.setSystemTime(Date.now() + SECOND);
    }
    await world.finishRequests();
    await world.checkWhatIsCached();
    await world.checkRecovery();
    expect(world.bugs).toEqual([]);
    opensByErrors += world.opensByErrors;
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 100) });
  expect(opensByErrors, 'no history opened a breaker by errors').toBeGreaterThan(0);
});
