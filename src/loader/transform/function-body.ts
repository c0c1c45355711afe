import type { ESTree, ParseError } from 'meriyah';
import { loadLibrary } from '../../files/libraries.js';
import { isTypeScript } from '../../files/paths.js';
import { SourceError } from '../../files/read-source.js';
import {
  commonJsNames,
  dynamicImportName,
  type Format,
  type FunctionBody,
  type ModuleRecord,
} from '../module-record.js';
import { namesDeclaredBy } from './declarations.js';
import { Edits } from './edits.js';
import { moduleBody } from './module-body.js';
import { Uses } from './uses.js';

/**
 * Turns plain JavaScript into the body of a function. `detect` is Node's rule for a file whose package has no
 * `type`: it is CommonJS unless it is valid only as an ES module. Throws a {@link SourceError} on an early error.
 */
export function toFunctionBody(js: string, file: string, format: Format | 'detect'): FunctionBody {
  let furthest: ParseError | undefined;
  for (const each of format === 'detect' ? (['commonjs', 'module'] as const) : [format]) {
    const parsed = parse(js, each);
    if ('description' in parsed) {
      if (!furthest || parsed.start >= furthest.start) furthest = parsed;
    } else if (each === 'module') return moduleBody(parsed, js, isTypeScript(file));
    else if (format === 'commonjs' || !redeclaresCommonJs(parsed)) return commonJsBody(parsed, js);
  }
  const { description, loc } = furthest!;
  throw new SourceError(description, file, `${loc.start.line}:${loc.start.column + 1}`);
}

function parse(js: string, sourceType: Format): ESTree.Program | ParseError {
  const meriyah = loadLibrary('meriyah');
  try {
    return meriyah.parse(js, {
      sourceType,
      lexical: true,
      webcompat: true,
      ranges: { start: true, end: true },
    });
  } catch (error) {
    if (meriyah.isParseError(error)) return error;
    throw error;
  }
}

/** As `const require = ...` does, which clashes with a parameter of the function around a CommonJS file. */
function redeclaresCommonJs({ body }: ESTree.Program): boolean {
  return body
    .filter(
      (each) =>
        each.type === 'ClassDeclaration' || (each.type === 'VariableDeclaration' && each.kind !== 'var'),
    )
    .flatMap(namesDeclaredBy)
    .some((name) => commonJsNames.includes(name));
}

const commonJsRecord: ModuleRecord = {
  format: 'commonjs',
  requests: [],
  localExports: [],
  indirectExports: [],
  starExports: [],
  hasTopLevelAwait: false,
  hasModuleSyntax: false,
  usesCommonJs: true,
};

function commonJsBody(program: ESTree.Program, js: string): FunctionBody {
  const edits = new Edits(js);
  for (const { start } of js.includes('import') ? new Uses(program, new Set(), false).dynamicImports : [])
    edits.replace(start!, start! + 'import'.length, dynamicImportName);
  return { ...edits.apply(), record: commonJsRecord };
}
