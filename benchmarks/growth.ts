import type { Benchmark, Outcome } from './frame/benchmark.js';

type Library = typeof import('plugwell');

/** Sets a job up, and returns the part that is timed. That gives how many things it handled. */
type Job = (library: Library, count: number) => Promise<() => Promise<number>>;

const times = <T>(count: number, make: (at: number) => T): T[] =>
  Array.from({ length: count }, (_, at) => make(at));
const plugs = ({ Plug }: Library, count: number): object[] => times(count, () => Plug('tool')(class {}));

const jobs: Record<string, readonly [size: number, job: Job]> = {
  'resolve each by id': [
    1000,
    async (library, count) => {
      const container = await library.discover({ modules: plugs(library, count) });
      return async () => container.plugs('tool').filter(({ id }) => container.resolve('tool', { id })).length;
    },
  ],
  'N inject all of N': [
    300,
    async (library, count) => {
      const { Plug, all, discover } = library;
      const menus = times(count, () =>
        Plug('menu', { inject: [all('tool')] })(
          class {
            constructor(readonly tools: unknown[]) {}
          },
        ),
      );
      const modules = [...plugs(library, count), ...menus];
      return async () =>
        (await discover({ modules }))
          .resolveAll<{ tools: unknown[] }>('menu')
          .filter(({ tools }) => tools.length === count).length;
    },
  ],
  'add one by one': [
    100,
    async (library, count) => {
      const [container, modules] = [await library.discover({ modules: [] }), plugs(library, count)];
      return async () => {
        for (const each of modules) await container.add({ modules: [each] });
        return container.plugs().length;
      };
    },
  ],
  'look up unknown tokens': [
    10_000,
    async ({ discover }, count) => {
      const container = await discover({ modules: [] });
      kept.push(container);
      return async () =>
        times(count, (at) => container.resolveAll(`event:${at}`)).filter((each) => each.length === 0).length;
    },
  ],
};

/** Holds a container past the measuring of the heap, so that what it keeps is counted. */
const kept: unknown[] = [];

async function measure(scale: number): Promise<Outcome> {
  const library = await import('plugwell');
  const heapMb = (): number => (globalThis.gc!(), process.memoryUsage().heapUsed / 2 ** 20);
  const figures: Record<string, number> = {};
  const result: number[] = [];
  for (const [name, [size, job]] of Object.entries(jobs)) {
    // Without a warm-up the smaller size would pay most for compilation, which flatters the ratio.
    for (let round = 0; round < 3; round++) await (await job(library, size))();
    const work = await job(library, size * scale);
    const before = heapMb();
    const start = performance.now();
    result.push((await work()) / size);
    figures[`${name} ms`] = performance.now() - start;
    if (name === 'look up unknown tokens') figures['kept by lookups MB'] = Math.max(0, heapMb() - before);
  }
  return { result, figures };
}

const scales: Record<string, number> = { 'a size': 1, 'ten times it': 10 };

export default {
  title: 'how the cost of four jobs grows with their size',
  method: `The smaller sizes are 1,000 plugs that are listed and then resolved by id; 300 plugs that each inject \`all\` of 300
others, found and built; 100 classes, each added by an awaited \`add\`; and 10,000 tokens that nothing provides. Linear
growth is 10 times, and up to 15 counts as about linear. An \`add\` plans only what it adds, but still copies and checks the tables
of the other plugs, so its ratio rises with the size.`,
  rounds: 5,
  contenders: Object.fromEntries(Object.entries(scales).map(([name, scale]) => [name, () => measure(scale)])),
  expected: (name) => Object.keys(jobs).map(() => scales[name]),
  comparisons: [
    ...Object.keys(jobs).map((name) => ({
      figure: `${name} ms`,
      of: 'ten times it',
      over: 'a size',
      atMost: 15,
    })),
    { figure: 'kept by lookups MB', of: 'ten times it', atMost: 1 },
  ],
} satisfies Benchmark;
