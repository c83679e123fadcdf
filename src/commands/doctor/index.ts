import { loadConfig } from '../../config/env-file.ts';
import { describeSettings } from '../../config/settings.ts';
import { createRuntime } from '../../runtime.ts';
import type { ServiceName } from '../../upstream/service.ts';
import type { Failure } from '../../util/failure.ts';
import { plural } from '../../util/plural.ts';
import { MINUTE } from '../../util/units.ts';
import { checkCache } from './cache.ts';
import type { Finding } from './finding.ts';
import { checkServices, SERVICE_LABELS } from './services.ts';

export async function doctor(): Promise<number> {
  const config = loadConfig();
  process.stdout.write(`Settings in force:\n  ${describeSettings(config).join('\n  ')}\n\n`);
  // Without backends, so that the requests below store nothing.
  const runtime = await createRuntime(
    { ...config, CACHE_DIR: undefined, REDIS_URL: undefined, METRICS_PORT: undefined, LOG_LEVEL: 'silent' },
    { isServer: false },
  );
  const [upstream, { findings, openBreakers }] = await Promise.all([
    checkServices(runtime),
    checkCache(config, runtime.monitor),
  ]);
  await runtime.close();

  const breakerFindings = [...openBreakers].map(([name, failure]) => breakerFinding(name, failure));
  const responds = (name: ServiceName): boolean => upstream.get(name)?.verdict !== 'FAIL';
  const all = [...upstream.values(), ...findings, ...breakerFindings];
  const lines = all.map(({ verdict, subject, text }) => `${verdict.padEnd(5)} ${subject}: ${text}`);
  const summary = whatReadersGet((name) => responds(name) && !openBreakers.has(name));
  const caveat = openBreakers.size > 0 ? ' That allows for the open circuit breakers.' : '';
  process.stdout.write(`${lines.join('\n')}\n\n${summary}${caveat}\n`);
  return responds('medium') ? 0 : 1;
}

function breakerFinding(name: ServiceName, { failure, retryAt = 0 }: Failure): Finding {
  const timeLeft = plural(Math.ceil((retryAt - Date.now()) / MINUTE), 'minute');
  return {
    verdict: 'warn',
    subject: SERVICE_LABELS[name],
    text: `its circuit breaker is open (${failure}), so the instance sends it nothing for ${timeLeft}. docs/hosting.md says how to clear it.`,
  };
}

function whatReadersGet(works: (name: ServiceName) => boolean): string {
  if (!works('medium') && !works('feeds')) return 'Readers get nothing from this host but cached copies.';
  const missing = [
    !works('images') && 'new images',
    (!works('github-api') || (!works('medium') && !works('embeds'))) && 'new gists',
    !works('short-links') && 'new short links',
  ].filter(Boolean);
  const exceptions = missing.length > 0 ? `, but no ${missing.join(' and no ')}` : '';
  if (!works('medium')) {
    return `Readers get recent posts only: the ten newest of an author or a publication, by a URL that names it, and cached copies${exceptions}.`;
  }
  return exceptions ? `Readers get posts${exceptions}.` : 'Readers get everything that Medium shows a visitor.';
}
