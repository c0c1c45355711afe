import type { Decorator, Expression } from '@swc/core';
import { decorationName } from './decoration.js';
import { decoratorsOf, type Member, type Node, type SyntaxTree } from './syntax-tree.js';
import type { TypeMetadata } from './type-metadata.js';

/** Turns `@a @b` into `@a, b`, and returns where that ends. The caller replaces the first sign. */
export function listDecorators(tree: SyntaxTree, decorators: readonly Decorator[]): number {
  for (const [index, decorator] of decorators.entries()) {
    const start = tree.startOf(decorator);
    if (index > 0) tree.replace(start, start + 1, ',');
    bindToObject(tree, decorator.expression);
  }
  return tree.endOf(decorators.at(-1)!);
}

/** `@a.b` is called with `a` as its `this`. */
function bindToObject(tree: SyntaxTree, expression: Expression): void {
  if (expression.type === 'ParenthesisExpression' || expression.type === 'TsNonNullExpression')
    return bindToObject(tree, expression.expression);
  if (expression.type !== 'MemberExpression') return;
  const object = expression.object as Node;
  tree.edits.insert(tree.startOf(object), `${decorationName}.bound(`);
  tree.edits.insert(tree.endOf(object), ', ($object$) => $object$');
  tree.edits.insert(tree.endOf(expression), ')');
}

/**
 * Rewrites a member with standard decorators. They become the key of a method that is deleted again, as a
 * computed key is the one place in a class body that runs when they should:
 *
 *     [state.member([a, b], 'field', false, 'x')]() {} x = state.initial(this, 0, value);
 */
export function lowerMember(tree: SyntaxTree, member: Member, state: string, index: number): void {
  const decorators = decoratorsOf(member);
  const key = member.key!;
  if (member.isAbstract || member.declare || member.type === 'Constructor') {
    const cure = 'Remove it, or set "experimentalDecorators" in its tsconfig.json.';
    throw tree.errorAt(decorators[0]!, 'A standard decorator cannot stand here', cure);
  }
  const kind = member.kind ?? (member.type === 'AutoAccessor' ? 'accessor' : 'field');
  const isPrivate = key.type === 'PrivateName';
  const prefix = member.isStatic ? 'static ' : '';
  const first = tree.startOf(decorators[0]!);
  tree.replace(first, first + 1, `;[${state}.member([`);
  const afterDecorators = listDecorators(tree, decorators);

  // A private method stands under a symbol until it is decorated, and its own name leads to the result.
  const ownKey =
    key.expression || (isPrivate && kind !== 'field') ? `[${state}.key(${index})]` : tree.textOf(key);
  const name = `#${key.value}`;
  const access = `{ has: (o) => ${name} in o, get: (o) => o.${name}, set: (o, v) => { o.${name} = v; } }`;
  const forwarders = isPrivate ? forward(kind, prefix, name, `${state}.descriptor(${index})`) : '';
  const storage = `#${state}${index}`;
  const declaration = {
    method: `${member.function?.async ? 'async ' : ''}${member.function?.generator ? '*' : ''}${ownKey}`,
    getter: `get ${ownKey}`,
    setter: `set ${ownKey}`,
    field: ownKey,
    accessor: accessorPair(prefix, ownKey, ownKey, storage, ''),
  }[kind];

  const before = `], "${kind}", ${Boolean(member.isStatic)}, `;
  const after = `${isPrivate ? `, ${access}` : ''})]() {} ${forwarders}${prefix}${declaration}`;
  if (key.expression) {
    tree.replace(afterDecorators, tree.startOf(key) + 1, before);
    tree.replace(tree.endOf(key) - 1, tree.endOf(key), after);
  } else {
    const literal =
      key.type === 'Identifier' || isPrivate ? JSON.stringify(isPrivate ? name : key.value) : ownKey;
    tree.replace(afterDecorators, tree.endOf(key), before + literal + after);
  }
  if (member.function) return;

  const self = member.isStatic ? `${state}.class` : 'this';
  const then = `${state}.initialized(${self}, ${index});`;
  const open = ` = ${state}.initial(${self}, ${index}, `;
  const close = `); ${member.isStatic ? `static { ${then} }` : `#${state}after${index} = ${then}`}`;
  if (!member.value) return tree.replace(tree.endOf(key), tree.endOf(member), `${open}void 0${close}`);
  tree.replace(tree.endOf(key), tree.startOf(member.value), open);
  tree.replace(tree.endOf(member.value), tree.endOf(member), close);
}

/** Rewrites an auto-accessor as a getter, a setter and a private field. Legacy decorators stay, on the getter. */
export function lowerAccessor(tree: SyntaxTree, member: Member, metadata?: TypeMetadata): void {
  const key = member.key!;
  const prefix = member.isStatic ? 'static ' : '';
  const lastDecorator = decoratorsOf(member).at(-1);
  const start = lastDecorator ? tree.endOf(lastDecorator) : tree.startOf(member);
  const storage = `#$accessor${start}$`;
  const annotated = member.typeAnnotation?.typeAnnotation;
  const type = annotated && metadata ? `: ${metadata.plainType(annotated)}` : '';
  const pair = (getKey: string, setKey: string): string =>
    accessorPair(prefix, getKey, setKey, storage, type);
  const afterKey = member.value ? tree.startOf(member.value) : tree.endOf(member);
  const rest = member.value ? ' = ' : ';';
  if (!key.expression)
    return tree.replace(start, afterKey, ` ${prefix}${pair(tree.textOf(key), tree.textOf(key))}${rest}`);

  // The key runs once. Both halves are defined before another class can use the variable.
  const variable = `$key${start}$`;
  const [beforeKey, afterItsEnd] = pair('\0', `[${variable}]`).split('\0');
  tree.edits.insert(tree.text.length, `\nvar ${variable};`);
  tree.replace(start, tree.startOf(key) + 1, ` ${prefix}${beforeKey}[${variable} = `);
  tree.replace(tree.endOf(key) - 1, afterKey, `]${afterItsEnd}${rest}`);
}

/** Begins after the getter's `static`, and ends with the name of the private field. */
function accessorPair(prefix: string, getKey: string, setKey: string, storage: string, type: string): string {
  // A subclass inherits a static accessor, and not the private field behind it.
  const held = `${prefix ? `${decorationName}.holder(this, (o) => ${storage} in o)` : 'this'}.${storage}`;
  return `get ${getKey}()${type} { return ${held}; } ${prefix}set ${setKey}(value${type}) { ${held} = value; } ${prefix}${storage}`;
}

function forward(kind: string, prefix: string, name: string, descriptor: string): string {
  const getter = `${prefix}get ${name}() { return ${descriptor}.${kind === 'method' ? 'value' : 'get.call(this)'}; } `;
  const setter = `${prefix}set ${name}(value) { ${descriptor}.set.call(this, value); } `;
  return { method: getter, getter, setter, accessor: getter + setter }[kind] ?? '';
}
