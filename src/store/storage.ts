import { MEGABYTE, SECOND } from '../base/units.ts';
import type { Config } from '../config/settings.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Storage } from './cache.ts';
import { DiskStore } from './disk.ts';
import { Memory } from './memory.ts';
import type { RedisStore } from './redis.ts';

/** Memory, and whichever stores the settings name. */
export async function openStorage(config: Config, monitor: Monitor): Promise<Storage & { redis?: RedisStore }> {
  const { CACHE_DIR, REDIS_URL } = config;
  const memory = new Memory(config.CACHE_MAX_MB * MEGABYTE);
  const disk = CACHE_DIR ? await DiskStore.open(CACHE_DIR, config.CACHE_DISK_MB * MEGABYTE, monitor) : undefined;
  const redis = REDIS_URL ? new (await import('./redis.ts')).RedisStore(REDIS_URL, monitor) : undefined;
  // The first readers after a restart should find the kept copies. Without Redis, the start goes on all the same.
  await redis?.connected();

  monitor.metrics?.watch('cache_bytes', 'Size of all in-memory caches', () => memory.bytes);
  if (disk) monitor.metrics?.watch('disk_bytes', 'Size of CACHE_DIR', () => disk.bytes);
  return {
    memory,
    stores: [disk, redis].filter((store) => store !== undefined),
    redis,
    monitor,
    freshMs: config.CACHE_TTL_SECONDS * SECOND,
    staleMs: config.CACHE_STALE_SECONDS * SECOND,
  };
}
