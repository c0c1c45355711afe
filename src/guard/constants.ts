import type TS from 'typescript';
import { symbolAt, targetOf } from './symbols.js';
import { ts } from './typescript.js';

/** Stands for a value that is known only at run time. */
export const notConstant = Symbol('not constant');

/** Evaluates an expression made of strings, arrays and objects, following references to any `const`. */
export function constantOf(checker: TS.TypeChecker, expression: TS.Expression): unknown {
  const visiting = new Set<TS.Node>();

  function valueOf(node: TS.Node): unknown {
    if (ts.isStringLiteralLike(node)) return node.text;
    if (
      ts.isParenthesizedExpression(node) ||
      ts.isAssertionExpression(node) ||
      ts.isSatisfiesExpression(node)
    )
      return valueOf(node.expression);
    if (ts.isArrayLiteralExpression(node))
      return node.elements.flatMap((each) =>
        ts.isSpreadElement(each) ? valueOf(each.expression) : [valueOf(each)],
      );
    if (ts.isObjectLiteralExpression(node)) return objectOf(node);
    if (ts.isTemplateExpression(node))
      return joined([
        node.head.text,
        ...node.templateSpans.flatMap((each) => [valueOf(each.expression), each.literal.text]),
      ]);
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
      return joined([valueOf(node.left), valueOf(node.right)]);

    const type = checker.getTypeAtLocation(node);
    if (type.isStringLiteral()) return type.value;
    if (type.flags & ts.TypeFlags.Undefined) return undefined;
    return ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)
      ? initialOf(symbolAt(checker, node, 'value'))
      : notConstant;
  }

  function initialOf(symbol: TS.Symbol | undefined): unknown {
    const declaration = symbol?.valueDeclaration;
    if (!declaration || visiting.has(declaration) || !isImmutable(declaration) || !declaration.initializer)
      return notConstant;
    visiting.add(declaration);
    const value = valueOf(declaration.initializer);
    visiting.delete(declaration);
    return value;
  }

  function objectOf({ properties }: TS.ObjectLiteralExpression): unknown {
    const parts = properties.map((each) => {
      if (ts.isSpreadAssignment(each)) return valueOf(each.expression);
      if (ts.isShorthandPropertyAssignment(each)) {
        const symbol = checker.getShorthandAssignmentValueSymbol(each);
        return { [each.name.text]: initialOf(symbol && targetOf(checker, symbol, 'value')) };
      }
      const isPlain = ts.isPropertyAssignment(each) && !ts.isComputedPropertyName(each.name);
      return isPlain ? { [each.name.text]: valueOf(each.initializer) } : notConstant;
    });
    return parts.includes(notConstant) ? notConstant : Object.assign({}, ...parts);
  }

  return valueOf(expression);
}

function isImmutable(node: TS.Node): node is TS.VariableDeclaration | TS.PropertyAssignment {
  if (ts.isPropertyAssignment(node)) return true;
  return ts.isVariableDeclaration(node) && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0;
}

function joined(parts: readonly unknown[]): unknown {
  return parts.every((each) => typeof each === 'string') ? parts.join('') : notConstant;
}
