import type { Diagnostic } from '../../decorators/plug-error.js';
import { describeClass, type FoundClass, type Peer } from './describe-class.js';
import { diagnose, messageOf } from './diagnostic.js';
import type { Entry } from './entry.js';
import { nameOf, type TokenRegistry } from './token-registry.js';

/** `describeClass` for a class that may throw while it is read, and whose file may be in an import cycle. */
export function describeFound(found: FoundClass, linker: TokenRegistry, peer?: Peer): Entry | Diagnostic {
  try {
    const entry = describeClass(found, linker, peer);
    // In files that import each other, a class can still be `undefined` when a decorator names it.
    const cycle = entry.fault && found.cycle?.();
    if (!cycle) return entry;
    const explained = { ...entry, fault: { ...entry.fault, message: `${entry.fault.message}\n  ${cycle}` } };
    linker.recipes.set(explained, linker.recipes.get(entry)!);
    return explained;
  } catch (cause) {
    const problem = `The class ${nameOf(found.cls)} could not be read: ${messageOf(cause)}`;
    return diagnose(found, { code: 'IMPORT_FAILED', problem, cure: 'Mend its decorators.', cause });
  }
}

export function isEntry(described: Entry | Diagnostic): described is Entry {
  return 'key' in described;
}
