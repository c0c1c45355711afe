import { deepStrictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import type { Benchmark, Figures } from './benchmark.js';
import type { Workspace } from './workspace.js';

/** The figures of every measured run, by contender. */
export type Runs = ReadonlyMap<string, readonly Figures[]>;

/** With this set, Node 20 parses every root certificate at each start, which would pull all ratios towards 1. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: '' };

/** Runs the contenders in turn, so that a busy spell of the machine falls on all alike. Throws on a wrong result. */
export function measure(benchmark: Benchmark, workspace: Workspace, rounds: number): Runs {
  const names = Object.keys(benchmark.contenders);
  const runs = new Map(names.map((name) => [name, [] as Figures[]]));
  for (let round = 0; round <= rounds; round++) {
    for (const name of round % 2 ? names : names.toReversed()) {
      const figures = runOnce(name, benchmark.expected(name), workspace);
      if (round > 0) runs.get(name)!.push(figures);
    }
  }
  return runs;
}

function runOnce(name: string, expected: unknown, { contender, benchmark, root }: Workspace): Figures {
  const start = performance.now();
  const { status, signal, error, output } = spawnSync(
    process.execPath,
    ['--expose-gc', contender, benchmark, name, root],
    { cwd: root, env, stdio: ['ignore', 'inherit', 'inherit', 'pipe'], encoding: 'utf8', timeout: 600_000 },
  );
  const elapsed = performance.now() - start;
  if (status !== 0) throw new Error(`"${name}" ended with ${signal ?? status}.`, { cause: error });

  const { result, figures } = JSON.parse(output[3]!);
  try {
    deepStrictEqual(result, expected);
  } catch (cause) {
    throw new Error(`"${name}" gave a wrong result.`, { cause });
  }
  return { 'process ms': elapsed, ...figures };
}
