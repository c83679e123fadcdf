import { chromium } from 'playwright-core';
import puppeteer from 'puppeteer-core';
import { onTestFinished } from 'vitest';
import { need } from './programs.ts';

/** Chromium, in which no name resolves. It closes with the test. */
export async function openChromium(context, { extension, ...options } = {}) {
  const browser = await chromium.launchPersistentContext('', {
    executablePath: need(context, 'chromium', 'chromium-browser', 'google-chrome'),
    args: [
      '--disable-quic',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ...(extension ? [`--load-extension=${extension}`] : []),
    ],
    ignoreDefaultArgs: extension ? ['--disable-extensions'] : [],
    ...options,
  });
  onTestFinished(() => browser.close());
  return browser.pages()[0];
}

/** Firefox as people have it, which Playwright cannot drive. No name resolves in it either. */
export async function openFirefox(context) {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: need(context, 'firefox-esr', 'firefox'),
    extraPrefsFirefox: { 'network.dns.disabled': true, 'network.proxy.type': 0 },
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  return Object.assign(page, { setViewportSize: page.setViewport });
}
