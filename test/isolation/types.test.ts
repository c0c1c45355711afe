import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';

// Each wrong use is marked, and tsc fails on a mark that has no error under it.
const source = `
import { contract, discover } from 'plugwell';
import { isolate, type Remote } from 'plugwell/isolation';

interface Exporter { readonly extension: string; render(rows: string[]): string; preview?(): number }
interface Store { get<T>(key: string, fallback: T): Promise<T> }
const Exporter = contract<Exporter, { icon: string }>('Exporter');
const Store = contract<Store>('Store');

await using domain = await isolate({ paths: ['plugins'], mode: 'worker' });
const [exporter] = await domain.resolveAll(Exporter);
exporter satisfies Remote<Exporter>;
exporter.render(['a']) satisfies Promise<string>;
exporter.extension satisfies Promise<string>;
exporter.preview?.() satisfies Promise<number> | undefined;
(await domain.resolve(Store)).get('a', 1) satisfies Promise<number>;
(await domain.resolve<Exporter>('named')).render([]) satisfies Promise<string>;
domain.plugs(Exporter)[0].metadata.icon satisfies string;
await discover({ modules: await domain.proxies(Store) });
const Command = contract<(path: string) => number>('Command');
(await domain.resolve(Command))('a') satisfies Promise<number>;
(await domain.calls(Exporter).each((each) => each.render([])))[0].value satisfies string | undefined;
await domain.proxies(contract<(path: string) => Promise<number>>('Async'));

// @ts-expect-error
exporter.render(['a']) satisfies string;
// @ts-expect-error
exporter.render(1);
// @ts-expect-error
domain.calls(Exporter).eachSync(() => {});
// @ts-expect-error
await domain.proxies(Command);
// @ts-expect-error
exporter.preview();
// @ts-expect-error
await domain.proxies(Store, Exporter);
// @ts-expect-error
await isolate({ paths: [], importer: (url: string) => import(url) });
`;

test('the compiler knows that a remote plug answers by promise', async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'esnext',
    types: [],
    skipDefaultLibCheck: true,
  };
  const app = project({ 'tsconfig.json': { compilerOptions }, 'uses.ts': source });
  const { stdout, code } = await app.node([path.join(checkout, 'node_modules/typescript/bin/tsc')]);
  expect([stdout, code]).toEqual(['', 0]);
});
