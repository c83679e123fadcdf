import type { Config } from '../config/settings.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { MEGABYTE, SECOND, WEEK, YEAR } from '../util/units.ts';
import type { CacheOptions } from './cache.ts';
import { DiskBackend, type DiskOptions } from './disk/backend.ts';
import { MemoryCache } from './memory.ts';
import type { Retention } from './namespaces.ts';
import type { RedisBackend } from './redis/backend.ts';

export interface Caches extends CacheOptions {
  disk?: DiskBackend;
  redis?: RedisBackend;
}

/** Opens memory, and whichever backends the settings name. Only a server (`isServer`) evicts and expires what they hold. */
export async function openCaches(config: Config, monitor: Monitor, isServer: boolean): Promise<Caches> {
  const memory = new MemoryCache(config.CACHE_MAX_MB * MEGABYTE);
  const retention = retentionOf(config, YEAR);
  const disk = config.CACHE_DIR
    ? await DiskBackend.open(diskOptions(config.CACHE_DIR, config, isServer), monitor)
    : undefined;
  const redis = await openRedis(config, monitor);

  monitor.metrics?.addGauge('cache_bytes', 'Size of all in-memory caches', (gauge) => gauge.set(memory.bytes));
  if (disk) monitor.metrics?.addGauge('disk_bytes', 'Size of CACHE_DIR', (gauge) => gauge.set(disk.bytes));
  const backends = [disk, redis].filter((backend) => backend !== undefined);
  return { memory, backends, retention, monitor, disk, redis };
}

export function diskOptions(folder: string, config: Config, isServer: boolean): DiskOptions {
  // By default no copy's file is deleted for its age, which a wrong clock would get wrong.
  return { folder, maxBytes: config.CACHE_DISK_MB * MEGABYTE, retention: retentionOf(config, Infinity), isServer };
}

export async function openRedis(config: Config, monitor: Monitor): Promise<RedisBackend | undefined> {
  if (!config.REDIS_URL) return undefined;
  const { RedisBackend } = await import('./redis/backend.ts');
  // Unlike memory and the folder, Redis may have no size limit, so its default is shorter.
  const redis = new RedisBackend(config.REDIS_URL, retentionOf(config, WEEK), monitor);
  // The first readers after a restart should find the cached copies. If Redis is down, the start goes on without it.
  await redis.connection.ready();
  return redis;
}

function retentionOf({ CACHE_TTL_SECONDS, CACHE_STALE_SECONDS }: Config, defaultStaleMs: number): Retention {
  return {
    ttlMs: CACHE_TTL_SECONDS * SECOND,
    staleMs: CACHE_STALE_SECONDS === undefined ? defaultStaleMs : CACHE_STALE_SECONDS * SECOND,
  };
}
