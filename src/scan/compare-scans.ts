import { compareText } from '../catalog/entry.js';
import type { FoundFiles, ScannedFile } from './find-files.js';

/** The files that `others` lacks, has by another path, or has in another version of their package. */
export function missingFrom(files: readonly ScannedFile[], others: readonly ScannedFile[]): ScannedFile[] {
  const signatureOf = (each: ScannedFile): string => `${each.file}\0${each.real}\0${each.package?.version}`;
  const signatures = new Set(others.map(signatureOf));
  return files.filter((each) => !signatures.has(signatureOf(each)));
}

export function mergeScans(scans: readonly FoundFiles[]): FoundFiles {
  const diagnostics = new Map(
    scans.flatMap((each) => each.diagnostics.map((one) => [one.message, one] as const)),
  );
  return {
    files: uniqueFiles(scans.flatMap((each) => each.files)),
    folders: [...new Set(scans.flatMap((each) => each.folders))],
    diagnostics: [...diagnostics.values()],
  };
}

/** Each real file as it was first found, in the order of their paths. */
export function uniqueFiles(files: readonly ScannedFile[]): ScannedFile[] {
  const byReal = new Map<string, ScannedFile>();
  for (const each of files) if (!byReal.has(each.real)) byReal.set(each.real, each);
  return [...byReal.values()].toSorted((a, b) => compareText(a.file, b.file));
}
