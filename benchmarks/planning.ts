import type { Benchmark, Outcome } from './frame/benchmark.js';

const sizes: Record<string, number> = { '10,000 classes': 10_000, '100,000 classes': 100_000 };

/** Plugs of one contract, each of which needs two earlier ones, so that the graph is wide and shallow. */
async function markedClasses(count: number): Promise<object[]> {
  const { contract, Plug } = await import('plugwell');
  const Part = contract('bench.Part');
  const classes: (new (...needs: unknown[]) => unknown)[] = [];
  for (let index = 0; index < count; index++) {
    const inject = index === 0 ? [] : [classes[Math.floor(index / 2)]!, classes[Math.floor(index / 3)]!];
    const cls: (typeof classes)[number] = class {};
    classes.push(Plug(Part, { id: `part-${index}`, inject })(cls));
  }
  return classes;
}

/** Times `discover` on classes that are already in memory: the catalog and the plan, with nothing built. */
async function plan(count: number): Promise<Outcome> {
  const { discover } = await import('plugwell');
  // Without a warm-up the smaller size would pay most for compilation, which flatters the ratio.
  for (let round = 0; round < 3; round++) await discover({ modules: await markedClasses(5000) });

  const modules = await markedClasses(count);
  globalThis.gc!();
  const start = performance.now();
  const container = await discover({ modules });
  const figures = { 'discover ms': performance.now() - start };
  return { result: { plugs: container.plugs().length, diagnostics: container.diagnostics }, figures };
}

export default {
  title: 'how the time to describe and plan a graph grows with its size',
  method: `\`discover\` is given classes that are already in memory, each of which needs two others, and builds none. Sorting
makes the work n log n, which is 12.5 times at these sizes.`,
  rounds: 5,
  contenders: Object.fromEntries(Object.entries(sizes).map(([name, count]) => [name, () => plan(count)])),
  expected: (name) => ({ plugs: sizes[name], diagnostics: [] }),
  comparisons: [{ figure: 'discover ms', of: '100,000 classes', over: '10,000 classes', atMost: 12.5 }],
} satisfies Benchmark;
