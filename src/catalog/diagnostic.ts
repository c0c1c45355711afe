import { PlugError, type Diagnostic, type ErrorCode } from '../../decorators/plug-error.js';

/** The parts of a message: what happened, the chain of needs that led there, and how to fix it. */
export interface Finding {
  readonly code: ErrorCode;
  readonly severity?: Diagnostic['severity'];
  readonly problem: string;
  readonly chain?: readonly string[];
  readonly cure?: string;
  readonly cause?: unknown;
}

export interface SourceLocation {
  readonly file?: string;
  readonly id?: string;
  /** A line, or `line:column`. */
  readonly position?: string;
}

interface Subject extends SourceLocation {
  readonly displayName: string;
}

const findings = new WeakMap<object, Finding>();

/** For each entry that was given settings: what takes their values out of a finding about it. */
export const redactors: WeakMap<SourceLocation, (finding: Finding) => Finding> = new WeakMap();

export function diagnose(location: SourceLocation, given: Finding): Diagnostic {
  const { file, id, position } = location;
  const finding = redactors.get(location)?.(given) ?? given;
  const { code, severity = 'error', problem, chain, cure, cause } = finding;
  const where = file === undefined ? '' : `${file}${position ? `:${position}` : ''}: `;
  const lines = [where + problem, chain && chain.length > 1 ? chain.join(' → ') : '', cure ?? ''];
  return Object.freeze({
    code,
    severity,
    message: lines.filter(Boolean).map(printable).join('\n  '),
    ...(file !== undefined && { file }),
    ...(id !== undefined && { id }),
    ...(cause !== undefined && { cause }),
  });
}

/** `finding.problem` completes the sentence `"Name" was left out: …`. */
export function leftOut(subject: Subject, finding: Finding): Diagnostic {
  const problem = `${quote(subject.displayName)} was left out: ${finding.problem}`;
  const diagnostic = diagnose(subject, { ...finding, problem });
  findings.set(diagnostic, { ...finding, chain: finding.chain ?? [subject.displayName] });
  return diagnostic;
}

/** Leaves out `subject` because something that it needs was left out, and carries the root cause along. */
export function leftOutWith(subject: Subject, needed: Subject, reason: Diagnostic): Diagnostic {
  const earlier = findings.get(reason);
  const root = reason.code === 'DEPENDENCY_REJECTED' && earlier ? (reason.cause as Diagnostic) : reason;
  const { code, problem, chain, cure }: Partial<Finding> = findings.get(root) ?? {};
  // What is missing at the end of the chain is missing for everyone on it.
  const isMissing = code === 'MISSING_DEPENDENCY' && chain!.length > 1;
  return leftOut(subject, {
    code: 'DEPENDENCY_REJECTED',
    problem: isMissing ? problem! : `it needs ${quote(needed.displayName)}, which was left out.`,
    chain: shorten([subject.displayName, ...(earlier?.chain ?? [needed.displayName])]),
    cure: isMissing ? cure : `Fix this first: ${root.message.split('\n', 1)[0]}`,
    cause: root,
  });
}

/** Keeps the ends of a long list, so that thousands of messages about it stay small. */
export function shorten(names: readonly string[]): readonly string[] {
  return names.length > 12 ? [...names.slice(0, 6), '…', ...names.slice(-5)] : names;
}

export function toError(diagnostic: Diagnostic): PlugError {
  return new PlugError(diagnostic.code, diagnostic.message, diagnostic);
}

/** One error for several diagnostics. It takes the code and cause of the first. */
export function toOneError(headline: string, diagnostics: readonly Diagnostic[]): PlugError {
  const [first] = diagnostics as [Diagnostic];
  const message = [headline, ...diagnostics.map((each) => `[${each.code}] ${each.message}`)].join('\n');
  return new PlugError(first.code, message, { cause: first.cause, diagnostics });
}

export function rootCausesFirst(diagnostics: readonly Diagnostic[]): readonly Diagnostic[] {
  const follows = (each: Diagnostic): number => Number(each.code === 'DEPENDENCY_REJECTED');
  return Object.freeze(diagnostics.toSorted((a, b) => follows(a) - follows(b)));
}

export function quote(text: string): string {
  return JSON.stringify(text);
}

/** Writes control and text-direction characters as escapes, so that a plug's text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
