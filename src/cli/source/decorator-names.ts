import type { Expression, ModuleItem, Pattern } from '@swc/core';
import { argumentsOf, unwrap, calleeName } from './syntax.js';

/** Other libraries have a `Service` too. These names count as plugwell's from any module. */
const uniqueDecorators = ['PlugDisplayName', 'PlugDescription'];
const allDecorators = ['Plug', 'Service', ...uniqueDecorators];

/** The names, as `f` or `a.f`, by which a file calls the decorators that mark a class. */
export function plugDecoratorNames(body: readonly ModuleItem[]): Set<string> {
  return new Set(
    body.flatMap((item) => {
      if (item.type === 'VariableDeclaration')
        return item.declarations.flatMap(({ id, init }) =>
          boundBy(id, init ? decoratorsFrom(requiredBy(init)) : []),
        );
      if (item.type !== 'ImportDeclaration') return [];
      const decorators = decoratorsFrom(item.source.value);
      return item.specifiers.flatMap((each) => {
        if (each.type !== 'ImportSpecifier') return boundBy(each.local, decorators);
        return decorators.includes((each.imported ?? each.local).value) ? each.local.value : [];
      });
    }),
  );
}

function decoratorsFrom(specifier: string | undefined): readonly string[] {
  if (specifier === undefined) return [];
  return /^plugwell(\/decorators)?$/.test(specifier) ? allDecorators : uniqueDecorators;
}

/** The specifier in `require('x')`, also within a compiler's wrapper such as `__toESM(require('x'))`. */
function requiredBy(init: Expression): string | undefined {
  const call = unwrap(init);
  if (call.type !== 'CallExpression') return undefined;
  const [first] = argumentsOf(call);
  if (calleeName(call) === 'require') return first?.type === 'StringLiteral' ? first.value : undefined;
  return first && /(^|\.)_/.test(calleeName(call)) ? requiredBy(first) : undefined;
}

function boundBy(pattern: Pattern, decorators: readonly string[]): string[] {
  if (pattern.type === 'Identifier') return decorators.map((each) => `${pattern.value}.${each}`);
  if (pattern.type !== 'ObjectPattern') return [];
  return pattern.properties.flatMap((each) => {
    if (each.type === 'RestElement' || each.key.type !== 'Identifier' || !decorators.includes(each.key.value))
      return [];
    if (each.type === 'AssignmentPatternProperty') return each.key.value;
    return each.value.type === 'Identifier' ? each.value.value : [];
  });
}
