import type { CallExpression, Class, Expression, ModuleItem, Node, Statement } from '@swc/core';
import { markNames } from './marks.js';
import { argumentsOf, bare, calleeName, parse, walk } from './syntax.js';

export interface MarkedClass {
  readonly name: string | undefined;
  readonly line: number;
  /** Whether the file stores it or passes it on, in a way that might be an export. */
  readonly isHandedOn: boolean;
}

/** What the top level of a file says of one value. */
interface Value {
  readonly names: readonly string[];
  /** The offset at which it is made, if it is a class. */
  readonly classAt?: number;
  readonly isMarked?: boolean;
}

/** How tsc, esbuild and swc apply legacy decorators: `helper(decorators, TheClass)`. */
const legacyHelper = /(^|\.)(__decorate|__decorateClass|_ts_decorate)$/;
/** Calls of compiled code that take a class and keep it nowhere. */
const idleHelper = /^(__name|__runInitializers|__decoratorMetadata|__publicField)$/;

/**
 * The marked classes at a file's top level that are not declared with `export`. A class inside a function
 * may be a factory's, and is passed over.
 */
export function localMarkedClasses(file: string, text: string): MarkedClass[] {
  const parsed = /plugwell|PlugD/.test(text) ? parse(file, text) : undefined;
  if (!parsed) return [];
  const reading = new Reading(markNames(parsed.body));
  for (const item of parsed.body) reading.take(item);
  return reading.values
    .filter(({ isMarked, classAt }) => isMarked && classAt !== undefined)
    .map(({ names, classAt }) => ({
      name: names.find((each) => !/^_|_\d+$/.test(each)) ?? names[0],
      line: parsed.lineAt(classAt!),
      isHandedOn: names.some((each) => reading.handedOn.has(each)),
    }))
    .toSorted((a, b) => a.line - b.line);
}

class Reading {
  values: Value[] = [];
  readonly handedOn: Set<string> = new Set();
  readonly #marks: ReadonlySet<string>;
  /** The variables that hold a list of decorators with a mark in it. */
  readonly #markLists = new Set<string>();

  constructor(marks: ReadonlySet<string>) {
    this.#marks = marks;
  }

  take(item: ModuleItem): void {
    if (item.type === 'ClassDeclaration')
      this.#keep(named(item.identifier.value, this.#classOf(item, item.identifier.span.start)));
    else if (item.type === 'ExpressionStatement') this.#takeExpression(item.expression);
    else if (item.type !== 'VariableDeclaration') this.#noteUses(item);
    else for (const { id, init } of item.declarations) if (init) this.#takeAssignment(id, init);
  }

  #takeExpression(expression: Expression): void {
    const node = bare(expression);
    if (node.type === 'SequenceExpression')
      return node.expressions.forEach((each) => this.#takeExpression(each));
    if (node.type === 'AssignmentExpression') return this.#takeAssignment(node.left, node.right);
    const value = this.#valueOf(node);
    if (value) this.#keep(value);
    else this.#noteUses(node);
  }

  #takeAssignment(target: Node, source: Expression): void {
    const name = nameOf(target);
    const value = name && this.#valueOf(source);
    if (value) return this.#keep(named(name, value));
    if (name && this.#listsMark(source)) this.#markLists.add(name);
    this.#noteUses(source);
  }

  /** Two statements that share a name speak of one value. */
  #keep(value: Value): void {
    const same = [
      ...this.values.filter(({ names }) => names.some((each) => value.names.includes(each))),
      value,
    ];
    this.values = this.values.filter((each) => !same.includes(each));
    this.values.push({
      names: [...new Set(same.flatMap((each) => each.names))],
      classAt: same.find((each) => each.classAt !== undefined)?.classAt,
      isMarked: same.some((each) => each.isMarked),
    });
  }

  /** Follows an expression to the class or variable that it gives back, if it is sure to do only that. */
  #valueOf(expression: Expression | undefined): Value | undefined {
    const node = expression && bare(expression);
    switch (node?.type) {
      case 'Identifier':
        return { names: [node.value] };
      case 'ClassExpression':
        return named(node.identifier?.value, this.#classOf(node, node.span.start));
      case 'AssignmentExpression': {
        const [name, value] = [nameOf(node.left), this.#valueOf(node.right)];
        return name && value ? named(name, value) : undefined;
      }
      case 'CallExpression':
        return this.#resultOf(node);
      default:
        return undefined;
    }
  }

  #resultOf(call: CallExpression): Value | undefined {
    const [name, args, callee] = [calleeName(call), argumentsOf(call), bare(call.callee as Expression)];
    const decorated = (target: Expression | undefined, isMarked: boolean): Value | undefined => {
      const value = this.#valueOf(target);
      return value && { ...value, isMarked: isMarked || value.isMarked };
    };
    if (this.#isMark(callee)) return decorated(args[0], true);
    if (legacyHelper.test(name) && args.length === 2) return decorated(args[1], this.#listsMark(args[0]));
    // esbuild's standard decorators: `__decorateElement(init, flags, name, decorators, TheClass)`.
    if (name === '__decorateElement') return decorated(args[4], this.#listsMark(args[3]));
    // tsc's: a function that is called at once, and begins with the list `_classDecorators`.
    if (callee.type !== 'ArrowFunctionExpression' || !('stmts' in callee.body)) return undefined;
    const list = initialValue('_classDecorators', callee.body.stmts);
    return list && { names: [], classAt: call.span.start, isMarked: this.#listsMark(list) };
  }

  #classOf({ decorators }: Class, classAt: number): Value {
    return { names: [], classAt, isMarked: decorators?.some((each) => this.#isMark(each.expression)) };
  }

  #isMark(expression: Expression): boolean {
    const node = bare(expression);
    return node.type === 'CallExpression' && this.#marks.has(calleeName(node));
  }

  #listsMark(list: Expression | undefined): boolean {
    if (list?.type === 'Identifier') return this.#markLists.has(list.value);
    return (
      list?.type === 'ArrayExpression' && list.elements.some((each) => each && this.#isMark(each.expression))
    );
  }

  /** Notes each name in the tree, but where a class is only extended, injected, constructed or used as a type. */
  #noteUses(tree: unknown): void {
    walk(tree, (visited) => {
      const node = visited as Expression | ModuleItem;
      if (node.type === 'Identifier') this.handedOn.add(node.value);
      if (node.type === 'NewExpression') this.#noteUses(node.arguments);
      if (node.type !== 'CallExpression')
        return !/^(Class|NewExpression|TsType(?!Assertion)|TsInterface)/.test(node.type);
      if (!legacyHelper.test(calleeName(node)))
        return !this.#isMark(node) && !idleHelper.test(calleeName(node));
      if (node.arguments.length === 2) this.#noteUses(node.arguments[1]);
      return false;
    });
  }
}

function named(name: string | undefined, value: Value): Value {
  return name === undefined ? value : { ...value, names: [name, ...value.names] };
}

function nameOf(node: Node): string | undefined {
  return node.type === 'Identifier' && 'value' in node ? String(node.value) : undefined;
}

function initialValue(name: string, statements: readonly Statement[]): Expression | undefined {
  const variables = statements.flatMap((each) =>
    each.type === 'VariableDeclaration' ? each.declarations : [],
  );
  return variables.find(({ id }) => nameOf(id) === name)?.init;
}
