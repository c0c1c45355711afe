import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, printable, quote } from '../catalog/diagnostic.js';
import type { Subject } from '../catalog/trace.js';
import type { Site } from './rpc/endpoint.js';

/** How a domain ended, when the host had not asked it to. */
export interface Crash {
  readonly code: 'TIMEOUT' | 'DOMAIN_CRASHED';
  /** Completes the sentence "it …". */
  readonly deed: string;
  /** The plug, or the file while it is imported, whose code was running. */
  readonly culprit: (Subject & { readonly displayName?: string }) | undefined;
  readonly cause?: unknown;
}

const comeBack = 'Call restart() to bring the domain back, or pass autoRestart to isolate().';

export function crashed({ code, deed, culprit, cause }: Crash, restartsItself: boolean): Diagnostic {
  const problem = `${culprit ? `${nameOf(culprit)} ended its domain` : 'The domain ended'}: it ${deed}.`;
  return diagnose(culprit ?? {}, {
    code,
    problem,
    cure: restartsItself ? 'The domain restarts by itself.' : comeBack,
    cause,
  });
}

/** For the culprit of a crash at start-up, or of too many later. */
export function setAside({ code, deed, culprit = {}, cause }: Crash, times: number): Diagnostic {
  const when = times > 1 ? ` ${times} times. The last time, it` : ': it';
  const problem = `${nameOf(culprit)} was left out, as it ended its domain${when} ${deed}.`;
  return diagnose(culprit, { code, problem, cure: 'Mend it, then call restart().', cause });
}

/** What a call rejects with when `crash` cut it off, or came before it. */
export function cutOff(crash: Diagnostic, site: Site, code: Diagnostic['code'] = crash.code): PlugError {
  const [problem, ...cure] = crash.message.split('\n');
  const message = [problem, `  ${printable(site.name)} got no answer.`, ...cure].join('\n');
  const { id, file } = (crash.id ?? crash.file) === undefined ? site : crash;
  return new PlugError(code, message, {
    id: id ?? (file === site.file ? site.id : undefined),
    file,
    cause: crash.cause,
  });
}

export function overdue(site: Site, timeout: number): PlugError {
  const problem = `${site.name} had not finished after ${timeout} ms.`;
  const cure = 'The domain goes on, and so may the work. Pass it an AbortSignal, or raise "timeout".';
  return new PlugError('TIMEOUT', diagnose(site, { code: 'TIMEOUT', problem, cure }).message, site);
}

export function stopped(site: Site): PlugError {
  const problem = `${printable(site.name)} got no answer, as the domain was disposed or restarted.`;
  return new PlugError('DISPOSED', `${problem} Finish all use of it first.`, site);
}

function nameOf({ id, displayName = id }: NonNullable<Crash['culprit']>): string {
  return displayName === undefined ? 'this file' : quote(displayName);
}
