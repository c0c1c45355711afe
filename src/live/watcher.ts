import path from 'node:path';
import type { Watcher } from '../platform.js';
import { isWithin, statOf, upwardsFrom } from '../sources/paths.js';
import { tool } from '../sources/tools.js';

/** Longer than the steps of an editor's atomic save are apart. */
const quietMilliseconds = 75;

/** Calls `onChange` once the source files in these places have been quiet for a moment. */
export async function watch(
  places: readonly string[],
  onChange: () => void,
  onError: (error: unknown) => void,
): Promise<Watcher> {
  const watched = new Set(places);
  const isWanted = (file: string): boolean =>
    [...watched].some(
      (place) =>
        isWithin(file, place) ||
        (isWithin(place, file) && !/[\\/](node_modules([\\/]|$)|\.)/.test(file.slice(place.length))),
    );

  let timer: NodeJS.Timeout | undefined;
  const notice = (file: string | null): void => {
    if (!/^(|\.[cm]?[jt]sx?|\.json)$/.test(path.extname(file ?? '')) && !statOf(file!)?.isDirectory()) return;
    clearTimeout(timer);
    timer = setTimeout(onChange, quietMilliseconds);
  };

  // Watching starts above each place, so that one that is not there yet, or is replaced as a whole, is seen too.
  const above = (place: string): string => [...upwardsFrom(path.dirname(place))].find(statOf) ?? place;
  const watcher = tool('chokidar').watch([...new Set(places.map(above))], {
    ignoreInitial: true,
    ignored: (file) => !isWanted(path.resolve(file)),
  });
  // chokidar drops a change that follows another closely, and one that turns a link. Its raw events have both.
  watcher
    .on('all', (_event, file) => notice(file))
    .on('raw', (_event, file) => notice(file))
    .on('error', onError);
  if (places.length > 0) await new Promise<void>((resolve) => watcher.once('ready', resolve));

  return {
    add(more: readonly string[]): void {
      const added = more.filter((each) => !watched.has(each));
      for (const each of added) watched.add(each);
      if (added.length > 0) watcher.add([...added.map(above), ...added.filter(statOf)]);
    },
    async close(): Promise<void> {
      await watcher.close();
      clearTimeout(timer);
    },
  };
}
