import { subscribe } from 'node:diagnostics_channel';
import type { Terminal } from './terminal.js';

const millisecondsApart = 250;

/** Shows that imports are under way, and how far they have come. */
export function showImportProgress(terminal: Terminal): void {
  const files = new Set<unknown>();
  let shownAt = performance.now();
  terminal.progress('Importing…');
  subscribe('plugwell:import', (event) => {
    files.add((event as { file?: string }).file);
    if (performance.now() - shownAt < millisecondsApart) return;
    shownAt = performance.now();
    terminal.progress(`Importing file ${files.size}…`);
  });
}
