import type TS from 'typescript';
import { ts } from './typescript.js';

/** A name can stand for a type and for a value, as that of a contract does. */
export type Meaning = 'type' | 'value';

const { Alias, Namespace, Type, Value } = ts.SymbolFlags;
const flagsOf = { type: Type, value: Value, either: Type | Value | Namespace };

/** The symbol that a name refers to, through all imports and re-exports. */
export function symbolAt(checker: TS.TypeChecker, node: TS.Node, meaning?: Meaning): TS.Symbol | undefined {
  // A name that the compiler wrote for an inferred type is in no file, and carries its symbol instead.
  const symbol = node.pos < 0 ? (node as { symbol?: TS.Symbol }).symbol : checker.getSymbolAtLocation(node);
  return symbol && targetOf(checker, symbol, meaning);
}

/** One meaning of a name may be exported while the other is local, or imported. */
export function targetOf(checker: TS.TypeChecker, symbol: TS.Symbol, meaning?: Meaning): TS.Symbol {
  const own = [checker.getExportSymbolOfSymbol(symbol), symbol].find(
    ({ flags }) => flags & flagsOf[meaning ?? 'either'],
  );
  if (own || !(symbol.flags & Alias)) return own ?? symbol;
  return targetOf(checker, checker.getAliasedSymbol(symbol), meaning);
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}
