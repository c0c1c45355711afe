import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Reporter } from '../container/reporter.js';
import { withoutExtension } from '../catalog/module.js';
import type { FileSource } from '../host/file-source.js';
import type { Editor } from './editor.js';

interface Refusal {
  readonly reasons: readonly Diagnostic[];
  /** Which save of the file it was. */
  readonly savedAt: number | undefined;
  /** Whether trying it alone stopped an exclusive plug. Then it waits for the next save. */
  readonly isCostly: boolean;
}

/** Takes the differences from the disk, and remembers those that were refused. */
export class Backlog {
  readonly #files: FileSource;
  readonly #reporter: Reporter;
  readonly #refusals = new Map<string, Refusal>();
  /** The messages of the refusals that stand among the container's diagnostics. */
  #told = new Set<string>();

  constructor(files: FileSource, reporter: Reporter) {
    this.#files = files;
    this.#reporter = reporter;
  }

  /** Takes all differences as one change if it can. If not, one broken file must not hold up the others. */
  async catchUp(editor: Editor): Promise<void> {
    const saves = new Map(this.#files.differences().map((each) => [each, this.#files.savedAt(each)]));
    for (const [difference, { savedAt }] of this.#refusals)
      if (!saves.has(difference) || saves.get(difference) !== savedAt) this.#refusals.delete(difference);
    this.#withdrawOutdated();

    const recent = [...saves.keys()].filter((each) => !this.#refusals.has(each));
    const pending = new Set(saves.keys());
    const open = (): string[] => [...pending].filter((each) => !this.#refusals.get(each)?.isCostly);
    const tried = new Set<string>();
    let reasons: readonly Diagnostic[] = [];

    const take = async (group: readonly string[]): Promise<void> => {
      if (tried.has(group.join('\0'))) return;
      tried.add(group.join('\0'));
      const { change, hasInterrupted } = await editor.follow(group);
      reasons = change.applied ? [] : change.diagnostics;
      for (const each of reasons) this.#told.add(each.message);
      if (change.applied && group.length > 0) tried.clear();
      for (const each of group) {
        const savedAt = saves.get(each);
        const isCostly = hasInterrupted && group.length === 1 && savedAt !== undefined;
        this.#refusals.set(each, { reasons, savedAt, isCostly });
        if (change.applied && pending.delete(each)) this.#refusals.delete(each);
      }
    };
    const takeAny = async (group: readonly string[]): Promise<void> => {
      const remaining = open().filter((each) => group.includes(each));
      if (remaining.length > 0) await take(remaining);
    };

    // With no difference too: a lazy container knows of edits only to the files that it has imported.
    await take(open());
    const unlisted = saves.size === 0 ? reasons : [];
    await takeAny(open().filter((each) => !reasons.some((reason) => blames(reason, each))));
    await takeAny(recent);
    // One that is taken may be what an earlier one lacked.
    for (let count = Infinity; pending.size < count;) {
      count = pending.size;
      for (const each of open()) await takeAny([each]);
    }
    this.#withdrawOutdated(unlisted);
  }

  #withdrawOutdated(alsoStanding: readonly Diagnostic[] = []): void {
    const reasons = [...this.#refusals.values()].flatMap((each) => each.reasons);
    const standing = new Set([...reasons, ...alsoStanding].map((each) => each.message));
    this.#reporter.withdraw(({ message }) => this.#told.has(message) && !standing.has(message));
    this.#told = standing;
  }
}

/** A guess, which only decides what is tried first. */
function blames({ file }: Diagnostic, difference: string): boolean {
  return (
    file !== undefined &&
    (difference === withoutExtension(file) || difference.replaceAll('\\', '/').endsWith(`/${file}`))
  );
}
