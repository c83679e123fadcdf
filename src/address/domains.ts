/** Publications on their own domain. There are thousands, so an address on any host can be opened by hand. */
export const CUSTOM_DOMAINS: readonly string[] = [
  'ai.gopubby.com',
  'ai.plainenglish.io',
  'aninjusticemag.com',
  'betterhumans.pub',
  'bettermarketing.pub',
  'betterprogramming.pub',
  'blog.bitsrc.io',
  'blog.det.life',
  'blog.devgenius.io',
  'blog.devops.dev',
  'blog.stackademic.com',
  'code.likeagirl.io',
  'codeburst.io',
  'deezer.io',
  'eng.lyft.com',
  'entrepreneurshandbook.co',
  'generativeai.pub',
  'infosecwriteups.com',
  'itnext.io',
  'javascript.plainenglish.io',
  'kickstarter.engineering',
  'levelup.gitconnected.com',
  'medium.datadriveninvestor.com',
  'medium.engineering',
  'netflixtechblog.com',
  'open.nytimes.com',
  'osintteam.blog',
  'proandroiddev.com',
  'pub.towardsai.net',
  'python.plainenglish.io',
  'redfin.engineering',
  'tech.olx.com',
  'towardsdev.com',
  'uxdesign.cc',
  'uxplanet.org',
  'writingcooperative.com',
];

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
