import type { CallExpression, Class, Expression, ModuleItem, Node, Statement } from '@swc/core';
import { plugDecoratorNames } from './decorator-names.js';
import { argumentsOf, unwrap, calleeName, parse, walk } from './syntax.js';

export interface MarkedClass {
  readonly name: string | undefined;
  readonly line: number;
  /** Whether the file stores it or passes it on, in a way that might be an export. */
  readonly mayBeExported: boolean;
}

/** What a file's top-level statements reveal about one value. */
interface Value {
  readonly names: readonly string[];
  /** The offset at which it is made, if it is a class. */
  readonly classAt?: number;
  readonly isMarked?: boolean;
}

/** How tsc, esbuild and swc apply legacy decorators: `helper(decorators, TheClass)`. */
const legacyHelper = /(^|\.)(__decorate|__decorateClass|_ts_decorate)$/;
/** Compiler helpers that take a class and keep no reference to it. */
const nonRetainingHelper = /^(__name|__runInitializers|__decoratorMetadata|__publicField)$/;

/** The top-level marked classes not declared with `export`. One inside a function may be a factory's. */
export function localMarkedClasses(file: string, text: string): MarkedClass[] {
  const parsed = /plugwell|PlugD/.test(text) ? parse(file, text) : undefined;
  if (!parsed) return [];
  const scanner = new TopLevelScanner(plugDecoratorNames(parsed.body));
  for (const item of parsed.body) scanner.visit(item);
  return scanner.values
    .filter(({ isMarked, classAt }) => isMarked && classAt !== undefined)
    .map(({ names, classAt }) => ({
      name: names.find((each) => !/^_|_\d+$/.test(each)) ?? names[0],
      line: parsed.lineAt(classAt!),
      mayBeExported: names.some((each) => scanner.escaping.has(each)),
    }))
    .toSorted((a, b) => a.line - b.line);
}

class TopLevelScanner {
  values: Value[] = [];
  readonly escaping: Set<string> = new Set();
  readonly #decorators: ReadonlySet<string>;
  /** The variables that hold a list of decorators, one of which is plugwell's. */
  readonly #decoratorLists = new Set<string>();

  constructor(decorators: ReadonlySet<string>) {
    this.#decorators = decorators;
  }

  visit(item: ModuleItem): void {
    if (item.type === 'ClassDeclaration')
      this.#merge(named(item.identifier.value, this.#classOf(item, item.identifier.span.start)));
    else if (item.type === 'ExpressionStatement') this.#visitExpression(item.expression);
    else if (item.type !== 'VariableDeclaration') this.#collectEscapes(item);
    else for (const { id, init } of item.declarations) if (init) this.#visitAssignment(id, init);
  }

  #visitExpression(expression: Expression): void {
    const node = unwrap(expression);
    if (node.type === 'SequenceExpression')
      return node.expressions.forEach((each) => this.#visitExpression(each));
    if (node.type === 'AssignmentExpression') return this.#visitAssignment(node.left, node.right);
    const value = this.#valueOf(node);
    if (value) this.#merge(value);
    else this.#collectEscapes(node);
  }

  #visitAssignment(target: Node, source: Expression): void {
    const name = nameOf(target);
    const value = name && this.#valueOf(source);
    if (value) return this.#merge(named(name, value));
    if (name && this.#hasPlugDecorator(source)) this.#decoratorLists.add(name);
    this.#collectEscapes(source);
  }

  /** Merges values that share a name. */
  #merge(value: Value): void {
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

  /** The class or variable that an expression evaluates to, if it has no other effect. */
  #valueOf(expression: Expression | undefined): Value | undefined {
    const node = expression && unwrap(expression);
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
    const [name, args, callee] = [calleeName(call), argumentsOf(call), unwrap(call.callee as Expression)];
    const decorated = (target: Expression | undefined, isMarked: boolean): Value | undefined => {
      const value = this.#valueOf(target);
      return value && { ...value, isMarked: isMarked || value.isMarked };
    };
    if (this.#isPlugDecorator(callee)) return decorated(args[0], true);
    if (legacyHelper.test(name) && args.length === 2)
      return decorated(args[1], this.#hasPlugDecorator(args[0]));
    // esbuild's standard decorators: `__decorateElement(init, flags, name, decorators, TheClass)`.
    if (name === '__decorateElement') return decorated(args[4], this.#hasPlugDecorator(args[3]));
    // tsc's standard decorators: an immediately invoked function that declares `_classDecorators`.
    if (callee.type !== 'ArrowFunctionExpression' || !('stmts' in callee.body)) return undefined;
    const list = initialValue('_classDecorators', callee.body.stmts);
    return list && { names: [], classAt: call.span.start, isMarked: this.#hasPlugDecorator(list) };
  }

  #classOf({ decorators }: Class, classAt: number): Value {
    return {
      names: [],
      classAt,
      isMarked: decorators?.some((each) => this.#isPlugDecorator(each.expression)),
    };
  }

  #isPlugDecorator(expression: Expression): boolean {
    const node = unwrap(expression);
    return node.type === 'CallExpression' && this.#decorators.has(calleeName(node));
  }

  #hasPlugDecorator(list: Expression | undefined): boolean {
    if (list?.type === 'Identifier') return this.#decoratorLists.has(list.value);
    return (
      list?.type === 'ArrayExpression' &&
      list.elements.some((each) => each && this.#isPlugDecorator(each.expression))
    );
  }

  /** Collects names, except where a class is only extended, injected, constructed or used as a type. */
  #collectEscapes(tree: unknown): void {
    walk(tree, (visited) => {
      const node = visited as Expression | ModuleItem;
      if (node.type === 'Identifier') this.escaping.add(node.value);
      if (node.type === 'NewExpression') this.#collectEscapes(node.arguments);
      if (node.type !== 'CallExpression')
        return !/^(Class|NewExpression|TsType(?!Assertion)|TsInterface)/.test(node.type);
      if (!legacyHelper.test(calleeName(node)))
        return !this.#isPlugDecorator(node) && !nonRetainingHelper.test(calleeName(node));
      if (node.arguments.length === 2) this.#collectEscapes(node.arguments[1]);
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
