import path from 'node:path';
import { compareContracts } from './compare-contracts.js';
import { findContracts, type FoundContract } from './find-contracts.js';
import { locationOf, Project } from './project.js';
import { inputError } from './input-error.js';
import { SnapshotFile, type ContractRecord } from './snapshot-file.js';
import { reportChanges, reportAdded, reportRemoved, type ContractReport } from './report.js';

/** A host's contracts as they are now, and the file that records how they were. */
export class ContractGuard {
  readonly snapshot: SnapshotFile;
  readonly #project: Project;
  readonly #found: readonly FoundContract[];

  constructor(paths: readonly string[], file: string | undefined) {
    this.#project = new Project(paths);
    this.#found = findContracts(this.#project);
    this.snapshot = new SnapshotFile(
      path.resolve(file ?? path.join(this.#project.root, 'plugwell.contracts.json')),
    );
  }

  /** One report for each contract, recorded or new. */
  compare(recorded: readonly ContractRecord[]): ContractReport[] {
    if (recorded.length === 0 && this.#found.length === 0)
      throw inputError(
        `No call of contract() was found in the files named, or in the project at ${this.#project.root}.`,
        'Name the files of the contracts after the verb, and see that their import of plugwell resolves.',
      );
    const pairs = new Map<ContractRecord, FoundContract>();
    for (const before of recorded) {
      const after =
        this.#found.find(({ record }) => record.id === before.id) ??
        this.#found.find(({ record }) => record.formerly.includes(before.id));
      if (after) pairs.set(before, after);
    }

    const breaks = compareContracts(this.#project, pairs, this.snapshot);
    const paired = new Set(pairs.values());
    return [
      ...recorded.map((before) => {
        const after = pairs.get(before);
        return after
          ? reportChanges(before, after.record, locationOf(after.call), breaks.get(before) ?? [])
          : reportRemoved(before);
      }),
      ...this.#found
        .filter((each) => !paired.has(each))
        .map(({ record, call }) => reportAdded(record, locationOf(call))),
    ];
  }

  writeSnapshot(): void {
    this.snapshot.write(this.#found.map(({ record }) => record));
  }
}
