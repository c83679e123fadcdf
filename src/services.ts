import { type DestinationStream, destination, pino } from 'pino';
import { Cache } from './cache/cache.ts';
import type { MemoryCache } from './cache/memory.ts';
import { openCaches } from './cache/open.ts';
import type { Config } from './config/settings.ts';
import { Exporter } from './export/exporter.ts';
import { GitHub } from './github/client.ts';
import { Gists } from './github/gists.ts';
import { Images, imagesAt } from './images/images.ts';
import { ApiClient } from './medium/api/client.ts';
import { QueryFallback } from './medium/api/query-fallback.ts';
import { Embeds, mediumEmbeds } from './medium/embeds.ts';
import { Feeds, mediumFeeds } from './medium/feed/feeds.ts';
import { Publications } from './medium/feed/publications.ts';
import { shortLinks } from './medium/short-links.ts';
import { Monitor } from './monitor/monitor.ts';
import { ArticleLoader } from './posts/article-loader.ts';
import { exampleImages } from './posts/example.ts';
import { FeedCopies } from './posts/feed-copies.ts';
import { apiPosts, Posts } from './posts/posts.ts';
import type { CachedResource } from './upstream/cached-resource.ts';
import { HttpClient } from './upstream/http.ts';
import { RateLimiter } from './upstream/rate-limiter.ts';
import { Upstream } from './upstream/upstream.ts';
import type { PostRef } from './url/post.ts';
import { Worker } from './util/worker.ts';

const IMAGES_PER_POST = 20;

export interface Services {
  config: Config;
  monitor: Monitor;
  memory: MemoryCache;
  /** Heavy jobs take turns, which bounds their memory. */
  worker: Worker;
  /** For a usual post's code, which should not wait for them. */
  lightWorker: Worker;
  articles: ArticleLoader;
  shortLinks: CachedResource<string, PostRef>;
  images: Images;
  exporter: Exporter;
  /** Each client's. */
  postLimiter: RateLimiter;
  imageLimiter: RateLimiter;
  /** For `doctor`, which asks each service directly. */
  graphql: ApiClient;
  feeds: Feeds;
  embeds: Embeds;
  github: GitHub;
  close(): Promise<void>;
}

/** Builds everything that has state, from the settings. The log goes to standard error: `save` needs standard output. */
export async function createServices(
  config: Config,
  log: DestinationStream = destination({ dest: 2, sync: true }),
): Promise<Services> {
  const metrics = config.METRICS_PORT ? new (await import('./monitor/metrics.ts')).Metrics() : undefined;
  const monitor = new Monitor(pino({ level: config.LOG_LEVEL, base: null }, log), metrics);
  const storage = await openCaches(config, monitor);
  const { memory, backends, redis } = storage;
  const worker = new Worker((error) => monitor.bug(error));
  const lightWorker = new Worker((error) => monitor.bug(error));
  const http = new HttpClient(config);
  const allowance = await RateLimiter.create('allowance-spent', config.MEDIUM_REQUESTS_PER_MINUTE, redis);
  const upstream = new Upstream(http, storage, allowance);

  const graphql = new ApiClient(config.MEDIUM_URL, http, worker);
  const publications = new Publications(new Cache('domain', storage));
  const api = upstream.source(apiPosts(graphql, new QueryFallback(monitor), publications));
  const feeds = new Feeds(upstream.source(mediumFeeds(config.MEDIUM_URL, http, worker)), publications, worker);
  const posts = new Posts(api, new FeedCopies(feeds, api.cache, storage.freshMs), monitor);
  const embeds = new Embeds(upstream.source(mediumEmbeds(config.MEDIUM_URL, http)));
  const github = new GitHub(config, upstream, monitor);
  const gists = new Gists(upstream.source(github.gists), upstream.source(github.files), monitor);
  const providers = {
    youtube: upstream.source(imagesAt('youtube', config.YOUTUBE_IMAGE_URL, http)),
    giphy: upstream.source(imagesAt('giphy', config.GIPHY_URL, http)),
  };
  const images = new Images(
    upstream.source(imagesAt('images', config.MEDIUM_IMAGE_URL, http)),
    config.EMBED_PREVIEWS ? providers : {},
    exampleImages(),
  );

  return {
    config,
    monitor,
    memory,
    worker,
    lightWorker,
    articles: new ArticleLoader(posts, embeds, gists, new Set(config.BLOCKED_POSTS)),
    shortLinks: upstream.source(shortLinks(config.MEDIUM_SHORT_LINK_URL, http)),
    images,
    exporter: new Exporter(images, worker),
    postLimiter: await RateLimiter.create('client-limit', config.RATE_LIMIT_PER_MINUTE, redis),
    imageLimiter: await RateLimiter.create('image-limit', config.RATE_LIMIT_PER_MINUTE * IMAGES_PER_POST, redis),
    graphql,
    feeds,
    embeds,
    github,
    async close() {
      await Promise.all([http.close(), worker.close(), lightWorker.close(), ...backends.map((store) => store.close())]);
    },
  };
}
