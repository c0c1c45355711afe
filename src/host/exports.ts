export * from '../../decorators/index.js';
export { PlugError, type Diagnostic, type ErrorCode } from '../../decorators/plug-error.js';
export { factory, perScope, value, type Provision } from '../catalog/provision.js';
export type { TraceEvent } from '../catalog/trace.js';
export type { Scope } from '../container/api.js';
export type { Change, Container } from './api.js';
export type { DiscoverOptions } from './options.js';
export type { ScanOptions, ScanResult, ScannedClass } from './scan.js';
