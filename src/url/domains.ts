/**
 * Publications that have their own host, with their slug on medium.com where it is known (it cannot be derived from the
 * host). There are thousands, so a post URL on an unlisted host still opens when a reader brings it.
 */
const PUBLICATIONS: [host: string, slug?: string][] = [
  ['ai.gopubby.com'],
  ['ai.plainenglish.io', 'ai-in-plain-english'],
  ['aninjusticemag.com'],
  ['aws.plainenglish.io'],
  ['awstip.com'],
  ['becominghuman.ai', 'becoming-human'],
  ['betterhumans.pub', 'better-humans'],
  ['bettermarketing.pub'],
  ['betterprogramming.pub', 'better-programming'],
  ['blog.bitsrc.io', 'bitsrc'],
  ['blog.det.life'],
  ['blog.devgenius.io', 'dev-genius'],
  ['blog.devops.dev'],
  ['blog.flipkart.tech'],
  ['blog.prototypr.io'],
  ['blog.stackademic.com', 'stackademic'],
  ['bootcamp.uxdesign.cc', 'design-bootcamp'],
  ['bytes.swiggy.com'],
  ['code.likeagirl.io'],
  ['codeburst.io', 'codeburst'],
  ['deezer.io'],
  ['eng.lyft.com', 'lyft-engineering'],
  ['entrepreneurshandbook.co'],
  ['faun.pub'],
  ['generativeai.pub', 'generative-ai'],
  ['infosecwriteups.com', 'bugbountywriteup'],
  ['itnext.io', 'itnext'],
  ['javascript.plainenglish.io', 'javascript-in-plain-english'],
  ['kickstarter.engineering'],
  ['levelup.gitconnected.com', 'gitconnected'],
  ['medium.datadriveninvestor.com', 'datadriveninvestor'],
  ['medium.engineering'],
  ['medium.muz.li'],
  ['netflixtechblog.com', 'netflix-techblog'],
  ['onezero.medium.com', 'one-zero'],
  ['open.nytimes.com'],
  ['osintteam.blog'],
  ['proandroiddev.com', 'proandroiddev'],
  ['pub.towardsai.net', 'towards-artificial-intelligence'],
  ['python.plainenglish.io', 'python-in-plain-english'],
  ['redfin.engineering'],
  ['tech.instacart.com'],
  ['tech.loveholidays.com'],
  ['tech.olx.com'],
  ['towardsaws.com'],
  ['towardsdev.com'],
  ['uxdesign.cc', 'user-experience-design-1'],
  ['uxplanet.org', 'ux-planet'],
  ['writingcooperative.com'],
];

export const CUSTOM_DOMAINS: readonly string[] = PUBLICATIONS.map(([host]) => host).filter(
  (host) => !subdomainOf(host),
);

const CUSTOM_HOSTS = new Set(CUSTOM_DOMAINS.flatMap((domain) => [domain, `www.${domain}`]));

/** Patterns for the subdomains of medium.com that belong to no author. */
export const IMAGE_SUBDOMAINS = 'miro|cdn-images-\\d+';
export const SERVICE_SUBDOMAINS = 'api|cdn-client|cdn-static-\\d+|glyph|help|status';
export const PLAIN_SUBDOMAINS = 'www|m';

export const MEDIUM = 'https://medium.com';

export function subdomainOf(host: string): string | undefined {
  return /^([\w-]+)\.medium\.com$/.exec(host)?.[1];
}

export function isMediumHost(host: string): boolean {
  return host === 'medium.com' || subdomainOf(host) !== undefined || CUSTOM_HOSTS.has(host);
}

export function publicationSlug(host: string): string | undefined {
  return PUBLICATIONS.find(([known]) => known === host)?.[1];
}
