import path from 'node:path';
import { compareShapes } from './compare-shapes.js';
import { findContracts, type Found } from './find-contracts.js';
import { placeOf, Project } from './project.js';
import { refusal } from './refusal.js';
import { SnapshotFile, type Recorded } from './snapshot-file.js';
import { onKept, onNew, onRemoved, type Verdict } from './verdict.js';

/** A host's contracts as they are now, and the file that records how they were. */
export class Guard {
  readonly snapshot: SnapshotFile;
  readonly #project: Project;
  readonly #found: readonly Found[];

  constructor(paths: readonly string[], file: string | undefined) {
    this.#project = new Project(paths);
    this.#found = findContracts(this.#project);
    this.snapshot = new SnapshotFile(
      path.resolve(file ?? path.join(this.#project.root, 'plugwell.contracts.json')),
    );
  }

  /** One verdict for each contract, recorded or new. */
  judge(recorded: readonly Recorded[]): Verdict[] {
    if (recorded.length === 0 && this.#found.length === 0)
      throw refusal(
        `No call of contract() was found in the files named, or in the project at ${this.#project.root}.`,
        'Name the files of the contracts after the verb, and see that their import of plugwell resolves.',
      );
    const pairs = new Map<Recorded, Found>();
    for (const before of recorded) {
      const after =
        this.#found.find(({ record }) => record.id === before.id) ??
        this.#found.find(({ record }) => record.formerly.includes(before.id));
      if (after) pairs.set(before, after);
    }

    const breaks = compareShapes(this.#project, pairs, this.snapshot);
    const kept = new Set(pairs.values());
    return [
      ...recorded.map((before) => {
        const after = pairs.get(before);
        return after
          ? onKept(before, after.record, placeOf(after.call), breaks.get(before) ?? [])
          : onRemoved(before);
      }),
      ...this.#found
        .filter((each) => !kept.has(each))
        .map(({ record, call }) => onNew(record, placeOf(call))),
    ];
  }

  record(): void {
    this.snapshot.write(this.#found.map(({ record }) => record));
  }
}
