import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { need } from './programs.ts';

/** A Chromium in which no host name resolves. */
const chromiumFor = (context, ...args) => ({
  executablePath: need(context, 'chromium', 'chromium-browser', 'google-chrome'),
  args: ['--disable-quic', '--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', ...args],
});

let shared = null;

/** A page with a profile of its own, in a Chromium that stays until `closeChromium`. */
export async function openChromium(context, options) {
  shared ??= await chromium.launch(chromiumFor(context));
  const page = await shared.newPage(options);
  onTestFinished(() => page.close());
  return page;
}

export async function closeChromium() {
  await shared?.close();
  shared = null;
}

export async function openChromiumWith(context, extension) {
  const browser = await chromium.launchPersistentContext('', {
    ...chromiumFor(context, `--load-extension=${extension}`),
    ignoreDefaultArgs: ['--disable-extensions'],
  });
  onTestFinished(() => browser.close());
  return browser.pages()[0];
}

/** Firefox as people have it, which Playwright cannot drive. No name resolves in it either. */
export async function openFirefox(context) {
  const browser = await (await import('puppeteer-core')).launch({
    browser: 'firefox',
    executablePath: need(context, 'firefox-esr', 'firefox'),
    extraPrefsFirefox: { 'network.dns.disabled': true, 'network.proxy.type': 0 },
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  return Object.assign(page, { setViewportSize: page.setViewport });
}
