import path from 'node:path';
import type TS from 'typescript';
import { TypeComparison } from './compare-types.js';
import { prefixed } from './difference.js';
import type { FoundContract } from './find-contracts.js';
import { textOf, type Project } from './project.js';
import type { ContractRecord, SnapshotFile } from './snapshot-file.js';
import { ts } from './typescript.js';
import type { BreakingChange } from './report.js';

/** The compiler's codes for a name, a module or an export that it cannot find. */
const notFoundCodes = new Set([2304, 2305, 2307, 2503, 2552, 2580, 2591, 2614, 2694, 2724]);

/** Both sides are compiled from serialized text, so that serializing cannot cause a difference. */
export function compareContracts(
  project: Project,
  pairs: ReadonlyMap<ContractRecord, FoundContract>,
  snapshot: SnapshotFile,
): Map<ContractRecord, BreakingChange[]> {
  const changed = [...pairs].filter(([before, { record }]) => moduleOf(before) !== moduleOf(record));
  if (changed.length === 0) return new Map();

  const texts = new Map<string, string>();
  const add = (record: ContractRecord, { fileName }: TS.SourceFile): string => {
    // In the folder and module format of the contract's own file, imports resolve as they do there.
    const name = `${fileName}.plugwell-${texts.size}${path.extname(fileName).replace(/jsx?$|tsx$/, 'ts')}`;
    texts.set(name, moduleOf(record));
    return name;
  };
  const files = changed.map(([before, { record, call }]) => ({
    before,
    names: [before, record].map((each) => add(each, call.getSourceFile())),
  }));

  const program = project.withVirtualFiles(texts);
  const checker = program.getTypeChecker();

  const missingIn = (file: TS.SourceFile): string[] =>
    program
      .getSemanticDiagnostics(file)
      .filter(({ code }) => notFoundCodes.has(code))
      .map(textOf);

  function breaksOf({ id }: ContractRecord, old: TS.SourceFile, now: TS.SourceFile): BreakingChange[] {
    const [syntaxError] = program.getSyntacticDiagnostics(old);
    if (syntaxError) throw snapshot.damaged(`the types of ${id} do not parse (${textOf(syntaxError)})`);
    // A name that both sides lack, such as a type parameter of a class factory, is not a change.
    const neverFound = missingIn(now);
    const lost = missingIn(old).find((each) => !neverFound.includes(each));
    if (lost) return [{ member: null, problem: `${snapshot.name} mentions a type that is gone: ${lost}` }];

    const comparison = new TypeComparison(checker, (file) => project.isLibrary(file));
    const [[oldType, oldMetadata], [type, metadata]] = [typesIn(checker, old), typesIn(checker, now)];
    return [
      ...comparison.compare(oldType, type),
      ...prefixed('metadata', comparison.compare(oldMetadata, metadata)),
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

function moduleOf({ declarations, type, metadata }: ContractRecord): string {
  const both = `export declare const $contract: [${type}, ${metadata ?? '{ readonly [key: string]: unknown }'}];`;
  return [...declarations, both].join('\n');
}

function typesIn(checker: TS.TypeChecker, { statements }: TS.SourceFile): [type: TS.Type, metadata: TS.Type] {
  const [both] = statements.findLast(ts.isVariableStatement)!.declarationList.declarations;
  const [type, metadata] = (both!.type as TS.TupleTypeNode).elements;
  return [checker.getTypeFromTypeNode(type!), checker.getTypeFromTypeNode(metadata!)];
}
