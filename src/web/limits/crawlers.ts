/** How a crawler describes itself, and the names of large ones that do not. Cubot is a make of phone. */
const CRAWLER =
  /(?<!cu)bot(?![a-z])|crawl|spider|scrap(?:er|y)|slurp|archiver|meta-external|GoogleOther|anthropic-ai|cohere-ai|omgili/i;

/** These fetch one page because one person shared or saved it, although many of them call themselves bots. */
const ON_BEHALF_OF_A_READER = new RegExp(
  [
    // Link previews
    'Discordbot|Facebot|facebookexternalhit|LinkedInBot|Slackbot|TelegramBot|Twitterbot|WhatsApp|SkypeUriPreview',
    'Mastodon|Misskey|Summaly|Pleroma|Akkoma|Lemmy|Synapse|Matrix|Mattermost|Rocket\\.Chat|Zulip|Bluesky|redditbot',
    'Snap URL Preview|Viber|kakaotalk|line-poker|Iframely|Embedly|link.?preview',
    // Read-later apps
    'Pocket|Instapaper|wallabag|Readwise|Readeck|Raindrop|Karakeep|Hoarder|Linkwarden|linkding|Omnivore|Shiori|Feedbin',
  ].join('|'),
  'i',
);

export function isCrawler(userAgent: string): boolean {
  return CRAWLER.test(userAgent) && !ON_BEHALF_OF_A_READER.test(userAgent);
}
