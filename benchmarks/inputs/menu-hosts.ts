import { readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Outcome } from '../frame/benchmark.js';
import { clock, load, plugFile, tsyringeHost, writePlugFiles, type Task } from './plug-files.js';

/** The plug that each host picks from its menu. */
const chosen = 500;

export function writeMenuProjects(root: string, count: number): void {
  for (const style of ['plugwell', 'tsyringe', 'bare'] as const) {
    writePlugFiles(path.join(root, style), style, count);
  }
  const index = Array.from({ length: count }, (_, at) => ({ file: plugFile(at), displayName: `Task${at}` }));
  writeFileSync(path.join(root, 'bare/index.json'), JSON.stringify(index));
}

export function expectedMenu(count: number): unknown {
  return { menu: Array.from({ length: count }, (_, at) => `Task${at}`).sort(), ran: chosen + clock.now() };
}

const isChosen = ({ displayName }: { displayName: string }): boolean => displayName === `Task${chosen}`;

function outcome(menu: readonly { displayName: string }[], task: Task): Outcome {
  return { result: { menu: menu.map((each) => each.displayName).sort(), ran: task.run() } };
}

export async function lazyMenu(root: string, cacheDir: string = 'cache'): Promise<Outcome> {
  const { discover, value } = await import('plugwell');
  const { Clock, Task } = await load(root, 'plugwell/contracts.js');
  const container = await discover({
    root: path.join(root, 'plugwell'),
    paths: ['plugins'],
    provide: [value(Clock as new (...needs: never[]) => unknown, clock)],
    lazy: true,
    cacheDir,
  });
  const menu = container.plugs(Task!);
  return outcome(menu, await container.resolveAsync(Task!, { id: menu.find(isChosen)!.id }));
}

export async function tsyringeMenu(root: string): Promise<Outcome> {
  const { container, classes } = await tsyringeHost(root);
  for (const cls of classes) container.registerSingleton(cls);
  return outcome(classes, container.resolve(classes.find(isChosen)!));
}

/** The floor: a list that is known beforehand, a look at each file for changes, and one import. */
export async function bareMenu(root: string): Promise<Outcome> {
  const folder = path.join(root, 'bare');
  const index: { file: string; displayName: string }[] = JSON.parse(
    readFileSync(path.join(folder, 'index.json'), 'utf8'),
  );
  for (const { file } of index) statSync(path.join(folder, file));
  const [Class] = Object.values(await load(folder, index.find(isChosen)!.file));
  return outcome(index, new Class!(clock));
}
