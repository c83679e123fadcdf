// The cache's guarantees as invariants of random histories. The model is only a log of what Medium has said.
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { STALE_REUSE_MS } from '../../src/upstream/cached-resource.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/util/units.ts';
import { fakeClock } from '../support/instance.ts';
import { feed, wirePost } from '../support/posts.ts';
import { MapBackend, OVER_LIMIT, RETENTION, settle, startReplica } from '../support/simulation.ts';

const IDS = ['aaaaaaaaaaa1', 'bbbbbbbbbbb2'];
const GOOD_KEY = 'v2/good';
const MAX_AGE = RETENTION.ttlMs + RETENTION.staleMs;
/** By then no circuit breaker, back-off or "not found" remains. */
const RECOVERY = 31 * MINUTE;

const http = (status, body, headers = {}) => ({ status, headers, body: Buffer.from(body) });
const result = (postResult) => http(200, JSON.stringify({ data: { postResult } }));

const isLive = ({ sentAt }) => Date.now() - sentAt < MAX_AGE - MINUTE;

const FAULTS = {
  challenge: () => http(403, 'Just a moment...', { 'cf-mitigated': 'challenge' }),
  'server error': () => http(500, ''),
  'time-out': () => ({ failure: 'timeout' }),
  'empty post': () => result({ __typename: 'Post', title: 'Empty', content: null }),
  'unknown type': () => result({ __typename: 'SomethingNew' }),
  'null result': () => result(null),
};

class World {
  states = new Map(IDS.map((id) => [id, 'public']));
  fault = undefined;
  holdsNextRequest = false;
  /** Every request: `{ id, key, replica, sentAt, kind, deliveredAt, release }`. Its index is in the text that it got. */
  log = [];
  bugs = [];
  reads = [];
  backend = new MapBackend();

  constructor(replicaCount, memoryBytes) {
    this.memoryBytes = memoryBytes;
    this.replicas = Array.from({ length: replicaCount }, () => this.startReplica());
  }

  startReplica() {
    const replica = startReplica((request) => this.respond(replica, request), {
      backends: [this.backend],
      memoryBytes: this.memoryBytes,
      bugs: this.bugs,
    });
    return replica;
  }

  async respond(replica, { body }) {
    vi.setSystemTime(Date.now() + 1);
    if (!body) return this.feedResponse(replica);
    const { id, options } = JSON.parse(body).variables;
    const request = { id, key: options?.sk, replica, sentAt: Date.now() };
    this.checkPoliteness(request);
    const [kind, response] = this.apiResponse(request, this.log.push(request) - 1);
    if (this.holdsNextRequest) {
      this.holdsNextRequest = false;
      await new Promise((resolve) => Object.assign(request, { release: resolve }));
    }
    // With no copy to remove, a "not found" is not stored.
    const removesCopy = this.known(id, ['whole', 'preview', 'unlocked', 'feed']).length > 0;
    Object.assign(request, {
      kind: kind === 'unpublished' && !removesCopy ? 'not found' : kind,
      deliveredAt: Date.now(),
    });
    return response;
  }

  apiResponse({ id, key }, serial) {
    const state = this.states.get(id);
    const post = (text, fields) => result(wirePost([`${text} #${serial}#`], fields));
    if (this.fault) return [this.fault, FAULTS[this.fault]()];
    if (state === 'deleted') return ['deleted', result({ __typename: 'RemovedByUser' })];
    if (state === 'unpublished') return ['unpublished', result({ __typename: 'Unauthorized' })];
    if (state === 'public') return ['whole', post('For all', { isLocked: false })];
    if (key === GOOD_KEY) return ['unlocked', post('For friends', { isLocked: true })];
    return ['preview', post('A preview', { isLocked: true, isPreview: true })];
  }

  feedResponse(replica) {
    const items = IDS.filter((id) => this.states.get(id) === 'public').map((id) => {
      const serial = this.log.push({ id, replica, kind: 'feed', sentAt: Date.now(), deliveredAt: Date.now() }) - 1;
      return { id, html: `<p>From the feed #${serial}#</p>` };
    });
    return http(200, feed(...items));
  }

  /** The unexpired responses of these kinds that have arrived, oldest request first. */
  known(id, kinds) {
    return this.log.filter((each) => each.id === id && kinds.includes(each.kind) && isLive(each));
  }

  get held() {
    return this.log.filter(({ release, deliveredAt }) => release && !deliveredAt);
  }

  checkPoliteness({ id, key, replica }) {
    const isSame = (other) => other.id === id && other.key === key && other.replica === replica;
    if (this.held.some(isSame)) this.bugs.push('politeness: two requests in flight for one thing');
    // Requests that are sent in the same step are concurrent, and cannot know of each other's challenge.
    const isRecent = (age) => age > SECOND / 2 && age < 59 * SECOND;
    const isRecentChallenge = (other) =>
      other.kind === 'challenge' && other.replica === replica && isRecent(Date.now() - other.deliveredAt);
    if (this.log.some(isRecentChallenge)) this.bugs.push('politeness: a request right after a challenge');
  }

  /** Starts a read, which is checked against what was known at its start. */
  read(replica, id, key, isOverLimit) {
    const clearKinds = ['whole', 'preview', 'deleted', 'unpublished', ...(key === GOOD_KEY ? ['unlocked'] : [])];
    const before = {
      clear: this.known(id, clearKinds),
      isHealthy: !this.fault && this.log.every((each) => this.leavesNoTrace(each)),
      startedAt: Date.now(),
    };
    const reading = replica
      .read({ id, slug: id, owner: '@author', friendKey: key }, isOverLimit ? OVER_LIMIT : undefined)
      .then((page) => this.checkRead({ replica, id, key, isOverLimit }, before, page))
      .catch((error) => this.bugs.push(error));
    this.reads.push(reading);
  }

  leavesNoTrace({ kind, deliveredAt }) {
    const isCopy = ['whole', 'preview', 'unlocked'].includes(kind);
    return deliveredAt && (isCopy || Date.now() - deliveredAt > RECOVERY);
  }

  checkRead({ replica, id, key, isOverLimit }, before, page) {
    const served = this.log[/#(\d+)#/.exec(page.html ?? '')?.[1]];
    const latest = before.clear.at(-1);
    const isAbsence = ({ kind }) => kind === 'deleted' || kind === 'unpublished';
    const wasSlow = Date.now() - before.startedAt > 100;
    // A replica does not look for another's news while its copy is fresh, nor while it reuses a stale copy's page.
    const hasLooked = (news) =>
      before.startedAt - served.sentAt >= RETENTION.ttlMs && before.startedAt - news.deliveredAt > STALE_REUSE_MS;
    const mustKnow = (news) => news.replica === replica || hasLooked(news);

    if (key !== GOOD_KEY) expect(served?.kind, 'isolation: unlocked text without its key').not.toBe('unlocked');
    if (served) expect(served.id, 'isolation: another post').toBe(id);
    if (served && !wasSlow) expect(Date.now() - served.sentAt, 'retention: an expired copy').toBeLessThan(MAX_AGE + 10);

    const absences = this.log.filter((each) => each.id === id && (isAbsence(each) || each.kind === 'not found'));
    const hasGoodCopy = latest && !isAbsence(latest) && !absences.some(({ sentAt }) => sentAt > latest.sentAt);
    // A recent deletion or empty post may still be fresh in this replica's memory, though another has learnt better.
    const mayHoldAbsence = [...absences, ...this.known(id, ['empty post'])].some(
      ({ sentAt }) => latest?.replica !== replica && Date.now() - sentAt < 11 * MINUTE,
    );
    if (hasGoodCopy && !mayHoldAbsence && !wasSlow) expect(served, 'retention: a good copy is lost').toBeDefined();
    if (!served) return;

    for (const news of before.clear.filter((each) => each.sentAt > served.sentAt && isLive(each) && mustKnow(each))) {
      // Once the public copy is a preview, the unlocked copy is the best that a key's holder can get.
      const isPreviewSince = before.clear.some(({ kind, sentAt }) => kind === 'preview' && sentAt >= news.sentAt);
      const isOtherForm = served.kind === 'unlocked' && isPreviewSince && !isAbsence(news);
      if (!isOtherForm) expect.unreachable(`order: ${served.kind} was served after a later ${news.kind}`);
    }
    if (served.kind === 'feed' && latest && mustKnow(latest) && !wasSlow && latest.kind !== 'unlocked') {
      expect.unreachable(`retention: a feed's copy replaced a ${latest.kind}`);
    }

    const isOld = !wasSlow && before.startedAt - served.sentAt > RETENTION.ttlMs + 7 * DAY;
    const hasNotice = page.html.includes('cannot get a new copy');
    if (isOld && served.kind !== 'feed') expect(hasNotice, 'an old copy without a notice').toBe(true);
    if (before.isHealthy && !isOverLimit && !wasSlow) {
      expect(isOld, 'an old copy was served before Medium was asked').toBe(false);
      const isLockedOut = key === GOOD_KEY && served.kind === 'preview';
      expect(isLockedOut, 'isolation: a good key got the preview').toBe(false);
    }
  }
}

const command = (name, arbitraries, run) =>
  fc.tuple(...arbitraries).map((args) => ({
    check: () => true,
    toString: () => `${name}(${args.join(', ')})`,
    async run(_, world) {
      vi.setSystemTime(Date.now() + SECOND);
      await run(world, ...args);
      await settle();
      expect(world.bugs).toEqual([]);
    },
  }));

const id = fc.constantFrom(IDS[0], IDS[0], ...IDS);
const index = fc.nat(1);
const read = command(
  'read',
  [
    index,
    id,
    fc.constantFrom(undefined, undefined, GOOD_KEY, GOOD_KEY, 'made-up'),
    fc.constantFrom(false, false, false, true),
  ],
  (world, replica, ...args) => world.read(world.replicas[replica % world.replicas.length], ...args),
);
const wait = command(
  'wait',
  [fc.constantFrom(61 * SECOND, 11 * MINUTE, HOUR, 7 * HOUR, 7 * HOUR, 9 * DAY, 55 * DAY)],
  (_, ms) => vi.setSystemTime(Date.now() + ms),
);

// Every response has a text of its own, so each successful revalidation is an edit.
const COMMANDS = [
  ...Array(6).fill(read),
  wait,
  wait,
  command(
    'set state',
    [id, fc.constantFrom('public', 'member-only', 'member-only', 'deleted', 'unpublished')],
    (world, post, state) => world.states.set(post, state),
  ),
  command(
    'set fault',
    [fc.option(fc.constantFrom('challenge', ...Object.keys(FAULTS)), { nil: undefined, freq: 3 })],
    (world, fault) => Object.assign(world, { fault }),
  ),
  command('hold the next response', [], (world) => Object.assign(world, { holdsNextRequest: true })),
  command('release a response', [index], (world, which) => world.held.at(-which)?.release()),
  command('restart', [index], (world, which) => {
    world.replicas[which % world.replicas.length] = world.startReplica();
  }),
];

it.each([
  ['one replica', 1],
  ['two replicas', 2],
])('the guarantees hold for any history on %s', { timeout: 3_600_000 }, async (_, replicaCount) => {
  fakeClock();
  const histories = fc.commands(COMMANDS, { maxCommands: 60, size: 'max' });
  await fc.assert(
    fc.asyncProperty(histories, fc.constantFrom(8e6, 8e6, 0), async (commands, memoryBytes) => {
      const world = new World(replicaCount, memoryBytes);
      await fc.asyncModelRun(() => ({ model: {}, real: world }), commands);
      world.holdsNextRequest = false;
      vi.setSystemTime(Date.now() + SECOND);
      for (const request of world.held) request.release();
      await Promise.all(world.reads);
      expect(world.bugs).toEqual([]);
    }),
    { numRuns: Number(process.env.RUNS ?? 100) },
  );
});
