// Replicas made of the real cache, breaker and posts, without sockets or files, for tests that need
// thousands of steps and full control over when each response arrives.
import { UNAVAILABLE } from '../../src/cache/backend.ts';
import { hashedKey } from '../../src/cache/encryption.ts';
import { MemoryCache } from '../../src/cache/memory.ts';
import { parseConfig } from '../../src/config/settings.ts';
import { ApiClient } from '../../src/medium/api/client.ts';
import { QueryFallback } from '../../src/medium/api/query-fallback.ts';
import { Feeds, feedResource } from '../../src/medium/feed/feeds.ts';
import { Publications } from '../../src/medium/feed/publications.ts';
import { feedItemToPost } from '../../src/medium/feed/to-post.ts';
import { parseFeed } from '../../src/medium/feed/xml.ts';
import { Monitor } from '../../src/monitor/monitor.ts';
import { Posts } from '../../src/posts/posts.ts';
import { INTERNAL_REQUESTER } from '../../src/upstream/rate-limiter.ts';
import { Upstream } from '../../src/upstream/upstream.ts';
import { DAY, HOUR } from '../../src/util/units.ts';

export const RETENTION = { ttlMs: 6 * HOUR, staleMs: 60 * DAY };
export const OVER_LIMIT = { requestCount: 99, consume: async () => ({ failure: 'client-limit' }) };

/** A backend in a Map. */
export class MapBackend {
  entries = new Map();
  touched = [];
  isReadable = true;

  async get(namespace, key) {
    return this.isReadable ? this.entries.get(`${namespace}/${hashedKey(key)}`) : UNAVAILABLE;
  }
  set(namespace, key, bytes) {
    this.entries.set(`${namespace}/${hashedKey(key)}`, bytes);
  }
  touch(_, key) {
    this.touched.push(key);
  }
  delete(namespace, name) {
    this.entries.delete(`${namespace}/${name}`);
  }
}

/** Lets everything run that is not waiting for a held response. */
export async function settle() {
  for (let turn = 0; turn < 6; turn += 1) await new Promise(setImmediate);
}

/** `bugs` collects what the process would log as an unexpected error. */
export function cacheOptions({ backends = [], memoryBytes = 8e6, retention = RETENTION, bugs = [] } = {}) {
  const monitor = new Monitor({ info() {}, warn() {}, debug() {} });
  monitor.bug = (error) => bugs.push(error);
  return { memory: new MemoryCache(memoryBytes), backends, retention, monitor };
}

/** `respond` stands in for the HTTP client: it takes a request, and resolves to a response or a failure. */
export function startReplica(respond, options) {
  const caches = cacheOptions(options);
  const http = { read: respond, timeoutMs: 8000 };
  const worker = { run: async (job, input) => (job.endsWith('parseFeed') ? parseFeed(input) : feedItemToPost(input)) };
  const upstream = new Upstream({ config: parseConfig({}), http, caches, limiters: {}, waitsForRevalidation: false });
  const origin = 'http://127.0.0.1:1';
  const feeds = new Feeds(upstream.cached(feedResource(origin, http, worker)), new Publications(caches), worker);
  const posts = new Posts(upstream, new QueryFallback(new ApiClient(origin, http), caches.monitor), feeds);
  return { read: (ref, requester = INTERNAL_REQUESTER) => posts.read(ref, requester) };
}
