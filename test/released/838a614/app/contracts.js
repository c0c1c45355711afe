import { contract } from 'plugwell/decorators';

export const Exporter = contract('reports.Exporter', { version: '1.2.0', members: ['render'] });
export const Logger = contract('reports.Logger', { members: ['log'] });
export class Clock {}
