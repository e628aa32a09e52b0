import type * as z from 'zod';
import { memoize } from './memoize.ts';

/** What `readQuickly` returns for a value that its schema refuses. zod can then say why. */
export const REFUSED = Symbol('refused');

type Reader = (value: unknown) => unknown;
type Schema = z.core.$ZodType;

/**
 * Reads parsed TOML or JSON to the same result as `schema`, several times as fast. zod visits every key that a table may
 * have, and this only those that it has. (`z.compile` takes longer to compile a recipe's schema than it saves.)
 * A kind of schema or of value that is not known here is left to zod.
 */
export function readQuickly<S extends z.ZodType>(schema: S, value: unknown): z.output<S> | typeof REFUSED {
  return readerOf(schema)(value) as z.output<S> | typeof REFUSED;
}

const readerOf: (schema: Schema) => Reader = memoize((schema) => {
  const byZod: Reader = (value) => {
    const result = (schema as z.ZodType).safeParse(value);
    return result.success ? result.data : REFUSED;
  };
  const { def, traits } = (schema as z.core.$ZodTypes)._zod;
  const checks = def.checks ?? [];
  const isPlain = !traits.has('$ZodCheck') && !('coerce' in def);
  const read = isPlain ? plainReader(def, byZod) : undefined;
  if (!read) return byZod;
  return checks.length === 0 ? read : checked(read, checks);
});

function plainReader(def: z.core.$ZodTypes['_zod']['def'], byZod: Reader): Reader | undefined {
  switch (def.type) {
    case 'string':
      return (value) => (typeof value === 'string' ? value : REFUSED);
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : REFUSED);
    case 'optional': {
      const read = readerOf(def.innerType);
      return (value) => (value === undefined ? byZod(value) : read(value));
    }
    case 'array':
      return listReader(readerOf(def.element));
    case 'union':
      return 'discriminator' in def || def.inclusive === false ? undefined : firstReader(def.options.map(readerOf));
    case 'record':
      return def.keyType._zod.def.type === 'string' && !def.mode ? recordReader(def, byZod) : undefined;
    case 'object':
      return def.catchall?._zod.def.type === 'never' ? tableReader(def.shape, byZod) : undefined;
    default:
      return undefined;
  }
}

function checked(read: Reader, checks: readonly z.core.$ZodCheck<never>[]): Reader {
  return (value) => {
    const payload: z.core.ParsePayload = { value: read(value), issues: [] };
    if (payload.value === REFUSED) return REFUSED;
    for (const check of checks) {
      check._zod.check(payload as z.core.ParsePayload<never>);
      if (payload.issues.length > 0) return REFUSED;
    }
    return payload.value;
  };
}

function listReader(read: Reader): Reader {
  return (value) => {
    if (!Array.isArray(value)) return REFUSED;
    const items = value.map(read);
    return items.includes(REFUSED) ? REFUSED : items;
  };
}

function firstReader(options: readonly Reader[]): Reader {
  return (value) => {
    for (const read of options) {
      const result = read(value);
      if (result !== REFUSED) return result;
    }
    return REFUSED;
  };
}

function recordReader({ keyType, valueType }: z.core.$ZodRecordDef, byZod: Reader): Reader {
  const [readKey, read] = [memoize(readerOf(keyType)), readerOf(valueType)];
  return (value) => {
    if (!isTable(value)) return byZod(value);
    const result: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      if (key === '__proto__' || key === 'constructor' || readKey(key) !== key) return byZod(value);
      const item = read(value[key]);
      if (item === REFUSED) return REFUSED;
      result[key] = item;
    }
    return result;
  };
}

interface Field {
  readonly key: string;
  readonly place: number;
  readonly required: boolean;
  readonly schema: Schema;
  read?: Reader;
}

function tableReader(shape: z.core.$ZodShape, byZod: Reader): Reader | undefined {
  const fields = new Map<string, Field>();
  for (const [key, schema] of Object.entries(shape)) {
    const { def, optin } = (schema as z.core.$ZodTypes)._zod;
    // It may have a default, to be filled in where the key is absent.
    if (optin && (def.type !== 'optional' || def.innerType._zod.optin)) return undefined;
    fields.set(key, { key, place: fields.size, required: !optin, schema });
  }
  const required = [...fields.values()].filter((field) => field.required).length;
  return (value) => {
    if (!isTable(value)) return byZod(value);
    const present: Field[] = [];
    let missing = required;
    for (const key of Object.keys(value)) {
      const field = fields.get(key);
      if (!field || value[key] === undefined) return byZod(value);
      if (field.required) missing--;
      // zod gives the keys in the schema's order.
      let at = present.length;
      for (; at > 0 && (present[at - 1] as Field).place > field.place; at--) present[at] = present[at - 1] as Field;
      present[at] = field;
    }
    if (missing > 0) return byZod(value);
    const result: Record<string, unknown> = {};
    for (const field of present) {
      field.read ??= readerOf(field.schema);
      const item = field.read(value[field.key]);
      if (item === REFUSED) return REFUSED;
      result[field.key] = item;
    }
    return result;
  };
}

function isTable(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}
