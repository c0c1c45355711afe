import { isToken, type Class } from '../../../decorators/contract.js';
import { parameterTypesOf, type Injection } from '../../../decorators/declaration.js';
import { optional } from '../../../decorators/dependency.js';
import { ownParametersOf } from '../../catalog/class-dependencies.js';
import { lineageOf } from '../../catalog/class-shape.js';
import type { Construction } from '../../catalog/read-class.js';

/** Where Nest's `@Inject` and `@Optional` record their arguments. */
const keys = {
  parameters: 'self:paramtypes',
  optionalParameters: 'optional:paramtypes',
  properties: 'self:properties_metadata',
  optionalProperties: 'optional:properties_metadata',
};

/** How plugwell builds a class that has Nest's own `@Inject` or `@Optional`. `undefined` for any other. */
export function constructionByNestDecorators(cls: Class): Construction | undefined {
  if (!Object.values(keys).some((key) => Reflect.hasMetadata(key, cls))) return undefined;
  const listAt = <T>(key: string): T[] => Reflect.getMetadata(key, cls) ?? [];

  // As in Nest, a class that has no parameters of its own gets those of its base.
  const owner = lineageOf(cls).find((each) => each.length > 0 || parameterTypesOf(each)) ?? cls;
  const parameters = [...ownParametersOf(owner, [])];
  for (const { index, param } of listAt<{ index: number; param: unknown }>(keys.parameters))
    parameters[index] = unwrap(param);
  for (const index of listAt<number>(keys.optionalParameters))
    parameters[index] = asOptional(parameters[index]);

  const optionalProperties = listAt<string | symbol>(keys.optionalProperties);
  const fields = listAt<{ key: string | symbol; type: unknown }>(keys.properties).map(
    ({ key, type }): Injection => ({
      site: key,
      dependency: optionalProperties.includes(key) ? asOptional(unwrap(type)) : unwrap(type),
      // An optional property that nothing provides keeps its initial value.
      set: (instance, value) => void (value !== undefined && Reflect.set(instance as object, key, value)),
    }),
  );
  const arity = parameters.length;
  return {
    maker: 'class',
    arity,
    fields,
    dependencies: [...parameters, ...fields.map((each) => each.dependency)],
    siteOf: (at) =>
      at < arity ? `parameter ${at + 1} of its constructor` : `its field ${String(fields[at - arity]?.site)}`,
    create(values): unknown {
      const instance: unknown = Reflect.construct(cls, values.slice(0, arity));
      fields.forEach((field, at) => field.set!(instance, values[arity + at]));
      return instance;
    },
  };
}

function unwrap(token: unknown): unknown {
  const isForwardReference = typeof token === 'object' && token !== null && 'forwardRef' in token;
  return isForwardReference ? (token as { forwardRef(): unknown }).forwardRef() : token;
}

function asOptional(dependency: unknown): unknown {
  return isToken(dependency) ? optional(dependency) : dependency;
}
