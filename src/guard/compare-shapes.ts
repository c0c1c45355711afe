import path from 'node:path';
import type TS from 'typescript';
import { TypeComparison } from './compare-types.js';
import { under } from './difference.js';
import type { Found } from './find-contracts.js';
import { textOf, type Project } from './project.js';
import type { Recorded, SnapshotFile } from './snapshot-file.js';
import { ts } from './typescript.js';
import type { Break } from './verdict.js';

/** The compiler's codes for a name, a module or an export that it cannot find. */
const notFound = new Set([2304, 2305, 2307, 2503, 2552, 2580, 2591, 2614, 2694, 2724]);

/**
 * What has changed in the types of each recorded contract. Both sides are compiled from text that was written
 * the same way, so that no difference can come from the copying.
 */
export function compareShapes(
  project: Project,
  pairs: ReadonlyMap<Recorded, Found>,
  snapshot: SnapshotFile,
): Map<Recorded, Break[]> {
  const changed = [...pairs].filter(([before, { record }]) => moduleOf(before) !== moduleOf(record));
  if (changed.length === 0) return new Map();

  const texts = new Map<string, string>();
  const add = (record: Recorded, { fileName }: TS.SourceFile): string => {
    // Beside the contract's own file and of its kind, packages resolve as they do there.
    const name = `${fileName}.plugwell-${texts.size}${path.extname(fileName).replace(/jsx?$|tsx$/, 'ts')}`;
    texts.set(name, moduleOf(record));
    return name;
  };
  const files = changed.map(([before, { record, call }]) => ({
    before,
    names: [before, record].map((each) => add(each, call.getSourceFile())),
  }));

  const program = project.including(texts);
  const checker = program.getTypeChecker();

  const missingIn = (file: TS.SourceFile): string[] =>
    program
      .getSemanticDiagnostics(file)
      .filter(({ code }) => notFound.has(code))
      .map(textOf);

  function breaksOf({ id }: Recorded, old: TS.SourceFile, now: TS.SourceFile): Break[] {
    const [garbled] = program.getSyntacticDiagnostics(old);
    if (garbled) throw snapshot.damaged(`the types of ${id} do not parse (${textOf(garbled)})`);
    // What neither side can find, such as a type parameter of the function that made a class, is no change.
    const neverFound = missingIn(now);
    const lost = missingIn(old).find((each) => !neverFound.includes(each));
    if (lost) return [{ member: null, problem: `${snapshot.name} mentions a type that is gone: ${lost}` }];

    const comparison = new TypeComparison(checker, (file) => project.isLibrary(file));
    const [[oldType, oldMetadata], [type, metadata]] = [typesIn(checker, old), typesIn(checker, now)];
    return [
      ...comparison.compare(oldType, type),
      ...under('metadata', comparison.compare(oldMetadata, metadata)),
    ].map((each) => ({
      member: each.path.replace(/^\./, '') || null,
      problem: each.path ? each.problem : `its type ${each.problem}`,
    }));
  }

  return new Map(
    files.map(({ before, names: [old, now] }) => [
      before,
      breaksOf(before, program.getSourceFile(old!)!, program.getSourceFile(now!)!),
    ]),
  );
}

function moduleOf({ declarations, type, metadata }: Recorded): string {
  const both = `export declare const $contract: [${type}, ${metadata ?? '{ readonly [key: string]: unknown }'}];`;
  return [...declarations, both].join('\n');
}

function typesIn(checker: TS.TypeChecker, { statements }: TS.SourceFile): [type: TS.Type, metadata: TS.Type] {
  const [both] = statements.findLast(ts.isVariableStatement)!.declarationList.declarations;
  const [type, metadata] = (both!.type as TS.TupleTypeNode).elements;
  return [checker.getTypeFromTypeNode(type!), checker.getTypeFromTypeNode(metadata!)];
}
