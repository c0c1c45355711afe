import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, printable, quote } from '../catalog/diagnostic.js';
import type { Subject } from '../catalog/trace.js';
import type { CallSite } from './rpc/messages.js';

/** Why a worker or process ended, when the host had not asked it to. */
export interface CrashReason {
  readonly code: 'TIMEOUT' | 'DOMAIN_CRASHED';
  /** Completes the sentence "it …". */
  readonly description: string;
  /** Whether the plug that ran last is to blame. */
  readonly blamesPlug: boolean;
  readonly cause?: unknown;
}

export interface Crash extends CrashReason {
  /** The plug whose code was running, or the file that was being imported. */
  readonly culprit: (Subject & { readonly displayName?: string }) | undefined;
}

export function crashReason(description: string, details?: Partial<CrashReason>): CrashReason {
  return { code: 'DOMAIN_CRASHED', description, blamesPlug: true, ...details };
}

/** The reasons that both kinds of transport can give. */
export const crashReasons = {
  exit: (code: number | null) => crashReason(`exited with code ${code}`),
  memory: (limit?: number) => crashReason(`ran out of memory${limit ? ` ("memoryMb" is ${limit})` : ''}`),
  invalidMessage: (cause: unknown) =>
    crashReason('sent the host a message that plugwell does not know', { cause }),
} as const;

const restartCure = 'Call restart() to bring the domain back, or pass autoRestart to isolate().';

export function crashDiagnostic({ code, description, culprit, cause }: Crash, restarts: boolean): Diagnostic {
  const problem = `${culprit ? `${nameOf(culprit)} ended its domain` : 'The domain ended'}: it ${description}.`;
  const cure = restarts ? 'The domain restarts by itself.' : restartCure;
  return diagnose(culprit ?? {}, { code, problem, cure, cause });
}

/** For a plug or file that crashed the domain at start-up, or `maxCrashes` times since. */
export function quarantineDiagnostic(crash: Crash, times: number): Diagnostic {
  const { code, description, culprit = {}, cause } = crash;
  const when = times > 1 ? ` ${times} times. The last time, it` : ': it';
  const problem = `${nameOf(culprit)} was left out, as it ended its domain${when} ${description}.`;
  return diagnose(culprit, { code, problem, cure: 'Fix it, then call restart().', cause });
}

/** The error for a call that was pending at a crash, or was made after it. */
export function crashedError(crash: Diagnostic, site: CallSite, code = crash.code): PlugError {
  const [problem, ...cure] = crash.message.split('\n');
  const message = [problem, `  ${printable(site.name)} got no answer.`, ...cure].join('\n');
  const { id, file } = (crash.id ?? crash.file) === undefined ? site : crash;
  return new PlugError(code, message, {
    id: id ?? (file === site.file ? site.id : undefined),
    file,
    cause: crash.cause,
  });
}

export function timeoutError(site: CallSite, timeout: number): PlugError {
  const problem = `${site.name} had not finished after ${timeout} ms.`;
  const cure = 'The domain goes on, and so may the work. Pass it an AbortSignal, or raise "timeout".';
  return new PlugError('TIMEOUT', diagnose(site, { code: 'TIMEOUT', problem, cure }).message, site);
}

export function disposedError(site: CallSite): PlugError {
  const problem = `${printable(site.name)} got no answer, as the domain was disposed or restarted.`;
  return new PlugError('DISPOSED', `${problem} Finish all use of it first.`, site);
}

function nameOf({ id, displayName = id }: NonNullable<Crash['culprit']>): string {
  return displayName === undefined ? 'this file' : quote(displayName);
}
