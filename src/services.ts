import { type DestinationStream, destination, pino } from 'pino';
import { type Allowance, createAllowance } from './cache/allowance.ts';
import { Cache, type Storage } from './cache/cache.ts';
import { Memory } from './cache/memory.ts';
import { Pause } from './cache/pause.ts';
import type { RedisShared } from './cache/redis.ts';
import type { Config } from './config.ts';
import { exampleImages } from './example.ts';
import { Exporter } from './export/exporter.ts';
import { GitHub } from './github/client.ts';
import { Gists } from './github/gists.ts';
import { Api } from './medium/api.ts';
import { Feeds } from './medium/feeds.ts';
import { Graphql } from './medium/graphql.ts';
import { Images } from './medium/images.ts';
import { Posts } from './medium/posts.ts';
import { ShortLinks } from './medium/short-links.ts';
import { Monitor, type Service } from './monitor/monitor.ts';
import { Reader } from './reader.ts';
import { MEGABYTE, SECOND } from './units.ts';
import { Queue } from './upstream/queue.ts';
import { Upstream } from './upstream/upstream.ts';

export interface Services {
  config: Config;
  monitor: Monitor;
  memory: Memory;
  reader: Reader;
  shortLinks: ShortLinks;
  images: Images;
  exporter: Exporter;
  clientAllowance: Allowance;
  /** For `doctor`, which asks each service directly. */
  graphql: Graphql;
  feeds: Feeds;
  github: GitHub;
  close(): Promise<void>;
}

/** Builds everything that has state, from the settings. The log goes to standard error: `save` needs standard output. */
export async function createServices(
  config: Config,
  log: DestinationStream = destination({ dest: 2, sync: true }),
): Promise<Services> {
  const memory = new Memory(config.CACHE_MAX_MB * MEGABYTE);
  const metrics = config.METRICS_PORT
    ? new (await import('./monitor/metrics.ts')).Metrics(() => memory.bytes)
    : undefined;
  const monitor = new Monitor(pino({ level: config.LOG_LEVEL, base: null }, log), metrics);
  const shared = config.REDIS_URL ? await connectRedis(config.REDIS_URL, monitor) : undefined;
  const storage: Storage = {
    memory,
    shared,
    monitor,
    freshMs: config.CACHE_TTL_SECONDS * SECOND,
    staleMs: config.CACHE_STALE_SECONDS * SECOND,
  };
  const upstream = new Upstream(config);
  const allowance = await createAllowance('allowance-spent', config.MEDIUM_REQUESTS_PER_MINUTE, shared);
  const queue = (running: number): Queue => new Queue({ running, waiting: 256, maxWaitMs: upstream.timeoutMs });
  const pause = (service: Service): Pause => new Pause(service, shared);

  const graphql = new Graphql(config.MEDIUM_URL, upstream);
  const api = new Api({ graphql, queue: queue(16), pause: pause('medium'), allowance, monitor });
  const feeds = new Feeds({
    origin: config.MEDIUM_URL,
    upstream,
    cache: new Cache('feed', storage),
    queue: queue(4),
    pause: pause('feeds'),
    allowance,
    monitor,
  });
  const posts = new Posts({ api, feeds, cache: new Cache('post', storage), monitor });
  const shortLinks = new ShortLinks({
    origin: config.MEDIUM_SHORT_LINK_URL,
    upstream,
    cache: new Cache('short-link', storage),
    queue: queue(8),
    pause: pause('short-links'),
    monitor,
  });
  const github = new GitHub({
    config,
    upstream,
    apiPause: pause('github-api'),
    rawPause: pause('github-raw'),
    monitor,
  });
  const gists = new Gists({ github, cache: new Cache('gist', storage), queue: queue(24), monitor });
  const images = new Images({ origin: config.MEDIUM_IMAGE_URL, upstream, bundled: exampleImages(), monitor });

  return {
    config,
    monitor,
    memory,
    reader: new Reader(posts, gists),
    shortLinks,
    images,
    exporter: new Exporter(images),
    clientAllowance: await createAllowance('client-limit', config.RATE_LIMIT_PER_MINUTE, shared),
    graphql,
    feeds,
    github,
    async close() {
      await Promise.all([upstream.close(), shared?.close()]);
    },
  };
}

async function connectRedis(url: string, monitor: Monitor): Promise<RedisShared> {
  const redis = new (await import('./cache/redis.ts')).RedisShared(url, monitor);
  // The first readers after a restart should find the kept copies. Without Redis, the start goes on all the same.
  await redis.problem();
  return redis;
}
