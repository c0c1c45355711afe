// npm run bench [-- name... --rounds n --write]
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import type { Benchmark } from './benchmark.js';
import { measure } from './measure.js';
import { publish } from './page.js';
import { report } from './report.js';
import { summarise } from './summary.js';
import { createWorkspace } from './workspace.js';

const folder = path.dirname(import.meta.dirname);
const known = readdirSync(folder)
  .flatMap((file) => (file.endsWith('.ts') ? file.slice(0, -3) : []))
  .toSorted();

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string' }, write: { type: 'boolean' } },
});
for (const name of positionals) {
  if (!known.includes(name)) refuse(`There is no benchmark "${name}". Choose from: ${known.join(', ')}.`);
}
if (!/^[1-9]\d*$/.test(values.rounds ?? '1')) refuse('--rounds takes a whole number from 1 up.');

const hardware = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB`;
const machine = `Node ${process.versions.node}, ${type()}, ${hardware}`;
console.log(machine);
for (const name of positionals.length > 0 ? positionals : known) {
  using workspace = await createWorkspace(path.join(folder, `${name}.ts`));
  const benchmark: Benchmark = (await import(workspace.benchmark)).default;
  const rounds = Number(values.rounds ?? benchmark.rounds ?? 9);

  console.log(`\n${name}: ${benchmark.title} (medians of ${rounds})`);
  await benchmark.prepare?.(workspace.root);
  const panels = summarise(benchmark.comparisons, measure(benchmark, workspace, rounds));
  console.log(report(panels));
  const { title, method } = benchmark;
  if (values.write) await publish(name, { title, method, machine, rounds, panels }, known);
}

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}
