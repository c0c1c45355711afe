import { append } from '../../catalog/lists.js';
import type { CommonJsModule } from './commonjs-module.js';
import { EsModule, type Module } from './es-module.js';

/** The modules that cannot finish, each with the attempt in which that was found. */
const failedIn = new WeakMap<Module, object>();

/** The module, and all that it leads to through modules that have not finished. */
export function unfinishedFrom(root: Module): Set<Module> {
  const reached = new Set([root]);
  for (const each of reached)
    if (each instanceof EsModule && !each.isFinished)
      for (const next of each.dependencies ?? []) reached.add(next);
  return reached;
}

/** Notes the culprit, the modules under `root` that have thrown, and all there that import one of them. */
export function noteFailure(root: Module, attempt: object, culprit?: Module): void {
  const reached = [...unfinishedFrom(root)];
  const importers = new Map<Module, Module[]>();
  for (const each of reached)
    for (const next of (each instanceof EsModule && each.dependencies) || []) append(importers, next, each);
  const failed = new Set(reached.filter((each) => each.failure || each === culprit));
  for (const each of failed) {
    failedIn.set(each, attempt);
    for (const importer of importers.get(each) ?? []) failed.add(importer);
  }
}

/**
 * A module that failed stays failed for the attempt, so that it runs once however many plugs import it. A later
 * attempt reads it again, since it may have been fixed.
 */
export function deservesRetry(module: EsModule | CommonJsModule, attempt: object): boolean {
  return (
    (failedIn.get(module) ?? attempt) !== attempt && (module.failure !== undefined || !module.isFinished)
  );
}
