import type * as z from 'zod';
import { memoize } from './memoize.ts';

/** What `readQuickly` returns for a value that its schema refuses. zod can then say why. */
export const REFUSED = Symbol('refused');

type Reader = (value: unknown) => unknown;
type Schema = z.core.$ZodType;
type Table = Record<string, unknown>;

/**
 * Reads parsed TOML or JSON to the same result as `schema`, several times as fast. zod visits every key that a table may
 * have, and this only those that it has. (`z.compile` takes longer to compile a recipe's schema than it saves.)
 * A list or table that would come out as it went in is not copied. A kind of schema or of value that is not known here is
 * left to zod.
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
      return readString;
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

const readString: Reader = (value) => (typeof value === 'string' ? value : REFUSED);

function checked(read: Reader, checks: readonly z.core.$ZodCheck<never>[]): Reader {
  const tests = checks.map((check) => check._zod.check as (payload: z.core.ParsePayload) => void);
  const payload: z.core.ParsePayload = { value: undefined, issues: [] };
  return (value) => {
    payload.value = read(value);
    if (payload.issues.length > 0) payload.issues = [];
    if (payload.value === REFUSED) return REFUSED;
    for (let at = 0; at < tests.length; at++) {
      tests[at]?.(payload);
      if (payload.issues.length > 0) return REFUSED;
    }
    return payload.value;
  };
}

function listReader(read: Reader): Reader {
  return (value) => {
    if (!Array.isArray(value)) return REFUSED;
    let items = value;
    for (let at = 0; at < value.length; at++) {
      const item = read(value[at]);
      if (item === REFUSED) return REFUSED;
      if (item === value[at]) continue;
      if (items === value) items = [...value];
      items[at] = item;
    }
    return items;
  };
}

function firstReader(options: readonly Reader[]): Reader {
  const takesAnyString = options[0] === readString;
  return (value) => {
    if (takesAnyString && typeof value === 'string') return value;
    for (let at = 0; at < options.length; at++) {
      const result = (options[at] as Reader)(value);
      if (result !== REFUSED) return result;
    }
    return REFUSED;
  };
}

function recordReader({ keyType, valueType }: z.core.$ZodRecordDef, byZod: Reader): Reader {
  const [readKey, read] = [readerOf(keyType), readerOf(valueType)];
  const soundKeys = new Set<string>();
  return (value) => {
    const table = asTable(value);
    if (!table) return byZod(value);
    let result = table;
    for (const key in table) {
      if (!soundKeys.has(key)) {
        if (key === '__proto__' || key === 'constructor' || readKey(key) !== key) return byZod(value);
        soundKeys.add(key);
      }
      const given = table[key];
      const item = read(given);
      if (item === REFUSED) return REFUSED;
      if (item === given) continue;
      if (result === table) result = { ...table };
      result[key] = item;
    }
    return result;
  };
}

interface Field {
  readonly place: number;
  readonly required: boolean;
  readonly schema: Schema;
  read: Reader | undefined;
}

function tableReader(shape: z.core.$ZodShape, byZod: Reader): Reader | undefined {
  const fields = new Map<string, Field>();
  for (const [key, schema] of Object.entries(shape)) {
    const { def, optin } = (schema as z.core.$ZodTypes)._zod;
    // It may have a default, to be filled in where the key is absent.
    if (optin && (def.type !== 'optional' || def.innerType._zod.optin)) return undefined;
    const present = def.type === 'optional' && !def.checks?.length ? def.innerType : schema;
    fields.set(key, { place: fields.size, required: !optin, schema: present, read: undefined });
  }
  const keys = [...fields.keys()];
  const required = [...fields.values()].filter((field) => field.required).length;
  return (value) => {
    const table = asTable(value);
    if (!table) return byZod(value);
    let result = table;
    let missing = required;
    let isInOrder = true;
    let last = 0;
    for (const key in table) {
      const field = fields.get(key);
      const given = table[key];
      if (!field || given === undefined) return byZod(value);
      if (field.required) missing--;
      if (field.place < last) isInOrder = false;
      else last = field.place;
      field.read ??= readerOf(field.schema);
      const item = field.read(given);
      if (item === REFUSED) return REFUSED;
      if (item === given) continue;
      if (result === table) result = { ...table };
      result[key] = item;
    }
    if (missing > 0) return byZod(value);
    if (isInOrder) return result;
    // zod gives the keys in the schema's order.
    const sorted: Table = {};
    for (let at = 0; at <= last; at++) {
      const key = keys[at] as string;
      if (result[key] !== undefined) sorted[key] = result[key];
    }
    return sorted;
  };
}

/** The value if it is a table, with the usual prototype, which smol-toml's tables lack. */
function asTable(value: unknown): Table | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return value as Table;
  return prototype === null ? { ...value } : undefined;
}
