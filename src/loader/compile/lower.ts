import { decorationName } from './decoration.js';
import { lowerAccessor } from './lower-members.js';
import { lowerClass, lowerOwnName } from './lower-class.js';
import { hasJsx, type CompileRequest, type CompilerOptions } from './request.js';
import { skeletonOf } from './skeleton.js';
import { SyntaxTree, decoratorsOf, parametersOf } from './syntax-tree.js';
import { TypeMetadata } from './type-metadata.js';

export interface Lowered {
  /** With the text and the options that swc is to get. */
  readonly request: CompileRequest;
  /** How columns moved. Every line is where it was. */
  readonly shifts: readonly number[];
  readonly takesDecoration: boolean;
}

const legacyOptions: CompilerOptions = { experimentalDecorators: true, emitDecoratorMetadata: true };

/**
 * Rewrites what swc compiles otherwise than tsc does: standard decorators, accessors and type metadata. With no
 * tsconfig.json the style is the standard one, as with tsc, unless a parameter is decorated.
 */
export function lower(given: CompileRequest): Lowered {
  const text = given.text.replace(/^#!/, '//');
  const request = { ...given, text };
  const unchanged = { request, shifts: [], takesDecoration: false };
  const { file, options } = request;

  // This only saves the parse, for a file that cannot have what it would look for.
  if (!text.includes('@') && !text.includes('accessor')) return unchanged;
  const hasMetadata = Boolean(options?.experimentalDecorators && options.emitDecoratorMetadata);
  const tree = new SyntaxTree(file, text, hasJsx(file) ? text : skeletonOf(text, hasMetadata));

  const members = tree.classes.flatMap(({ node }) => node.body);
  const onParameter = members.flatMap(parametersOf).find((each) => each.decorators?.length)?.decorators![0];
  const isLegacy = options?.experimentalDecorators;
  if (onParameter && !options) return lower({ ...given, options: legacyOptions });
  if (onParameter && !isLegacy) {
    const cure = 'Set "experimentalDecorators" in its tsconfig.json, or list what it needs in "inject".';
    throw tree.errorAt(onParameter, 'A standard decorator cannot stand on a parameter', cure);
  }

  const hasStrictNulls = options?.strictNullChecks ?? options?.strict ?? true;
  const metadata = hasMetadata ? new TypeMetadata(tree, hasStrictNulls) : undefined;
  for (const [index, { node, parent }] of tree.classes.entries()) {
    const isDecorated = node.decorators?.length || node.body.some((each) => decoratorsOf(each).length > 0);
    if (isLegacy) lowerOwnName(tree, node, parent);
    else if (isDecorated) lowerClass(tree, node, parent, `$class${index}$`);
    metadata?.rewrite(node);
    for (const member of node.body) {
      const isLowered = !isLegacy && decoratorsOf(member).length > 0;
      if (member.type === 'AutoAccessor' && !member.isAbstract && !isLowered)
        lowerAccessor(tree, member, metadata);
    }
  }

  const { code, shifts } = tree.edits.apply();
  return {
    request: { ...request, text: code },
    shifts,
    takesDecoration: code.includes(decorationName),
  };
}
