// The specification's Evaluate for cyclic module records, with one addition. The host's loader is asynchronous
// even for a module that is not, so a walk may have to stop at an external module. It then gives up its marks and
// begins again later, passing over what has had its turn. No walk ever waits for another, so none can deadlock.

import { CommonJsModule } from './commonjs-module.js';
import { EsModule, type Cycle } from './es-module.js';
import type { ExternalModule, Failure } from './external-module.js';

/** Where a walk has stopped: at a dependency that the host has to load first. */
export interface Stop {
  readonly external: ExternalModule;
  readonly importer: EsModule;
  readonly request: number;
}

let nextIndex = 0;
let nextOrder = 0;

/** Starts a linked module and all that it imports. Returns nothing once the walk has reached its end. */
export function evaluate(root: EsModule): Stop | undefined {
  const stack: EsModule[] = [];
  const firstIndex = nextIndex;

  /** The lowest index on the stack that the module leads to, unless the walk has to stop. */
  const visit = (module: EsModule): number | Stop => {
    throwIfFailed(module);
    if (module.cycle) return Infinity;
    // A lower index is that of an outer walk, from which a CommonJS file has required its own importer.
    if (module.index !== undefined) return module.index < firstIndex ? Infinity : module.index;
    const index = (module.index = nextIndex++);
    const depth = stack.push(module) - 1;
    const dependencies = module.dependencies!;

    let lowest = index;
    let isLinkStale = true;
    for (let request = 0; request < dependencies.length; request++) {
      const dependency = dependencies[request]!;
      if (dependency instanceof EsModule) {
        // A module in a cycle may call this one's functions, and those may use what is loaded by now.
        if (isLinkStale && !dependency.cycle) {
          module.link();
          isLinkStale = false;
        }
        const reached = visit(dependency);
        if (typeof reached !== 'number') return reached;
        lowest = Math.min(lowest, reached);
        continue;
      }
      isLinkStale = true;
      if (dependency instanceof CommonJsModule) dependency.import();
      else if (dependency.failure) throw dependency.failure.error;
      else if (!dependency.namespace) return { external: dependency, importer: module, request };
    }
    if (!module.isStarted) start(module);
    if (lowest < index) return lowest;

    // Names that come through the cycle from an external module can be checked only now.
    const members = stack.slice(depth);
    for (const each of members) each.link();
    const cycle: Cycle = { waiting: members.filter((each) => each.waiting) };
    for (const each of stack.splice(depth)) each.cycle = cycle;
    return Infinity;
  };

  try {
    const reached = visit(root);
    return typeof reached === 'number' ? undefined : reached;
  } catch (error) {
    for (const each of stack) fail(each, { error });
    throw error;
  } finally {
    for (const each of stack) each.index = undefined;
  }
}

/** Settles when a module that `evaluate` has started has finished, and with it the rest of its cycle. */
export async function whenFinished(module: EsModule): Promise<void> {
  const waiting = awaitedFor(module).map((each) =>
    new Promise<void>((resolve) => each.waiting!.listeners.push(resolve)).then(() => throwIfFailed(each)),
  );
  if (waiting.length > 0) await Promise.all(waiting);
  throwIfFailed(module);
}

/** The modules that an importer of this one has to wait for. */
export function awaitedFor(module: EsModule): EsModule[] {
  return (module.cycle?.waiting ?? [module]).filter((each) => each.waiting);
}

function throwIfFailed(module: EsModule): void {
  const failure = module.cycle?.failure ?? module.failure;
  if (failure) throw failure.error;
}

function start(module: EsModule): void {
  module.link();
  module.isStarted = true;
  let count = 0;
  for (const dependency of module.dependencies!) {
    for (const each of dependency instanceof EsModule ? awaitedFor(dependency) : []) {
      each.waiting!.importers.push(module);
      count++;
    }
  }
  if (count === 0 && !module.record.hasTopLevelAwait) return void module.execute();
  module.waiting = { order: nextOrder++, count, importers: [], listeners: [] };
  if (count === 0) executeAsync(module);
}

function executeAsync(module: EsModule): void {
  (module.execute() as Promise<unknown>).then(
    () => continueAfter(module),
    (error: unknown) => fail(module, { error }),
  );
}

/** Runs the importers that waited for nothing else. */
function continueAfter(module: EsModule): void {
  if (module.failure) return;
  module.exports.noteRun();
  const ready = [module];
  for (const each of ready) {
    if (each !== module && each.record.hasTopLevelAwait) continue;
    for (const importer of each.waiting!.importers)
      if (!importer.failure && !importer.cycle?.failure && --importer.waiting!.count === 0)
        ready.push(importer);
  }
  stopWaiting(ready.shift()!);

  for (const each of ready.sort((a, b) => a.waiting!.order - b.waiting!.order)) {
    if (each.failure) continue;
    if (each.record.hasTopLevelAwait) executeAsync(each);
    else {
      try {
        each.execute();
        stopWaiting(each);
      } catch (error) {
        fail(each, { error });
      }
    }
  }
}

function fail(module: EsModule, failure: Failure): void {
  if (module.failure) return;
  module.failure = failure;
  if (module.cycle) module.cycle.failure ??= failure;
  const importers = module.waiting?.importers ?? [];
  stopWaiting(module);
  for (const each of importers) fail(each, failure);
}

/** Dropping the state also lets go of the importers, which a module that stays would keep from being freed. */
function stopWaiting(module: EsModule): void {
  for (const listener of module.waiting?.listeners ?? []) listener();
  module.waiting = undefined;
}
