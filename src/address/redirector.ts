import { CUSTOM_DOMAINS, IMAGE_SUBDOMAINS, PLAIN_SUBDOMAINS, SERVICE_SUBDOMAINS } from './domains.ts';
import { STAY_ON_MEDIUM } from './original.ts';

// Redirector runs these on every address that the browser opens. Each is anchored and has no repeat inside a repeat.
const PATH = '(?:/|(?=[?#])|$)(.*)$';
const SPARED = [
  `^https?://(?:${IMAGE_SUBDOMAINS}|${SERVICE_SUBDOMAINS})\\.medium\\.com(?:[/?#]|$)`,
  '^https?://[^/]+/(?:_|feed|media)(?:[/?]|$)',
  `[?&]${STAY_ON_MEDIUM}(?:[&#]|$)`,
].join('|');

const EXAMPLE = 'a-post-0123456789ab';
const RULES = [
  {
    description: 'medium.com',
    host: `(?:(?:${PLAIN_SUBDOMAINS})\\.)?medium\\.com`,
    path: '/$1',
    example: [`medium.com/@author/${EXAMPLE}`, `/@author/${EXAMPLE}`],
  },
  {
    description: "Medium's subdomains and short links",
    host: '([\\w-]+)\\.medium\\.com',
    path: '/@$1/$2',
    example: [`author.medium.com/${EXAMPLE}`, `/@author/${EXAMPLE}`],
  },
  {
    description: "Medium's custom domains",
    host: `(?:www\\.)?(${CUSTOM_DOMAINS.map((domain) => domain.replaceAll('.', '\\.')).join('|')})`,
    path: '/$1/$2',
    example: [`itnext.io/${EXAMPLE}`, `/itnext.io/${EXAMPLE}`],
  },
];

/** Redirector's import file, for the instance at this address. */
export function redirectorConfig(instance: string): object {
  return {
    createdBy: 'Offprint',
    redirects: RULES.map(({ description, host, path, example: [from, to] }) => ({
      description: `${description} to Offprint`,
      exampleUrl: `https://${from}`,
      exampleResult: instance + to,
      includePattern: `^https?://${host}${PATH}`,
      excludePattern: SPARED,
      patternType: 'R',
      redirectUrl: instance + path,
      processMatches: 'noProcessing',
      appliesTo: ['main_frame'],
      disabled: false,
    })),
  };
}
