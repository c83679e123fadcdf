// The small files that tell browsers and crawlers about the instance.
import { html } from 'hono/html';

/** These fetch a link when someone shares it, and follow none. Facebook's also crawls, and so is left out. */
const PREVIEW_FETCHERS = [
  'Discordbot',
  'LinkedInBot',
  'Slackbot-LinkExpanding',
  'TelegramBot',
  'Twitterbot',
  'WhatsApp',
];

/** Every rule is under `base`, because an operator copies them to the root of a site that has other pages. */
export function robots(base: string): string {
  return `User-agent: *
Allow: ${base}/$
Allow: ${base}/faq$
Allow: ${base}/_/assets/
Disallow: ${base}/

${PREVIEW_FETCHERS.map((name) => `User-agent: ${name}`).join('\n')}
Disallow: ${base}/*format=
Allow: ${base}/
`;
}

export function openSearch(instance: string): string {
  return html`<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>Offprint</ShortName>
  <Description>Read a Medium post by its address</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Image width="32" height="32" type="image/x-icon">${instance}/favicon.ico</Image>
  <Url type="text/html" method="get" template="${instance}/?url={searchTerms}"/>
</OpenSearchDescription>
`.toString();
}

export function manifest(base: string, icon: string): string {
  return JSON.stringify({
    name: 'Offprint',
    short_name: 'Offprint',
    start_url: `${base}/`,
    scope: `${base}/`,
    display: 'minimal-ui',
    background_color: '#fffff8',
    theme_color: '#fffff8',
    icons: [{ src: icon, sizes: '512x512', type: 'image/png' }],
    share_target: {
      action: `${base}/`,
      method: 'GET',
      enctype: 'application/x-www-form-urlencoded',
      params: { title: 'title', text: 'text', url: 'url' },
    },
  });
}
