import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, messageOf } from '../catalog/diagnostic.js';
import type { Host } from '../gather.js';
import type { Watcher } from '../platform.js';
import type { Editor } from './editor.js';

type Enqueue = (work: (editor: Editor) => Promise<void>) => Promise<void>;

/**
 * Keeps a container in step with its files. A watcher's events say only when to look: what has changed is
 * read from the disk, so it does not matter how an editor saves.
 */
export class Follower {
  readonly #host: Host;
  readonly #enqueue: Enqueue;
  #watcher: Promise<Watcher> | undefined;
  #isDue: boolean = false;
  /** The differences that were refused at the last look, and why. */
  #refused: ReadonlySet<string> = new Set();
  #reasons: ReadonlySet<Diagnostic> = new Set();

  constructor(host: Host, enqueue: Enqueue) {
    this.#host = host;
    this.#enqueue = enqueue;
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
      return this.#catchUp(editor);
    }).catch((error: unknown) => this.#host.runtime.isDisposed || this.#complain(error));
  }

  /** Takes all differences as one change if it can. If not, one broken file must not hold up the others. */
  async #catchUp(editor: Editor): Promise<void> {
    const pending = new Set(this.#host.files.differences());
    const reasons = new Set<Diagnostic>();
    const take = async (differences: readonly string[]): Promise<boolean> => {
      const { applied, diagnostics } = await editor.follow(differences);
      for (const each of applied ? differences : []) pending.delete(each);
      for (const each of applied ? [] : diagnostics) reasons.add(each);
      return applied;
    };

    const count = pending.size;
    if (!(await take([...pending])) && count > 1) {
      const recent = [...pending].filter((each) => !this.#refused.has(each));
      if (recent.length > 1 && recent.length < count) await take(recent);
      for (const each of pending) await take([each]);
    }

    const outdated = pending.size === 0 ? new Set([...this.#reasons, ...reasons]) : this.#reasons;
    this.#host.runtime.reporter.withdraw((each) => outdated.has(each));
    this.#refused = pending;
    this.#reasons = pending.size === 0 ? new Set() : reasons;
  }

  #complain(cause: unknown): void {
    const problem = `The files could not be followed: ${messageOf(cause)}`;
    const cure = 'Call reload() to catch up. On Linux, the limit fs.inotify.max_user_watches may be too low.';
    this.#host.runtime.reporter.report(diagnose({}, { code: 'WATCH_FAILED', problem, cure, cause }));
  }
}
