// npm run bench [-- name... --rounds n]
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import type { Benchmark } from './benchmark.js';
import { measure } from './measure.js';
import { report } from './report.js';
import { createWorkspace } from './workspace.js';

const folder = path.dirname(import.meta.dirname);
const known = readdirSync(folder).flatMap((file) => (file.endsWith('.ts') ? file.slice(0, -3) : []));

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string' } },
});
for (const name of positionals) {
  if (!known.includes(name)) refuse(`There is no benchmark "${name}". Choose from: ${known.join(', ')}.`);
}
if (!/^[1-9]\d*$/.test(values.rounds ?? '1')) refuse('--rounds takes a whole number from 1 up.');

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of positionals.length > 0 ? positionals : known) {
  using workspace = await createWorkspace(path.join(folder, `${name}.ts`));
  const benchmark: Benchmark = (await import(workspace.benchmark)).default;
  const rounds = Number(values.rounds ?? benchmark.rounds ?? 9);

  console.log(`\n${name}: ${benchmark.title} (medians of ${rounds})`);
  await benchmark.prepare?.(workspace.root);
  console.log(report(benchmark.comparisons, measure(benchmark, workspace, rounds)));
}

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}
