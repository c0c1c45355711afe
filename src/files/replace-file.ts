import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** Writes a temporary file and renames it, so that no reader sees half of the text and a failure loses nothing. */
export function replaceFile(file: string, text: string, options?: { flush: boolean }): void {
  const folder = path.dirname(file);
  const temporary = path.join(folder, `.plugwell-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  mkdirSync(folder, { recursive: true });
  try {
    writeFileSync(temporary, text, options);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}
