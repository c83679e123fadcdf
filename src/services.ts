import { type DestinationStream, destination, pino } from 'pino';
import type { PostAddress } from './address/post.ts';
import { Worker } from './base/worker.ts';
import type { Config } from './config/settings.ts';
import { Exporter } from './exporter.ts';
import { GitHub } from './github/client.ts';
import { Gists } from './github/gists.ts';
import { Embeds, mediumEmbeds } from './medium/embeds.ts';
import { exampleImages } from './medium/example.ts';
import { FeedCopies } from './medium/feed-copies.ts';
import { Feeds, mediumFeeds } from './medium/feeds.ts';
import { Graphql } from './medium/graphql.ts';
import { Images, imagesAt } from './medium/images.ts';
import { apiPosts, Posts } from './medium/posts.ts';
import { Publications } from './medium/publications.ts';
import { QueryChoice } from './medium/query-choice.ts';
import { shortLinks } from './medium/short-links.ts';
import { Monitor } from './monitor/monitor.ts';
import { Reader } from './reader.ts';
import { Cache } from './store/cache.ts';
import type { Memory } from './store/memory.ts';
import { openStorage } from './store/storage.ts';
import { Allowance } from './upstream/allowance.ts';
import { Http } from './upstream/http.ts';
import type { Source } from './upstream/source.ts';
import { Upstream } from './upstream/upstream.ts';

const IMAGES_PER_POST = 20;

export interface Services {
  config: Config;
  monitor: Monitor;
  memory: Memory;
  /** Heavy jobs take turns, which bounds their memory. */
  worker: Worker;
  /** For a usual post's code, which should not wait for them. */
  lightWorker: Worker;
  reader: Reader;
  shortLinks: Source<string, PostAddress>;
  images: Images;
  exporter: Exporter;
  /** Each client's. */
  postAllowance: Allowance;
  imageAllowance: Allowance;
  /** For `doctor`, which asks each service directly. */
  graphql: Graphql;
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
  const storage = await openStorage(config, monitor);
  const { memory, stores, redis } = storage;
  const worker = new Worker((error) => monitor.bug(error));
  const lightWorker = new Worker((error) => monitor.bug(error));
  const http = new Http(config);
  const allowance = await Allowance.create('allowance-spent', config.MEDIUM_REQUESTS_PER_MINUTE, redis);
  const upstream = new Upstream(http, storage, allowance);

  const graphql = new Graphql(config.MEDIUM_URL, http, worker);
  const publications = new Publications(new Cache('domain', storage));
  const api = upstream.source(apiPosts(graphql, new QueryChoice(monitor), publications));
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
    reader: new Reader(posts, embeds, gists, new Set(config.BLOCKED_POSTS)),
    shortLinks: upstream.source(shortLinks(config.MEDIUM_SHORT_LINK_URL, http)),
    images,
    exporter: new Exporter(images, worker),
    postAllowance: await Allowance.create('client-limit', config.RATE_LIMIT_PER_MINUTE, redis),
    imageAllowance: await Allowance.create('image-limit', config.RATE_LIMIT_PER_MINUTE * IMAGES_PER_POST, redis),
    graphql,
    feeds,
    embeds,
    github,
    async close() {
      await Promise.all([http.close(), worker.close(), lightWorker.close(), ...stores.map((store) => store.close())]);
    },
  };
}
