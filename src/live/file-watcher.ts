import { diagnose } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import type { Host, HostWatcher } from '../host/host.js';
import { PendingEdits } from './pending-edits.js';
import { watchPaths } from './watch-paths.js';

/**
 * Keeps a container in step with its files. A watcher's events say only when to look: what has changed is
 * read from the disk, so it does not matter how an editor saves.
 */
export async function watchFiles(host: Host): Promise<HostWatcher> {
  const { files, reporter } = host.context;
  const edits = new PendingEdits(host);
  let isQueued = false;

  function complain(cause: unknown): void {
    const problem = `The files could not be followed: ${messageOf(cause)}`;
    const cure = 'Call reload() to catch up. On Linux, the limit fs.inotify.max_user_watches may be too low.';
    reporter.report(diagnose({}, { code: 'WATCH_FAILED', problem, cure, cause }));
  }

  function look(): void {
    if (isQueued) return;
    isQueued = true;
    host
      .enqueue(() => ((isQueued = false), edits.apply()))
      .catch((error: unknown) => host.isDisposed || complain(error));
  }

  const watcher = await watchPaths(files.watched, look, complain);
  if (files.differences().length > 0) look();
  return { refresh: () => void (host.isDisposed || watcher.add(files.watched)), close: watcher.close };
}
