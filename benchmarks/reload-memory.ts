import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Benchmark, Outcome } from './frame/benchmark.js';

const reloads = 1000;
const megabyte = 2 ** 20;

/** How a plug comes by its megabyte. Every version's differs, so that V8 cannot share one between them. */
const loads: Record<string, (version: number) => string> = {
  '1 MB of source': (version) => `'${String(version).padEnd(megabyte, 'x')}'`,
  '1 MB of data': (version) => `new Array(${megabyte / 8}).fill(${version}.5)`,
};

interface Holder {
  readonly version: number;
  readonly load: { readonly length: number };
}

async function heapMegabytes(): Promise<number> {
  // A WeakRef keeps its target until the turn ends, and a collected buffer is counted until the next collection.
  for (let round = 0; round < 2; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    globalThis.gc!();
  }
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / megabyte;
}

async function reloadOften(root: string, loadOf: (version: number) => string): Promise<Outcome> {
  const { discover } = await import('plugwell');
  const save = (version: number): void =>
    writeFileSync(
      path.join(root, 'plugins/holder.js'),
      `import { Plug } from 'plugwell/decorators';
const load = ${loadOf(version)};
export default Plug('holder', { id: 'holder' })(class { version = ${version}; load = load; });`,
    );

  save(0);
  const container = await discover({ root, paths: ['plugins'], reloadable: true, strict: true });
  const before = await heapMegabytes();
  let served = 0;
  for (let version = 1; version <= reloads; version++) {
    save(version);
    await container.reload('holder');
    const holder = container.resolve<Holder>('holder');
    if (holder.version === version && holder.load.length >= megabyte / 8) served++;
  }
  const figures = { 'heap growth MB': (await heapMegabytes()) - before };
  await container.dispose();
  return { result: served, figures };
}

export default {
  title: 'what 1,000 reloads of a plug that holds 1 MB leave on the heap',
  method: `Each reload takes a new version of the file, which holds its megabyte as a string literal or as an array that it
fills. The heap and external memory are read after two forced collections, before the first reload and after the last.`,
  rounds: 1,
  prepare: (root) => void mkdirSync(path.join(root, 'plugins')),
  contenders: Object.fromEntries(
    Object.entries(loads).map(([name, loadOf]) => [name, (root: string) => reloadOften(root, loadOf)]),
  ),
  expected: () => reloads,
  comparisons: Object.keys(loads).map((of) => ({ figure: 'heap growth MB', of, atMost: 10 })),
} satisfies Benchmark;
