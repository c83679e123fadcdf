// Which addresses a browser sends to an instance, and the same in Redirector's words and in an extension's.
import { ACCOUNT_PATHS, PATH_END } from './account.ts';
import { CUSTOM_DOMAINS, IMAGE_SUBDOMAINS, PLAIN_SUBDOMAINS, SERVICE_SUBDOMAINS } from './domains.ts';

export interface Redirect {
  /** Chromium takes RE2, with no look-around and about a hundred steps. Redirector must not backtrack on it. */
  pattern: string;
  example: string;
  /** Absent where the address is spared. */
  to?: { name: string; path: string };
  /** The pattern's `HOST` is one of these. */
  hosts?: readonly string[];
}

const POST = 'a-post-0123456789ab';
const HOP = 'medium.com/m/global-identity-2?redirectUrl=https%3A%2F%2Fblog.example%2F';
const REST = '(?:/|$)(.*)';

const spare = (pattern: string, example: string): Redirect => ({ pattern, example: `https://${example}` });
const sparePath = (path: string, example: string): Redirect =>
  spare(`^https?://[^/]+/(?:${path})${PATH_END}`, `medium.com/${example}`);
const take = (name: string, pattern: string, path: string, example: string): Redirect => ({
  ...spare(`^https?://${pattern}`, example),
  to: { name, path },
});

/** The first row that matches decides. On its way to a custom domain Medium hops, with the address percent-encoded. */
export const REDIRECTS: readonly Redirect[] = [
  spare('(?:[?&]|%3F|%26)redirect(?:=|%3D)no(?:[&#%]|$)', `${HOP}${POST}%3Fredirect%3Dno`),
  spare('(?:[?&_]|%3F|%26)token(?:=|%3D)', `medium.com/p/${POST}?token=secret`),
  spare('redirectUrl=[^&]*%2F(?:me?|edit|settings|new-story)(?:[%&]|$)', `${HOP}me%2Fstats%2Fpost%2F0123456789ab`),
  take(
    "Medium's hop to a custom domain",
    'medium\\.com/(m/global-identity.*[0-9a-f]{6}(?:[&#%].*)?$)',
    '/$1',
    HOP + POST,
  ),
  ...ACCOUNT_PATHS.map(([path, example]) => sparePath(path, example)),
  sparePath('(?:_|feed|media)(?:/[^?]*)?', 'feed/@author'),
  spare(`^https?://(?:${IMAGE_SUBDOMAINS})\\.medium\\.com(?:/|$)`, 'miro.medium.com/1*a.png'),
  spare(`^https?://(?:${SERVICE_SUBDOMAINS})\\.medium\\.com(?:/|$)`, 'help.medium.com/'),
  take('medium.com', `(?:(?:${PLAIN_SUBDOMAINS})\\.)?medium\\.com${REST}`, '/$1', `medium.com/@author/${POST}`),
  take(
    "Medium's subdomains and short links",
    `([\\w-]+)\\.medium\\.com${REST}`,
    '/@$1/$2',
    `author.medium.com/${POST}`,
  ),
  {
    ...take("Medium's custom domains", `(?:www\\.)?(HOST)${REST}`, '/$1/$2', `itnext.io/${POST}`),
    hosts: CUSTOM_DOMAINS,
  },
];

/** Redirector's import file, for the instance at this address. */
export function redirectorConfig(instance: string): object {
  const redirects = REDIRECTS.flatMap(({ pattern, example, to, hosts = [] }, at) => {
    if (!to) return [];
    const includePattern = pattern.replace('HOST', hosts.join('|').replaceAll('.', '\\.'));
    const spared = REDIRECTS.slice(0, at).filter((row) => !row.to);
    return {
      description: `${to.name} to Offprint`,
      exampleUrl: example,
      exampleResult: example.replace(new RegExp(includePattern), instance + to.path),
      includePattern,
      excludePattern: spared.map((row) => row.pattern).join('|'),
      patternType: 'R',
      redirectUrl: instance + to.path,
      processMatches: 'noProcessing',
      appliesTo: ['main_frame'],
      disabled: false,
    };
  });
  return { createdBy: 'Offprint', redirects };
}

/** The JSON files of a Manifest V3 extension, by name. Its rules apply only on the hosts that it asks for. */
export function extensionFiles(instance: string, version: string): Record<string, object> {
  const manifest = {
    manifest_version: 3,
    name: 'Offprint',
    version,
    description: `Opens Medium's posts at ${instance}`.slice(0, 132),
    icons: { 128: 'icon.png' },
    permissions: ['declarativeNetRequestWithHostAccess'],
    declarative_net_request: { rule_resources: [{ id: 'redirects', enabled: true, path: 'rules.json' }] },
    host_permissions: ['*.medium.com', ...CUSTOM_DOMAINS.flatMap((host) => [host, `www.${host}`])].map(
      (host) => `*://${host}/*`,
    ),
  };
  const rules = REDIRECTS.map(({ pattern, to, hosts }, at) => ({
    id: at + 1,
    priority: REDIRECTS.length - at,
    condition: {
      regexFilter: pattern.replace('HOST', '[^/]+'),
      requestDomains: hosts,
      resourceTypes: ['main_frame'],
      requestMethods: ['get'],
    },
    action: to
      ? { type: 'redirect', redirect: { regexSubstitution: instance + to.path.replaceAll('$', '\\') } }
      : { type: 'allow' },
  }));
  return { 'manifest.json': manifest, 'rules.json': rules };
}
