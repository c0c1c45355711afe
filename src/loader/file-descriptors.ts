// Node opens all the files that it is asked to import at once, and remembers a failure to open one for good. So
// where descriptors are few, imports take turns.

import { readFileSync, readdirSync } from 'node:fs';
import { probe } from '../catalog/foreign.js';

/** What one import is taken to need, as Node reads the files that a module imports side by side too. */
const descriptorsPerImport = 16;
/** So few imports never wait, which spares a small host the count. */
const alwaysAllowed = 2;
const recountInterval = 25;
const assumedFree = 1024;

const queue: (() => void)[] = [];
let running = 0;
let allowed: number | undefined;
let timer: NodeJS.Timeout | undefined;

/** Runs an import once there are descriptors for it. */
export async function inTurn<T>(work: () => Promise<T>): Promise<T> {
  if (running < alwaysAllowed || running < (allowed ??= affordableImports())) running++;
  else await new Promise<void>(enqueue);
  try {
    return await work();
  } finally {
    if (--running < Math.max(allowed ?? 0, alwaysAllowed)) admitNext();
  }
}

function enqueue(go: () => void): void {
  queue.push(go);
  // An import that hangs holds no descriptor, and must not hold up the rest.
  timer ??= setInterval(() => affordableImports() >= 1 && admitNext(), recountInterval).unref();
}

function admitNext(): void {
  if (queue.length === 0) return;
  running++;
  queue.shift()!();
  if (queue.length > 0) return;
  clearInterval(timer);
  timer = undefined;
}

/** Only Linux tells. Elsewhere Node raises its own limit to several times what is assumed here. */
function affordableImports(): number {
  const free = probe(() => {
    const limit = /^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))![1];
    return Number(limit) - readdirSync('/proc/self/fd').length;
  });
  return Math.floor((free ?? assumedFree) / descriptorsPerImport);
}
