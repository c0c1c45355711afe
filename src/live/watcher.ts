import path from 'node:path';
import type { FSWatcher } from 'chokidar';
import type { Watcher } from '../host/platform.js';
import { isWithin, statOf, upwardsFrom } from '../files/paths.js';
import { tool } from '../files/tools.js';

/** Longer than the steps of an editor's atomic save are apart. */
const quietMilliseconds = 75;
/** A file that is written without a pause must not hold up the others. */
const longestWaitMilliseconds = 1000;

/** Calls `onChange` once the source files in these places have been quiet for a moment. */
export async function watch(
  places: readonly string[],
  onChange: () => void,
  onError: (error: unknown) => void,
): Promise<Watcher> {
  const watched = [...places];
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
    // Watching starts above each place, so that one that is not there yet, or is replaced as a whole, is seen too.
    const above = (place: string): string => [...upwardsFrom(path.dirname(place))].find(statOf) ?? place;
    const watcher = tool('chokidar').watch([...new Set(some.map(above))], {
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

  if (places.length > 0) await new Promise<void>((ready) => open(places, ready));

  return {
    add(more: readonly string[]): void {
      const added = more.filter((each) => !watched.some((place) => covers(place, each)));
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

/** Whether the file is in one of the places, or is a folder on the way to one. */
function isAmong(places: readonly string[], file: string): boolean {
  return places.some((place) => isWithin(file, place) || covers(place, file));
}

function covers(place: string, file: string): boolean {
  return isWithin(place, file) && !/[\\/](node_modules([\\/]|$)|\.)/.test(file.slice(place.length));
}

function mayHoldCode(file: string): boolean {
  return /^(|\.[cm]?[jt]sx?|\.json)$/.test(path.extname(file)) || statOf(file)?.isDirectory() === true;
}
