import { readFileSync } from 'node:fs';
import type { PlugError } from '../../decorators/plug-error.js';
import { aString, aVersion, arrayOf, type Rule } from '../../decorators/rules.js';
import { messageOf } from '../catalog/foreign.js';
import { fromRoot, realPathOf, statOf } from '../files/paths.js';
import { replaceFile } from '../files/replace-file.js';
import { inputError } from './input-error.js';

const format = 1;

/** One contract, as a snapshot stores it. */
export interface ContractRecord {
  readonly id: string;
  readonly version: string | null;
  readonly members: readonly string[];
  readonly formerly: readonly string[];
  /** This and `metadata` are TypeScript types, in the scope of `declarations`. */
  readonly type: string;
  readonly metadata: string | null;
  readonly declarations: readonly string[];
}

const orNull = ([wanted, fits]: Rule): Rule => [wanted, (value) => value === null || fits(value)];

const fields: Record<keyof ContractRecord, Rule> = {
  id: aString,
  version: orNull(aVersion),
  members: arrayOf(aString),
  formerly: arrayOf(aString),
  type: aString,
  metadata: orNull(aString),
  declarations: arrayOf(aString),
};

export class SnapshotFile {
  /** The path as messages show it. */
  readonly name: string;
  readonly #path: string;

  constructor(file: string) {
    this.name = fromRoot(process.cwd(), file);
    this.#path = realPathOf(file);
  }

  exists(): boolean {
    return statOf(this.#path) !== undefined;
  }

  read(): ContractRecord[] {
    if (!this.exists())
      throw inputError(
        `${this.name} does not exist.`,
        'Run `plugwell contracts snapshot`, and commit the file.',
      );
    const { format: found, contracts } = this.#parse();
    if (typeof found === 'number' && found > format)
      throw inputError(
        `${this.name} has format ${found}, and this plugwell reads format ${format}.`,
        'Upgrade plugwell.',
      );
    if (found !== format || !Array.isArray(contracts)) throw this.damaged('it lacks "format" or "contracts"');

    const ids = new Set<unknown>();
    for (const [index, each] of (contracts as (Record<string, unknown> | null)[]).entries()) {
      for (const [key, [wanted, fits]] of Object.entries(fields))
        if (!fits(each?.[key])) throw this.damaged(`contracts[${index}].${key} is not ${wanted}`);
      if (ids.has(each!.id)) throw this.damaged(`it holds ${String(each!.id)} twice`);
      ids.add(each!.id);
    }
    return contracts as ContractRecord[];
  }

  write(contracts: readonly ContractRecord[]): void {
    try {
      replaceFile(this.#path, `${JSON.stringify({ format, contracts }, undefined, 2)}\n`);
    } catch (cause) {
      throw inputError(
        `${this.name} cannot be written: ${messageOf(cause)}`,
        'Name another place with --file.',
        cause,
      );
    }
  }

  damaged(why: string): PlugError {
    return inputError(
      `${this.name} is damaged, or is no snapshot of contracts: ${why}.`,
      'Restore it from version control, or replace it with `plugwell contracts snapshot --force`.',
    );
  }

  #parse(): { format?: unknown; contracts?: unknown } {
    try {
      return JSON.parse(readFileSync(this.#path, 'utf8').replace(/^\uFEFF/, '')) ?? {};
    } catch (cause) {
      throw this.damaged(messageOf(cause));
    }
  }
}
