// Looks at the cache folder and Redis as a server would find them, and changes neither.
import { statfs } from 'node:fs/promises';
import { join } from 'node:path';
import type { CacheBackend } from '../../cache/backend.ts';
import { DiskBackend } from '../../cache/disk/backend.ts';
import { inaccessibleSubfolders, nearestExisting, writeError } from '../../cache/disk/check.ts';
import { FORMAT } from '../../cache/disk/format.ts';
import { DiskIo } from '../../cache/disk/io.ts';
import { measure } from '../../cache/disk/scan.ts';
import { diskOptions, openRedis } from '../../cache/open.ts';
import type { RedisBackend } from '../../cache/redis/backend.ts';
import type { Config } from '../../config/settings.ts';
import type { Monitor } from '../../monitor/monitor.ts';
import { SERVICE_POLICIES, type ServiceName } from '../../upstream/service.ts';
import { createBreaker } from '../../upstream/upstream.ts';
import type { Failure } from '../../util/failure.ts';
import { plural } from '../../util/plural.ts';
import { MEGABYTE } from '../../util/units.ts';
import type { Finding } from './finding.ts';

export interface CacheReport {
  findings: Finding[];
  /** The stored circuit breakers that a server with these settings would obey. */
  openBreakers: Map<ServiceName, Failure>;
}

export async function checkCache(config: Config, monitor: Monitor): Promise<CacheReport> {
  const redis = await openRedis(config, monitor);
  const disk = config.CACHE_DIR ? new DiskBackend(diskOptions(config.CACHE_DIR, config, false), monitor) : undefined;
  const backends: CacheBackend[] = [disk, redis].filter((backend) => backend !== undefined);

  const findings = [...(await checkFolder(config)), await checkRedis(redis)];
  const openBreakers = new Map<ServiceName, Failure>();
  for (const name of Object.keys(SERVICE_POLICIES) as ServiceName[]) {
    const failure = await createBreaker(name, config, backends).check();
    if (failure) openBreakers.set(name, failure);
  }
  await Promise.all(backends.map((backend) => backend.close()));
  return { findings, openBreakers };
}

async function checkRedis(redis: RedisBackend | undefined): Promise<Finding> {
  if (!redis) return { subject: 'Redis', verdict: 'ok', text: 'not set up, and not needed for one instance.' };
  const problem = await redis.problem();
  const advice = 'so each replica works alone. Check REDIS_URL and the server.';
  if (problem) return { subject: 'Redis', verdict: 'FAIL', text: `${problem}, ${advice}` };
  const posts = await redis.count('post');
  const holds = posts === undefined ? '' : ` It holds ${plural(posts, 'post')}.`;
  return { subject: 'Redis', verdict: 'ok', text: `accepts writes, reads and scripts.${holds}` };
}

async function checkFolder({ CACHE_DIR, CACHE_DISK_MB, REDIS_URL }: Config): Promise<Finding[]> {
  const finding = (verdict: Finding['verdict'], text: string): Finding => ({
    subject: 'The cache folder',
    verdict,
    text,
  });
  if (!CACHE_DIR) {
    const lost = REDIS_URL ? 'every cached image' : 'the whole cache';
    return [finding(REDIS_URL ? 'ok' : 'warn', `not set up, so a restart loses ${lost}. Set CACHE_DIR.`)];
  }

  const { posts, images, bytes } = await measure(join(CACHE_DIR, FORMAT), new DiskIo());
  const holds = `It holds ${plural(posts, 'post')} and ${plural(images, 'image')}, in ${Math.ceil(bytes / MEGABYTE)} of ${CACHE_DISK_MB} MB.`;
  const code = await writeError(CACHE_DIR);
  if (code) return [finding('FAIL', `accepts no writes (${code}). Check CACHE_DIR, its owner and its disk. ${holds}`)];

  const findings = [finding('ok', `CACHE_DIR accepts writes. ${holds}`)];
  const subfolders = (await inaccessibleSubfolders(CACHE_DIR)).join(', ');
  const ownership = `another user owns ${subfolders}, so the service caches nothing there. Run chown -R on CACHE_DIR.`;
  if (subfolders) findings.push(finding('FAIL', ownership));

  const { bavail, bsize } = await statfs(await nearestExisting(CACHE_DIR));
  const roomMb = Math.floor((bavail * bsize + bytes) / MEGABYTE);
  const shortage = `its disk has room for ${roomMb} MB, less than CACHE_DISK_MB. Lower that, or free some space.`;
  if (roomMb < CACHE_DISK_MB) findings.push(finding('warn', shortage));
  return findings;
}
