import { diagnose, messageOf } from '../catalog/diagnostic.js';
import type { Host } from '../host/load-catalog.js';
import type { Watcher } from '../host/platform.js';
import { Backlog } from './backlog.js';
import type { Editor } from './editor.js';

type Enqueue = (work: (editor: Editor) => Promise<void>) => Promise<void>;

/**
 * Keeps a container in step with its files. A watcher's events say only when to look: what has changed is
 * read from the disk, so it does not matter how an editor saves.
 */
export class Follower {
  readonly #host: Host;
  readonly #enqueue: Enqueue;
  readonly #backlog: Backlog;
  #watcher: Promise<Watcher> | undefined;
  #isDue: boolean = false;

  constructor(host: Host, enqueue: Enqueue) {
    this.#host = host;
    this.#enqueue = enqueue;
    this.#backlog = new Backlog(host.files, host.runtime.reporter);
  }

  async start(): Promise<void> {
    const { platform, files } = this.#host;
    this.#watcher = platform.watch(
      files.watched,
      () => this.#look(),
      (error) => this.#complain(error),
    );
    await this.#watcher;
    if (files.differences().length > 0) this.#look();
  }

  /** Watches the places that `add` has named too. */
  widen(): void {
    void this.#watcher?.then(
      (watcher) => this.#host.runtime.isDisposed || watcher.add(this.#host.files.watched),
    );
  }

  async close(): Promise<void> {
    await (await this.#watcher)?.close();
  }

  #look(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#enqueue((editor) => {
      this.#isDue = false;
      return this.#backlog.catchUp(editor);
    }).catch((error: unknown) => this.#host.runtime.isDisposed || this.#complain(error));
  }

  #complain(cause: unknown): void {
    const problem = `The files could not be followed: ${messageOf(cause)}`;
    const cure = 'Call reload() to catch up. On Linux, the limit fs.inotify.max_user_watches may be too low.';
    this.#host.runtime.reporter.report(diagnose({}, { code: 'WATCH_FAILED', problem, cure, cause }));
  }
}
