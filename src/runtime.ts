import { type DestinationStream, destination, pino } from 'pino';
import { type Caches, openCaches } from './cache/open.ts';
import type { Config } from './config/settings.ts';
import { Exporter } from './export/exporter.ts';
import { GitHub } from './github/client.ts';
import { Gists } from './github/gists.ts';
import { Images } from './images/images.ts';
import { ApiClient } from './medium/api/client.ts';
import { QueryFallback } from './medium/api/query-fallback.ts';
import { EmbedResolver, embedResource } from './medium/embeds.ts';
import { Feeds, feedResource } from './medium/feed/feeds.ts';
import { Publications } from './medium/feed/publications.ts';
import { shortLinkResource } from './medium/short-links.ts';
import { Monitor } from './monitor/monitor.ts';
import { ArticleLoader } from './posts/article-loader.ts';
import { exampleImages } from './posts/example.ts';
import { Follower } from './posts/follower.ts';
import { Posts } from './posts/posts.ts';
import type { CachedResource } from './upstream/cached-resource.ts';
import type { CircuitBreaker } from './upstream/circuit-breaker.ts';
import { HttpClient } from './upstream/http.ts';
import { createLimiters, type Limiters } from './upstream/limits.ts';
import { Upstream } from './upstream/upstream.ts';
import type { PostRef } from './url/post.ts';
import { MEGABYTE, SECOND } from './util/units.ts';
import { Worker } from './util/worker.ts';

/** How long an article waits for its gists. A reader is served without them sooner than a saved file is written. */
const EMBEDS_WAIT_MS = { server: 3 * SECOND, command: 10 * SECOND };

export interface Runtime {
  config: Config;
  monitor: Monitor;
  caches: Caches;
  /** Runs heavy jobs one at a time, which bounds their memory. */
  worker: Worker;
  /** Highlights a usual post's code, which should not wait behind heavy jobs. */
  lightWorker: Worker;
  articles: ArticleLoader;
  feeds: Feeds;
  /** `serve` runs it. */
  follower: Follower;
  shortLinks: CachedResource<string, PostRef>;
  images: Images;
  exporter: Exporter;
  limiters: Record<'instance' | 'client', Limiters>;
  /** The circuit breaker of Medium's API. */
  apiBreaker: CircuitBreaker;
  /** For `doctor`, which calls each service directly. */
  api: ApiClient;
  embeds: EmbedResolver;
  github: GitHub;
  close(): Promise<void>;
}

interface Options {
  /** A server maintains the cache, and revalidates in the background. A command does neither. */
  isServer: boolean;
  /** By default standard error, since `save` needs standard output. */
  log?: DestinationStream;
}

/** Builds everything that has state, from the settings. */
export async function createRuntime(config: Config, { isServer, log }: Options): Promise<Runtime> {
  const metrics = config.METRICS_PORT ? new (await import('./monitor/metrics.ts')).Metrics() : undefined;
  const logger = pino({ level: config.LOG_LEVEL, base: null }, log ?? standardError());
  const monitor = new Monitor(logger, metrics);
  const caches = await openCaches(config, monitor, isServer);
  const worker = new Worker((error) => monitor.bug(error));
  const lightWorker = new Worker((error) => monitor.bug(error));
  const http = new HttpClient(config);

  const limiters = createLimiters(config, monitor, caches.redis);
  const upstream = new Upstream({ config, http, caches, limiters: limiters.instance, waitsForRevalidation: !isServer });

  const api = new ApiClient(config.MEDIUM_URL, http);
  const cachedFeeds = upstream.cached(feedResource(config.MEDIUM_URL, http, worker));
  const feeds = new Feeds(cachedFeeds, new Publications(caches), worker);
  const posts = new Posts(upstream, new QueryFallback(api, monitor), feeds);
  const follower = new Follower(config.FOLLOW, feeds, posts.feedCopies, caches);
  const embeds = new EmbedResolver(upstream.cached(embedResource(config.MEDIUM_URL, http)));
  const github = new GitHub(config, upstream, monitor);
  const gists = new Gists(upstream.cached(github.gists), upstream.cached(github.files));
  const images = new Images(upstream, exampleImages());
  const apiBreaker = upstream.service('medium').breaker;
  metrics?.addGauge('api_refusing', '1 while Medium’s API is refusing this instance', async (gauge) => {
    gauge.set((await apiBreaker.isRefused()) ? 1 : 0);
  });
  if (isServer) {
    images.deleteBlocked();
    monitor.inBackground(posts.deleteBlocked());
  }

  return {
    config,
    monitor,
    caches,
    worker,
    lightWorker,
    articles: new ArticleLoader(posts, embeds, gists, isServer ? EMBEDS_WAIT_MS.server : EMBEDS_WAIT_MS.command),
    follower,
    shortLinks: upstream.cached(shortLinkResource(config.MEDIUM_SHORT_LINK_URL, http)),
    images,
    exporter: new Exporter(images, worker),
    limiters,
    apiBreaker,
    api,
    feeds,
    embeds,
    github,
    async close() {
      worker.close();
      lightWorker.close();
      await Promise.all([http.close(), ...caches.backends.map((backend) => backend.close())]);
    },
  };
}

/** A log that cannot be written, as on a full disk, must neither end the process nor pile up in memory. */
function standardError(): DestinationStream {
  return destination({ dest: 2, sync: true, maxLength: MEGABYTE }).on('error', () => {});
}
