import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { startServer } from '../support/processes';
import { useService } from '../support/service';

function findChromium() {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)));
  const path = process.env.FHIRTRACE_CHROMIUM ?? onPath.find(existsSync);
  if (!path) throw new Error('No Chromium is on the PATH. Install one, or name it in FHIRTRACE_CHROMIUM.');
  return path;
}

/** One browser tab on the built server. */
class Console {
  browser!: Browser;
  page!: Page;
  url!: string;
  /** Errors in the page and requests to other hosts. Any that was not allowed fails the test. */
  problems: string[] = [];
  allowed: RegExp[] = [];

  /** The default is a zone away from UTC, so that a time that is shifted wrongly shows. */
  async newWindow(timezoneId = 'Europe/Berlin') {
    const page = await this.browser.newPage({
      viewport: { width: 1360, height: 900 },
      timezoneId,
    });
    page.on('console', (message) => message.type() === 'error' && this.problems.push(message.text()));
    page.on('pageerror', (error) => this.problems.push(error.message));
    page.on('request', (request) => !request.url().includes(this.url) && this.problems.push(request.url()));
    this.page = page;
  }

  open(route = '') {
    return this.page.goto(`${this.url}/#/${route}`);
  }

  section(name: string) {
    return this.page.getByRole('region', { name, exact: true });
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name });
  }

  /** Waits for the text, and fails if it never shows. */
  sees(text: string | RegExp, within: Page | Locator = this.page) {
    return within.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** The visible rows of a section's tables, once it has any. */
  async rows(section: string) {
    const rows = this.section(section).locator('tbody tr:visible');
    await rows.first().waitFor();
    return (await rows.allInnerTexts()).map(oneLine);
  }

  async summary() {
    const tiles = this.page.getByRole('group', { name: 'Summary' });
    return oneLine(await tiles.innerText());
  }

  async trace(text: string) {
    await this.page.getByLabel('Label, donor or recipient').fill(text);
    await this.page.keyboard.press('Enter');
  }

  async choosePlace(label: string, text: string, option: string | RegExp = text) {
    await this.page.getByRole('combobox', { name: label }).fill(text);
    await this.page.getByRole('option', { name: option }).click();
  }

  /** Chromium logs every answer that is not a success, also one that the test asked for. */
  allowLogged(pattern: RegExp) {
    this.allowed.push(pattern);
  }

  /** In light on a desktop, and in dark on a tablet and a phone: no serious axe finding, and no sideways scrolling. */
  async expectAccessible() {
    await this.page.locator('.loading').first().waitFor({ state: 'detached' });
    await this.page.evaluate(axe.source);
    for (const [colorScheme, width] of [
      ['dark', 390],
      ['dark', 768],
      ['light', 1360],
    ] as const) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.setViewportSize({ width, height: 900 });
      const { violations } = await this.page.evaluate<axe.AxeResults>(
        `axe.run({ preload: false, resultTypes: ['violations'] })`,
      );
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect(
        serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)),
      ).toEqual([]);
      expect(await this.page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
    }
  }
}

export function oneLine(text: string) {
  return text.replace(/\s+/g, ' ').trim();
}

/** The built server on an emptied graph for the file, and a new tab for each test. */
export function useConsole(args: string[] = [], env: Record<string, string> = {}) {
  const service = useService();
  const ui = new Console();
  let server: Awaited<ReturnType<typeof startServer>>;
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
    server = await startServer(args, env);
    ui.url = server.url;
  });
  beforeEach(async () => {
    [ui.browser, ui.problems, ui.allowed] = [browser, [], []];
    await ui.newWindow();
  });
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    expect(ui.problems.filter((problem) => !ui.allowed.some((pattern) => pattern.test(problem)))).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));
  return { ui, service };
}
