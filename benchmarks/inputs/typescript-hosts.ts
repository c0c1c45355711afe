import { createRequire } from 'node:module';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Outcome } from '../frame/benchmark.js';
import { awilixTasks, clock, load, plugFile, tally, type Task } from './plug-files.js';

export const count = 1000;

const legacy = { target: 'es2022', experimentalDecorators: true };
const plugwell = {
  contracts: `import { contract } from 'plugwell/decorators';
export const Task = contract('bench.Task', { version: '1.0.0', members: ['run'] });
export const Clock = contract('bench.Clock');`,
  head: (
    name: string,
  ): string => `import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Clock, Task } from '../../contracts.js';

@Plug(Task, { inject: [Clock] })
@PlugDisplayName('${name}')
@PlugDescription('Does the work of ${name}')`,
  parameter: '',
};

/** Each project marks the same classes in its own way. tsyringe has only the legacy style. */
const projects = {
  plugwell: { ...plugwell, options: { target: 'es2022' } },
  'plugwell-legacy': { ...plugwell, options: { ...legacy, emitDecoratorMetadata: true } },
  tsyringe: {
    options: legacy,
    contracts: `export const Task = Symbol('Task');\nexport const Clock = Symbol('Clock');`,
    head: (name: string): string => `import { inject, injectable } from 'tsyringe';
import { Clock } from '../../contracts.js';

/** Does the work of ${name}. */
@injectable()`,
    parameter: '@inject(Clock) ',
  },
  awilix: { options: legacy, contracts: '', head: (): string => '', parameter: '' },
};

type ProjectName = keyof typeof projects;

export const typeScriptFile = (index: number): string => plugFile(index).replace(/js$/, 'ts');

/** Writes, for each project, 1,000 decorated TypeScript files of about 3 KB. */
export function writeTypeScriptProjects(root: string, names: readonly ProjectName[]): void {
  for (const name of names) {
    const { options, contracts, head, parameter } = projects[name];
    for (let index = 0; index < count; index++) {
      const file = path.join(root, name, typeScriptFile(index));
      mkdirSync(path.dirname(file), { recursive: true });
      const exported = name === 'awilix' ? 'export default' : 'export';
      writeFileSync(file, `${head(`Task${index}`)}\n${exported} ${classSource(index, parameter)}\n`);
    }
    writeFileSync(path.join(root, name, 'contracts.js'), contracts);
    writeFileSync(path.join(root, name, 'tsconfig.json'), JSON.stringify({ compilerOptions: options }));
  }
}

function classSource(index: number, parameter: string): string {
  const methods = Array.from(
    { length: 12 },
    (_, step) => `
  step${step}(rows: readonly Row[]): string {
    const kept = rows.filter((row) => row.count > ${index + step});
    const lines = kept.map((row) => row.item + ': ' + row.count);
    return lines.join('\\n') + this.clock.now();
  }`,
  );
  return `class Task${index} {
  constructor(${parameter}private readonly clock: { now(): number }) {}
  run(): number {
    return ${index} + this.clock.now();
  }${methods.join('')}
}

interface Row {
  readonly item: string;
  readonly count: number;
}`;
}

export async function plugwellHost(root: string, project: ProjectName, cacheDir: string): Promise<Outcome> {
  const { discover, value } = await import('plugwell');
  const { Clock, Task } = await load(root, project, 'contracts.js');
  const container = await discover({
    root: path.join(root, project),
    paths: ['plugins'],
    provide: [value(Clock as new (...needs: never[]) => unknown, clock)],
    cacheDir,
  });
  return { result: tally(container.resolveAll(Task!)) };
}

type Importer = (file: string) => Promise<unknown>;

export async function withJiti(root: string): Promise<Importer> {
  const { createJiti } = await import('jiti');
  const jiti = createJiti(path.join(root, 'host.js'), { fsCache: path.join(root, 'jiti-cache') });
  return (file) => jiti.import(file);
}

/** As `node --import tsx` does. */
export async function withTsx(root: string, cache: 'warm' | 'none'): Promise<Importer> {
  process.env['TSX_TSCONFIG_PATH'] = path.join(root, 'tsyringe/tsconfig.json');
  process.env['TMPDIR'] = root;
  if (cache === 'none') process.env['TSX_DISABLE_CACHE'] = '1';
  await load(createRequire(path.join(root, 'host.js')).resolve('tsx'));
  return (file) => load(file);
}

export async function tsyringeHost(root: string, importFile: Importer): Promise<Outcome> {
  await import('reflect-metadata');
  const { globby } = await import('globby');
  const { container } = await import('tsyringe');
  const folder = path.join(root, 'tsyringe');
  const { Clock, Task } = (await importFile(path.join(folder, 'contracts.js'))) as Record<string, symbol>;
  container.registerInstance(Clock!, clock);
  const files = await globby('plugins/**/*.ts', { cwd: folder, absolute: true });
  for (const exports of await Promise.all(files.sort().map(importFile)))
    for (const type of Object.values(exports as object)) container.registerSingleton(Task!, type);
  return { result: tally(container.resolveAll<Task>(Task!)) };
}

/** awilix cannot read TypeScript itself, so it runs under tsx. */
export async function awilixHost(root: string): Promise<Outcome> {
  await withTsx(root, 'warm');
  return { result: tally(await awilixTasks(path.join(root, 'awilix'), 'plugins/**/*.ts')) };
}
