import { loadLibrary } from '../../files/libraries.js';

/**
 * Once the first thread to load swc's addon has ended, the next to load it crashes the process. So a worker
 * that is about to load it hands the host a gate, and waits there.
 */
export function letHostLoadCompilerFirst(send: (gate: Int32Array) => void): void {
  const { dlopen } = process;
  process.dlopen = (...args) => {
    if (/[\\/]swc\.[^\\/]+\.node$/.test(args[1])) {
      const gate = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
      send(gate);
      Atomics.wait(gate, 0, 0);
    }
    dlopen(...args);
  };
}

export function loadCompilerFor(gate: Int32Array): void {
  try {
    loadLibrary('@swc/core');
  } catch {
    // The worker meets the same fault, and reports it for the file that needs compiling.
  }
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
}
