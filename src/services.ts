import { type DestinationStream, destination, pino } from 'pino';
import type { PostAddress } from './address/post.ts';
import { MEGABYTE, SECOND } from './base/units.ts';
import type { Config } from './config.ts';
import { Exporter } from './export/exporter.ts';
import { GitHub } from './github/client.ts';
import { Gists } from './github/gists.ts';
import { exampleImages } from './medium/example.ts';
import { type Feeds, feeds } from './medium/feeds.ts';
import { Graphql } from './medium/graphql.ts';
import { Images } from './medium/images.ts';
import { apiPosts, Posts } from './medium/posts.ts';
import { QueryChoice } from './medium/query-choice.ts';
import { shortLinks } from './medium/short-links.ts';
import { Monitor } from './monitor/monitor.ts';
import { Reader } from './reader.ts';
import type { Storage } from './store/cache.ts';
import { Memory } from './store/memory.ts';
import type { RedisStore } from './store/redis.ts';
import { type Allowance, createAllowance } from './upstream/allowance.ts';
import { Http } from './upstream/http.ts';
import type { Source } from './upstream/source.ts';
import { Upstream } from './upstream/upstream.ts';

export interface Services {
  config: Config;
  monitor: Monitor;
  memory: Memory;
  reader: Reader;
  shortLinks: Source<string, PostAddress>;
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
  const http = new Http(config);
  const allowance = await createAllowance('allowance-spent', config.MEDIUM_REQUESTS_PER_MINUTE, shared);
  const upstream = new Upstream(http, storage, allowance);

  const graphql = new Graphql(config.MEDIUM_URL, http);
  const feedSource = upstream.source(feeds(config.MEDIUM_URL, http));
  const posts = new Posts(upstream.source(apiPosts(graphql, new QueryChoice(monitor))), feedSource, monitor);
  const github = new GitHub(config, upstream, monitor);
  const gists = new Gists(upstream.source(github.gists), upstream.source(github.files), monitor);
  const images = new Images(config.MEDIUM_IMAGE_URL, http, exampleImages(), monitor);

  return {
    config,
    monitor,
    memory,
    reader: new Reader(posts, gists),
    shortLinks: upstream.source(shortLinks(config.MEDIUM_SHORT_LINK_URL, http)),
    images,
    exporter: new Exporter(images),
    clientAllowance: await createAllowance('client-limit', config.RATE_LIMIT_PER_MINUTE, shared),
    graphql,
    feeds: feedSource,
    github,
    async close() {
      await Promise.all([http.close(), shared?.close()]);
    },
  };
}

async function connectRedis(url: string, monitor: Monitor): Promise<RedisStore> {
  const redis = new (await import('./store/redis.ts')).RedisStore(url, monitor);
  // The first readers after a restart should find the kept copies. Without Redis, the start goes on all the same.
  await redis.problem();
  return redis;
}
