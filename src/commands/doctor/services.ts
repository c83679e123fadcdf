// Sends one request to each upstream service, past the cache and the circuit breakers.
import { FULL_QUERY, QUERIES } from '../../medium/api/queries.ts';
import type { Runtime } from '../../runtime.ts';
import type { ServiceName } from '../../upstream/service.ts';
import { type Failure, type FailureKind, isAbsence, isFailure, isRefusal } from '../../util/failure.ts';
import type { Finding } from './finding.ts';

export const SERVICE_LABELS: Record<ServiceName, string> = {
  medium: 'Medium’s API',
  feeds: 'Medium’s feeds',
  embeds: 'Medium’s embeds (/media)',
  images: 'Medium’s images',
  'short-links': 'Short links',
  'github-api': 'GitHub’s API',
  'github-raw': 'GitHub’s raw files',
  youtube: 'YouTube’s posters',
  giphy: 'Giphy',
};

/** Old public things to request. If one is gone, "not found" still shows that the service responds. */
const SAMPLE = {
  post: { id: '9e53ca408c48' },
  feed: '@Medium',
  embed: '0'.repeat(32),
  image: { id: '1*8I-HPL0bfoIzGied-dzOvA.png', width: 400 },
  shortLink: 'Offprint000',
  gist: { user: 'octocat', id: '6cad326836d38bd3a7ae', file: 'hello_world.rb' },
};

type Diagnosis = [what: string, advice: string];

const AFTER_REFUSAL = 'Try again later. Another USER_AGENT, or another IP through HTTPS_PROXY, may be refused too.';
const FOLLOW_FEEDS =
  'Name the writers that your readers care about in FOLLOW, and their posts are cached from their feeds.';
const BROKEN_RESPONSE: Diagnosis = ['sent a broken response', 'Try again later, and check any proxy on the way.'];
const DIAGNOSES: Partial<Record<FailureKind, Diagnosis>> = {
  challenge: ['refused with a challenge for bots, which Offprint does not solve', AFTER_REFUSAL],
  firewall: ['refused with a firewall block', AFTER_REFUSAL],
  'bare-403': ['refused without a reason', AFTER_REFUSAL],
  'rate-limit': ['refused with a rate limit', 'Wait, and send fewer requests from this IP.'],
  unreachable: ['cannot be reached', 'Check this host’s DNS and firewall, and HTTPS_PROXY.'],
  timeout: ['timed out', 'Check the network and HTTPS_PROXY, or raise UPSTREAM_TIMEOUT_SECONDS.'],
  'server-error': ['responded with a server error', 'Try again later.'],
  'query-failed': ['responded with errors in place of a post', 'Try again later.'],
  'query-rejected': ['rejected every query that this version knows', 'Update Offprint.'],
};

type Result = Omit<Finding, 'subject'>;

export async function checkServices(runtime: Runtime): Promise<Map<ServiceName, Finding>> {
  const { feeds, embeds, images, shortLinks, github } = runtime;
  const checks: [ServiceName, Promise<Result>][] = [
    ['medium', checkApi(runtime)],
    ['feeds', feeds.cached.resource.fetch(SAMPLE.feed).then(judge)],
    ['embeds', embeds.cached.resource.fetch(SAMPLE.embed).then(judge)],
    ['images', images.medium.resource.fetch(SAMPLE.image).then(judge)],
    ['short-links', shortLinks.resource.fetch(SAMPLE.shortLink).then(judge)],
    ['github-api', checkGitHub(runtime)],
    ['github-raw', github.files.fetch(SAMPLE.gist).then(judge)],
  ];
  const findings = new Map<ServiceName, Finding>();
  for (const [name, check] of checks) findings.set(name, { subject: SERVICE_LABELS[name], ...(await check) });
  return findings;
}

function judge(result: object): Result {
  return isFailure(result) && !isAbsence(result) ? diagnose(result) : { verdict: 'ok', text: 'responds.' };
}

function diagnose({ failure, detail }: Failure, firstAdvice?: string): Result {
  const [what, advice] = DIAGNOSES[failure] ?? BROKEN_RESPONSE;
  const problem = detail ? `${what} (${detail}).` : `${what}.`;
  return { verdict: 'FAIL', text: [problem, firstAdvice, advice].filter(Boolean).join(' ') };
}

async function checkApi({ api }: Runtime): Promise<Result> {
  for (const query of QUERIES) {
    const response = await api.fetchPost(query, SAMPLE.post);
    if (isFailure(response) && response.failure === 'query-rejected') continue;
    if (isFailure(response) && isRefusal(response)) return diagnose(response, FOLLOW_FEEDS);
    const result = judge(response);
    if (result.verdict === 'FAIL') return result;
    if (query === FULL_QUERY) return { verdict: 'ok', text: 'responds, and accepts the full query.' };
    return {
      verdict: 'warn',
      text: `rejects the full query, but accepts the ${query.name} query. Articles lose some details. Update Offprint.`,
    };
  }
  return diagnose({ failure: 'query-rejected' });
}

async function checkGitHub({ github, config }: Runtime): Promise<Result> {
  const { verdict, text } = judge(await github.gists.fetch(SAMPLE.gist));
  const { quota, hasToken } = github;
  const isTokenRejected = config.GITHUB_PERSONAL_ACCESS_TOKEN && !hasToken;
  const sentences = [
    text,
    quota && `${quota.remaining} of ${quota.limit} requests are left this hour.`,
    isTokenRejected && 'It rejected GITHUB_PERSONAL_ACCESS_TOKEN: make a new token, or unset it.',
    !config.GITHUB_PERSONAL_ACCESS_TOKEN && 'A GITHUB_PERSONAL_ACCESS_TOKEN would raise the rate limit.',
  ];
  return { verdict: verdict === 'ok' && isTokenRejected ? 'warn' : verdict, text: sentences.filter(Boolean).join(' ') };
}
