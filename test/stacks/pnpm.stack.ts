import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { install } from './install.js';
import { reportsApp } from './reports-app.js';
import { documented, emptyProject, tarball } from './stack.js';

const host = `
  import { contract, discover } from 'plugwell';
  import { isolate } from 'plugwell/isolation';
  const Exporter = contract('reports.Exporter');
  const options = { paths: ['plugins/*.ts'], strict: true };
  const container = await discover({ ...options, lazy: true });
  const domain = await isolate(options);
  for (const exporter of [await container.resolveAsync(Exporter), await domain.resolve(Exporter)])
    console.log(await exporter.render(['a', 'b']));
  await domain.dispose();`;

async function pnpmProject(files) {
  const name = `@pnpm/exe.${process.platform}-${process.arch}`;
  const pnpm = path.join(await install([`${name}@12.30.1`]), name, 'pnpm');
  const app = emptyProject({
    'package.json': { type: 'module' },
    'host.js': host,
    ...reportsApp(),
    ...files,
  });
  return { app, pnpm };
}

describe('pnpm', () => {
  test('one flag gives a clean install, now and later, in which plugs compile', async () => {
    const { app, pnpm } = await pnpmProject();
    await app.output(pnpm, ['add', tarball(), '--allow-build=@swc/core', '--prefer-offline']);
    await app.output(pnpm, ['install', '--frozen-lockfile']);
    expect(await app.output(process.execPath, ['host.js'])).toBe('a,b\na,b\n');
  });

  test("a project that denies swc's script installs cleanly, and plugs compile", async () => {
    const { app, pnpm } = await pnpmProject(documented('pnpm-workspace.yaml'));
    await app.output(pnpm, ['add', tarball(), '--prefer-offline']);
    expect(await app.output(process.execPath, ['host.js'])).toBe('a,b\na,b\n');
  });
});
