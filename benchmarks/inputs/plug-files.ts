import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

/** What every generated plug does. */
export interface Task {
  run(): number;
}

/** How a set of files marks its classes. Each has a singleton that needs a `Clock`, and a name to show. */
const styles = {
  plugwell: {
    contracts: `import { contract } from 'plugwell/decorators';
export const Task = contract('bench.Task', { version: '1.0.0', members: ['run'] });
export const Clock = contract('bench.Clock');`,
    head: `import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Clock, Task } from '../../contracts.js';`,
    mark: (name: string): string => `PlugDescription('Does the work of ${name}')(${name});
PlugDisplayName('${name}')(${name});
Plug(Task, { inject: [Clock] })(${name});`,
  },
  tsyringe: {
    contracts: `export const Task = Symbol('Task');
export const Clock = Symbol('Clock');`,
    head: `import { inject, injectable } from 'tsyringe';
import { Clock } from '../../contracts.js';`,
    mark: (name: string): string => `${name}.description = 'Does the work of ${name}';
${name}.displayName = '${name}';
inject(Clock)(${name}, undefined, 0);
injectable()(${name});`,
  },
  awilix: { contracts: '', head: '', mark: (name: string): string => `export default ${name};` },
  bare: { contracts: '', head: '', mark: (): string => '' },
};

export type Style = keyof typeof styles;

export const clock: { now(): number } = { now: () => 7 };

export function plugFile(index: number): string {
  return `plugins/group-${index % 20}/task-${index}.js`;
}

/** Writes contracts.js and `count` plug files of about 3 KB. The classes are the same in every style. */
export function writePlugFiles(root: string, style: Style, count: number): void {
  const { contracts, head, mark } = styles[style];
  for (let index = 0; index < count; index++) {
    const file = path.join(root, plugFile(index));
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, `${head}\n${classSource(index)}\n${mark(`Task${index}`)}\n`);
  }
  writeFileSync(path.join(root, 'contracts.js'), contracts);
}

type TaskClass = (new (given: typeof clock) => Task) & { readonly displayName: string };

export function load<T = Record<string, TaskClass>>(...parts: string[]): Promise<T> {
  return import(pathToFileURL(path.join(...parts)).href);
}

/** What a host does without plugwell: it finds the files with globby and imports them all. */
export async function tsyringeHost(root: string) {
  await import('reflect-metadata');
  const { globby } = await import('globby');
  const { container } = await import('tsyringe');
  const { Clock, Task } = await load<Record<'Clock' | 'Task', symbol>>(root, 'tsyringe/contracts.js');
  container.registerInstance(Clock, clock);

  const files = await globby('plugins/**/*.js', { cwd: path.join(root, 'tsyringe'), absolute: true });
  const modules = await Promise.all(files.sort().map((file) => load(file)));
  return { container, Task, classes: modules.flatMap((each) => Object.values(each)) };
}

/** Has awilix load the modules that match a pattern, and builds each as a singleton. */
export async function awilixTasks(folder: string, pattern: string): Promise<Task[]> {
  const { asValue, createContainer } = await import('awilix');
  const container = createContainer({ injectionMode: 'CLASSIC' });
  const resolverOptions = { lifetime: 'SINGLETON' } as const;
  await container.loadModules([pattern], { cwd: folder, esModules: true, resolverOptions });
  const names = Object.keys(container.registrations);
  container.register({ clock: asValue(clock) });
  return names.map((name) => container.resolve<Task>(name));
}

/** Runs the tasks. The answer shows that each was built once and received its clock. */
export function tally(tasks: readonly Task[]): number[] {
  return tasks.map((task) => task.run()).sort((a, b) => a - b);
}

export function expectedTally(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + clock.now());
}

function classSource(index: number): string {
  const methods = Array.from(
    { length: 14 },
    (_, step) => `
  step${step}(rows) {
    const kept = rows.filter((row) => row.count > ${index + step});
    const lines = kept.map((row) => row.item + ': ' + row.count);
    return lines.join('\\n') + this.clock.now();
  }`,
  );
  return `export class Task${index} {
  constructor(clock) {
    this.clock = clock;
  }
  run() {
    return ${index} + this.clock.now();
  }${methods.join('')}
}`;
}
