import { expect } from 'vitest';
import { openPage, skipWithoutBrowser } from '../support/browser.js';
import { launch, patiently, sample } from './sample.js';

/** Markup for a page, and an escape for a terminal. */
export const hostileName = '<img src=x onerror=alert(1)>\x1b[2J';

/** Starts a sample, and opens its page in a browser. */
export async function visit(name, files?) {
  skipWithoutBrowser();
  const [server, browser] = await Promise.all([launch(sample(name, files)), openPage()]);
  await browser.page.goto(server.url);
  return { ...server, ...browser };
}

/** Waits until the elements hold these texts. */
export const shows = (locator, texts) =>
  patiently(async () => expect(await locator.allTextContents()).toEqual(texts));
