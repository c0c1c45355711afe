import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkout } from '../support/project.js';
import { freshClone, listening, run, scratch, write } from './outside.js';

const folder = scratch();
const repository = path.join(folder, 'repository');
const specifiers = {};

let firstOutput;

// The one clone and the one install of its tools, which all tests here share.
beforeAll(async () => {
  await freshClone(repository);
  firstOutput = await run(repository, 'npm', 'start');
  removeBuild();
  const tarball = await run(repository, 'npm', 'pack', '--silent', '--pack-destination', folder);
  specifiers.tarball = path.join(folder, tarball.trim());
  specifiers.git = `git+${pathToFileURL(repository)}`;
});

function removeBuild() {
  rmSync(path.join(repository, 'dist'), { recursive: true });
}

describe('in a fresh clone', () => {
  const changedFiles = () => run(repository, 'git', 'status', '--porcelain');

  test('npm start installs, builds and runs the console sample, and changes no file', async () => {
    expect(firstOutput).toContain('CSV: One line a row, for spreadsheets');
    expect(await changedFiles()).toBe('');
  });

  test('the other samples and npm test install and build as npm start does', () => {
    const { scripts } = JSON.parse(readFileSync(path.join(repository, 'package.json'), 'utf8'));
    const firstStep = (name) => scripts[name].split(' && ')[0];
    for (const name of ['start:agency', 'start:pictures', 'start:http', 'start:nestjs', 'test'])
      expect(firstStep(name), name).toBe(firstStep('start'));
  });

  test.each(['agency', 'pictures', 'http'])('npm run start:%s serves, and changes no file', async (name) => {
    const url = await listening(repository, 'npm', 'run', `start:${name}`);
    expect((await fetch(name === 'http' ? `${url}/notes` : url)).status).toBe(200);
    expect(await changedFiles()).toBe('');
  });

  test('npm test builds and runs tests', async () => {
    removeBuild();
    expect(await run(repository, 'npm', 'test', '--', 'test/samples/console')).toMatch(/\d+ passed/);
  });
});

const typed = {
  'contracts.ts': `
    import { contract } from 'plugwell/decorators';
    export interface Greeter { greet(name: string): string }
    export const Greeter = contract<Greeter>('app.Greeter', { version: '1.0.0', members: ['greet'] });`,
  'plugins/english.ts': `
    import { Plug, PlugDisplayName } from 'plugwell/decorators';
    import { Greeter } from '../contracts.js';
    @Plug(Greeter) @PlugDisplayName('English')
    export class English { greet(name: string): string { return 'Hello, ' + name; } }`,
  'main.ts': `
    import { describePlug, discover } from 'plugwell';
    import { Greeter } from './contracts.js';
    export async function main(): Promise<string[]> {
      const container = await discover({ paths: ['plugins'] });
      // @ts-expect-error: it fails only if the package's types are really in use
      container.resolve(Greeter).greet(1);
      return container.resolveAll(Greeter).map((each) => describePlug(each).displayName + each.greet('world'));
    }`,
};

const mainJob = `
  const Greeter = contract('app.Greeter', { version: '1.0.0', members: ['greet'] });
  discover({ paths: ['plugins'], strict: true }).then((container) => {
    for (const each of container.resolveAll(Greeter)) console.log(describePlug(each).displayName, each.greet('world'));
  });`;

const plain = {
  'plugins/french.cjs': `
    const { PlugDisplayName } = require('plugwell/decorators');
    module.exports = PlugDisplayName('French')(class { greet(name) { return 'Bonjour, ' + name; } });`,
  'host.mjs': `import { contract, describePlug, discover } from 'plugwell';${mainJob}`,
  'host.cjs': `const { contract, describePlug, discover } = require('plugwell');${mainJob}`,
};

describe.each(['tarball', 'git'])('installed from %s', (origin) => {
  const app = path.join(folder, origin);
  const installed = (...parts) => path.join(app, 'node_modules', ...parts);

  beforeAll(async () => {
    write(app, { 'package.json': { name: 'app', private: true } });
    await run(app, 'npm', 'install', specifiers[origin]);
  });

  test.each([
    ['module', 'host.mjs'],
    ['commonjs', 'host.cjs'],
  ])('a %s project finds and runs its plugs with neither peer installed', async (type, host) => {
    expect(['tsyringe', 'inversify'].filter((peer) => existsSync(installed(peer)))).toEqual([]);
    write(path.join(app, type), { 'package.json': { type }, ...typed, ...plain });
    expect(await run(path.join(app, type), process.execPath, host)).toBe(
      'English Hello, world\nFrench Bonjour, world\n',
    );
  });

  test('it runs a TypeScript plug in a process with the default permissions', async () => {
    const host = `const { contract } = require('plugwell');
      require('plugwell/isolation').isolate({ paths: ['plugins'], strict: true }).then(async (domain) => {
        console.log(await (await domain.resolve(contract('app.Greeter'))).greet('world'));
      });`;
    write(path.join(app, 'domain'), { 'package.json': {}, ...typed, 'host.cjs': host });
    expect(await run(path.join(app, 'domain'), process.execPath, 'host.cjs')).toBe('Hello, world\n');
  });

  test('it holds every entry point with its types, the licence, and no tests or samples', () => {
    const manifest = JSON.parse(readFileSync(installed('plugwell/package.json'), 'utf8'));
    const leavesOf = (each) => (typeof each === 'string' ? [each] : Object.values(each).flatMap(leavesOf));
    const targets = leavesOf(manifest.exports);
    expect(targets.filter((file) => !existsSync(installed('plugwell', file)))).toEqual([]);
    expect(readFileSync(installed('plugwell/LICENSE'), 'utf8')).toMatch(/^MIT License/);

    const files = readdirSync(installed('plugwell'), { recursive: true });
    expect(files.filter((file) => !/^(dist\b|LICENSE$|README\.md$|package\.json$)/.test(file))).toEqual([]);
    expect(files.filter((file) => /\b(test|samples|benchmarks)\b/.test(file))).toEqual([]);
  });

  test('its command writes a starter, checks it and draws it', async () => {
    const root = path.join(app, 'starter');
    const plugwell = (...args) => run(root, installed('.bin/plugwell'), ...args);
    write(root, { 'package.json': { type: 'module' } });
    await plugwell('init');
    expect(await run(root, process.execPath, 'host.js')).toBe('English: Hello, world!\n');
    expect(await plugwell('check')).toMatch('0 errors');
    expect(await plugwell('graph', '--format', 'html')).toMatch('English');
  });

  if (origin === 'git') return;

  test.each([
    ['no TypeScript', [], /none is installed\.\n.*npm install/],
    ['TypeScript 5.0', ['typescript@5.0'], /greet\(name\) changed from string to number/],
    ['TypeScript 7 alone', ['typescript@7'], /has TypeScript 7.*\n.*@typescript\/typescript6/],
    ['TypeScript 7 and 6', ['typescript@7', '@typescript/typescript6'], /greet\(name\) changed/],
  ])('its contract guard judges or says what it needs, with %s', async (name, packages, outcome) => {
    const root = path.join(app, name);
    const contracts = (verb) => run(root, installed('.bin/plugwell'), 'contracts', verb);
    write(root, { 'package.json': {}, 'contracts.ts': typed['contracts.ts'] });
    await run(root, 'npm', 'install', ...packages);
    const check = contracts('snapshot').then(() => {
      write(root, { 'contracts.ts': typed['contracts.ts'].replace('name: string', 'name: number') });
      return contracts('check');
    });
    await expect(check).rejects.toThrow(outcome);
  });

  const checksOurs = { skipLibCheck: false, skipDefaultLibCheck: true };
  const node10 = { module: 'commonjs', moduleResolution: 'node10', ignoreDeprecations: '6.0' };
  test.each([
    ['nodenext as ESM', 'module', { module: 'nodenext' }],
    ['nodenext as CommonJS', 'commonjs', { module: 'nodenext' }],
    ['node20 as CommonJS', 'commonjs', { module: 'node20' }],
    ['node16 as CommonJS', 'commonjs', { module: 'node16' }],
    ['bundler', 'module', { module: 'preserve', moduleResolution: 'bundler' }],
    ['node10 with legacy decorators', 'commonjs', { ...node10, experimentalDecorators: true }],
  ])('its types pass under %s, with skipLibCheck off and no @types/node', async (name, type, options) => {
    const root = path.join(app, name);
    const compilerOptions = { strict: true, target: 'es2022', types: [], ...checksOurs, ...options };
    write(root, { 'package.json': { type }, 'tsconfig.json': { compilerOptions }, ...typed });
    const tsc = path.join(checkout, 'node_modules/typescript/bin/tsc');
    expect(await run(root, process.execPath, tsc, '--noEmit')).toBe('');
  });
});
