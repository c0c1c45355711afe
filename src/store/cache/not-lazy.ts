import type { Diagnostic } from '../../../decorators/plug-error.js';
import { diagnose, quote } from '../../catalog/diagnostic.js';
import { isUnique } from '../../catalog/stored.js';
import { bundledCure, helperScript } from '../../files/own-files.js';
import type { CacheOptions } from './cache-options.js';

/** `reason` completes the sentence "…, as". */
export function notLazy(reason: string, cure: string): Diagnostic {
  const problem = `"lazy" has no effect and every plug is imported at start-up, as ${reason}.`;
  return diagnose({}, { code: 'NOT_LAZY', severity: 'info', problem, cure });
}

export const catalogCure: string = 'pass a "catalog" made by `plugwell build`';

/** Why a host's files cannot be described in a worker and listed from a cache, if they cannot. */
export async function whyNotLazy({ loader, conventions }: CacheOptions): Promise<Diagnostic | undefined> {
  if (loader.options.importer)
    return notLazy(
      '"importer" cannot cross to the worker that lists them',
      `Leave it out, or ${catalogCure}.`,
    );
  if (!helperScript('describe-worker.js'))
    return notLazy('the script of the worker that lists them is not in this bundle', bundledCure());

  for (const [index, convention] of conventions.entries()) {
    if (isUnique(convention.contract)) {
      const reason = `conventions[${index}].contract is a class or a unique symbol, which cannot cross to the worker that lists them`;
      return notLazy(reason, `Use contract() or a string there, or ${catalogCure}.`);
    }
    for (const key of ['match', 'token'] as const) {
      const fn = convention[key];
      const name = fn && (await import('./captured-name.js')).capturedName(fn);
      if (!name) continue;
      const reason = `conventions[${index}].${key} uses ${quote(name)}, and no cache could tell when that has changed`;
      return notLazy(reason, `Have it read only its arguments, or ${catalogCure}.`);
    }
  }
  return undefined;
}
