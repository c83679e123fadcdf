import { statfs } from 'node:fs/promises';
import { writeError } from '../cache/disk/check.ts';
import { openRedis } from '../cache/open.ts';
import { loadConfig } from '../config/env-file.ts';
import { type Config, describeSettings } from '../config/settings.ts';
import { FULL_QUERY, QUERIES } from '../medium/api/queries.ts';
import { createServices, type Services } from '../services.ts';
import { type Failure, type FailureKind, isAbsence, isFailure } from '../util/failure.ts';
import { MEGABYTE } from '../util/units.ts';

/** Old public things to ask for. If one has gone, "not found" still shows that the service answers. */
const SAMPLE = {
  post: { id: '9e53ca408c48' },
  feed: '@Medium',
  embed: '0'.repeat(32),
  image: { id: '1*8I-HPL0bfoIzGied-dzOvA.png', width: 400 },
  shortLink: 'Offprint000',
  gist: { user: 'octocat', id: '6cad326836d38bd3a7ae', file: 'hello_world.rb' },
};

const TRY_ANOTHER_IP = 'Try again later, another USER_AGENT, or another outbound address through HTTPS_PROXY.';
const DIAGNOSES: Partial<Record<FailureKind, [what: string, advice: string]>> = {
  challenge: ['refused with a challenge for bots, which Offprint does not solve', TRY_ANOTHER_IP],
  firewall: ['refused by a firewall block', TRY_ANOTHER_IP],
  'rate-limit': ['refused by a rate limit', 'Wait, and ask less often from this address.'],
  unreachable: ['cannot be reached', 'Check this host’s DNS and firewall, and HTTPS_PROXY.'],
  timeout: ['did not answer in time', 'Check the network and HTTPS_PROXY, or raise UPSTREAM_TIMEOUT_SECONDS.'],
  'server-error': ['answered with a server error', 'Try again later.'],
  'query-failed': ['answered with errors in place of a post', 'Try again later.'],
  'query-rejected': ['rejected every query that this version knows', 'Update Offprint.'],
};

interface Finding {
  verdict: 'ok' | 'warn' | 'FAIL';
  text: string;
}

export async function doctor(): Promise<number> {
  const config = loadConfig();
  process.stdout.write(`Settings in force:\n  ${describeSettings(config).join('\n  ')}\n\n`);
  // Without stores, so that no pause or copy from a running instance stands in for a real answer.
  const services = await createServices(
    {
      ...config,
      CACHE_DIR: undefined,
      REDIS_URL: undefined,
      METRICS_PORT: undefined,
      LOG_LEVEL: 'silent',
    },
    { isServer: false },
  );
  const api = checkApi(services);
  const feeds = services.feeds.cached.resource.fetch(SAMPLE.feed).then(finding);
  const embeds = services.embeds.cached.resource.fetch(SAMPLE.embed).then(finding);
  const images = services.images.medium.resource.fetch(SAMPLE.image).then(finding);
  const checks = {
    'Medium’s API': api,
    'Medium’s feeds': feeds,
    'Medium’s embeds (/media)': embeds,
    'Medium’s images': images,
    'Short links': services.shortLinks.resource.fetch(SAMPLE.shortLink).then(finding),
    'GitHub’s API': checkGitHub(services),
    'GitHub’s raw files': services.github.files.fetch(SAMPLE.gist).then(finding),
    'The cache folder': checkFolder(config),
    Redis: checkRedis(config, services),
  };
  for (const [name, check] of Object.entries(checks)) {
    const { verdict, text } = await check;
    process.stdout.write(`${verdict.padEnd(5)} ${name}: ${text}\n`);
  }
  await services.close();

  const works = async (check: Promise<Finding>): Promise<boolean> => (await check).verdict !== 'FAIL';
  const answering = {
    api: await works(api),
    feeds: await works(feeds),
    embeds: await works(embeds),
    images: await works(images),
  };
  process.stdout.write(`\n${whatReadersGet(answering)}\n`);
  return answering.api ? 0 : 1;
}

function whatReadersGet({
  api,
  feeds,
  embeds,
  images,
}: Record<'api' | 'feeds' | 'embeds' | 'images', boolean>): string {
  if (!api && !feeds) return 'Readers get nothing from this host, but for the copies that it has kept.';
  const posts = api
    ? 'Readers get everything that Medium shows a visitor'
    : 'Readers get recent posts only: the ten newest of an author or a publication, by an address that names it, and kept copies';
  const lacking = [!images && 'new images', !api && !embeds && 'gists'].filter(Boolean);
  return `${posts}${lacking.length > 0 ? `, but no ${lacking.join(' and no ')}` : ''}.`;
}

function finding(result: object): Finding {
  return isFailure(result) && !isAbsence(result) ? diagnosis(result) : { verdict: 'ok', text: 'answers.' };
}

function diagnosis({ failure, detail }: Failure): Finding {
  const [what, advice] = DIAGNOSES[failure] ?? [
    'gave a broken answer',
    'Try again later, and check any proxy on the way.',
  ];
  return { verdict: 'FAIL', text: `${what}${detail ? ` (${detail})` : ''}. ${advice}` };
}

async function checkApi({ api }: Services): Promise<Finding> {
  for (const query of QUERIES) {
    const result = await api.fetchPost(query, SAMPLE.post);
    if (isFailure(result) && result.failure === 'query-rejected') continue;
    const found = finding(result);
    if (found.verdict === 'FAIL') return found;
    if (query === FULL_QUERY) return { verdict: 'ok', text: 'answers, and accepts the full query.' };
    return {
      verdict: 'warn',
      text: `rejects the full query, but accepts the ${query.name} query. Articles lose some details. Update Offprint.`,
    };
  }
  return diagnosis({ failure: 'query-rejected' });
}

async function checkGitHub({ github, config }: Services): Promise<Finding> {
  const { verdict, text } = finding(await github.gists.fetch(SAMPLE.gist));
  const { quota, hasToken } = github;
  const isTokenRefused = config.GITHUB_PERSONAL_ACCESS_TOKEN && !hasToken;
  const sentences = [
    text,
    quota && `${quota.remaining} of ${quota.limit} requests are left this hour.`,
    isTokenRefused && 'It refused GITHUB_PERSONAL_ACCESS_TOKEN: make a new token, or unset it.',
    !config.GITHUB_PERSONAL_ACCESS_TOKEN && 'A GITHUB_PERSONAL_ACCESS_TOKEN would raise the allowance.',
  ];
  return { verdict: verdict === 'ok' && isTokenRefused ? 'warn' : verdict, text: sentences.filter(Boolean).join(' ') };
}

async function checkRedis({ REDIS_URL }: Config, services: Services): Promise<Finding> {
  if (!REDIS_URL) return { verdict: 'ok', text: 'not set up, and not needed for one instance.' };
  const redis = await openRedis({ ...services.config, REDIS_URL }, services.monitor, false);
  if (!redis) throw new Error();
  const problem = await redis.problem();
  await redis.close();
  if (!problem) return { verdict: 'ok', text: 'takes writes, gives them back and counts.' };
  return {
    verdict: 'FAIL',
    text: `${problem}, so each replica works alone. Check REDIS_URL and the server.`,
  };
}

async function checkFolder({ CACHE_DIR, CACHE_DISK_MB, REDIS_URL }: Config): Promise<Finding> {
  if (!CACHE_DIR) {
    const lost = REDIS_URL ? 'images' : 'every kept copy';
    return { verdict: REDIS_URL ? 'ok' : 'warn', text: `not set up, so a restart forgets ${lost}. Set CACHE_DIR.` };
  }
  const problem = await writeError(CACHE_DIR);
  if (problem)
    return { verdict: 'FAIL', text: `takes no writes (${problem}). Check CACHE_DIR, its owner and its disk.` };
  const { bavail, bsize } = await statfs(CACHE_DIR);
  const free = Math.floor((bavail * bsize) / MEGABYTE);
  return {
    verdict: 'ok',
    text: `CACHE_DIR takes writes. It may hold ${CACHE_DISK_MB} MB, and its disk has ${free} MB free.`,
  };
}
