import type { Expression, ModuleItem, Pattern } from '@swc/core';
import { argumentsOf, bare, calleeName } from './syntax.js';

/** Other libraries have a `Service` too. These names are plugwell's alone, through whatever module they come. */
const unmistakable = ['PlugDisplayName', 'PlugDescription'];
const allMarks = ['Plug', 'Service', ...unmistakable];

/** The names, as `f` or `a.f`, by which a file calls the decorators that mark a class. */
export function markNames(body: readonly ModuleItem[]): Set<string> {
  return new Set(
    body.flatMap((item) => {
      if (item.type === 'VariableDeclaration')
        return item.declarations.flatMap(({ id, init }) =>
          boundBy(id, init ? marksOf(requiredBy(init)) : []),
        );
      if (item.type !== 'ImportDeclaration') return [];
      const marks = marksOf(item.source.value);
      return item.specifiers.flatMap((each) => {
        if (each.type !== 'ImportSpecifier') return boundBy(each.local, marks);
        return marks.includes((each.imported ?? each.local).value) ? each.local.value : [];
      });
    }),
  );
}

function marksOf(specifier: string | undefined): readonly string[] {
  if (specifier === undefined) return [];
  return /^plugwell(\/decorators)?$/.test(specifier) ? allMarks : unmistakable;
}

/** The specifier in `require('x')`, also within a compiler's wrapper such as `__toESM(require('x'))`. */
function requiredBy(init: Expression): string | undefined {
  const call = bare(init);
  if (call.type !== 'CallExpression') return undefined;
  const [first] = argumentsOf(call);
  if (calleeName(call) === 'require') return first?.type === 'StringLiteral' ? first.value : undefined;
  return first && /(^|\.)_/.test(calleeName(call)) ? requiredBy(first) : undefined;
}

function boundBy(pattern: Pattern, marks: readonly string[]): string[] {
  if (pattern.type === 'Identifier') return marks.map((each) => `${pattern.value}.${each}`);
  if (pattern.type !== 'ObjectPattern') return [];
  return pattern.properties.flatMap((each) => {
    if (each.type === 'RestElement' || each.key.type !== 'Identifier' || !marks.includes(each.key.value))
      return [];
    if (each.type === 'AssignmentPatternProperty') return each.key.value;
    return each.value.type === 'Identifier' ? each.value.value : [];
  });
}
