import { types } from 'node:util';

export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || isRootPrototype(prototype as object);
}

/** `Object.prototype` of any realm. */
const isRootPrototype = (prototype: object): boolean =>
  Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf');

/** Describes an object that structured clone would take and damage, as it makes `{}` of a `URL`. */
export function describeLoss(value: object): string | undefined {
  if (Array.isArray(value)) return undefined;
  if (isPlain(value)) {
    const isLost = (key: symbol): boolean =>
      key !== Symbol.toStringTag && Object.prototype.propertyIsEnumerable.call(value, key);
    const key = Object.getOwnPropertySymbols(value).find(isLost);
    return key && `an object with the key ${String(key)}`;
  }
  if (types.isBoxedPrimitive(value)) return undefined;

  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  const [field] = Object.keys(value);
  if (types.isMap(value) || types.isSet(value) || types.isDate(value) || types.isRegExp(value))
    return field === undefined ? undefined : `a ${tag} with the field ${JSON.stringify(field)}`;
  if (tag !== 'Object' && (field === undefined || isInstanceOfGlobal(value, tag)))
    return `${/^[AEIO]/.test(tag) ? 'an' : 'a'} ${tag}`;
  if (field !== undefined || !inheritsMembers(value)) return undefined;
  return `an instance of ${value.constructor?.name || 'a class'} with no public field`;
}

function isInstanceOfGlobal(value: object, name: string): boolean {
  const type: unknown = Reflect.get(globalThis, name);
  return typeof type === 'function' && value instanceof type;
}

function inheritsMembers(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (!prototype || isRootPrototype(prototype)) return false;
  return Reflect.ownKeys(prototype).some((key) => key !== 'constructor') || inheritsMembers(prototype);
}
