import type { Config } from '../config/settings.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { MEGABYTE, SECOND } from '../util/units.ts';
import type { CacheOptions } from './cache.ts';
import { DiskBackend } from './disk.ts';
import { MemoryCache } from './memory.ts';
import type { RedisBackend } from './redis.ts';

/** Memory, and whichever stores the settings name. */
export async function openCaches(config: Config, monitor: Monitor): Promise<CacheOptions & { redis?: RedisBackend }> {
  const { CACHE_DIR, REDIS_URL } = config;
  const memory = new MemoryCache(config.CACHE_MAX_MB * MEGABYTE);
  const disk = CACHE_DIR ? await DiskBackend.open(CACHE_DIR, config.CACHE_DISK_MB * MEGABYTE, monitor) : undefined;
  const redis = REDIS_URL ? new (await import('./redis.ts')).RedisBackend(REDIS_URL, monitor) : undefined;
  // The first readers after a restart should find the kept copies. Without Redis, the start goes on all the same.
  await redis?.connected();

  monitor.metrics?.watch('cache_bytes', 'Size of all in-memory caches', () => memory.bytes);
  if (disk) monitor.metrics?.watch('disk_bytes', 'Size of CACHE_DIR', () => disk.bytes);
  return {
    memory,
    backends: [disk, redis].filter((store) => store !== undefined),
    redis,
    monitor,
    freshMs: config.CACHE_TTL_SECONDS * SECOND,
    staleMs: config.CACHE_STALE_SECONDS * SECOND,
  };
}
