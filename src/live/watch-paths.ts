import path from 'node:path';
import type { FSWatcher } from 'chokidar';
import { isWithin, statOf, upwardsFrom } from '../files/paths.js';
import { loadLibrary } from '../files/libraries.js';

export interface PathWatcher {
  add(paths: readonly string[]): void;
  close(): Promise<void>;
}

/** Longer than the steps of an editor's atomic save are apart. */
const quietMilliseconds = 75;
/** A file that is written without a pause must not hold up the others. */
const longestWaitMilliseconds = 1000;

/** Calls `onChange` once the source files in these paths have been quiet for a moment. */
export async function watchPaths(
  paths: readonly string[],
  onChange: () => void,
  onError: (error: unknown) => void,
): Promise<PathWatcher> {
  const watched = [...paths];
  const watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;
  let deadline: number | undefined;

  function notice(): void {
    deadline ??= performance.now() + longestWaitMilliseconds;
    clearTimeout(timer);
    timer = setTimeout(
      () => {
        deadline = undefined;
        onChange();
      },
      Math.max(0, Math.min(quietMilliseconds, deadline - performance.now())),
    );
  }

  function open(some: readonly string[], onReady: () => void): void {
    const hear = (file: string): void => {
      if (isAmong(some, file) && mayHoldCode(file)) notice();
    };
    // Watching starts above each path, so that one that is not there yet, or is replaced as a whole, is seen too.
    const above = (base: string): string => [...upwardsFrom(path.dirname(base))].find(statOf) ?? base;
    const watcher = loadLibrary('chokidar').watch([...new Set(some.map(above))], {
      ignoreInitial: true,
      ignored: (file) => !isAmong(some, path.resolve(file)),
    });
    // chokidar drops a change that follows another closely, and one that turns a link. Its raw events have both.
    watcher
      .on('all', (event, file) => (event.endsWith('Dir') ? notice() : hear(file)))
      .on('raw', (_event, name, details) =>
        hear(path.resolve((details as { watchedPath?: string }).watchedPath ?? '', name ?? '')),
      )
      .on('error', onError)
      .once('ready', onReady);
    watchers.push(watcher);
  }

  if (paths.length > 0) await new Promise<void>((ready) => open(paths, ready));

  return {
    add(more: readonly string[]): void {
      const added = more.filter((each) => !watched.some((base) => covers(base, each)));
      watched.push(...added);
      // What is written before the watching has begun raises no event, and only a new watcher tells when that is.
      if (added.length > 0) open(added, notice);
    },
    async close(): Promise<void> {
      await Promise.all(watchers.map((each) => each.close()));
      clearTimeout(timer);
    },
  };
}

/** Whether the file is in one of the paths, or is a folder on the way to one. */
function isAmong(paths: readonly string[], file: string): boolean {
  return paths.some((base) => isWithin(file, base) || covers(base, file));
}

function covers(base: string, file: string): boolean {
  return isWithin(base, file) && !/[\\/](node_modules([\\/]|$)|\.)/.test(file.slice(base.length));
}

function mayHoldCode(file: string): boolean {
  return /^(|\.[cm]?[jt]sx?|\.json)$/.test(path.extname(file)) || statOf(file)?.isDirectory() === true;
}
