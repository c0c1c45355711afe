import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const entry = new URL('../../node_modules/@sparticuz/chromium/build/esm/index.js', import.meta.url);
const { env, platform } = process;

/** Vitest's global setup: finds a browser once, for `openPage`. */
export default async function setup(project) {
  const browser = env.PLUGWELL_BROWSER ? named(env.PLUGWELL_BROWSER) : (installed() ?? (await packaged()));
  project.provide('browser', browser);
  if (browser) return;
  const cure = 'Install one, or set PLUGWELL_BROWSER to its path.';
  if (env.PLUGWELL_REQUIRE_BROWSER) throw new Error(`No Chrome, Edge or Chromium runs here. ${cure}`);
  console.warn(`The browser tests are skipped, as no Chrome, Edge or Chromium runs here. ${cure}`);
}

function named(executablePath) {
  if (runs({ executablePath })) return { executablePath };
  throw new Error(`PLUGWELL_BROWSER is ${executablePath}, which does not run. Correct it or unset it.`);
}

function installed() {
  const commands = [
    'chromium',
    'chromium-browser',
    'google-chrome',
    'google-chrome-stable',
    'chrome',
    'microsoft-edge',
    'msedge',
  ];
  const onPath = within(
    env.PATH?.split(path.delimiter) ?? [],
    commands.map((name) => (platform === 'win32' ? `${name}.exe` : name)),
  );
  return [...onPath, ...usualPlaces()].map((executablePath) => ({ executablePath })).find(runs);
}

function usualPlaces() {
  if (platform === 'win32')
    return within(
      [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA],
      [
        'Google/Chrome/Application/chrome.exe',
        'Microsoft/Edge/Application/msedge.exe',
        'Chromium/Application/chrome.exe',
      ],
    );
  if (platform === 'darwin')
    return within(
      ['/Applications', path.join(homedir(), 'Applications')],
      ['Google Chrome', 'Microsoft Edge', 'Chromium'].map((name) => `${name}.app/Contents/MacOS/${name}`),
    );
  return ['/opt/google/chrome/chrome', '/opt/microsoft/msedge/msedge', '/snap/bin/chromium'];
}

/** The Chromium inside @sparticuz/chromium, which unpacks itself to the temporary folder. */
async function packaged() {
  if (platform !== 'linux' || process.arch !== 'x64') return undefined;
  try {
    const { default: chromium } = await import('@sparticuz/chromium');
    const executablePath = await chromium.executablePath();
    if (runs({ executablePath })) return { executablePath };

    // A bare system lacks NSS. The package holds it, but unpacks it only on AWS Lambda.
    const { inflate } = await import(new URL('lambdafs.js', entry).href);
    const libraries = path.join(
      await inflate(fileURLToPath(new URL('../../bin/al2023.tar.br', entry))),
      'lib',
    );
    const fonts = path.join(path.dirname(executablePath), 'fonts');
    return [{ executablePath, env: { LD_LIBRARY_PATH: libraries, FONTCONFIG_PATH: fonts } }].find(runs);
  } catch (error) {
    console.warn(`@sparticuz/chromium could not be unpacked: ${error.message}`);
    return undefined;
  }
}

function within(folders, files) {
  return folders.filter(Boolean).flatMap((folder) => files.map((file) => path.join(folder, file)));
}

/** A file may be there and lack its libraries, or be a stub for a snap. On Windows, `--version` opens a window. */
function runs(browser) {
  if (!existsSync(browser.executablePath)) return false;
  const options = { env: { ...env, ...browser.env }, timeout: 60_000 };
  return platform === 'win32' || spawnSync(browser.executablePath, ['--version'], options).status === 0;
}
