import { expect, it } from 'vitest';
import { isCrawler } from '../../src/web/limits/crawlers.ts';
import { start } from '../support/instance.ts';

it.each([
  'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)',
  'Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; ClaudeBot/1.0)',
  'Mozilla/5.0 (compatible; Bytespider)',
  'meta-externalagent/1.1',
  'Scrapy/2.11',
  'SomeCrawler',
])('%s is a crawler', (userAgent) => expect(isCrawler(userAgent)).toBe(true));

it.each([
  '',
  'curl/8.5.0',
  'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  'Mozilla/5.0 (Linux; Android 12; CUBOT KingKong 7) Chrome/130.0 Mobile',
  'Mozilla/5.0 (compatible; Discordbot/2.0; +https://discordapp.com)',
  'TelegramBot (like TwitterBot)',
  'Slackbot-LinkExpanding 1.0 (+https://api.slack.com/robots)',
  'http.rb/5.1.1 (Mastodon/4.2.0; +https://social.example/) Bot',
  'Instapaper/4.0',
])('%j is not', (userAgent) => expect(isCrawler(userAgent)).toBe(false));

it('crawlers share one limit, whatever their names and IPs', async () => {
  const { medium, get } = await start({ RATE_LIMIT_PER_MINUTE: '1', TRUST_PROXY: '1' });
  const statuses = [];
  for (const [index, agent] of ['GPTBot/1.2', 'bingbot/2.0', 'curl/8.5.0'].entries()) {
    statuses.push(
      (await get(`/${medium.add()}`, { 'user-agent': agent, 'x-forwarded-for': `192.0.2.${index}` })).status,
    );
  }
  expect(statuses).toEqual([200, 429, 200]);
});
