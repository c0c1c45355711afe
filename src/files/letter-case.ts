import { realpathSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** Whether this system's disks usually take `Plugins` and `plugins` for one folder. */
export const mayIgnoreCase: boolean = process.platform === 'win32' || process.platform === 'darwin';

let anchors: readonly string[] | undefined;

/**
 * One spelling for a path, whose links stay. Node takes two spellings for two modules, so the folders
 * that lead to the host's main file are spelt as Node was given them. The rest is spelt as the disk has it.
 */
export function inOneCase(file: string): string {
  if (!mayIgnoreCase) return file;
  anchors ??= [process.argv[1], import.meta.url && fileURLToPath(import.meta.url)].flatMap((each) =>
    each && path.isAbsolute(each) ? (attempt(realpathSync, each) ?? []) : [],
  );
  const onDisk = attempt(realpathSync.native, file);
  return onDisk ? respell(file, onDisk, anchors) : file;
}

/** `onDisk` may start differently, as it also undoes a `subst` or network drive, which Node does not. */
function respell(file: string, onDisk: string, known: readonly string[]): string {
  const parts = file.split(path.sep);
  const disk = onDisk.split(path.sep);
  const spelt = parts.map((part, index) => {
    const other = disk[disk.length - parts.length + index];
    return isAlike(part, other) ? other : index === 0 ? part.toUpperCase() : part;
  });
  for (const anchor of known.toReversed()) {
    const given = anchor.split(path.sep);
    for (let index = 0; index < parts.length && isAlike(parts[index]!, given[index]); index++) {
      // On a disk that does tell case apart, the two may be different folders.
      if (given[index] !== spelt[index] && !isOneFile(given, spelt, index)) break;
      spelt[index] = given[index]!;
    }
  }
  return spelt.join(path.sep);
}

function isAlike(name: string, other: string | undefined): other is string {
  return name.toLowerCase() === other?.toLowerCase();
}

function isOneFile(a: readonly string[], b: readonly string[], last: number): boolean {
  const [first, second] = [a, b].map((parts) =>
    attempt(realpathSync.native, parts.slice(0, last + 1).join(path.sep) + (last === 0 ? path.sep : '')),
  );
  return first === second;
}

function attempt(follow: (file: string) => string, file: string): string | undefined {
  try {
    return follow(file);
  } catch {
    return undefined;
  }
}
