import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Plan } from '../plan/plan.js';

/** Who wins where one implementation of a token is asked for and there are several. */
export interface Choice {
  readonly name: string;
  readonly winner: string;
  readonly reason: 'preferred' | 'fallback';
  readonly losers: readonly string[];
}

/** Returns a function that gives a token's choice, if `prefer` or `fallback` makes one. */
export function choiceFinder(
  plan: Plan,
  prefer: readonly string[] = [],
): (token: TokenRef) => Choice | undefined {
  const choices = new Map<string, Choice | undefined>();

  function choiceOf(token: TokenRef): Choice | undefined {
    const [winner, tied] = plan.select(token, 'one').steps.map((each) => each.entry);
    if (!winner || tied) return undefined;
    const losers = plan
      .select(token, 'all')
      .steps.flatMap(({ entry }): Entry[] => (entry === winner ? [] : [entry]));
    const reason = prefer.includes(winner.id)
      ? 'preferred'
      : losers.every((each) => each.fallback) && 'fallback';
    if (losers.length === 0 || !reason) return undefined;
    return { name: token.name, winner: winner.id, reason, losers: losers.map((each) => each.id) };
  }

  return (token) => {
    if (!choices.has(token.key)) choices.set(token.key, choiceOf(token));
    return choices.get(token.key);
  };
}

export function describeChoice({ name, winner, reason, losers }: Choice): string {
  const fallbacks = losers.length === 1 ? 'which is a fallback' : 'which are fallbacks';
  return `${name}: ${winner} wins over ${losers.join(', ')}, ${reason === 'preferred' ? 'as "prefer" names it' : fallbacks}`;
}
