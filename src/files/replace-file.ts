import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** Writes a temporary file and renames it, so that no reader sees half of the text and a failure loses nothing. */
export function replaceFile(file: string, content: string | Uint8Array, options?: { flush: boolean }): void {
  const folder = path.dirname(file);
  const temporary = path.join(folder, `.plugwell-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
    writeFileSync(temporary, content, options);
    renameSync(temporary, file);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw error;
  }
}

export function isTemporary(file: string): boolean {
  return /^\.plugwell-\d+-\w*\.tmp$/.test(path.basename(file));
}
