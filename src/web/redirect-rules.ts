// Which URLs a browser sends to an instance, as rules for Redirector and for a Manifest V3 extension.
import { ACCOUNT_PATHS, PATH_END } from '../url/account.ts';
import { CUSTOM_DOMAINS, IMAGE_SUBDOMAINS, PLAIN_SUBDOMAINS, SERVICE_SUBDOMAINS } from '../url/domains.ts';

export interface Redirect {
  /** Chromium takes only RE2, with no look-around and about 100 instructions. In Redirector it must not backtrack. */
  pattern: string;
  example: string;
  /** Absent if matching URLs stay on Medium. */
  to?: { name: string; path: string };
  /** The hosts that the placeholder `HOST` in the pattern stands for. */
  hosts?: readonly string[];
}

const POST = 'a-post-0123456789ab';
const HOP = 'medium.com/m/global-identity-2?redirectUrl=https%3A%2F%2Fblog.example%2F';
const REST = '(?:/|$)(.*)';

const exclude = (pattern: string, example: string): Redirect => ({ pattern, example: `https://${example}` });
const excludePath = (path: string, example: string): Redirect =>
  exclude(`^https?://[^/]+/(?:${path})${PATH_END}`, `medium.com/${example}`);
const include = (name: string, pattern: string, path: string, example: string): Redirect => ({
  ...exclude(`^https?://${pattern}`, example),
  to: { name, path },
});

/** The first matching row decides. Medium's redirect to a custom domain holds the URL percent-encoded. */
export const REDIRECTS: readonly Redirect[] = [
  exclude('(?:[?&]|%3F|%26)redirect(?:=|%3D)no(?:[&#%]|$)', `${HOP}${POST}%3Fredirect%3Dno`),
  exclude('(?:[?&_]|%3F|%26)token(?:=|%3D)', `medium.com/p/${POST}?token=secret`),
  exclude('redirectUrl=[^&]*%2F(?:me?|edit|settings|new-story)(?:[%&]|$)', `${HOP}me%2Fstats%2Fpost%2F0123456789ab`),
  include(
    "Medium's hop to a custom domain",
    'medium\\.com/(m/global-identity.*[0-9a-f]{6}(?:[&#%].*)?$)',
    '/$1',
    HOP + POST,
  ),
  ...ACCOUNT_PATHS.map(([path, example]) => excludePath(path, example)),
  excludePath('(?:_|feed|media)(?:/[^?]*)?', 'feed/@author'),
  exclude(`^https?://(?:${IMAGE_SUBDOMAINS})\\.medium\\.com(?:/|$)`, 'miro.medium.com/1*a.png'),
  exclude(`^https?://(?:${SERVICE_SUBDOMAINS})\\.medium\\.com(?:/|$)`, 'help.medium.com/'),
  include('medium.com', `(?:(?:${PLAIN_SUBDOMAINS})\\.)?medium\\.com${REST}`, '/$1', `medium.com/@author/${POST}`),
  include(
    "Medium's subdomains and short links",
    `([\\w-]+)\\.medium\\.com${REST}`,
    '/@$1/$2',
    `author.medium.com/${POST}`,
  ),
  {
    ...include("Medium's custom domains", `(?:www\\.)?(HOST)${REST}`, '/$1/$2', `itnext.io/${POST}`),
    hosts: CUSTOM_DOMAINS,
  },
];

/** The file that Redirector imports. `instance` is the instance's public URL. */
export function redirectorConfig(instance: string): object {
  const redirects = REDIRECTS.flatMap(({ pattern, example, to, hosts = [] }, at) => {
    if (!to) return [];
    const includePattern = pattern.replace('HOST', hosts.join('|').replaceAll('.', '\\.'));
    const exclusions = REDIRECTS.slice(0, at).filter((row) => !row.to);
    return {
      description: `${to.name} to Offprint`,
      exampleUrl: example,
      exampleResult: example.replace(new RegExp(includePattern), instance + to.path),
      includePattern,
      excludePattern: exclusions.map((row) => row.pattern).join('|'),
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
