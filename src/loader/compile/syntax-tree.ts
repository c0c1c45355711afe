import type { Decorator, Expression, Program, Span, TsModuleDeclaration, TsTypeAnnotation } from '@swc/core';
import { SourceError, positionAt } from '../../files/read-source.js';
import { Edits } from '../transform/edits.js';
import { parse } from './swc.js';

export interface Node {
  readonly type: string;
  readonly span: Span;
}

/** swc's own types lack auto-accessors, so this is the part of any class member that lowering reads. */
export interface Member extends Node {
  readonly key?: Node & { readonly value?: string | number; readonly expression?: Node };
  readonly kind?: 'method' | 'getter' | 'setter';
  readonly value?: Node | null;
  readonly typeAnnotation?: TsTypeAnnotation | null;
  readonly isStatic?: boolean;
  readonly isAbstract?: boolean;
  readonly declare?: boolean;
  readonly decorators?: readonly Decorator[];
  readonly params?: readonly Parameter[];
  readonly function?: {
    readonly decorators?: readonly Decorator[];
    readonly params: readonly Parameter[];
    readonly returnType?: TsTypeAnnotation | null;
    readonly async: boolean;
    readonly generator: boolean;
  };
}

interface Parameter extends Node {
  readonly decorators?: readonly Decorator[];
}

export interface ClassNode extends Node {
  readonly identifier?: (Node & { readonly value: string }) | null;
  readonly decorators?: readonly Decorator[];
  readonly superClass?: Expression | null;
  readonly body: readonly Member[];
  readonly isAbstract?: boolean;
  readonly declare?: boolean;
}

export function decoratorsOf(member: Member): readonly Decorator[] {
  return member.decorators ?? member.function?.decorators ?? [];
}

export function parametersOf(member: Member): readonly Parameter[] {
  return member.params ?? member.function?.params ?? [];
}

/** Calls `visit` with each node and the one above it, and goes no deeper where it returns `false`. */
export function walk(
  value: unknown,
  visit: (node: Node, parent?: Node) => boolean | void,
  parent?: Node,
): void {
  if (typeof value !== 'object' || value === null) return;
  const node = 'type' in value ? (value as Node) : undefined;
  if (node && visit(node, parent) === false) return;
  for (const key in value) if (key !== 'span') walk(Reflect.get(value, key), visit, node ?? parent);
}

/** A file's classes, and edits to its text that keep every line where it is. */
export class SyntaxTree {
  readonly classes: { readonly node: ClassNode; readonly parent: Node }[] = [];
  readonly namespaces: { readonly node: TsModuleDeclaration; readonly parent: Node }[] = [];
  readonly program: Program;
  readonly edits: Edits;
  readonly text: string;
  readonly #file: string;
  /** Offsets in the text by offsets in its UTF-8, in which swc counts. Absent when they are the same. */
  readonly #offsets: Uint32Array | undefined;
  readonly #firstByte: number;

  /** `skeleton` is as long as `text`, and may have blanks where there is nothing to lower. */
  constructor(file: string, text: string, skeleton: string) {
    this.#file = file;
    this.text = text;
    this.edits = new Edits(text);
    let parsed = skeleton;
    let program;
    try {
      program = parse(file, anchored(skeleton));
    } catch {
      program = parse(file, anchored((parsed = text)));
    }
    this.program = program;
    this.#offsets = offsetsIn(parsed);
    // swc's offsets may go on from those of the file that it parsed before.
    this.#firstByte = program.body.at(-1)!.span.end - Buffer.byteLength(anchored(parsed));
    walk(program, (node, parent) => {
      if (node.type === 'TsModuleDeclaration')
        this.namespaces.push({ node: node as TsModuleDeclaration, parent: parent! });
      const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
      if (isClass && !(node as ClassNode).declare)
        this.classes.push({ node: node as ClassNode, parent: parent! });
    });
  }

  startOf(node: Node): number {
    return this.#offsetOf(node.span.start);
  }

  endOf(node: Node): number {
    return this.#offsetOf(node.span.end);
  }

  textOf(node: Node): string {
    return this.text.slice(this.startOf(node), this.endOf(node));
  }

  /** Puts `text` in place of a range, whose line breaks stay. */
  replace(start: number, end: number, text: string): void {
    let isFirst = true;
    for (const { 0: line, index } of this.text.slice(start, end).matchAll(/^.*/gm)) {
      this.edits.replace(start + index, start + index + line.length, isFirst ? text : '');
      isFirst = false;
    }
  }

  errorAt(node: Node, problem: string, cure: string): SourceError {
    const position = positionAt(this.text, this.startOf(node));
    return Object.assign(new SourceError(problem, this.#file, position), { cure });
  }

  #offsetOf(byte: number): number {
    return this.#offsets?.[byte - this.#firstByte] ?? byte - this.#firstByte;
  }
}

/** With a last statement whose place is known. */
const anchored = (text: string): string => `${text}\n;0`;

function offsetsIn(text: string): Uint32Array | undefined {
  const bytes = Buffer.from(text);
  if (bytes.length === text.length) return undefined;
  const offsets = new Uint32Array(bytes.length + 1);
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    offsets[at + 1] = offsets[at]! + (byte >= 0xf0 ? 2 : byte >> 6 === 0b10 ? 0 : 1);
  }
  return offsets;
}
