import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { writeFileSync } from 'atomically';
import { z } from 'zod';
import type { Collection, Entry, Store } from './contracts.js';

const format = 1;

export const EntryShape = z.object({ id: z.string().min(1), values: z.record(z.string(), z.string()) });
const FileShape = z.object({ format: z.literal(format), entries: z.array(EntryShape) });

/** Keeps each collection in a JSON file. Its calls are synchronous, so two saves cannot interleave. */
export class FileStore implements Store {
  readonly #samples = new Map<string, readonly Entry[]>();

  constructor(private readonly folder: string) {}

  open(name: string, samples?: readonly Entry[]): Collection {
    if (!/^[\w-]+$/.test(name)) {
      throw new Error(`"${name}" cannot name a collection. Use letters, digits and hyphens.`);
    }
    if (samples) this.#samples.set(name, samples);
    const file = path.join(this.folder, `${name}.json`);

    const all = () => (existsSync(file) ? read(file) : (this.#samples.get(name) ?? []));
    const without = (id: string) => all().filter((entry) => entry.id !== id);
    return {
      all,
      put: (entry) => write(file, [...without(entry.id), entry]),
      remove: (id) => write(file, without(id)),
    };
  }
}

function write(file: string, entries: readonly Entry[]): void {
  writeFileSync(file, `${JSON.stringify({ format, entries }, undefined, 2)}\n`);
}

function read(file: string): readonly Entry[] {
  const text = readFileSync(file, 'utf8');
  let stored;
  try {
    stored = JSON.parse(text);
    return FileShape.parse(stored).entries;
  } catch (cause) {
    const fault =
      stored?.format > format
        ? `has format ${stored.format}, and this version reads ${format}. Open it with a newer version.`
        : 'is damaged. Fix it, or move it away to start from the samples.';
    throw new Error(`${file} ${fault}`, { cause });
  }
}
