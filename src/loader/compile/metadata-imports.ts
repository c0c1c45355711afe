import { isBuiltin } from 'node:module';
import type { ModuleRecord } from '../module-record.js';
import type { Resolver } from '../resolver.js';
import { hasDeclarations, mayExportAny } from '../type-imports.js';

/** The record that a TypeScript file has as an ES module, if it can be one. */
type RecordOf = (file: string) => ModuleRecord | undefined;

/**
 * The `require` for TypeScript that was compiled to CommonJS with decorator metadata. tsc drops an import that is
 * only a type, which takes a look at the other file. swc cannot look, and keeps every import that metadata names.
 */
export function withoutTypeImports(
  require: NodeJS.Require,
  file: string,
  resolver: Resolver,
  recordOf: RecordOf,
): NodeJS.Require {
  const isOnlyTypes = (specifier: string): boolean => {
    const names = recordOf(file)?.requests.find((each) => each.specifier === specifier)?.metadataNames;
    if (!names || isBuiltin(specifier)) return false;
    const target = resolver.fileOf(specifier, file, 'require');
    if (!target) return hasDeclarations(specifier, file, resolver);
    const record = recordOf(target);
    return record !== undefined && !record.usesCommonJs && !mayExportAny(record, names);
  };
  return Object.assign((specifier: string) => (isOnlyTypes(specifier) ? {} : require(specifier)), require);
}
