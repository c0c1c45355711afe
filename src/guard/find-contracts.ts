import { isDeepStrictEqual } from 'node:util';
import type TS from 'typescript';
import { aString, aVersion, arrayOf, type Rule } from '../../decorators/rules.js';
import { constantOf, notConstant } from './constants.js';
import { TypeSerializer } from './type-serializer.js';
import { LibraryIndex } from './library-index.js';
import { typeNodeOf } from './declaration-builder.js';
import { locationOf, type Project } from './project.js';
import { inputError } from './input-error.js';
import type { ContractRecord } from './snapshot-file.js';
import { ts } from './typescript.js';

export interface FoundContract {
  readonly record: ContractRecord;
  readonly call: TS.CallExpression;
}

const orLeaveOut = 'or give paths after the verb that neither hold nor import that file.';

/** Every contract that the project's files define, sorted by id. */
export function findContracts(project: Project): FoundContract[] {
  const checker = project.program.getTypeChecker();
  const libraries = new LibraryIndex(project);
  const found = new Map<string, FoundContract>();

  function add(call: TS.CallExpression): void {
    const options = optionsOf(checker, call);
    const record = { ...options, ...typesOf(checker, call, new TypeSerializer(checker, libraries, call)) };
    const duplicate = found.get(record.id);
    if (!duplicate) found.set(record.id, { record, call });
    else if (!isDeepStrictEqual(duplicate.record, record))
      throw inputError(
        `${locationOf(duplicate.call)} and ${locationOf(call)} make different contracts with the id ${record.id}.`,
        `Change one id, ${orLeaveOut}`,
      );
  }

  function visit(node: TS.Node): void {
    if (ts.isCallExpression(node) && isContractFunction(checker, node.expression)) add(node);
    ts.forEachChild(node, visit);
  }

  project.ownFiles().forEach(visit);
  return [...found.keys()].toSorted().map((id) => found.get(id)!);
}

/** Checks the type, so that a renamed import is found and another function named `contract` is not. */
function isContractFunction(checker: TS.TypeChecker, callee: TS.Expression): boolean {
  const isCandidate = ts.isPropertyAccessExpression(callee)
    ? callee.name.text === 'contract'
    : ts.isIdentifier(callee);
  if (!isCandidate) return false;
  const type = checker.getTypeAtLocation(callee);
  if (type.getSymbol()?.name !== 'contract') return false;
  return type.getCallSignatures().some((each) => each.getReturnType().getProperty('~metadata'));
}

function optionsOf(
  checker: TS.TypeChecker,
  call: TS.CallExpression,
): Pick<ContractRecord, 'id' | 'version' | 'members' | 'formerly'> {
  function expect<T>(name: string, value: unknown, [wanted, fits]: Rule): T {
    if (fits(value)) return value as T;
    const isUnknown = [value].flat().includes(notConstant);
    throw inputError(
      `${locationOf(call)}: this contract's ${name} ${isUnknown ? 'cannot be read without running the code' : `must be ${wanted}`}.`,
      `Write a literal or a const there, ${orLeaveOut}`,
    );
  }

  const [id, options = {}] = call.arguments.map((each) => constantOf(checker, each));
  const anObject: Rule = ['an object', (value) => typeof value === 'object'];
  const {
    version,
    members = [],
    formerly = [],
  } = expect<Record<string, unknown>>('options', options, anObject);
  return {
    id: expect('id', id, aString),
    version: version === undefined ? null : expect('version', version, aVersion),
    members: expect<string[]>('members', members, arrayOf(aString)).toSorted(),
    formerly: expect<string[]>('formerly', formerly, arrayOf(aString)).toSorted(),
  };
}

function typesOf(
  checker: TS.TypeChecker,
  call: TS.CallExpression,
  serializer: TypeSerializer,
): Pick<ContractRecord, 'type' | 'metadata' | 'declarations'> {
  const [type, metadata] = call.typeArguments ?? inferredArguments(checker, call);
  return {
    type: serializer.serialize(type!),
    metadata: metadata ? serializer.serialize(metadata) : null,
    declarations: serializer.declarations(),
  };
}

/** As in `const Log: Contract<Logger> = contract('app.Log')`. */
function inferredArguments(checker: TS.TypeChecker, call: TS.CallExpression): TS.TypeNode[] {
  const result = checker.getTypeAtLocation(call) as TS.TypeReference;
  const [type, metadata] = checker.getTypeArguments(result);
  const isDefault = metadata === result.target.typeParameters?.[1]?.getDefault();
  return (isDefault ? [type!] : [type!, metadata!]).map((each) => typeNodeOf(checker, each));
}
