import type { Diagnostic } from '../../decorators/plug-error.js';
import { withoutExtension } from '../catalog/module.js';
import type { Host } from '../host/host.js';
import { followEdits } from './follow-edits.js';

interface RefusedEdit {
  readonly reasons: readonly Diagnostic[];
  /** Which save of the file it was. */
  readonly savedAt: number | undefined;
  /** Whether trying it alone stopped an exclusive plug. Then it waits for the next save. */
  readonly isCostly: boolean;
}

/** The differences between the disk and the running plugs, with those that were tried and refused. */
export class PendingEdits {
  readonly #host: Host;
  readonly #refused = new Map<string, RefusedEdit>();
  /** The messages about refused edits that are among the container's diagnostics. */
  #reported = new Set<string>();

  constructor(host: Host) {
    this.#host = host;
  }

  /** Applies all differences as one change if it can, and else in smaller groups, so that a broken file holds up no other. */
  async apply(): Promise<void> {
    const { files } = this.#host.context;
    const saves = new Map(files.differences().map((each) => [each, files.savedAt(each)]));
    for (const [difference, { savedAt }] of this.#refused)
      if (!saves.has(difference) || saves.get(difference) !== savedAt) this.#refused.delete(difference);
    this.#withdrawOutdated();

    const recent = [...saves.keys()].filter((each) => !this.#refused.has(each));
    const pending = new Set(saves.keys());
    const open = (): string[] => [...pending].filter((each) => !this.#refused.get(each)?.isCostly);
    const tried = new Set<string>();
    let reasons: readonly Diagnostic[] = [];

    const take = async (group: readonly string[]): Promise<void> => {
      if (tried.has(group.join('\0'))) return;
      tried.add(group.join('\0'));
      const { change, hasInterrupted } = await followEdits(this.#host, group);
      reasons = change.applied ? [] : change.diagnostics;
      for (const each of reasons) this.#reported.add(each.message);
      if (change.applied && group.length > 0) tried.clear();
      for (const each of group) {
        const savedAt = saves.get(each);
        const isCostly = hasInterrupted && group.length === 1 && savedAt !== undefined;
        this.#refused.set(each, { reasons, savedAt, isCostly });
        if (change.applied && pending.delete(each)) this.#refused.delete(each);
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
    const reasons = [...this.#refused.values()].flatMap((each) => each.reasons);
    const standing = new Set([...reasons, ...alsoStanding].map((each) => each.message));
    this.#host.context.reporter.withdraw(
      ({ message }) => this.#reported.has(message) && !standing.has(message),
    );
    this.#reported = standing;
  }
}

/** A guess, which only decides what is tried first. */
function blames({ file }: Diagnostic, difference: string): boolean {
  return (
    file !== undefined &&
    (difference === withoutExtension(file) || difference.replaceAll('\\', '/').endsWith(`/${file}`))
  );
}
