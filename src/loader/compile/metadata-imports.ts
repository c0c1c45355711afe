import { isTypeScript } from '../../files/paths.js';
import type { ModuleRecord } from '../module-record.js';

/** The record that a TypeScript file has as an ES module, if it can be one. */
type RecordOf = (file: string) => ModuleRecord | undefined;

/**
 * The `require` for TypeScript that was compiled to CommonJS with decorator metadata. tsc drops an import that is
 * only a type, which takes a look at the other file. swc cannot look, and keeps every import that metadata names.
 */
export function withoutTypeImports(
  require: NodeJS.Require,
  file: string,
  recordOf: RecordOf,
): NodeJS.Require {
  const isOnlyTypes = (specifier: string): boolean => {
    const names = recordOf(file)?.requests.find((each) => each.specifier === specifier)?.metadataNames;
    if (!names) return false;
    let target: string;
    try {
      target = require.resolve(specifier);
    } catch {
      return true;
    }
    const record = isTypeScript(target) ? recordOf(target) : undefined;
    if (!record || record.usesCommonJs || record.starExports.length > 0 || names.includes(null)) return false;
    return ![...record.localExports, ...record.indirectExports].some(({ name }) => names.includes(name));
  };
  return Object.assign((specifier: string) => (isOnlyTypes(specifier) ? {} : require(specifier)), require);
}
