import { describe, expect, test } from 'vitest';
import { nodeBinary } from './install.js';
import { installedProject } from './stack.js';

const host = `
  const required = require('plugwell');
  import('plugwell').then(async (imported) => {
    const container = await required.discover({ paths: ['plugins'], strict: true });
    const differing = Object.keys(imported).filter((name) => imported[name] !== required[name]);
    console.log(JSON.stringify({ differing, greeting: container.resolve('greeter').greet() }));
  });`;

const english = `
  import { Plug, PlugDisplayName } from 'plugwell';
  @Plug('greeter') @PlugDisplayName('English')
  export class English { greet(): string { return 'Hello'; } }`;

describe('Node', () => {
  test.each([20, 22, 24])('require and import give one plugwell on Node %i', async (major) => {
    const app = await installedProject([], {
      'host.cjs': host,
      'plugins/english.ts': english,
    });
    const node = major === 20 ? process.execPath : await nodeBinary(major);
    const { stdout, stderr } = await app.run(node, ['host.cjs']);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual({ differing: [], greeting: 'Hello' });
  });
});
