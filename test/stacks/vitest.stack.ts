import { describe, expect, test } from 'vitest';
import { reportsApp } from './reports-app.js';
import { documented, installedProject } from './stack.js';

const packages = ['vitest@4.1.12', 'vite@8.4.4', 'unplugin-swc@2.0.0'];

const importing = `
  import { discover } from 'plugwell';
  import { expect, test } from 'vitest';
  import { Exporter } from './contracts.js';
  import { CsvExporter } from './plugins/csv.js';
  test.each([false, true])('the imported class is the one found, with lazy: %s', async (lazy) => {
    const container = await discover({ paths: ['plugins'], lazy, strict: true });
    expect(await container.resolveAsync(Exporter)).toBeInstanceOf(CsvExporter);
  });`;

const discovering = `
  import { discover } from 'plugwell';
  import { expect, test } from 'vitest';
  import { Exporter } from './contracts.js';
  test('a plug is found', async () => {
    const container = await discover({ paths: ['plugins'], strict: true });
    expect(container.resolve(Exporter).render(['a', 'b'])).toBe('a,b');
  });`;

async function passingTests(files) {
  const app = await installedProject(packages, { ...reportsApp(), ...files });
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=json', '--testTimeout=60000'];
  return JSON.parse(await app.output(process.execPath, args)).numPassedTests;
}

describe('vitest', () => {
  test('with no set-up, discover() compiles the plugs that Vite cannot', async () => {
    expect(await passingTests({ 'a.test.ts': discovering })).toBe(1);
  });

  test('with experimentalDecorators, a test imports a plug', async () => {
    const tsconfig = { compilerOptions: { experimentalDecorators: true } };
    expect(await passingTests({ 'a.test.ts': importing, 'tsconfig.json': tsconfig })).toBe(2);
  });

  test('with unplugin-swc, a test imports a plug with standard decorators', async () => {
    expect(await passingTests({ 'a.test.ts': importing, ...documented('vitest.config.mjs') })).toBe(2);
  });
});
