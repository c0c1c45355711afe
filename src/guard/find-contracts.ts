import { isDeepStrictEqual } from 'node:util';
import type TS from 'typescript';
import { aString, aVersion, arrayOf, type Rule } from '../../decorators/rules.js';
import { constantOf, notConstant } from './constants.js';
import { Copier } from './copier.js';
import { Libraries } from './libraries.js';
import { inferred } from './outline.js';
import { placeOf, type Project } from './project.js';
import { refusal } from './refusal.js';
import type { Recorded } from './snapshot-file.js';
import { ts } from './typescript.js';

export interface Found {
  readonly record: Recorded;
  readonly call: TS.CallExpression;
}

const orLeaveOut = 'or give paths after the verb that neither hold nor import that file.';

/** Every contract that the project's files make, in the order of the ids. */
export function findContracts(project: Project): Found[] {
  const checker = project.program.getTypeChecker();
  const libraries = new Libraries(project);
  const found = new Map<string, Found>();

  function add(call: TS.CallExpression): void {
    const options = optionsOf(checker, call);
    const record = { ...options, ...shapeOf(checker, call, new Copier(checker, libraries, call)) };
    const twin = found.get(record.id);
    if (!twin) found.set(record.id, { record, call });
    else if (!isDeepStrictEqual(twin.record, record))
      throw refusal(
        `${placeOf(twin.call)} and ${placeOf(call)} make different contracts with the id ${record.id}.`,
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

/** Goes by the type, so that an import under another name is found and a namesake is not. */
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
): Pick<Recorded, 'id' | 'version' | 'members' | 'formerly'> {
  function expect<T>(name: string, value: unknown, [wanted, fits]: Rule): T {
    if (fits(value)) return value as T;
    const isUnknown = [value].flat().includes(notConstant);
    throw refusal(
      `${placeOf(call)}: this contract's ${name} ${isUnknown ? 'cannot be read without running the code' : `must be ${wanted}`}.`,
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

function shapeOf(
  checker: TS.TypeChecker,
  call: TS.CallExpression,
  copier: Copier,
): Pick<Recorded, 'type' | 'metadata' | 'declarations'> {
  const [type, metadata] = call.typeArguments ?? inferredArguments(checker, call);
  return {
    type: copier.copy(type!),
    metadata: metadata ? copier.copy(metadata) : null,
    declarations: copier.declarations(),
  };
}

/** As in `const Log: Contract<Logger> = contract('app.Log')`. */
function inferredArguments(checker: TS.TypeChecker, call: TS.CallExpression): TS.TypeNode[] {
  const result = checker.getTypeAtLocation(call) as TS.TypeReference;
  const [type, metadata] = checker.getTypeArguments(result);
  const isDefault = metadata === result.target.typeParameters?.[1]?.getDefault();
  return (isDefault ? [type!] : [type!, metadata!]).map((each) => inferred(checker, each));
}
