import { All, Controller, Inject, NotFoundException, Req } from '@nestjs/common';
import type { Request } from 'express';
import { PlugwellContainer } from 'plugwell/nestjs';
import { Route } from './contracts.js';

/** Nest's router is fixed at start-up, so one handler looks the route up for each request. */
@Controller()
export class PlugRoutesController {
  constructor(@Inject(PlugwellContainer) private readonly container: PlugwellContainer) {}

  @All('{*path}')
  dispatch(@Req() { method, path, body }: Request): unknown {
    const route = this.container
      .plugs(Route)
      .find(({ metadata }) => metadata.method === method && metadata.path === path);
    if (!route) throw new NotFoundException();
    return this.container.resolve(Route, { id: route.id })(body);
  }
}
