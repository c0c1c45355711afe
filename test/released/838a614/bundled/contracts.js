import { contract } from 'plugwell';

export const Exporter = contract('reports.Exporter', { version: '1.0.0', members: ['render'] });
export class Clock {}
export const Separator = Symbol('separator');
